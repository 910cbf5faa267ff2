"""A missing value stops a site only where something reads it."""

import numpy as np
import pandas as pd
import pytest
from small_sites import grid, write_site

import repro
from repro.site.config.loading import load_site

HOURS = pd.date_range("2025-03-03", periods=24 * 12, freq="h")


def site(folder, blank, keys=(), price_blank=slice(0), **settings):
    """Its forecasts read six days."""
    table = pd.DataFrame({"load": 10.0, "price": 0.2}, HOURS)
    table.iloc[blank, 0] = table.iloc[price_blank, 1] = np.nan
    settings = {"devices": {"grid": grid()}, "uncertainty": {"history_days": 3}} | settings
    series, demands = {"load": {"known": False, **dict(keys)}}, {"electricity": {"series": "load", "lost_load_cost": 5}}
    return write_site(folder, table, series=series, demands=demands, **settings)


@pytest.mark.parametrize("keys", [{}, {"missing": "hold"}])
def test_an_old_gap_and_tomorrows_blank_load_block_no_plan(tmp_path, keys):
    path = site(tmp_path, np.r_[10:70, -24:0], keys, price_blank=slice(200, 203))
    summary = repro.schedule(path, "deterministic")["summary"].iloc[0]
    assert (summary["start"][:10], summary["cost_at_forecast"]) == ("2025-03-14", pytest.approx(48))


@pytest.mark.parametrize(
    ("blank", "keys", "message"),
    [
        (np.r_[200:202, -24:0], {}, "column load, row 202: values are missing from 2025-03-11 08:00.*`missing: hold`"),
        (np.r_[180:220, -24:0], {"missing": "hold"}, r"row 206: .*beyond the day that is held; fill them in \("),
    ],
)
def test_a_gap_that_a_forecast_reads_is_refused(tmp_path, blank, keys, message):
    with pytest.raises(repro.InputError, match=message):
        repro.schedule(site(tmp_path, blank, keys), "deterministic")


@pytest.mark.parametrize("blank", [slice(5, 7), slice(22, 30)])
def test_a_gap_in_the_planned_day_is_refused(tmp_path, blank):
    with pytest.raises(repro.InputError, match="values are missing"):
        repro.schedule(site(tmp_path, blank, {"known": True}), "deterministic")


@pytest.mark.parametrize(
    ("blank", "warned"), [(slice(0, 2), True), (slice(-30, None), True), (slice(-24, None), False)]
)
def test_blanks_that_shorten_a_day_are_warned_of(tmp_path, blank, warned):
    assert bool(load_site(site(tmp_path, blank)).warnings) == warned


def test_a_gap_within_the_first_step_of_the_site_is_warned_of(tmp_path):
    table = pd.DataFrame({"load": 10.0}, pd.date_range("2025-03-03", periods=12, freq="15min").delete(1))
    demands = {"electricity": {"series": "load", "lost_load_cost": 5}}
    ((_, warning),) = load_site(write_site(tmp_path, table, demands=demands, devices={"grid": grid(0.2)})).warnings
    assert "missing before 2025-03-03 01:00" in warning


@pytest.mark.parametrize("blank", [slice(150, 152), slice(-5, -3)])
def test_a_backtest_refuses_a_gap_before_it_solves_a_day(tmp_path, blank):
    with pytest.raises(repro.InputError, match=r"column load, row .*values are missing"):
        repro.backtest(site(tmp_path, blank), days=3, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("charge", "minutes", "warned"), [(4, 60, True), (4, 15, False), (0, 60, False)])
def test_averaging_that_hides_a_billed_peak_is_warned_of(tmp_path, charge, minutes, warned):
    table = pd.DataFrame({"load": [60, 200, 60, 60]}, pd.date_range("2025-03-03", periods=4, freq="15min"))
    settings = {"demands": {"electricity": {"series": "load", "lost_load_cost": 50}}, "step_minutes": minutes}
    path = write_site(tmp_path, table, devices={"grid": grid(0.2, demand_charge=charge)}, **settings)
    messages = repro.schedule(path, "deterministic")["warnings"]["message"]
    assert ["`step_minutes: 15`" in each for each in messages] == [True] * warned
