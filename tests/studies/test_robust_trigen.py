import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import repro
from repro.errors import AuditError, InfeasibleError, NoSolutionError
from repro.solver.highs import solve
from repro.solver.result import Result, Status
from repro.studies.robust_trigen import experiments, guarantees
from repro.studies.robust_trigen.audit import audit_store_limits
from repro.studies.robust_trigen.comparisons import is_small, moves, resembles
from repro.studies.robust_trigen.model import solve_case
from repro.studies.robust_trigen.optima import Optima
from repro.studies.robust_trigen.plant import describe_plant
from repro.studies.robust_trigen.policy import PolicyModel
from repro.studies.robust_trigen.statements import judge_statements
from support import config_of, table_1

NOMINAL, CASE_4 = 1_196_496.65, 1_512_332.20
SCALES = {
    "nominal": (1, 1, 1),
    "electric": (1.2, 1, 1),
    "heat": (1, 1.15, 1),
    "cooling": (1, 1, 1.1),
    "all": (1.2, 1.15, 1.1),
}


def second_formulation(profile, scales, *, sign_in_12=1, kept=0.98, each_way=1, ach=200, ehp=200, start=(0, 0)):
    """(1)-(15) typed from the paper into scipy, with none of the project's code."""
    limits = {"chp": 450, "hob": 200, "ach": ach, "ehp": ehp, "e": 100, "s": 250}
    equal, at_most, cost = [], [], {}
    for t, row in enumerate(profile.itertuples()):
        e, s = ("e", t - 1), ("s", t - 1)

        def at(t=t, **terms):
            return {(name, t): value for name, value in terms.items()}

        cost |= at(chp=98, hob=67, ach=25, buy=row.buy_price, sell=-row.sell_price)
        equal += [
            (at(chp=1, buy=1, sell=-1, cha=-1, dis=1, ehp=-1 / 1.25), scales[0] * row.electric_kw - row.renewable_kw),
            (at(ehp=1, ach=1), scales[2] * row.cooling_kw),
            (at(e=1, cha=-0.98, dis=1 / 0.98) | {e: -1}, 0),
            (at(s=1, hcha=-each_way, hdis=1 / each_way) | {s: -kept}, 0),
        ]
        at_most += [
            (at(hob=-1, chp=-0.75, hcha=1, hdis=-1, ach=1 / 0.85), -scales[1] * row.heat_kw),
            (at(cha=0.98) | {e: 1}, 100),
            (at(dis=1) | {e: -0.98}, 0),
            (at(hcha=1, hdis=sign_in_12) | {s: 1}, 250),
            (at(hdis=1, hcha=-1) | {s: -1}, 0),
        ]
    equal += [({("e", -1): 1}, start[0]), ({("s", -1): 1}, start[1])]
    keys = list(dict.fromkeys(key for terms, _ in equal + at_most for key in terms))

    def matrix(rows):
        return [[terms.get(key, 0) for key in keys] for terms, _ in rows], [rhs for _, rhs in rows]

    bounds = [(0, limits.get(name)) for name, _ in keys]
    return linprog([cost.get(key, 0) for key in keys], *matrix(at_most), *matrix(equal), bounds=bounds).fun


def costs(overrides=None):
    return repro.run_experiment("robust_trigen", "cases", overrides)["cases"].set_index("case")["cost"].to_dict()


def saved(folder, profile):
    profile.to_csv(folder / "profile.csv", index=False)
    return folder / "profile.csv"


@pytest.fixture(scope="module")
def optima():
    return Optima(experiments.optimal_ranges(config_of("robust_trigen")))


@pytest.mark.parametrize("presolve", [True, False])
def test_the_headline_costs(presolve):
    found = costs({"solver.presolve": presolve})
    assert list(found) == list(SCALES)
    assert (found["nominal"], found["all"]) == pytest.approx((NOMINAL, CASE_4), abs=0.005)


