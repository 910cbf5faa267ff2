from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import repro
from repro.errors import InfeasibleError, InputError
from repro.inputs.config import changed
from repro.methods.chance.forms import first_stage_form, solve_binary
from repro.methods.chance.problem import ChanceProblem
from repro.methods.stochastic.engine import minimise
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.methods.two_stage.search import Search
from repro.studies.chance_microgrid import combined, model, sizing
from repro.studies.chance_microgrid.demand import LoadDistribution, sample_sunshine
from repro.studies.chance_microgrid.panels import SizedPanels, needed_sizes, panel_price, with_uncertain_sun
from repro.studies.chance_microgrid.printed_claims import NOISE, crossings
from repro.studies.chance_microgrid.solving import Microgrid
from repro.studies.chance_microgrid.tables import PAPER_RISKS, free_panels, relation
from support import ROOT, SHARED_DATA, config_of, published


@pytest.fixture
def small(tmp_path):
    """Four hours around sunrise, with two facilities and two units of each kind."""
    days = pd.read_csv(ROOT / "data" / "chance_microgrid" / "days.csv")
    days[days["hour"].between(8, 11)].to_csv(tmp_path / "days.csv", index=False)

    def config(seed=0, **overrides):
        rng = np.random.default_rng(seed)
        settings = {
            "days": tmp_path / "days.csv",
            "solar_hours": [9, 10, 11],
            "facilities": 2,
            "seed": seed,
            "solar_share.summer": 0.1,
            "solar_kw": rng.uniform(100, 500),
            "grid_kw": rng.uniform(0, 150),
            "generator": {"units": 2, "segments": 3},
            "store": {"units": 2, "initial_share": rng.uniform(0, 0.4), "min_rate_kw": 5 * (seed % 2)},
            "iteration_limit": 200,
            "solver.gap": 1e-6,
            "sized_panels": {"gap": 1e-6, "usd_per_kw_day": None},
        }
        return config_of("chance_microgrid", settings | overrides)

    return config


@pytest.mark.parametrize("seed", range(6))
def test_the_pooled_model_equals_the_model_as_printed(small, seed):
    config, policy = small(seed), 1 + seed % 3
    fast, printed = Microgrid(config, 4), Microgrid(config, 4, pooled=False)
    largest = fast.largest_share(policy, 0.25)
    optimum = solve_binary(printed.chance(policy, 0.999 * largest), 0.25).upper_bound
    solution, outcome = Microgrid(changed(config, {"solar_share.summer": 0.999 * largest}), 4).solve(policy, 0.25)
    assert solution.upper_bound == pytest.approx(optimum, rel=1e-5)
    assert outcome.violated.sum(axis=0).max() <= 1
    assert optimum == pytest.approx(solve_extensive(printed.problem).upper_bound), "the constraint is free"
    with pytest.raises(InfeasibleError):
        solve_binary(printed.chance(policy, 1.001 * largest), 0.25)


def test_where_shedding_load_pays_the_constraint_has_a_price_and_the_pooled_model_finds_it(small):
    config = small(penalty_usd_per_kwh=0.001)
    printed = solve_binary(Microgrid(config, 4, pooled=False).chance(3), 0.25).upper_bound
    fast = Microgrid(config, 4)
    assert fast.solve(3, 0.25)[0].upper_bound == pytest.approx(printed, rel=1e-5)
    assert printed > fast.unconstrained.upper_bound + 0.1


def test_in_the_variant_sorting_equals_the_binaries_and_risk_has_a_price(small):
    microgrid = Microgrid(small(), 8, solar_price=0.2)
    costs = np.zeros((3, 3))
    for (i, j), _ in np.ndenumerate(costs):
        chance, risk = microgrid.chance(i + 1), (0, 0.25, 1)[j]
        costs[i, j] = solve_binary(chance, risk, quantiles=False).upper_bound
        assert solve_extensive(first_stage_form(chance, risk)).upper_bound == pytest.approx(costs[i, j])
    assert (np.diff(costs) < 0).all()
    assert (costs[2] >= costs[:2] - 1e-6).all()


def test_more_segments_lower_the_cost_by_no_more_than_the_stated_error(small):
    coarse, fine = (Microgrid(small(grid_kw=0, solar_kw=0, **{"generator.segments": n}), 2) for n in (2, 200))
    excess = solve_extensive(coarse.problem).upper_bound - solve_extensive(fine.problem).upper_bound
    assert 0 < excess <= 2 * 4 * coarse.model.plant.devices["generator_1"].segment_error


