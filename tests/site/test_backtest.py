import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import repro
from repro.errors import InputError
from repro.site import backtest
from repro.site.example import made_up_series
from repro.site.fitting import fit_series
from repro.site.forecast import forecast
from repro.site.loading import load_site
from repro.site.method_settings import METHODS
from repro.site.planning import Planner
from repro.site.scores import mean_interval, tail_mean
from support import published

DAY, HOUR = datetime.date(2025, 5, 1), pd.Timedelta(hours=1)


def test_changing_the_future_never_changes_a_decision(example):
    site = load_site(example())
    times = site.steps_of(DAY)

    def decisions(changed_from):
        table = site.table.copy()
        table.loc[changed_from:] *= 1.7
        planner = Planner(site.settings, forecast(replace(site, table=table), times))
        return [planner.plan(method, site.settings.methods.knob(method)[1][0]).decisions.tolist() for method in METHODS]

    as_it_was = decisions(site.table.index[-1] + HOUR)
    assert decisions(times[0]) == as_it_was
    assert all(one != other for one, other in zip(decisions(times[0] - HOUR), as_it_was, strict=True))


def test_a_history_without_errors_makes_every_method_as_good_as_foresight(example):
    site = load_site(example({"solver.gap": 1e-7}))
    steady = site.table.groupby(site.table.index.hour).transform("mean")
    costs = [row["cost"] for row in backtest.play_day(replace(site, table=steady), DAY)]
    assert costs == pytest.approx([costs[-1]] * 8, rel=1e-5)


def test_a_backtest_resumes_and_never_beats_foresight_on_any_number_of_cores(example, tmp_path, monkeypatch):
    path, out, played, play = example(), tmp_path / "out", [], backtest.play_day

    def interrupted(site, day):
        played.append(day.day)
        if played == [9, 10, 11]:
            raise KeyboardInterrupt
        return play(site, day)

    monkeypatch.setattr(backtest, "play_day", interrupted)
    with pytest.raises(KeyboardInterrupt):
        repro.backtest(path, days=3, out=out)
    assert not (out / "summary.csv").exists()
    damaged = out / "finished_days" / "2025-05-09.json"
    damaged.write_text(damaged.read_text().replace('"cost": ', '"cost": 1', 1))
    days = repro.backtest(path, days=3, out=out)["days"]
    assert played == [9, 10, 11, 9, 11]
    assert {"days.csv", "summary.csv", "report.html"} < {file.name for file in out.iterdir()}
    costs = days.pivot(index="day", columns="method", values="cost")
    assert (costs.drop(columns="perfect_foresight").min(axis=1) > costs["perfect_foresight"]).all()
    assert repro.backtest(path, days=3, workers=2)["days"]["cost"].tolist() == days["cost"].tolist()
    repro.backtest(example({"devices.grid.fee": 0.07}), days=2, out=out)
    assert played[5:] == [10, 11], "other settings reuse nothing"


def test_the_penalty_is_the_lost_load_at_its_price_and_the_rest_is_cash(example):
    prices = {f"demands.{carrier}.lost_load_cost": 3 for carrier in ("electricity", "heat", "cooling")}
    rows = pd.DataFrame(backtest.play_day(load_site(example(prices | {"devices.grid.max_buy": 1})), DAY))
    assert rows["unserved_kwh"].min() > 1
    assert rows["penalty"].tolist() == pytest.approx((3 * rows["unserved_kwh"]).tolist())
    assert (rows["cost"] > rows["penalty"]).all()


def test_too_many_days_are_refused_with_those_that_are_possible(example):
    with pytest.raises(InputError, match="allow the days from 2025-04-03 to 2025-05-11"):
        repro.backtest(example(), days=40)


def test_the_fit_recovers_a_known_process():
    times = pd.date_range("2024-01-01", periods=24 * 200, freq="h")
    errors = lfilter([0.6], [1, -0.8], np.random.default_rng(0).standard_normal(len(times)))
    values = pd.Series(50 + times.hour + 5 * errors, times)
    fit, weekly = fit_series(values, HOUR), fit_series(values + 10 * (times.day_of_week >= 5), HOUR)
    assert (fit.weekly, weekly.weekly) == (False, True)
    assert list(fit.lags.values()) == pytest.approx([0.8, 0, 0], abs=0.04)
    assert fit.spread.mean() == pytest.approx(5, rel=0.08)
    assert fit.diagnostics["kl_distance"] < 0.003
    heavy = fit_series(pd.Series(np.random.default_rng(0).standard_t(3, len(times)), times), HOUR)
    assert heavy.diagnostics["kl_distance"] > 0.02


def test_the_forecasts_band_covers_about_its_share_of_what_happens(example):
    site = load_site(example())
    times = pd.date_range("2025-04-01", periods=24 * 100, freq="h", tz="America/New_York")
    site = replace(site, table=made_up_series(site.table.iloc[:24] + 1, times, seed=3))
    inside = []
    for day in times.date[24 * 30 :: 48]:
        steps = site.steps_of(day)
        outlook, real = forecast(site, steps), site.table.loc[steps]
        inside.append(((outlook.quantile(0.05) <= real) & (real <= outlook.quantile(0.95))).mean(axis=None))
    assert np.mean(inside) == pytest.approx(0.9, abs=0.04)


def test_the_scores_are_what_they_say():
    assert [tail_mean([1, 4, 2, 3], tail) for tail in (0.01, 0.375, 1)] == pytest.approx([4, (4 + 1.5) / 1.5, 2.5])
    samples = np.random.default_rng(0).normal(size=(400, 30))
    covered = np.mean([low < 0 < high for low, high in (mean_interval(days, 0.9) for days in samples)])
    assert covered == pytest.approx(0.91, abs=0.035)


def test_the_published_comparison_never_beats_foresight():
    days = published("comparison", "backtests")
    best = days.loc[days.groupby(["errors", "day"])["cost"].idxmin(), "method"]
    assert best.tolist() == ["perfect_foresight"] * 3 * 21
