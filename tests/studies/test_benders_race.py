"""The race, the two readings of (2.176), and the day that repeats."""

import itertools

import numpy as np
import pandas as pd
import pytest

import repro
from repro.inputs.config import changed
from repro.methods.stochastic.benders import Variant
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.solver.options import SolverOptions
from repro.studies.benders_cchp import race, race_claims
from repro.studies.benders_cchp.counterexample import counterexample
from repro.studies.benders_cchp.hourly_cuts import HourlyCuts
from repro.studies.benders_cchp.race_claims import Ratio
from repro.studies.benders_cchp.repeating_day import solve_day
from repro.studies.benders_cchp.solving import Cchp, cold
from repro.studies.benders_cchp.time_windows.rounds import Horizon
from support import config_of, published

EXACT = SolverOptions(gap=1e-6)
NO_STORES = {f"{store}.max_rate_kw": 0 for store in ("battery", "heat_store")}
WINTER = {"season": "winter", "periods": 5, "scenarios": 3, "buildings": 2, "thermal_load.winter_kw": 8}
WINTER |= {"tariffs.winter.time_of_use.peak_hours": [3, 5], "tariffs.winter.time_of_use.peak_price": 0.3}


def winter(**changes):
    return config_of("benders_cchp", WINTER | changes)


def test_the_counterexample_has_the_numbers_of_its_proof():
    assert counterexample()[["lower_bound", "upper_bound"]].to_numpy().tolist() == [[1, 1], [1, 1], [3, 3]]


@pytest.mark.parametrize("seed", range(3))
def test_the_hours_terms_add_up_to_the_ordinary_cut(seed):
    problem = Cchp(winter(seed=seed, **{"battery.initial_kwh": 3}), "multicut").problem
    hours, recourse = Horizon.by_last_index(problem, []).periods, Recourse(problem)
    cuts = HourlyCuts(problem, Variant(multicut=True, floor=0), Search(EXACT), hours)
    plan, *others = np.random.default_rng(seed).uniform(size=(6, len(problem.first)))
    evaluation, heights = cuts._evaluate(plan, np.inf)
    assert heights.sum() == pytest.approx(recourse.evaluate(plan).costs.mean())
    for other in others:
        assert (heights + evaluation.slopes @ (other - plan)).sum() <= recourse.evaluate(other).costs.mean() + 1e-7


@pytest.mark.parametrize(("method", "seed"), list(itertools.product(["multicut", "all_cuts"], range(2))))
def test_without_storage_the_hourly_cuts_are_exact(method, seed):
    config = winter(seed=seed, multicut_by="hour", starting_plan="none", grid_kw=9, **NO_STORES)
    solution, optimum = Cchp(config, method).solve(EXACT), solve_extensive(Cchp(config).problem).upper_bound
    assert (solution.lower_bound, solution.upper_bound) == pytest.approx((optimum, optimum), rel=1e-5)


def test_with_storage_the_switch_gives_a_bound_above_the_optimum():
    def bound(method):
        settings = {"method": method, "multicut_by": "hour", "starting_plan": "none", "gap": 1e-6, "periods": 10}
        return repro.run_experiment("benders_cchp", "solve", WINTER | settings)["solve"].at[0, "lower_bound"]

    assert bound("multicut") > 1.001 * bound("extensive")


@pytest.mark.parametrize(
    ("changes", "is_smaller"),
    [
        ({}, True),
        ({"grid_kw": 0, "buildings": 1}, True),
        ({"sell_usd_per_kwh": 0.2}, False),
        ({"boiler_kw": 99}, False),
    ],
)
def test_the_small_big_m_keeps_the_optimum(changes, is_smaller):
    config = winter(**changes)
    assert (cold(config, 1).generator.capacity_kw < config.generator.capacity_kw) == is_smaller
    tight, loose = (solve_extensive(Cchp(each).problem).upper_bound for each in (cold(config, 1), config))
    assert tight == pytest.approx(loose)


