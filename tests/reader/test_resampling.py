"""Changing and irregular steps. The truth is a power for each minute, from which each file is written."""

import numpy as np
import pandas as pd
import pytest
from small_sites import grid, write_site

from repro import InputError, read_series
from repro.site.config.loading import load_site

MINUTE = pd.Timedelta(minutes=1)
HEADERS = {"power": "kW", "energy": "kWh", "register": "Reading (kWh)"}


def metered(seed):
    """Return a file of stretches of some hours, each with a step of its own, and its power in each minute."""
    rng = np.random.default_rng(seed)
    kind, ends = list(HEADERS)[seed % 3], bool(seed // 3 % 2) and seed % 3 != 2
    steps = rng.choice([1, 5, 10, 15, 20, 30, 60], rng.integers(1, 5))
    lengths = np.concatenate([np.full(60 * rng.integers(7, 11) // step, step) for step in steps])
    if seed % 4 == 0:  # two rows off the steps
        place = int(np.argmax(lengths[1:-1])) + 1
        lengths = np.r_[lengths[:place], [1, lengths[place] - 1][: lengths[place]], lengths[place + 1 :]]
    start = pd.Timestamp(["2024-03-30 22:00", "2024-10-26 22:00", "2024-06-01"][seed // 6 % 3], tz="Europe/Berlin")
    edges = start + pd.to_timedelta(np.r_[0, lengths.cumsum()], "min")
    power = rng.uniform(0, 90, len(lengths))
    energy = power * lengths / 60
    values = {"power": power, "energy": energy, "register": 5000 + np.r_[0, energy.cumsum()]}[kind]
    stamps = edges[int(ends) :][: len(values)]
    text = pd.Series(values, stamps.map(pd.Timestamp.isoformat).rename("time"), name=HEADERS[kind]).to_csv()
    keys = {"stamps": "end" if ends else "start", "cumulative": kind == "register", "timezone": "Europe/Berlin"}
    return text, keys, kind, pd.Series(power.repeat(lengths), pd.date_range(start, periods=lengths.sum(), freq=MINUTE))


@pytest.mark.parametrize("seed", range(90))
def test_energy_is_conserved_through_reading_and_resampling(saved, tmp_path, seed):
    text, keys, kind, truth = metered(seed)
    minutes, site_minutes = (int(each) for each in np.random.default_rng(seed).choice([5, 15, 30, 60], 2))
    read = read_series(saved(text), step_minutes=minutes, **keys)
    expected = truth.resample(minutes * MINUTE).mean()
    assert read.index.tolist() == expected.index.tolist()
    assert read.tolist() == pytest.approx(expected * (1 if kind == "power" else minutes / 60), abs=1e-7)

    series = {"load": {"file": "meter.csv", "step_minutes": minutes, **keys}}
    settings = {"demands": {"electricity": {"series": "load", "lost_load_cost": 5}}, "devices": {"grid": grid(0.1)}}
    site = load_site(write_site(tmp_path, pd.DataFrame(), series=series, step_minutes=site_minutes, **settings))
    assert site.table["load"].sum() * site_minutes == pytest.approx(truth.sum())


def rows(header, minutes, values):
    times = pd.Timestamp("2024-01-15") + pd.to_timedelta(minutes, "min")
    return pd.Series(values, times.rename("time"), name=header).to_csv()


@pytest.mark.parametrize(("header", "expected"), [("kWh", [4] * 3 + [1] * 3), ("kW", [1] * 24)])
def test_unasked_a_changed_step_splits_no_energy(saved, header, expected):
    read = read_series(saved(rows(header, [*range(0, 180, 15), 180, 240, 300, 360], 1)))
    assert read.tolist()[: len(expected)] == expected
    assert "`step_minutes: " in read.attrs["warnings"][0]


def test_dropouts_are_no_change_of_step(saved):
    kept = np.flatnonzero(np.random.default_rng(0).random(9000) > 0.15)
    read = read_series(saved(rows("kWh", 15 * kept, 1)), missing="hold")
    assert read.tolist() == [1] * (np.ptp(kept) + 1)


def test_three_holes_are_gaps_and_a_longer_step_after_a_hole_is_a_step(saved):
    holes = read_series(saved(rows("kWh", np.delete(15 * np.arange(96), [11, 13, 15]), 1)), missing="hold")
    assert (holes.tolist(), "taken for gaps" in holes.attrs["warnings"][0]) == ([1] * 96, True)
    minutes = [*np.delete(15 * np.arange(96), 9), *range(1440, 1920, 60)]
    assert read_series(saved(rows("kWh", minutes, [1] * 95 + [4] * 8)), missing="hold").tolist() == [4] * 32


def test_a_long_silence_among_irregular_stamps_is_a_gap(saved):
    minutes = np.r_[0, np.cumsum([7, 19, 11, 23, 600, 13, 17, 9, 21])]
    assert read_series(saved(rows("kW", minutes, 5)), step_minutes=60).index.hour.tolist() == [0, 1, 11, 12]


def test_a_months_energy_is_spread_over_its_hours(saved):
    months = pd.date_range("2023-01-01", periods=13, freq="MS", name="Date")
    read = read_series(saved(pd.Series(24 * months.days_in_month, months, name="kWh").to_csv()), step_minutes=60)
    assert read.tolist() == pytest.approx([1] * (8760 + 744))


@pytest.mark.parametrize(("zone", "day"), [("America/Santiago", "2024-09-08"), ("America/Havana", "2024-11-03")])
def test_the_clocks_may_change_at_midnight(saved, zone, day):
    times = pd.date_range(f"{day} 08:00", periods=200, freq="15min", tz="UTC", name="time")
    path = saved(pd.Series(1, times, name="kWh").to_csv())
    assert read_series(path, timezone=zone, step_minutes=60).tolist() == [4] * 50
    assert read_series(path, timezone=zone, step_minutes=1440).tolist() == [96]
    days = pd.Series(1, pd.date_range(end=day, periods=3, name="Date").shift(1), name="kWh")
    assert len(read_series(saved(days.to_csv()), timezone=zone, missing="hold")) == 3


def test_a_missing_energy_leaves_its_step_out_unless_it_is_held(saved):
    path = saved(rows("kWh", np.delete(np.arange(0, 180, 15), 5), 1))
    assert read_series(path, step_minutes=60).index.hour.tolist() == [0, 2]
    assert read_series(path, step_minutes=60, missing="hold").tolist() == [4, 4, 4]
    with pytest.raises(InputError, match="fill no whole step of 120 minutes"):
        read_series(path, step_minutes=120)


def test_a_power_that_is_logged_when_it_changes_holds_until_the_next_row(saved):
    read = read_series(saved(rows("kW", [0, 10, 45, 210, 240], [6, 12, 0, 8, 2])), step_minutes=60)
    assert read.tolist() == pytest.approx([1 + 7, 0, 0, 4, 2])


def test_without_a_unit_the_user_says_whether_to_add_up(saved):
    path = saved(rows("Use", range(0, 120, 15), 1))
    assert "`unit: kWh`" in read_series(path, step_minutes=60).attrs["warnings"][0]
    assert read_series(path, step_minutes=60, unit="kWh").tolist() == [4, 4]


@pytest.mark.parametrize("start", ["2024-03-27", "2024-10-23"])
@pytest.mark.parametrize("cumulative", [False, True])
@pytest.mark.parametrize("lacking", [[], [5]])
def test_daily_values_keep_their_days_over_a_clock_change(saved, start, cumulative, lacking):
    days = pd.date_range(start, periods=9, name="Date")
    values = pd.Series(100 * (np.arange(9) + 70 if cumulative else 1), days, name="kWh").drop(days[lacking])
    read = read_series(saved(values.to_csv()), timezone="Europe/Berlin", missing="hold", cumulative=cumulative)
    assert read.tz_localize(None).loc[: days[3]].to_dict() == dict.fromkeys(days[:4], 100)
    assert set(read.index.hour) == {0}
    assert len(read) == 9 - cumulative or (cumulative and lacking and len(read) == 7)
    assert lacking or "gaps: none" in read.attrs["understood"]
