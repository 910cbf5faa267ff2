"""Random series are written in each layout, by code that shares nothing with the reader, and read back."""

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date

from repro import read_series
from repro.reader.layouts.recognise import LAYOUTS

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
CHANGES = {
    "Europe/Berlin": ("2023-03-26", "2023-10-29"),
    "Europe/Dublin": ("2024-03-31", "2024-10-27"),
    "America/Chicago": ("2023-03-12", "2023-11-05"),
    "Australia/Sydney": ("2023-10-01", "2024-04-07"),
}
WRITERS = {}


class Draw:
    """Some whole days, which in two of three draws include a clock change."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.zone = self.pick(list(CHANGES))
        self.day = pd.Timestamp([*CHANGES[self.zone], "2023-06-20"][seed % 3]) - int(self.rng.integers(1, 3)) * DAY

    def pick(self, choices):
        return choices[self.rng.integers(len(choices))]

    def series(self, minutes=(15, 30, 60), zone="local", days=4):
        zone = self.zone if zone == "local" else zone
        self.step = pd.Timedelta(minutes=self.pick(minutes))
        times = pd.date_range(self.day, self.day + days * DAY, freq=self.step, tz=zone, inclusive="left")
        return pd.Series(self.rng.uniform(1, 900, len(times)).round(2), times)

    def text(self, *rows):
        delimiter, decimal = self.pick([(",", "."), (";", ","), ("\t", "."), ("|", ".")])
        cells = [
            [str(cell).replace(".", decimal) if isinstance(cell, float) else str(cell) for cell in row] for row in rows
        ]
        return self.pick(["\n", "\r\n"]).join(map(delimiter.join, cells))


def writes(layout):
    def register(writer):
        WRITERS[writer.__name__] = (layout, writer)
        return writer

    return register


def commas(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def by_day(series):
    return [(day, part) for day, part in series.groupby(series.index.date)]


@writes("dated")
def ends_in_true_local_time(draw):
    s = draw.series()
    header = draw.pick(["Fin", "Interval End", "Zeit bis", "EndTime", "valid_to"])
    rows = [(f"{time + draw.step:%Y-%m-%d %H:%M}", value) for time, value in s.items()]
    return s, draw.text((header, "kW"), *rows), {"timezone": draw.zone}


@writes("dated")
def ends_by_the_clock_of_their_start(draw):
    s = draw.series()
    rows = [(f"{time.tz_localize(None) + draw.step:%d.%m.%Y %H:%M}", value) for time, value in s.items()]
    return s, draw.text(["Time stamps mark the end of each interval"], ("Time", "kW"), *rows), {"timezone": draw.zone}


@writes("dated")
def closing_midnight_under_its_own_date(draw):
    s = draw.series(zone=None)
    rows = [(f"{time:%Y-%m-%d}", f"{time + draw.step:%H:%M}", value) for time, value in s.items()]
    return s, draw.text(("Date", "Time", "kW"), *rows[:: draw.pick([1, -1])]), {}


@writes("dated")
def ends_a_little_short(draw):
    s, lack = draw.series(zone=None), pd.Timedelta(draw.pick(["1s", "1min"]))
    return s, draw.text(("Time", "kW"), *((time + draw.step - lack, value) for time, value in s.items())), {}


@writes("dated")
def drifting(draw):
    s = draw.series()
    late = pd.to_timedelta(draw.rng.integers(-40, 40, len(s)), unit="s")
    form = draw.pick(["%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d %H:%M:%S"])
    rows = zip((s.index + late).strftime(form), s, strict=True)
    return s, draw.text(("Time", "kW"), *rows), {"timezone": draw.zone, "missing": "hold"}


@writes("dated")
def numbered_from_midnight(draw):
    s, first = draw.series(), draw.pick([0, 1])
    name = draw.pick(["Period", "Settlement Period", "Hora", "Hour", "Periodo"])
    rows = [(day, number, value) for day, part in by_day(s) for number, value in enumerate(part, first)]
    return s, draw.text(("Date", name, "MW"), *rows), {"timezone": draw.zone}


@writes("dated")
def hours_and_quarters_by_the_clock(draw):
    s = draw.series([15])
    rows = [(f"{time:%m/%d/%Y}", time.hour + 1, time.minute // 15 + 1, value) for time, value in s.items()]
    return (
        s,
        draw.text(("Delivery Date", "Delivery Hour", "Delivery Interval", "$/MWh"), *rows),
        {"timezone": draw.zone},
    )


@writes("dated")
def hours_by_the_clock_with_a_marked_repeat(draw):
    s, mark = draw.series([60]), draw.pick(["{:02}X", "25"])
    again = s.index.tz_localize(None).duplicated()
    hours = [(mark if twice else "{:02}").format(time.hour + 1) for time, twice in zip(s.index, again, strict=True)]
    return s, draw.text(("Date", "HE", "MW"), *zip(s.index.date, hours, s, strict=True)), {"timezone": draw.zone}


@writes("dated")
def hour_ranges(draw):
    s, form = draw.series([60]), draw.pick(["{:02} - {:02}", "{}-{}", "{:02}\xa0-\xa0{:02}"])
    rows = [(time.date(), form.format(time.hour, (time.hour + 1) % 24), value) for time, value in s.items()]
    return s, draw.text(("", "Hours", "SE3"), *rows), {"timezone": draw.zone}


@writes("dated")
def hours_and_minutes_run_together(draw):
    s = draw.series(zone=None)
    rows = [(f"{time:%Y%m%d}", 100 * time.hour + time.minute, value) for time, value in s.items()]
    return s, draw.text(("Date", "Time", "kW"), *rows), {}


@writes("dated")
def month_names(draw):
    draw.day = pd.Timestamp("2023-01-29") + int(draw.rng.integers(12)) * 30 * DAY
    s, language = draw.series(zone=None), draw.pick(["de", "fr", "es", "it", "pt", "nl", "sv", "da", "pl", "cs", "fi"])
    form = draw.pick(["d MMMM y", "d MMM y", "EEEE d MMMM y", "dd-MMM-yy"])
    rows = [(f"{format_date(time, form, language)} {time:%H:%M}", value) for time, value in s.items()]
    return s, draw.text(("Zeit", "kW"), *rows), {}


@writes("dated")
def zone_in_the_header_or_title(draw):
    s = draw.series()
    zone, header, title = draw.pick(
        [
            ("UTC", "time_utc", ""),
            ("UTC", "Time", "All times in UTC"),
            ("Etc/GMT-3", "Time (UTC+03:00)", ""),
            ("Europe/Paris", "MTU (CET/CEST)", ""),
            ("Asia/Tokyo", "Time", "Time zone: Asia/Tokyo"),
        ]
    )
    rows = zip(s.index.tz_convert(zone).strftime("%Y-%m-%d %H:%M"), s, strict=True)
    return s, draw.text([title], (header, "kW"), *rows), {"timezone": draw.zone}


@writes("dated")
def overlapping_downloads(draw):
    s = draw.series()
    rows = [(f"{time:%Y-%m-%d %H:%M}", value) for time, value in s.items()]
    head = [("Meter", 4711), ("Time", "kW")]
    return s, draw.text(*head, *rows[: 7 * len(s) // 8], *head, *rows[len(s) // 8 :]), {"timezone": draw.zone}


@writes("dated")
def several_tables_with_stacked_names(draw):
    s = draw.series(zone=None)
    wanted = [("", "Hall", "", "Barn", ""), ("Time", "Use", "Peak", "Use", "Peak"), ("", "kWh", "kVA", "kWh", "kVA")]
    wanted += [(time, 1.5, 2.5, value, 3.5) for time, value in s.items()]
    other = [("Day", "Warmest"), ("", "°C"), *((day, 20.5) for day, _ in by_day(s))]
    first, second = draw.pick([(wanted, other), (other, wanted)])
    return s, draw.text(*first, (), *second), {"column": draw.pick(["Barn Use", "#4"])}


@writes("dated")
def register(draw):
    s = draw.series()
    times = s.index.append(s.index[-1:] + draw.step).strftime("%Y-%m-%d %H:%M")
    counts = (970_000 + np.append(0, s.cumsum())).round(2)
    if draw.pick([True, False]):
        counts = (counts % 1_000_000).round(2)
    else:
        counts[40:] = (counts[40:] - counts[39]).round(2)
    return (
        s,
        draw.text(("Read at", "kWh"), *zip(times, counts.tolist(), strict=True)),
        {"timezone": draw.zone, "cumulative": True},
    )


@writes("wide")
def a_day_in_each_row_by_numbers(draw):
    s, name = draw.series(), draw.pick(["{}", "H{:02}", "kWh_{}"])
    count = 25 * HOUR // draw.step
    rows = [("A7", day, *part, *[""] * (count - len(part)), 9.5) for day, part in by_day(s)]
    return (
        s,
        draw.text(("Meter", "Date", *map(name.format, range(1, count + 1)), "Total"), *rows),
        {"timezone": draw.zone},
    )


@writes("wide")
def a_day_in_each_row_by_times(draw):
    s, name = draw.series(zone=None), draw.pick(["{0:%H:%M}", "{1:%H:%M}", "{0:%H:%M}-{1:%H:%M}", "{0:%I:%M %p}"])
    names = [name.format(time, time + draw.step) for time in by_day(s)[0][1].index]
    rows = [(f"{day:%d.%m.%Y}", *part) for day, part in by_day(s)]
    return s, draw.text(("Date", *names), *rows[:: draw.pick([1, -1])]), {}


@writes("split_dates")
def date_in_parts(draw):
    s = draw.series()
    names = draw.pick([("Year", "Month", "Day", "Hour", "Minute"), ("Jahr", "Monat", "Tag", "Stunde", "Minute")])
    rows = [(*time.timetuple()[:5], value) for time, value in s.items()]
    return s, draw.text(("Height", 12), (*names, "kW"), *rows), {"timezone": draw.zone}


@writes("split_dates")
def pvwatts(draw):
    offset = {"Europe/Berlin": -1, "Europe/Dublin": 0, "America/Chicago": 6, "Australia/Sydney": -10}[draw.zone]
    s = draw.series([60], f"Etc/GMT{offset:+}")
    rows = [(time.month, time.day, time.hour, 3, value) for time, value in s.items()]
    head = [("PVWatts: Hourly PV Performance Data", ""), ("Location:", '"Lat, Lon: 1, 2"'), ("DC System Size (kW):", 4)]
    text = commas(
        *head, ("Month", "Day", "Hour", "Wind (m/s)", "AC System Output (W)"), *rows, ("Totals", "", "", 9, 9)
    )
    return s, text, {"column": "AC System Output", "timezone": draw.zone, "year": draw.day.year}


@writes("digits")
def unix_time(draw):
    s, factor = draw.series(), draw.pick([1, 1000])
    rows = [(int(time.timestamp()) * factor, value) for time, value in s.items()]
    return s, draw.text(*draw.pick([[("timestamp", "kW")], []]), *rows), {"timezone": draw.zone}


@writes("digits")
def serial_days(draw):
    s, decimals = draw.series(), draw.pick([4, 6, 9])
    days = (s.index.tz_localize(None) - pd.Timestamp("1899-12-30")) / DAY
    rows = zip(days.to_numpy().round(decimals).tolist(), s, strict=True)
    return s, draw.text(("Date", "kW"), *rows), {"timezone": draw.zone}


@writes("digits")
def digits_run_together(draw):
    s = draw.series(zone=None)
    form = "%Y%m%d%H" if draw.step == HOUR else draw.pick(["%Y%m%d%H%M", "%Y%m%d%H%M%S"])
    rows = [(44, f"{time:{form}}", value) for time, value in s.items()]
    return s, draw.text(("Station", "Measured", "T"), *rows), {"column": "T"}


@writes("unstamped")
def values_alone(draw):
    s = draw.series()
    rows = draw.pick([[["Load (kW)"], *zip(s)], [("Hour", "Load (kW)"), *enumerate(s, 1)]])
    return s, draw.text(*rows), {"start": draw.day, "step_minutes": draw.step.seconds // 60, "timezone": draw.zone}


@writes("nem12")
def nem12(draw):
    s = draw.series([5, 15, 30], "Etc/GMT-10")
    rows = [(100, "NEM12", 202401011200, "FROM", "TO")]
    for suffix, factor in [("B1", 2), ("E1", 1)]:
        rows.append((200, "NMI0000001", "B1E1", suffix, suffix, "N1", 77, "KWH", draw.step.seconds // 60, ""))
        for day, part in by_day(s):
            rows += [(300, f"{day:%Y%m%d}", *(factor * part), "V", "", "", 20240101120000, "")]
            rows += [(400, 1, 3, "A", "", ""), (400, 4, len(part), "A", "", "")]
    return s, commas(*rows, [900]), {"where": {"Suffix": "E1"}}


def typical(draw):
    """Return hours in UTC-5 over the end of a month, and the year from which each comes."""
    draw.day = pd.Timestamp(2023, int(draw.rng.integers(1, 12)), 27)
    s = draw.series([60], "Etc/GMT+5", days=7)
    return s, [(time, 1997 if time.month == draw.day.month else 1983, value) for time, value in s.items()]


@writes("epw")
def epw(draw):
    s, hours = typical(draw)
    head = [("LOCATION", "Town", "-", "USA", "TMY3", 1, 40.0, -75.0, -5.0, 9.0), ("COMMENTS 1", "made up")]
    rows = [(year, t.month, t.day, t.hour + 1, 60, "?9", *[1] * 7, value, *[2] * 21) for t, year, value in hours]
    return (
        s,
        commas(*head, ("DATA PERIODS", 1, 1, "Data", "Sunday", "1/1", "12/31"), *rows),
        {"column": "GHI", "year": 2023},
    )


@writes("tmy3")
def tmy3(draw):
    s, hours = typical(draw)
    head = [
        (1, '"TOWN"', "PA", -5.0, 40.0, -75.0, 9),
        ("Date (MM/DD/YYYY)", "Time (HH:MM)", "GHI (W/m^2)", "GHI source"),
    ]
    rows = [(f"{t:%m/%d}/{year}", f"{t.hour + 1:02}:00", value, 1) for t, year, value in hours]
    return s, commas(*head, *rows), {"column": "GHI", "year": 2023}


@writes("nsrdb")
def nsrdb(draw):
    s, hours = typical(draw)
    head = [("Source", "Time Zone", "Local Time Zone", "GHI Units"), ("NSRDB", -5, -6, "w/m2")]
    rows = [(year, t.month, t.day, t.hour, 30, value) for t, year, value in hours]
    return s, commas(*head, ("Year", "Month", "Day", "Hour", "Minute", "GHI"), *rows), {"column": "GHI", "year": 2023}


@writes("pvgis")
def pvgis(draw):
    s = draw.series([60], "UTC")
    rows = [(f"{time:%Y%m%d:%H}10", value, 5.5) for time, value in s.items()]
    text = commas(["Slope: 30 deg."], ("time", "P", "G(i)"), *rows, [], ["P: power (W)"], ["PVGIS", " 2001-2024"])
    return s, text, {"column": "P", "timezone": draw.zone}


@writes("one_day")
def one_day(draw):
    s = draw.series([15, 60], None, days=1)
    rows = [("", *range(1, len(s) + 1)), ("North (EUR/MWh)", *s), ("South (EUR/MWh)", *(2 * s))]
    return s, draw.text(("Market", f"{draw.day:%d.%m.%Y}"), (), *rows), {"column": "North"}


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("name", WRITERS)
def test_a_random_series_is_read_back_without_a_warning(saved, name, seed):
    written, text, options = WRITERS[name][1](Draw(seed + 30 * list(WRITERS).index(name)))
    read = read_series(saved(text), **options)
    assert read.index.tolist() == written.index.tolist()
    assert read.tolist() == written.tolist()
    assert read.attrs["warnings"] == []


def test_every_layout_has_a_writer():
    assert {layout for layout, _ in WRITERS.values()} == {each.__name__.rpartition(".")[2] for each in LAYOUTS}