def test_a_repeating_day_costs_what_each_further_day_adds(tmp_path):
    """Its day has four hours, so that several of them can be solved exactly."""
    loads = {"electric": [12, 3, 2, 10], "cooling": [0] * 4, "heat": [30, 0, 0, 5]}
    days = pd.DataFrame({f"one_{name}_kw": values * 6 for name, values in loads.items()}, index=range(1, 25))
    days.to_csv(tmp_path / "days.csv", index_label="hour")
    settings = {"winter_loads": tmp_path / "days.csv", "building_types": ("one",), "cluster_peak_kw": None}
    settings |= {"uncertainty": 0, "scenarios": 1, "tariff": "basic", "day.periods": 4, "grid_kw": 2, "buildings": 1}
    config = changed(winter(), settings | {"battery.capacity_kwh": 2, "heat_store.capacity_kwh": 5})
    three, five = (solve_extensive(Cchp(changed(config, {"periods": 4 * n})).problem).upper_bound for n in (3, 5))
    one = solve_extensive(Cchp(changed(config, {"periods": 4})).problem).upper_bound
    assert solve_day(config)["upper_bound"] == pytest.approx((five - three) / 2, rel=1e-5)
    assert one != pytest.approx((five - three) / 2, rel=0.01), "a single day has end effects"


def test_uncertainty_never_makes_the_repeating_day_cheaper():
    for seed in range(4):
        certain, wide = (solve_day(winter(seed=seed, uncertainty=each, **{"day.periods": 5})) for each in (0, 0.4))
        assert wide["upper_bound"] >= certain["lower_bound"] - 1e-9


def runs_of(pairs):
    """Each pair has the seconds of a rival and of the baseline. A negative time is that of a stopped run."""
    rows = [(i, name, abs(t), t > 0) for i, pair in enumerate(pairs) for name, t in zip("ab", pair, strict=True)]
    return pd.DataFrame(rows, columns=["instance", "method", "seconds", "finished"])


@pytest.mark.parametrize(
    ("pairs", "outcome"),
    [
        ([(1, 10)] * 6, "holds"),
        ([(1, -10)] * 6, "holds"),
        ([(-1, 10)] * 6, "open"),
        ([(-9, 10)] * 6, "fails"),
        ([(9, -10)] * 6, "open"),
        ([(-9, -10)] * 6, "open"),
        ([(1, 10)] * 5, "open"),
        ([(1, 10)] * 15 + [(9, 10)] * 5, "holds"),
        ([(1, 10)] * 14 + [(9, 10)] * 6, "open"),
    ],
)
def test_a_stopped_run_decides_only_in_one_direction_and_few_races_decide_nothing(pairs, outcome):
    check = Ratio.of(runs_of(pairs), "a", "b", "seconds").check("", 0.5)
    assert ("open" if not check.decided else "holds" if check.agrees else "fails") == outcome


def test_a_rival_is_stopped_at_a_multiple_of_the_first_runs_time(monkeypatch):
    limits = []

    def attempt(solve):
        limits.append(solve.args[0].time_limit)
        return {"seconds": 7 * len(limits), "status": "optimal"}

    monkeypatch.setattr(race, "attempt", attempt)
    race._heat(config_of("benders_cchp"), dict.fromkeys("abc", print), {})
    assert limits == [60, 21, 21]


def test_the_published_race_can_pass_its_test_and_only_hourly_bounds_are_false():
    runs = published("benders_cchp", "race")
    plant, control = (runs[(runs["group"] == "control") == wanted] for wanted in (False, True))
    assert (plant["instance"].nunique() >= 40, plant.query("group == 'paper'")["instance"].nunique()) == (True, 12)
    assert plant.query("method == 'pareto' and finished")["iterations"].max() >= 24
    for method in race_claims.TIME_SAVED:
        assert (Ratio.of(control, method, "pareto", "cpu_seconds").high <= race_claims.time_limit(method)).all()
    too_high = plant[plant["lower_bound"] > plant["best_cost"] * (1 + 1e-6)]
    assert set(too_high["method"]) == {"hourly_multicut", "hourly_all_cuts"}


def test_the_papers_tables_start_cold():
    for name in ("table_2_4", "table_2_5", "sample_sizes"):
        assert set(published("benders_cchp", name)["starting_plan"]) == {"none"}
