import numpy as np
import pandas as pd
import pytest

import repro
from repro.errors import InfeasibleError, InputError
from repro.inputs.config import changed
from repro.methods.chance.forms import first_stage_form, solve_binary
from repro.methods.two_stage.extensive import solve_extensive
from repro.studies.chance_microgrid.demand import LoadDistribution
from repro.studies.chance_microgrid.printed_claims import NOISE, crossings
from repro.studies.chance_microgrid.solving import Microgrid
from repro.studies.chance_microgrid.tables import relation
from support import ROOT, config_of, published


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
