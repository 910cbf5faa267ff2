import datetime
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from small_sites import QUICK_TO_SOLVE

import repro
from repro.errors import InputError
from repro.site.backtest import bootstrap
from repro.site.backtest import replay as backtest
from repro.site.backtest.choosing import chosen_on_earlier_days
from repro.site.backtest.scores import mean_interval, tail_mean
from repro.site.backtest.verdict import compare, verdict
from repro.site.config.loading import load_site
from repro.site.config.method_settings import METHODS
from repro.site.config.settings import Backtest
from repro.site.forecasting.forecast import forecast
from repro.site.planning.planner import Planner
from support import published

DAY, HOUR = datetime.date(2025, 5, 1), pd.Timedelta(hours=1)


def test_changing_the_future_never_changes_a_decision(example):
    site = load_site(example(QUICK_TO_SOLVE))
    times = site.steps_of(DAY)

    def decisions(changed_from):
        table = site.table.copy()
        table.loc[changed_from:] *= 1.7
        planner = Planner(site.settings, forecast(replace(site, table=table), times))
        return [
            planner.plan(method, site.settings.methods.parameter(method)[1][0]).decisions.tolist() for method in METHODS
        ]

    as_it_was = decisions(site.table.index[-1] + HOUR)
    assert decisions(times[0]) == as_it_was
    assert all(one != other for one, other in zip(decisions(times[0] - HOUR), as_it_was, strict=True))


def test_a_history_without_errors_makes_every_method_as_good_as_foresight(example):
    site = load_site(example({"solver.gap": 1e-7}))
    steady = site.table.groupby(site.table.index.hour).transform("mean")
    costs = [row["cost"] for row in backtest.replay_day(replace(site, table=steady), DAY)]
    assert costs == pytest.approx([costs[-1]] * 8, rel=1e-5)


def test_a_backtest_resumes_and_never_beats_foresight_on_any_number_of_cores(example, tmp_path, monkeypatch):
    path, out, replayed, replay_day = example(QUICK_TO_SOLVE), tmp_path / "out", [], backtest.replay_day

    def interrupted(site, day):
        replayed.append(day.day)
        if replayed == [9, 10, 11]:
            raise KeyboardInterrupt
        return replay_day(site, day)

    monkeypatch.setattr(backtest, "replay_day", interrupted)
    with pytest.raises(KeyboardInterrupt):
        repro.backtest(path, days=3, out=out)
    assert not (out / "summary.csv").exists()
    damaged = out / "finished_days" / "2025-05-09.json"
    damaged.write_text(damaged.read_text().replace('"cost": ', '"cost": 1', 1))
    days = repro.backtest(path, days=3, out=out)["days"]
    assert replayed == [9, 10, 11, 9, 11]
    assert {"days.csv", "summary.csv", "report.html"} < {file.name for file in out.iterdir()}
    costs = days.pivot(index="day", columns="method", values="cost")
    assert (costs.drop(columns="perfect_foresight").min(axis=1) > costs["perfect_foresight"]).all()
    assert repro.backtest(path, days=3, workers=2)["days"]["cost"].tolist() == days["cost"].tolist()
    repro.backtest(example(QUICK_TO_SOLVE | {"devices.grid.fee": 0.07}), days=2, out=out)
    assert replayed[5:] == [10, 11], "other settings reuse nothing"


def test_the_penalty_is_the_lost_load_at_its_price_and_the_rest_is_cash(example):
    prices = {f"demands.{carrier}.lost_load_cost": 3 for carrier in ("electricity", "heat", "cooling")}
    rows = pd.DataFrame(backtest.replay_day(load_site(example(prices | {"devices.grid.max_buy": 1})), DAY))
    assert rows["unserved_kwh"].min() > 1
    assert rows["penalty"].tolist() == pytest.approx((3 * rows["unserved_kwh"]).tolist())
    assert (rows["cost"] > rows["penalty"]).all()


def test_too_many_days_are_refused_with_those_that_are_possible(example):
    with pytest.raises(InputError, match="allow the days from 2025-04-03 to 2025-05-11"):
        repro.backtest(example(), days=40)


def test_the_scores_are_what_they_say():
    assert [tail_mean([1, 4, 2, 3], tail) for tail in (0.01, 0.375, 1)] == pytest.approx([4, (4 + 1.5) / 1.5, 2.5])
    samples = np.random.default_rng(0).normal(size=(400, 30))
    covered = np.mean([low < 0 < high for low, high in (mean_interval(days, 0.9) for days in samples)])
    assert covered == pytest.approx(0.91, abs=0.035)


def test_the_published_comparison_never_beats_foresight():
    days = published("comparison", "backtests")
    best = days.loc[days.groupby(["errors", "day"])["cost"].idxmin(), "method"]
    assert best.tolist() == ["perfect_foresight"] * 3 * 21


def backtest_days(costs):
    """The days of a backtest, from each (method, value)'s daily costs. A method's first value is the site's own."""
    rows, seen = [], set()
    for (method, value), daily in costs.items():
        label = {"method": method, "knob": "risk", "value": value, "chosen": method not in seen}
        rows += [{"day": f"{day:03}", **label, "cost": cost} for day, cost in enumerate(daily)]
        seen.add(method)
    return pd.DataFrame(rows).assign(penalty=0.0, unserved_kwh=0.0, co2_kg=None)


def test_a_value_is_chosen_on_earlier_days_only_for_the_mean_and_for_the_tail():
    risky, safe = np.r_[9.0, np.ones(11)], np.full(12, 3.0)
    days = backtest_days({("chance", 0.3): np.full(12, 5.0), ("chance", 0.5): risky, ("chance", 0.1): safe})
    assert chosen_on_earlier_days(days, "mean", 0.1)["value"].tolist() == [0.3] * 7 + [0.5] * 5
    assert chosen_on_earlier_days(days, "tail", 0.1)["value"].tolist() == [0.3] * 7 + [0.1] * 5
    days.loc[(days["day"] == "009") & (days["value"] == 0.5), "cost"] = 1000
    assert chosen_on_earlier_days(days, "mean", 0.1)["value"].tolist()[7:] == [0.5] * 3 + [0.1] * 2


@pytest.mark.parametrize(("days", "memory", "lowest_coverage"), [(14, 0.0, 0.87), (126, 0.5, 0.84)])
def test_the_intervals_hold_for_ten_methods_together(days, memory, lowest_coverage, monkeypatch):
    monkeypatch.setattr(bootstrap, "RESAMPLES", 400)
    noise = lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=(200, 10, days)))
    mean = partial(np.mean, axis=-1)
    covered = np.mean([(np.abs(mean(each)) <= bootstrap.half_widths(each, mean, 0.9)).all() for each in noise])
    assert lowest_coverage <= covered <= 0.97


def test_the_verdict_tells_a_steady_saving_from_one_lucky_day():
    base = np.random.default_rng(0).uniform(50, 150, 28)
    costs = {("deterministic", None): base, ("perfect_foresight", None): base - 9}
    lucky = costs | {("chance", 0.1): base - 140 * (np.arange(28) == 20)}
    assert "no method is shown to be cheaper; perfect foresight would save 9.00." in verdict(
        compare(backtest_days(lucky), Backtest()), "USD"
    )
    once = lucky | {("perfect_foresight", None): base - 150 * (np.arange(28) == 20)}
    assert verdict(compare(backtest_days(once), Backtest()), "USD").endswith("the days are too few to show even that.")
    steady = lucky | {("robust", 1): base - 2}
    assert "robust saves 2.00 a day (2.00 to 2.00);" in verdict(compare(backtest_days(steady), Backtest()), "USD")
