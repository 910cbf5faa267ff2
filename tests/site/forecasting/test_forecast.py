"""Forecasts of series whose truth is known."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter
from small_sites import grid, panels, write_site
from statsmodels.stats.diagnostic import acorr_ljungbox

import repro
from repro.errors import InputError
from repro.site.backtest.replay import judge_day
from repro.site.config.loading import load_site
from repro.site.forecasting import models
from repro.site.forecasting.errors import ljung_box_p
from repro.site.forecasting.forecast import forecast
from repro.site.forecasting.skill import summarise_skill

HOURS = pd.date_range("2025-03-03", periods=24 * 29, freq="h")
"""From a Monday to a Monday."""
LAST = HOURS[-1].date()


def noise(seed=0, count=None, memory=0.0):
    shocks = np.random.default_rng(seed).standard_normal(count or len(HOURS))
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks)


def site_file(folder, table, times=HOURS, series=None, **settings):
    settings = {"devices": {"grid": grid(0.2, max_buy=10_000)}} | settings
    series = {"load": {"known": False}} | (series or {})
    demands = {"electricity": {"series": "load", "lost_load_cost": 5}}
    return write_site(folder, pd.DataFrame(table, times), series=series, demands=demands, **settings)


def outlook(path, day=LAST):
    site = load_site(path)
    return forecast(site, site.steps_of(day))


USUAL = np.where((HOURS.hour >= 8) & (HOURS.hour < 18), 150.0, 80.0)


@pytest.mark.parametrize(("hours", "before"), [(1, 1), (2, 1), (7, 1), (23, 0), (40, 0), (60, 100)])
def test_a_loggers_zeros_and_its_catching_up_are_left_out_with_a_warning(tmp_path, hours, before):
    load, end = USUAL + noise(), len(HOURS) - 24 - before
    load[end] += load[end - hours : end].sum() * bool(before)
    load[end - hours : end] = 0
    found = outlook(site_file(tmp_path, {"load": load}))
    assert found.mean["load"].tolist() == pytest.approx(USUAL[:24], rel=0.03)
    assert f"0 from {HOURS[end - hours]:%Y-%m-%d %H:%M}" in found.warnings[0][1]


@pytest.mark.parametrize("is_off", [HOURS.day_of_week == 0, HOURS.hour == 3, (HOURS.hour > 2) & (HOURS.hour < 7)])
def test_zeros_that_recur_are_forecast(tmp_path, is_off):
    found = outlook(site_file(tmp_path, {"load": np.where(is_off, 0, USUAL + noise())}))
    assert (found.mean["load"].iloc[3], list(found.warnings)) == (pytest.approx(0, abs=2), [])


@pytest.mark.parametrize(
    ("usual", "silent", "reading"),
    [
        (np.where(USUAL > 80, 100.0, 5), np.r_[-60:-24], 0),
        (USUAL, np.r_[-56:-48, -32:-24], 0),
        (USUAL, np.r_[-32:-24], 0.01),
    ],
)
def test_an_outage_is_found_beside_a_small_base_load_twice_or_just_above_zero(tmp_path, usual, silent, reading):
    load = usual + noise() / 10
    load[silent] = reading
    assert outlook(site_file(tmp_path, {"load": load})).mean["load"].tolist() == pytest.approx(usual[:24], rel=0.05)


def test_zeros_that_last_are_a_shutdown(tmp_path):
    found = outlook(site_file(tmp_path, {"load": np.where(HOURS[-144] < HOURS, 0, USUAL + noise())}))
    assert found.mean["load"].mean() < 30
    assert "take for a shutdown" in found.warnings[0][1]


@pytest.mark.parametrize("closed", [[6], [2], [4, 5]])
def test_any_days_of_the_week_get_a_shape_of_their_own(tmp_path, closed):
    path = site_file(tmp_path, {"load": np.where(np.isin(HOURS.day_of_week, closed), 20, 100) + noise()})
    days = [LAST - datetime.timedelta(days=back) for back in range(7)]
    expected = [20 if day.weekday() in closed else 100 for day in days]
    assert [outlook(path, day).mean["load"].iloc[12] for day in days] == pytest.approx(expected, abs=3)


def test_a_public_holiday_counts_as_a_sunday(tmp_path):
    times, easter_monday = HOURS + pd.Timedelta(days=21), datetime.date(2025, 4, 21)
    table = {"load": np.where((times.day_of_week == 6) | (times.date == datetime.date(2025, 4, 18)), 20, 100) + noise()}
    noon = [
        outlook(site_file(tmp_path, table, times, uncertainty={"holidays": region}), easter_monday)
        .mean["load"]
        .iloc[12]
        for region in ("GB-ENG", "GB-SCT")
    ]
    assert noon == pytest.approx([20, 100], abs=5)


def test_the_sun_does_not_follow_the_clock_change(tmp_path):
    times = HOURS.tz_localize("UTC")
    sun = np.maximum(0, 100 * np.sin(np.pi * (times.hour - 5) / 12)).round(6)
    settings = {"timezone": "Europe/Berlin", "devices": {"grid": grid(0.2), "pv": panels()}}
    path = site_file(tmp_path, {"load": 150.0, "sun": sun}, times, {"sun": {"known": False}}, **settings)
    mean = outlook(path).mean["sun"].tz_convert("UTC")
    assert mean.tolist() == pytest.approx(list(sun[mean.index.hour]), abs=1e-6)


@pytest.mark.parametrize(("place", "reading"), [(240, 5000), (-25, 5000), (-25, 0)])
def test_one_bad_reading_is_named_and_wrecks_no_plan(tmp_path, place, reading):
    load = 50 + 2 * noise()
    load[place] = reading
    tables = repro.schedule(site_file(tmp_path, {"load": load}), "deterministic", day=str(LAST))
    assert tables["forecast"]["mean"].between(47, 53).all()
    assert tables["forecast"]["high"].max() < 58
    (message,) = tables["warnings"]["message"]
    assert f"{reading:,} kW at {HOURS[place]:%Y-%m-%d %H:%M}" in message


def test_a_heating_season_that_began_last_night_carries_over(tmp_path):
    found = outlook(site_file(tmp_path, {"load": 60.0 * (np.arange(len(HOURS)) >= len(HOURS) - 30)}))
    assert 45 < found.mean["load"].iloc[0] < 70
    assert (found.quantile(0.95) > found.quantile(0.05))["load"].all()
    assert not found.warnings


def test_a_load_follows_its_temperature_and_observed_weather_is_labelled(tmp_path):
    outside = 10 + 4 * noise(1, memory=0.98)
    outside[-24:] -= 8
    table, errors = {"load": 100 - 3 * outside + noise(), "outside_number": outside}, []
    for known in (False, True):
        series = {"load": {"known": False, "depends_on": "outside_number"}, "outside_number": {"known": known}}
        site = load_site(site_file(tmp_path, table, series=series))
        errors.append(summarise_skill(pd.DataFrame(judge_day(site, LAST))).iloc[0])
        assert ["upper limit" in text for _, text in forecast(site, site.steps_of(LAST)).warnings] == (
            [True] if known else []
        )
    assert [each["upper_limit"] for each in errors] == [False, True]
    assert errors[1]["error"] < 0.4 * errors[0]["error"]


def test_a_users_own_forecast_is_corrected_by_its_errors_and_settled_on_the_meter(tmp_path):
    given = 50 + 20 * noise(1).clip(-2, 2)
    table, series = {"load": given + 5 + noise(), "given": given}, {"load": {"known": False, "forecast": "given"}}
    path = site_file(tmp_path, table, series=series, backtest={"methods": []})
    assert (outlook(path).mean["load"] - given[-24:]).mean() == pytest.approx(5, abs=0.7)
    tables = repro.backtest(path, days=3)
    assert 0 < -tables["summary"]["extra_cost"].iloc[-1] < 4
    assert tables["forecasts"].at[0, "error_ratio"] < 0.1


@pytest.mark.parametrize("skewed", [False, True])
def test_the_band_covers_its_share_and_the_paths_keep_the_errors_shape(tmp_path, skewed):
    times = pd.date_range("2025-01-01", periods=24 * 140, freq="h")
    errors = noise(count=len(times), memory=0.7)
    site = load_site(
        site_file(tmp_path, {"load": 50 + times.hour + 5 * (np.exp(0.7 * errors) if skewed else errors)}, times)
    )
    judged = summarise_skill(pd.DataFrame([row for day in times.date[24 * 40 :: 48] for row in judge_day(site, day)]))
    assert judged.at[0, "coverage"] == pytest.approx(0.9, abs=0.03)
    assert judged.at[0, "error_ratio"] < 0.85
    found = forecast(site, site.steps_of(times[-1].date()))
    assert (stats.skew(found.paths["load"]).mean() > 1) == skewed
    assert (found.diagnostics.at[0, "kl_distance"] > 0.05) == skewed
    assert np.corrcoef(found.paths["load"][:, 10:12].T)[0, 1] == pytest.approx(0.7, abs=0.15)
    assert found.diagnostics.at[0, "step_memory"] == pytest.approx(0.7, abs=0.12)


@pytest.mark.parametrize("memory", [0.0, 0.15])
def test_the_ljung_box_test_is_that_of_statsmodels(memory):
    residuals = 3 + noise(memory=memory)
    expected = acorr_ljungbox(residuals, [24], model_df=3)["lb_pvalue"].iloc[0]
    assert ljung_box_p(residuals, 24, 3) == pytest.approx(expected, rel=1e-9)


def test_a_forecast_reuses_earlier_fits_and_does_not_depend_on_them(tmp_path, monkeypatch):
    series = {"load": {"known": False, "depends_on": "outside_number"}}

    def paths(weather_seed, day=LAST):
        table = {"load": 100 + 3 * noise(1) + noise(), "outside_number": noise(weather_seed)}
        return outlook(site_file(tmp_path, table, series=series), day).paths["load"]

    monkeypatch.setattr(models, "_cache", {})
    fresh = paths(1)
    monkeypatch.setattr(models, "_cache", {})
    paths(2)  # the same load, with other weather
    paths(1, LAST - datetime.timedelta(days=1))
    cached = len(models._cache)
    assert np.array_equal(paths(1), fresh)
    assert len(models._cache) == cached + 1


def test_series_whose_errors_went_together_do_so_in_the_paths(tmp_path):
    table = {"load": 50 + 5 * noise(), "sun": 30 - 4 * noise() + 3 * noise(1)}
    path = site_file(tmp_path, table, series={"sun": {"known": False}}, devices={"grid": grid(0.2), "pv": panels()})
    paths = outlook(path).paths
    assert np.corrcoef(paths["load"][:, 12], paths["sun"][:, 12])[0, 1] == pytest.approx(-0.8, abs=0.1)


def test_the_band_of_a_drifting_series_widens_over_a_long_horizon(tmp_path):
    site = load_site(site_file(tmp_path, {"load": 500 + noise().cumsum()}))
    times = pd.date_range(site.midnight(LAST), periods=96, freq="h")
    spreads = (
        forecast(replace(site, table=site.table[:-24]), times).paths["load"].std(axis=0).reshape(4, 24).mean(axis=1)
    )
    assert spreads[3] > 1.3 * spreads[0]


@pytest.mark.parametrize(
    ("series", "settings", "message"),
    [
        ({"forecast": "giwen"}, {}, "did you mean given"),
        ({"forecast": "load"}, {}, "cannot forecast itself"),
        ({"forecast": "given", "known": True}, {}, "contradicts `known`"),
        ({"forecast": "given", "depends_on": "given"}, {}, "contradicts `forecast`"),
        ({"forecast": "given"}, {"uncertainty": {"holidays": "GB-XYZ"}}, "its parts are: ENG"),
        ({"forecast": "given"}, {}, "series.given has no value for 2025-04-01"),
    ],
)
def test_a_forecast_that_cannot_be_made_is_refused(tmp_path, series, settings, message):
    path = site_file(tmp_path, {"load": 50.0, "given": 50.0}, series={"load": {"known": False} | series}, **settings)
    with pytest.raises(InputError, match=message):
        repro.schedule(path, "deterministic")
