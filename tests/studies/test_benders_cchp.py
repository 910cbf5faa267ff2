from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

import repro
from repro.errors import InfeasibleError, InputError
from repro.inputs.config import changed, read_yaml, validate
from repro.methods.stochastic.engine import minimise, trying
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.solver.highs import solve
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.studies.benders_cchp.config import Config
from repro.studies.benders_cchp.demand import mean_loads, prices, sample_loads
from repro.studies.benders_cchp.model import describe_plant, shortfall_when_off
from repro.studies.benders_cchp.solving import Cchp, timed_run
from repro.studies.benders_cchp.sweeps import swept
from repro.studies.benders_cchp.time_windows.neighbourhoods import MARGIN, better_nearby
from repro.studies.benders_cchp.time_windows.rounds import Horizon
from repro.studies.benders_cchp.time_windows.windows import Windows
from support import ROOT, config_of, published

METHODS = ["extensive", "classic", "pareto", "multicut", "all_cuts", "accelerated"]
EXACT = SolverOptions(gap=1e-6)


def small(seed, **overrides):
    """A few hours with a weak grid and a peak price, so that every device works and some plans fail."""
    rng = np.random.default_rng(seed)
    settings = {
        "season": "winter",
        "periods": 4,
        "buildings": 2,
        "scenarios": 3,
        "seed": seed,
        "uncertainty": 0.5,
        "grid_kw": rng.uniform(8, 16),
        "generator.start_up_usd": rng.uniform(0, 0.3),
        "battery": {"initial_kwh": 3 * (seed % 2), "start_up_usd": 0.01},
        "heat_store.start_up_usd": 0.01,
        "tariffs.winter.time_of_use": {"price": 0.03, "peak_price": 0.2, "peak_hours": [3]},
    }
    return changed(config_of("benders_cchp", settings).hard(), overrides)


def as_in_the_paper(config):
    """(2.1) to (2.51) typed from the paper, with its own variables and all eleven binaries, and no shared device."""
    m, T, B = pyo.ConcreteModel(), range(config.periods), range(config.buildings)
    loads = sample_loads(config, config.scenarios, pooled=False).reshape(config.scenarios, 3, len(B), len(T))
    m.binary = pyo.Var(["Sp", "Zp", "Yp", "Se+", "Se-", "Ze", "Ye", "Sb+", "Sb-", "Zb", "Yb"], T, domain=pyo.Binary)
    m.flow, m.rows = pyo.Var(pyo.Any, dense=False, bounds=(0, None)), pyo.ConstraintList()
    x, add, cost = m.binary, m.rows.add, 0
    psi = {"p": config.generator.start_up_usd, "e": config.heat_store.start_up_usd, "b": config.battery.start_up_usd}
    for k in psi:
        state = [0, *(x["Sp", t] if k == "p" else x[f"S{k}+", t] + x[f"S{k}-", t] for t in T)]
        for t in T:
            add(state[t + 1] <= 1)
            add(x[f"Y{k}", t] <= state[t])
            add(x[f"Z{k}", t] <= 1 - state[t])
            add(state[t + 1] - state[t] == x[f"Z{k}", t] - x[f"Y{k}", t])
            cost += psi[k] * x[f"Z{k}", t]
    for w, (electric, cooling, heating) in enumerate(loads.tolist()):
        level = {"e": config.heat_store.initial_kwh, "b": config.battery.initial_kwh}
        for t in T:

            def v(name, i="", w=w, t=t):
                return m.flow[f"{name} {i} {t} {w}"]

            gl, pl, bl, qc, qh = (sum(v(name, i) for i in B) for name in ("gl", "pl", "bl", "Qc", "Qh"))
            add(v("gb") + gl <= config.grid_kw)
            add(v("pb") + v("g") + pl == (v("Fp") - 11.66 * x["Sp", t]) / 2.97)
            add(v("Fp") <= (2.97 * config.generator.capacity_kw + 11.66) * x["Sp", t])
            for i in B:
                price = config.lost_load_usd_per_kwh
                lost = [0 if price is None else v(f"lost {load}", i) for load in range(3)]
                add(v("pl", i) + v("gl", i) + v("bl", i) + lost[0] >= electric[i][t])
                add(v("Qc", i) + lost[1] >= cooling[i][t])
                add(v("Qh", i) + lost[2] >= heating[i][t])
                cost += (price or 0) * sum(lost) / config.scenarios
            add(v("ec") + v("eh") + v("Qe") <= 0.51 * v("Fp") + 0.9 * v("Fb"))
            add((None, 0.9 * v("Fb"), 1e6 if config.boiler_kw is None else config.boiler_kw))
            add(qc == 0.7 * (v("ec") + v("sc")))
            add(qh == 0.85 * (v("eh") + v("sh")))
            add(v("e+") <= v("Qe"))
            add(v("sc") + v("sh") == 0.95 * v("e-"))
            if config.heat_release == "printed":
                add(v("sc") + v("sh") <= 0.95 * v("Qe"))
            add(v("b+") / 0.9 + (v("gb") if config.battery_charging == "printed" else -v("gb")) == v("pb"))
            add(bl == 0.9 * v("b-"))
            for k, store in [("e", config.heat_store), ("b", config.battery)]:
                for sign in "+-":
                    add(v(k + sign) <= store.max_rate_kw * x[f"S{k}{sign}", t])
                    add(v(k + sign) >= store.min_rate_kw * x[f"S{k}{sign}", t])
                level[k] = level[k] + v(k + "+") - v(k + "-")
                add((0, level[k], store.capacity_kwh))
            bill = prices(config)[t] * (v("gb") + gl) + 0.027 * (v("Fp") + v("Fb")) - 0.00367 * v("g")
            cost += bill / config.scenarios
    m.cost = pyo.Objective(expr=cost)
    return solve(m).objective