def test_a_share_that_cannot_be_met_names_the_largest_that_can(small):
    microgrid = Microgrid(small(**{"solar_share.summer": 0.99}), 4)
    with pytest.raises(InfeasibleError, match=r"0\.99 cannot be met .* the largest share that can be met is") as error:
        microgrid.solve(3, 0.25)
    largest = float(str(error.value).split()[-1])
    assert Microgrid(small(**{"solar_share.summer": largest}), 4).solve(3, 0.25)[0].status == "optimal"


def test_risk_levels_lists_what_is_infeasible():
    table = repro.run_experiment("chance_microgrid", "risk_levels", {"scenarios": 3, "solar_share.summer": 0.9})
    rows = table["risk_levels"]
    assert (rows["status"] == "infeasible").tolist() == (rows["risk"] < 1).tolist()
    assert rows["message"].str.contains("largest share").sum() == 12


def test_the_loads_have_the_stated_moments(small):
    config = small()
    loads, mean = LoadDistribution(config).sample(40_000), config.read_day()["load"].to_numpy()
    assert (np.abs(loads / mean - 1) < 0.2).mean() == pytest.approx(0.95, abs=0.003)
    assert np.corrcoef(loads[:, 0, 0], loads[:, 0, 1])[0, 1] == pytest.approx(0.5, abs=0.02)
    assert np.corrcoef(loads[:, 0, 2], loads[:, 1, 2])[0, 1] == pytest.approx(0.3, abs=0.02)


@pytest.mark.parametrize(
    ("upper", "lower", "message"), [(3, 3, None), (5, 5, "not positive semidefinite"), (1, 2, "not symmetric")]
)
def test_a_covariance_is_used_or_refused(small, tmp_path, upper, lower, message):
    matrix = 4 * np.eye(4)
    matrix[0, 1], matrix[1, 0] = upper, lower
    hours = pd.Index(range(8, 12), name="hour")
    pd.DataFrame(matrix, hours, [f"hour_{hour}" for hour in hours]).to_csv(tmp_path / "matrix.csv")
    if message:
        with pytest.raises(InputError, match=rf"matrix\.csv: .*{message}"):
            small(covariance=tmp_path / "matrix.csv")
    else:
        loads = LoadDistribution(small(covariance=tmp_path / "matrix.csv")).sample(40_000)
        assert np.cov(loads[:, 0].T) == pytest.approx(matrix, abs=0.1)


def test_the_published_results_have_the_papers_sizes_and_behave_as_minima():
    assert len(published("chance_microgrid", "table_3_7").dropna(subset=["upper_bound", "lower_bound"])) == 20
    levels = published("chance_microgrid", "risk_levels")
    assert len(levels) == 15
    assert (levels["violation_rate"] <= levels["risk"]).all()
    sized = published("chance_microgrid", "sized_panels").pivot(index="risk", columns="policy")
    assert (sized["lower_bound"].iloc[:-1].to_numpy() > sized["cost"].iloc[-1].to_numpy()).all()
    assert (sized["cost"].diff().iloc[1:] < 0).all(axis=None)
    for _, rows in published("chance_microgrid", "day_ahead").groupby("policy"):
        lower, upper = rows[["lower_bound", "upper_bound"]].fillna(np.inf).to_numpy().T  # blank where infeasible
        assert (lower[1:] <= upper[:-1]).all()
        assert lower[0] > upper[-1]


def test_a_resampled_instance_equals_one_built_afresh(small):
    first = Microgrid(small(), 4)
    cost = first.solve(3, 1)[0].upper_bound
    other = first.resampled("other").solve(3, 1)[0].upper_bound
    assert other == pytest.approx(Microgrid(small(), 4, "other").unconstrained.upper_bound)
    assert other != pytest.approx(cost)


def test_our_own_bounds_pass_the_test_that_the_papers_fail():
    assert crossings(published("chance_microgrid", "combined_saa")).max() < NOISE
    assert published("chance_microgrid", "claims").set_index("id").at["bounds_cross", "verdict"] == "contradicted"


def test_the_relation_takes_its_factor_from_the_base_row_alone():
    table = relation()
    assert len(table) == 13
    assert (table["paper_cost_by_relation"] / (1 - table["paper_utilization"])).tolist() == pytest.approx(
        [274 / 0.9262] * 13
    )