@pytest.mark.parametrize(("seed", "hours"), [(0, 24), (1, 24), (2, 1), (3, 7), (4, 48)])
def test_other_profiles_cost_what_a_second_formulation_says(tmp_path, seed, hours):
    rng = np.random.default_rng(seed)
    buy = rng.uniform(-60 if seed % 2 else 40, 180, hours)
    highest = {"electric_kw": 700, "heat_kw": 380, "cooling_kw": 230, "renewable_kw": 500}
    columns = {name: rng.uniform(0, high, hours) * (rng.random(hours) > 0.1) for name, high in highest.items()}
    profile = pd.DataFrame(
        {
            "hour": np.arange(hours) + seed % 2,
            **columns,
            "buy_price": buy,
            "sell_price": buy - rng.uniform(0, 50, hours),
        }
    )
    expected = {case: second_formulation(profile, scales) for case, scales in SCALES.items()}
    assert costs({"profile": saved(tmp_path, profile)}) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("overrides", "reading"),
    [
        ({"heat_store.equation_12": "corrected"}, {"sign_in_12": -1}),
        ({"heat_store.efficiency_applies_to": "throughput"}, {"kept": 1, "each_way": 0.98}),
        ({"cooling_limits_on": "input"}, {"ach": 170, "ehp": 250}),
        ({"battery.initial_kwh": 30, "heat_store.initial_kwh": 125}, {"start": (30, 125)}),
    ],
)
def test_each_switch_does_what_it_says(overrides, reading):
    expected = second_formulation(table_1(), SCALES["nominal"], **reading)
    assert expected < NOMINAL - 1
    assert costs(overrides)["nominal"] == pytest.approx(expected, abs=1e-3)


def test_a_budget_for_each_balance_scales_the_box_from_nominal_to_case_4():
    sweep = experiments.row_budgets(config_of("robust_trigen", {"row_budgets": [0, 0.5, 1, 3]}))
    half = second_formulation(table_1(), (1.1, 1.075, 1.05))
    assert sweep["cost"].tolist() == pytest.approx([NOMINAL, half, CASE_4, CASE_4], abs=0.005)


def test_charging_while_discharging_at_negative_prices_is_reported(tmp_path):
    def overlap(prices):
        path = saved(tmp_path, table_1().head(2).assign(buy_price=prices, sell_price=-30))
        table, _ = experiments.cases(config_of("robust_trigen", {"profile": path, "battery.initial_kwh": 50}))
        return table["battery_overlap_kwh"].tolist()

    assert overlap([20, 19.6]) == [0] * 5
    assert overlap([-20, -19.6]) == pytest.approx([0.98 * 50] * 5)


def test_the_audit_tells_the_two_readings_of_equation_12_apart():
    corrected = config_of("robust_trigen", {"heat_store.equation_12": "corrected"})
    hourly = solve_case(corrected, "nominal", 0)[1].hourly
    with pytest.raises(AuditError, match=r"charge \(12\)"):
        audit_store_limits(config_of("robust_trigen"), describe_plant(corrected), hourly)


def test_the_solvers_schedule_lies_within_the_ranges(optima):
    hourly = solve_case(config_of("robust_trigen"), "heat", 1)[1].hourly
    for quantity in experiments.RANGED:
        span = optima.hourly("heat", quantity)
        assert hourly[quantity].between(span["low"] - 1e-6, span["high"] + 1e-6).all()


def test_the_comparisons_can_pass_and_can_fail(optima):
    assert "also higher in hour 23" in moves(optima, "electric", "chp.output", range(1, 5), +1).ours
    assert not moves(optima, "electric", "chp.output", range(1, 6), +1).agrees
    assert not moves(optima, "electric", "chp.output", [1], -1).agrees
    assert not moves(optima, "electric", "chp.output", [99], +1).agrees
    assert moves(optima, "heat", "grid.sell", [4], -1).ours.startswith("at some optima")
    assert [is_small(optima, case, {"boiler.output": 200}).agrees for case in ("cooling", "heat")] == [True, False]
    assert [resembles(optima, "all", like, ["grid.net"]).agrees for like in ("electric", "heat")] == [True, False]


def test_a_unit_that_uses_all_its_headroom_has_not_changed_little(optima):
    """At capacity all day, the CHP is within 5% of its size of the nominal case."""
    size = config_of("robust_trigen").chp.capacity_kw
    assert optima.distance("heat", "nominal", ["chp.output"]) < 0.05 * size
    assert not is_small(optima, "heat", {"chp.output": size}).agrees


def test_the_statements_that_fail_on_the_printed_inputs(optima):
    failing = [each.id for each in judge_statements(config_of("robust_trigen"), optima) if not each.check.agrees]
    assert failing == ["case_2_boiler", "case_2_sales", "case_2_heat_pump", "case_3_reason"]