@pytest.mark.parametrize(
    ("seed", "overrides"),
    [
        *((seed, {}) for seed in range(3)),
        (0, {"starting_plan": "none"}),
        (1, {"lost_load_usd_per_kwh": 0.06}),
        (0, {"lost_load_usd_per_kwh": 2, "boiler_kw": 1, "generator.capacity_kw": 2}),
    ],
)
def test_every_method_reaches_the_optimum_of_the_model_as_the_paper_writes_it(seed, overrides):
    config = small(seed, **overrides)
    optimum = as_in_the_paper(config)
    for method in METHODS:
        solution = Cchp(config, method).solve(EXACT)
        assert (solution.lower_bound, solution.upper_bound) == pytest.approx((optimum, optimum), rel=1e-5), method


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("key", ["battery_charging", "heat_release"])
def test_each_printed_reading_is_the_papers_and_costs_no_less(seed, key):
    config = small(seed, **{key: "printed"})
    ours = [solve_extensive(Cchp(config, method).problem).upper_bound for method in ("extensive", "accelerated")]
    assert ours == pytest.approx([as_in_the_paper(config)] * 2)
    assert ours[0] >= as_in_the_paper(small(seed)) - 1e-6


@pytest.mark.parametrize("season", ["summer", "winter"])
def test_pooling_the_buildings_changes_the_cost_of_no_plan(season):
    config = small(
        0,
        season=season,
        periods=12,
        buildings=7,
        grid_kw=26,
        **{"battery.initial_kwh": 5, "heat_store.initial_kwh": 15},
    )
    pooled, apart = Cchp(config), Cchp(config, "extensive")
    rng, variables, outcomes = np.random.default_rng(0), pooled.problem.template.variables, []
    for _ in range(12):
        modes = {store: rng.choice(["charging", "discharging", ""], 12) for store in ("battery", "heat_store")}
        plan = pooled.always_on()
        for column in pooled.problem.first:
            variable = variables[column]
            device, quantity = variable.parent_block().index(), variable.parent_component().local_name
            if device in modes:
                plan[column] = modes[device][variable.index()] == quantity
            elif quantity == "on":
                plan[column] = rng.random() < 0.6
        costs = [Recourse(instance.problem).evaluate(plan).costs for instance in (pooled, apart)]
        assert costs[0] == pytest.approx(costs[1])
        outcomes += np.isfinite(costs[0]).tolist()
    assert 0 < sum(outcomes) < len(outcomes), "some plans serve a scenario, and some do not"


