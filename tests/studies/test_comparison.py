"""The metered study: its design, its plant, and its stored days."""

from collections import Counter

import pandas as pd
import pytest

from repro.errors import InputError
from repro.inputs.config import changed
from repro.pipeline import plan
from repro.pipeline.rerun import experiments_behind
from repro.pipeline.study import Shard
from repro.pipeline.study_jobs import ExperimentJob, study_jobs
from repro.site.config.settings import Backtest
from repro.studies.comparison import metered, savings, scoring
from repro.studies.comparison.archive import building_site
from small_cases.comparison import with_made_up_archive
from support import ROOT, config_of, published


@pytest.fixture
def made_up(tmp_path):
    """The config, with a made-up archive of one building."""
    return with_made_up_archive(config_of("comparison"), tmp_path)


def test_the_weeks_are_spread_over_the_year_and_a_variant_shares_those_of_its_grid():
    design = config_of("comparison").metered
    weeks = metered.weeks_of(design)
    plain = {(week.grid, week.building, week.number) for week in weeks if week.situation == week.grid}
    assert {number for *_, number in plain} == set(range(48))
    assert {(week.grid, week.building, week.number) for week in weeks} == plain
    counts = Counter((week.situation in design.grids, week.situation, week.building) for week in weeks)
    assert {(key[0], count) for key, count in counts.items()} == {(True, 8), (False, 4)}


def test_the_plant_is_sized_by_the_stated_rule(made_up):
    sites = {grid: building_site(made_up, "b0", grid, {}) for grid in made_up.metered.grids}
    load, devices = sites["weak"].table["electricity"], sites["weak"].settings.devices
    assert devices["chp"].capacity == pytest.approx(load.mean())
    assert devices["chp"].capacity + devices["generator"].capacity == pytest.approx(1.1 * load.max())
    ties = [site.settings.devices["grid"].max_buy for site in sites.values()]
    assert ties == pytest.approx([1.1 * load.max(), load.mean(), 0])


def test_a_variant_runs_from_an_archive_and_observed_weather_is_labelled(made_up):
    weeks = [week.situation for week in metered.weeks_of(made_up.metered)]
    days = metered.metered(made_up, Shard(weeks.index("strong_observed"), len(weeks)))
    assert days["method"].tolist() == ["deterministic", "perfect_foresight"] * 2
    scores, sources = metered.skill(made_up, Shard())
    assert scores.query("series == 'heat'")["upper_limit"].tolist() == [False, True]
    assert sources["sha256"].nunique() == 5


def test_without_the_archive_extended_leaves_the_study_out_and_says_so(made_up, capsys):
    absent = changed(made_up, {"metered.archive": "nowhere"})
    jobs, made = study_jobs("comparison", "quick"), ["backtests", "seeds"]
    for config, names in [(made_up, [*made, "skill", "metered", "development", "confirmation"]), (absent, made)]:
        for job in jobs:
            job.config = config
        assert [job.name for job in plan.long_jobs(jobs, "extended", tell=True)] == names
    assert "comparison/metered keeps its stored tables: there is no folder nowhere" in capsys.readouterr().err
    with pytest.raises(InputError, match="there is no such folder"):
        building_site(absent, "b0", "weak", {})


def test_all_runs_the_made_up_backtests_only_if_the_stored_ones_do_not_match():
    job = plan.find_job("comparison", "backtests", "full")
    shifted = ExperimentJob(job.workspace, changed(job.config, {"shift": 2}), job.experiment)
    assert [job.target, shifted.target] == ["extended", "all"]
    assert job.experiment in experiments_behind(job.workspace.study, "extra_costs")


def test_the_stored_days_are_the_whole_design_and_no_week_beats_foresight():
    design, days = config_of("comparison").metered, published("comparison", "metered")
    days["week"] = (pd.to_datetime(days["day"]) - pd.Timestamp(design.first_day)).dt.days // 7
    totals = days.groupby(["situation", "building", "week", "method", "value"], dropna=False)["cost"].sum()
    best = totals.groupby(["situation", "building", "week", "method"]).min().unstack()
    assert set(best.index) == {week[:3] for week in metered.weeks_of(design)}
    assert (best["perfect_foresight"] <= best.min(axis=1) + 1e-3).all()


def test_each_building_counts_alike_whatever_its_size():
    rows = pd.DataFrame({"building": list("aabb"), "method": ["deterministic", "kl"] * 2, "cost": [10, 9, 500, 550]})
    relative = scoring.in_per_cent(rows.assign(day="2019-01-29", penalty=0.0, co2_kg=1.0), "building")
    assert relative["cost"].tolist() == pytest.approx([100, 90, 100, 110])


def test_a_week_is_one_building_s_consecutive_days():
    days = pd.Series(["2019-01-29 b", "2019-01-29 a", "2019-01-30 a", "2019-03-12 a", "2019-03-13 b", "2019-01-30 b"])
    assert scoring.week_numbers(days).tolist() == [3, 1, 1, 2, 4, 3]


def test_a_saving_that_one_week_brings_is_gone_without_it():
    dates = [str(day.date()) for start in ("2019-02-01", "2019-04-01") for day in pd.date_range(start, periods=7)]
    costs = {"deterministic": [50] * 14, "kl": [40] * 7 + [50] * 7}
    days = pd.concat(pd.DataFrame({"day": dates, "method": method, "cost": cost}) for method, cost in costs.items())
    days = days.assign(situation="weak", building="a", knob=None, value=None, chosen=True).reset_index(drop=True)
    days = days.assign(penalty=0.0, unserved_kwh=0.0, co2_kg=1.0)
    row = scoring.metered_summary(days, Backtest()).query("aim == 'mean' and method == 'kl'").iloc[0]
    assert row[["extra_cost", "extra_cost_without_best_week", "weeks_cheaper"]].tolist() == pytest.approx([-10, 0, 1])
    assert scoring.by_building(days, Backtest())["cost"].tolist() == [50, 45]


@pytest.mark.parametrize(
    ("extra_costs", "words"),
    [([2.1, 3.0], "2.1 to 3.0% more"), ([-2.6, -2.6], "2.6% less"), ([-1, 2], "between 1.0% less and 2.0% more")],
)
def test_an_extra_cost_is_worded_by_its_sign(extra_costs, words):
    table = pd.DataFrame({"method": ["chance", "kl"], "extra_cost": extra_costs})
    assert savings.Savings([table]).against_base("chance", "kl") == words


def test_a_day_that_a_variant_replays_is_counted_once():
    days, design = published("comparison", "metered"), config_of("comparison").metered
    on_grids = days[days["situation"].isin(design.grids) & (days["method"] == "deterministic")]
    assert f"That makes\n{len(on_grids)} building-days" in (ROOT / "results" / "comparison" / "README.md").read_text()