def test_one_meaning_of_the_peak_fits_all_three_statements_on_it(optima):
    assert optima.span("nominal", "grid.sell", "peak").high == pytest.approx(0, abs=1e-3)
    assert optima.change("electric", "grid.sell", "above_off_peak").high < -1
    assert optima.span("heat", "battery.net", "above_off_peak").high < -1
    assert optima.change("cooling", "chiller.output", "above_off_peak").low > 1


def test_a_fixed_schedule_needs_spill_or_redispatch_to_serve_the_box():
    def served(budget):
        table = guarantees.box_feasibility(config_of("robust_trigen", {"samples": 200, "budget": budget}))
        return table["served"].tolist()

    assert served(1) == [2, 0, 8, 200, 8]
    assert served(0)[:4] == [0, 0, 1, 0]


@pytest.mark.parametrize(
    ("experiment", "solves_in_time"),
    [(guarantees.box_feasibility, 1), (experiments.readings, 7)],
)
def test_a_time_limit_is_never_reported_as_a_fact_about_the_plant(monkeypatch, experiment, solves_in_time):
    solves = itertools.count()

    def solve_until_out_of_time(model, options):
        return solve(model, options) if next(solves) < solves_in_time else Result(Status.NO_SOLUTION)

    monkeypatch.setattr("repro.devices.plant.solve", solve_until_out_of_time)
    with pytest.raises(NoSolutionError, match=r"^(case \w+: )?no schedule was found within the solver's limits"):
        experiment(config_of("robust_trigen", {"samples": 10}))


def test_the_joint_budget_runs_from_nominal_to_case_4_within_the_bound():
    config = config_of("robust_trigen", {"joint_budgets": [0, 3, 21, 72], "samples": 4000})
    sweep = guarantees.price_of_robustness(config)
    worst_costs = sweep["promised_cost"].unique()
    assert worst_costs[[0, -1]] == pytest.approx([NOMINAL, CASE_4], abs=0.005)
    assert (np.diff(worst_costs) > 0).all()
    exceeds = sweep[sweep["cost_violation_rate"] > sweep["bound"]]
    assert set(exceeds["law"]) == {"persistent"}
    assert ((sweep["limit_violation_rate"] > 0) == (sweep["budget"] == 0)).all()


def test_no_day_within_the_joint_budget_exceeds_the_worst_case_cost():
    policy, rng = PolicyModel(config_of("robust_trigen")).solve(6), np.random.default_rng(0)
    scaled = rng.permuted(np.tile([1.0] * 6 + [0.0] * 66, (5000, 1)), axis=1).reshape(-1, 3, 24)
    assert policy.planned_cost < policy.costs(scaled).max() <= policy.worst_cost + 0.01
    assert not policy.violates_a_limit(np.concatenate([scaled, -scaled])).any()


def test_the_limit_check_agrees_with_evaluating_each_days_schedule():
    policy = PolicyModel(config_of("robust_trigen")).solve(2)
    days = np.random.default_rng(1).uniform(-1, 1, (40, 3, 24))
    limits = pd.DataFrame(policy.limits, index=["lower", "upper"])

    def violates(day):
        schedule = policy.schedule(day)[limits.columns]
        return ((schedule < limits.loc["lower"] - 1e-4) | (schedule > limits.loc["upper"] + 1e-4)).any(axis=None)

    expected = [violates(day) for day in days]
    assert 0 < sum(expected) < len(days)
    assert policy.violates_a_limit(days).tolist() == expected


def test_a_decision_rule_that_is_infeasible_is_told_apart_from_a_time_limit(tmp_path):
    short = {"profile": saved(tmp_path, table_1().head(2).assign(heat_kw=500)), "samples": 10, "joint_budgets": [1]}
    with pytest.raises(InfeasibleError, match="no affine decision rule covers the joint budget 1: the devices cannot"):
        guarantees.price_of_robustness(config_of("robust_trigen", short))
    with pytest.raises(NoSolutionError, match="no decision rule was found") as error:
        PolicyModel(config_of("robust_trigen", {"solver.time_limit": 1e-9})).solve(1)
    assert not isinstance(error.value, InfeasibleError)