@pytest.mark.parametrize("seed", range(3))
def test_windows_bound_the_optimum_at_any_prices_and_build_a_whole_solution(seed):
    instance = Cchp(small(seed, periods=12))
    problem, on = instance.problem, list(instance.model.block.device["generator"].on.values())
    plain = problem.program_at(problem.mean)
    program = plain.with_rows(
        problem.template.non_negative(shortfall_when_off(instance.model, problem.mean, instance.config))
    )
    optimum = Instance(plain, lean=True).solve().objective
    assert Instance(program, lean=True).solve().objective == pytest.approx(optimum), (
        "the added rows cut off no solution"
    )
    horizon, relaxation = Horizon.by_last_index(problem, on), Instance(program.relaxed())
    floor = relaxation.solve().objective
    windows = Windows(program, horizon.periods, horizon.leading, EXACT, lambda: np.inf)
    borders = windows.borders(relaxation.values, 4)
    assert (borders[0], borders[-1], np.diff(borders).max()) == (0, 12, 4)
    bound, joined = windows.bound(borders, relaxation.duals, 0)
    assert floor - 1e-5 <= bound <= optimum + 1e-5
    assert windows.bound(borders, np.random.default_rng(seed).normal(0, 0.05, len(program.rows)), 0)[0] <= optimum
    schedule = windows.schedule(borders, relaxation.duals, joined, 0)
    assert program.rows.violation(schedule).max() < 1e-6
    assert (schedule[program.integer] % 1 == 0).all()
    assert program.objective(schedule) >= optimum - 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_a_neighbourhood_changes_nothing_else_and_over_the_whole_horizon_gives_the_optimum(seed):
    instance = Cchp(small(seed, periods=12))
    problem, on = instance.problem, list(instance.model.block.device["generator"].on.values())
    program, horizon, plan = (
        problem.program_at(problem.mean),
        Horizon.by_last_index(problem, on),
        instance.always_on(),
    )
    fixed = Instance(program.with_bounds(problem.first, plan, plan).relaxed())
    cost, start = fixed.solve().objective, fixed.values

    def nearby(solution, span):
        return better_nearby(program, solution, horizon.periods, horizon.leading, span, EXACT, 1e-7)

    better, best = nearby(start, range(4)), nearby(start, range(12))
    assert program.rows.violation(better).max() < 1e-6
    assert program.objective(best) - 1e-6 <= program.objective(better) < cost
    assert (better == start)[horizon.periods >= 4 + MARGIN].all()
    assert (better[horizon.leading[4:]] == 1).all()
    assert program.objective(best) == pytest.approx(Instance(program, lean=True).solve().objective)
    assert nearby(best, range(4, 8)) is None


def test_later_rounds_improve_the_plan_and_keep_the_optimum_between_their_bounds(monkeypatch):
    instance = Cchp(small(1, periods=14, scenarios=2))
    on = list(instance.model.block.device["generator"].on.values())
    horizon = replace(Horizon.by_last_index(instance.problem, on), window=2)
    monkeypatch.setattr(Windows, "schedule", lambda *_, **__: None)  # so that only the neighbourhoods find plans
    solution = minimise(instance.problem, Search(EXACT, 5), [trying([instance.always_on()]), horizon.rounds])
    exact = solve_extensive(instance.problem, EXACT, solution.plan)
    assert solution.history[2][1] == instance.always_on_cost() > solution.upper_bound
    assert solution.lower_bound <= exact.upper_bound <= solution.upper_bound + 1e-6
    assert solution.upper_bound == pytest.approx(Recourse(instance.problem).evaluate(solution.plan).expected)


def test_a_model_that_is_shared_gives_what_one_that_is_built_anew_does():
    shared, fresh = Cchp(small(0), "pareto").varied("multicut", 5), Cchp(small(0, scenarios=5), "multicut")
    rows = [timed_run(instance, EXACT, 3).row() | {"seconds": 0} for instance in (shared, fresh)]
    assert rows[0] == rows[1]


def test_accelerated_in_windows_brackets_the_extensive_optimum():
    config = small(1, periods=20, scenarios=2, **{"battery.capacity_kwh": 3, "battery.max_rate_kw": 1})
    instance = Cchp(config)
    exact = solve_extensive(instance.problem, SolverOptions(gap=1e-4), instance.always_on())
    solution = instance.solve(EXACT, iteration_limit=3)
    assert solution.iterations == 3
    assert solution.lower_bound <= exact.upper_bound
    assert exact.lower_bound <= solution.upper_bound <= 1.02 * exact.upper_bound


@pytest.mark.parametrize("method", METHODS)
def test_a_time_limit_returns_a_plan_with_valid_bounds(method):
    settings = {"method": method, "season": "winter", "periods": 48, "scenarios": 3, "time_limit": 0.01}
    settings |= {"thermal_load.winter_kw": 8}  # so that the always-on plan is not the best
    (row,) = repro.run_experiment("benders_cchp", "solve", settings)["solve"].itertuples()
    assert row.status == "feasible"
    optimum = Cchp(config_of("benders_cchp", settings)).solve(SolverOptions(gap=0.01), 3)
    assert 0 <= row.lower_bound <= optimum.upper_bound
    assert optimum.lower_bound <= row.upper_bound < 1.5 * optimum.upper_bound