def test_the_published_generators_and_stores_run():
    energy = published("chance_microgrid", "dispatch").groupby(["quantity", "device", "season"])["value"].sum()
    assert (energy["output", "generator_1"] > 100).all()
    assert ((energy["discharge"] - energy["charge"]) > 10).all()


def test_a_loose_gap_encloses_the_optimum_whichever_step_closes_it(small):
    for seed, gap in [(0, 0.05), (1, 0.05), (2, 0.002), (3, 0.002)]:
        microgrid = Microgrid(small(seed, solar_kw=50, **{"solver.gap": gap}), 4)
        found, optimum = microgrid.unconstrained, solve_extensive(microgrid.problem).upper_bound
        assert found.lower_bound - 1e-6 <= optimum <= found.upper_bound + 1e-6
        assert found.gap <= gap


def sized_as_printed(config, count, policy):
    """The variant with the paper's flows, a free size in (3.15), and no use of the needed sizes."""
    plant = model.build_devices(model.describe_plant(config, pooled=False))
    loads, block, solar = model.add_flows(plant, config.facilities), plant.block, plant.block.device["solar"]
    block.panel_kw, block.sun = pyo.Var(bounds=(config.solar_kw, 10_000)), pyo.Var(plant.steps)
    for variable in (solar.available, block.direct):
        variable.setlb(0)
        variable.setub(None)
    block.sized = pyo.Constraint(
        plant.steps, rule=lambda b, t: solar.available[t] == config.facilities * b.panel_kw * b.sun[t]
    )
    block.cost.set_value(block.cost.expr + config.facilities * panel_price(config) * (block.panel_kw - config.solar_kw))
    days = np.hstack([LoadDistribution(config).sample(count).reshape(count, -1), sample_sunshine(config, count)])
    problem = two_stage(block, [*plant.switches(), block.panel_kw], [*loads, *block.sun.values()], days)
    share = config.sized_panels.solar_share
    margins = [block.direct[t] - share * sum(block.facility_load[:, t]) for t in (1, 2, 3)]
    return ChanceProblem.of(problem, model.policy_groups(margins, policy))


@pytest.mark.parametrize(("policy", "share"), [(1, 0.3), (1, 0.95), (2, 0.3), (3, 0.3)])
def test_sized_panels_equal_the_printed_binaries_with_a_free_size(small, policy, share):
    config = small(2 * policy, solar_kw=20, **{"sized_panels.solar_share": share})
    printed = solve_binary(sized_as_printed(config, 5, policy), 0.4)
    sample = SizedPanels(with_uncertain_sun(config), 5)
    solution, outcome = sample.solve(policy, 0.4)
    assert solution.upper_bound == pytest.approx(printed.upper_bound, rel=1e-5)
    assert solution.plan[-1] == pytest.approx(printed.plan[-1], rel=1e-4)
    assert outcome.violated.sum(axis=0).max() == 2
    assert solution.lower_bound > sample.solve(policy, 1)[0].upper_bound + 1


def test_the_needed_sizes_by_hand():
    loads, sun = np.array([[10.0, 30]]), np.array([[1, 0.1]])
    assert needed_sizes(loads, sun, 0.5, 2)[0] == pytest.approx([5, 150])
    assert needed_sizes(loads, sun, 0.5, 3)[0] == pytest.approx([150])
    assert needed_sizes(loads, sun, 0.5, 1)[0] == pytest.approx([100]), "the first hour can use only 10 of the 20 kWh"
    assert needed_sizes(loads, sun * [1, 0], 0.25, 1)[0] == pytest.approx([10])
    assert needed_sizes(loads, sun * [1, 0], 0.5, 1)[0] == pytest.approx([np.inf])


def test_fresh_violation_rates_follow_the_law_of_an_order_statistic(small):
    """Panels that give up 4 of 19 days fail on a fresh one with probability 5 / 20, on average over the samples."""
    microgrid = with_uncertain_sun(small(solar_kw=0))
    fresh = SizedPanels(microgrid, 20_000, "validation").needed(3)
    sizes = [SizedPanels(microgrid, 19, str(label)).size(3, 4 / 19) for label in range(150)]
    assert (fresh > sizes).mean() == pytest.approx(5 / 20, abs=0.025)