@pytest.mark.parametrize("method", ["extensive", "multicut", "accelerated"])
@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            {"grid_kw": 1, "generator.capacity_kw": 5},
            r"scenario 1: electricity demand exceeds supply by .* kW in hour \d",
        ),
        ({"boiler_kw": 0, "generator.capacity_kw": 1, "grid_kw": 99}, r"heating demand exceeds supply by .* in hour 1"),
    ],
)
def test_an_instance_that_no_plan_serves_names_hour_and_carrier(method, overrides, message):
    with pytest.raises(InfeasibleError, match=message):
        Cchp(small(0, **overrides), method).solve(EXACT)


def test_the_loads_share_one_peak_and_have_the_stated_spread():
    config = config_of("benders_cchp", {"periods": 30})
    totals = [mean_loads(config_of("benders_cchp", {"buildings": n}), "summer", 24).sum(axis=1) for n in (5, 20)]
    assert totals[0] == pytest.approx(totals[1])
    assert totals[0][0].max() == pytest.approx(config.cluster_peak_kw)
    assert totals[0][1:].sum(axis=0).mean() == pytest.approx(config.thermal_load.summer_kw)
    apart, means = sample_loads(config, 300, pooled=False), mean_loads(config, "summer", 30)
    errors = (apart[:, means.ravel() > 0] / means[means > 0]) - 1
    assert (np.abs(errors) <= 0.2).mean() == pytest.approx(0.95, abs=0.003)
    assert sample_loads(config, 300) == pytest.approx(apart.reshape(300, 3, 5, 30).sum(axis=2).reshape(300, -1))


def test_peak_prices_hold_on_weekday_afternoons_only():
    week = prices(config_of("benders_cchp", {"periods": 168})).reshape(7, 24) > 0.1
    assert week.sum(axis=1).tolist() == [7] * 5 + [0] * 2
    assert np.flatnonzero(week[0]).tolist() == list(range(13, 20))


def test_a_limit_in_the_wrong_place_is_refused():
    with pytest.raises(InputError, match=r"solver\.time_limit has no effect in this study: set time_limit"):
        config_of("benders_cchp", {"solver.time_limit": 5})


def test_the_published_bounds_agree_between_methods_and_with_the_order_of_capacities():
    for _, runs in published("benders_cchp", "variants").groupby(["periods", "buildings", "scenarios"]):
        assert runs["lower_bound"].max() <= runs["upper_bound"].min() + 1e-6
    capacities = published("benders_cchp", "capacities")
    assert capacities["gap"].max() < 0.01
    assert (capacities.groupby(["device", "season"])["upper_bound"].diff().dropna() < 1e-6).all()


def test_work_repeats_exactly_and_grows_with_the_model():
    few, again, many = (timed_run(Cchp(small(0, buildings=n), "all_cuts"), EXACT, 3).work for n in (2, 2, 12))
    assert 0 < few == again < many


def test_the_hard_set_is_the_plant_of_the_first_release():
    path = ROOT / "tests" / "released" / "format_1" / "benders_cchp.yaml"
    old = changed(validate(Config, read_yaml(path), "old"), {"season": "winter"})
    hard = config_of("benders_cchp", {"season": "winter"}).hard()
    old = changed(old, {"winter_loads": hard.winter_loads})
    assert (sample_loads(old, 2) == sample_loads(hard, 2)).all()
    assert describe_plant(old, sample_loads(old, 1)) == describe_plant(hard, sample_loads(old, 1))


def test_loads_without_a_peak_are_taken_as_they_are():
    config = swept(config_of("benders_cchp", {"cluster_peak_kw": None, "buildings": 1}))
    assert (
        mean_loads(config, "summer", 24)[1, 0].tolist() == config.read_loads("summer")["apartment_cooling_kw"].tolist()
    )


def test_as_printed_only_the_electric_load_is_uncertain():
    loads = sample_loads(small(0, uncertain_loads="electric"), 3).reshape(3, 3, -1)
    assert (np.ptp(loads, axis=0) > 0).any(axis=1).tolist() == [True, False, False]