@pytest.mark.parametrize("seed", [1, 2])
def test_sized_panels_cost_more_at_a_lower_risk_even_at_a_loose_gap(small, seed):
    variant = {"sized_panels": {"scenarios": 20, "validation_scenarios": 500, "gap": 0.05}}
    table = sizing.sized_panels(small(seed, solar_kw=20, **variant))
    costs = table.pivot(index="risk", columns="policy", values="cost")
    assert (costs.diff().iloc[1:] <= 1e-9).all(axis=None)
    assert (costs[3] >= costs[[1, 2]].max(axis=1) - 1e-9).all()
    assert (table["sample_violation_rate"] <= table["risk"]).all()
    assert table["violation_rate"].between(table["violation_low"], table["violation_high"]).all()


def test_sized_panels_list_a_solar_hour_without_sun_as_infeasible():
    overrides = {"solar_hours": [1, 12], "risks": [0.5, 1], "sized_panels": {"scenarios": 2, "validation_scenarios": 9}}
    table = sizing.sized_panels(config_of("chance_microgrid", overrides))
    assert table.loc[table["status"] == "infeasible", ["policy", "risk"]].to_numpy().tolist() == [[2, 0.5], [3, 0.5]]


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [("usd_per_kw_day", 0.1, "cannot pay for themselves"), ("clearness_deviation", 0.5, "must be below 0.3842")],
)
def test_sized_panels_refuse_what_they_cannot_model(key, value, message):
    with pytest.raises(InputError, match=message):
        sizing.sized_panels(config_of("chance_microgrid", {f"sized_panels.{key}": value}))


@pytest.mark.skipif(not SHARED_DATA.exists(), reason="the weather series is not distributed")
def test_the_sampled_sunshine_resembles_san_franciscos_summer():
    weather = pd.read_csv(SHARED_DATA / "weather" / "san_francisco_tmy3.csv", parse_dates=["hour_start"])
    real = weather.loc[weather["hour_start"].dt.month.isin([6, 7, 8]), "ghi_w_per_m2"].to_numpy().reshape(-1, 24) / 1000
    drawn = sample_sunshine(config_of("chance_microgrid"), 5000)
    levels = [0.1, 0.5, 0.9]
    assert np.quantile(drawn.sum(axis=1), levels) == pytest.approx(np.quantile(real.sum(axis=1), levels), rel=0.08)


def test_free_panels_agree_with_the_papers_own_rows_and_not_with_a_constant_cost():
    ours = PAPER_RISKS.assign(cost=0.0, utilization=PAPER_RISKS["paper_utilization"])
    own = free_panels(ours.assign(operating_cost=PAPER_RISKS["paper_cost"]))
    assert own.filter(like="agrees").to_numpy().sum() == 24
    assert not free_panels(ours.assign(operating_cost=274.0)).filter(like="agrees").any(axis=None)


@pytest.mark.parametrize(("risk", "order"), [(0.25, 1), (1, 3)])
def test_the_expected_gap_is_the_mean_of_real_runs_of_the_algorithm(risk, order):
    settings, stream = combined.Settings(20, 5, risk, 0.95, 0.01, 30, 200, 3), np.random.default_rng(1)

    def run():
        samples = {}

        def validate(_, label):
            costs = samples.setdefault(label, stream.normal(100, 5, 200))
            return SimpleNamespace(costs=costs, violated=np.zeros((200, 1), dtype=bool))

        def solve(_):
            return SimpleNamespace(upper_bound=stream.normal(100, 5, 20).mean(), plan=None)

        return abs(combined.combined_saa(solve, validate, settings).gap)

    assert settings.order == order
    expected = combined.expected_gap(settings, 0.05, np.random.default_rng(2))
    assert np.mean([run() for _ in range(300)]) == pytest.approx(expected, abs=0.0005)


def test_an_island_on_which_cuts_stall_is_solved_to_the_gap():
    fleet = {"no_load_usd_per_hour": 2.2, "usd_per_kwh": 0.09, "usd_per_kw2_hour": 5e-5, "segments": 2}
    island = {"grid_kw": 0, "solar_kw": 0, "store.units": 0, "penalty_usd_per_kwh": 0.2, "generator": fleet}
    microgrid = Microgrid(config_of("chance_microgrid", island | {"solver.gap": 0.001}), 10)
    assert minimise(microgrid.problem, Search(microgrid.config.solver, 3)).gap > 0.001
    assert microgrid.unconstrained.gap <= 0.001
    assert microgrid.unconstrained.upper_bound == pytest.approx(
        solve_extensive(microgrid.problem).upper_bound, rel=0.001
    )
