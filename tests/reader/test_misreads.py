"""A file that could be misread silently is read correctly, read with a warning, or refused."""

import numpy as np
import pandas as pd
import pytest

from repro import InputError, read_series
from repro.cli.main import main
from repro.reader.cells import table as plain_table
from repro.reader.layouts import recognise


def hourly(values, header="time,kWh", start="2024-01-15", step="h"):
    times = pd.date_range(start, periods=len(values), freq=step)
    return "\n".join([header, *(f"{time:%Y-%m-%d %H:%M},{value}" for time, value in zip(times, values, strict=True))])


USE = np.random.default_rng(1).uniform(0.1, 2, 96).round(2)
SUN = np.tile(np.clip(np.sin((np.arange(24) - 6) * np.pi / 12), 0, None), 4) * USE


@pytest.mark.parametrize(
    ("values", "header", "warned"),
    [
        ((36_000 + USE.cumsum()).round(2), "time,kWh", True),
        ((36_000 + USE.cumsum()).round(2), "time,Reading", True),
        ((36_000 + USE.cumsum()).round(2), "time,kW", True),
        ((36_000 + USE.cumsum() / 8).round(), "time,kWh", True),
        (SUN.reshape(4, 24).cumsum(axis=1).ravel().round(2), "time,Yield today (kWh)", True),
        ((9000 + (USE - 0.7).cumsum()).round(2), "time,kWh", True),
        ((9000 + (USE - 3 * SUN).cumsum()).round(2), "time,kWh", True),
        ((9000 + USE).round(2), "time,kWh", False),
        (USE, "time,kWh", False),
        (SUN.round(2), "time,kWh", False),
        (np.full(96, 5), "time,kWh", False),
        (np.arange(24), "time,kW", False),
        ((36_000 + USE.cumsum()).round(2), "time,EUR/MWh", False),
    ],
)
def test_cumulative_readings_are_distinguished_from_other_series(saved, caplog, values, header, warned):
    path = saved(hourly(values, header))
    assert any("`cumulative: true`" in each for each in read_series(path).attrs["warnings"]) == warned
    assert ("cumulative" in caplog.text) == warned
    assert read_series(path, cumulative=False).attrs["warnings"] == []


@pytest.mark.parametrize(
    ("readings", "rises"),
    [
        ([500, 501, 503, 2, 3], [1, 2, 2, 1]),
        ([99_997, 99_998, 99_999, 1, 3], [1, 1, 2, 2]),
        ([0, 4, 9, 0, 0, 5, 11], [4, 5, 0, 0, 5, 6]),
        ([500, 501, 503, 0, 0, 506, 507, 508], [1, 2, 2, 2, 2, 1, 1]),
        ([500, 501, 503, 502.9, 506, 507], [1, 2, 2, 2, 1]),
        ([5, 6, 7, 0, 9, 10], [1, 1, 1, 1, 1]),
        ([500, 501, "", 504, 507], [1, 1, 1, 3]),
    ],
)
def test_resets_rollovers_and_dropouts_never_become_a_peak(saved, readings, rises):
    assert read_series(saved(hourly(readings)), cumulative=True, missing="hold").tolist() == rises


def test_a_rise_belongs_to_the_step_before_its_reading_however_that_is_stamped(saved):
    ranges = "time,kWh\n" + "".join(f"2024-01-15 0{h}:00-0{h + 1}:00,{v}\n" for h, v in enumerate([7, 9, 12]))
    for text in (
        hourly([7, 9, 12], start="2024-01-15 01:00"),
        hourly([7, 9, 12], "end,kWh", "2024-01-15 01:00"),
        ranges,
        "Date,Hour,kWh\n2024-01-15,1,7\n2024-01-15,2,9\n2024-01-15,3,12",
        "Start,End,kWh\n" + "".join(f"2024-01-15 {h}:00,2024-01-15 {h + 1}:00,{v}\n" for h, v in enumerate([7, 9, 12])),
    ):
        read = read_series(saved(text), cumulative=True)
        assert (read.index.hour.tolist(), read.tolist()) == ([1, 2], [2, 3])


def test_a_jump_in_cumulative_readings_gets_a_warning(saved):
    assert (
        "leaps by 90000" in read_series(saved(hourly([1, 2, 3, 90_003, 90_004])), cumulative=True).attrs["warnings"][0]
    )


@pytest.mark.parametrize(
    ("header", "start", "options", "first", "warned"),
    [
        ("time (UTC)", "2024-07-15", {}, "2024-07-15T00:00:00+00:00", False),
        ("timeUTC", "2024-07-15", {"timezone": "Europe/Berlin"}, "2024-07-15T02:00:00+02:00", False),
        ("time (UTC)", "2024-07-15", {"file_timezone": "Europe/Berlin"}, "2024-07-15T00:00:00+02:00", False),
        ("time (CET)", "2024-07-15", {"timezone": "Europe/Oslo"}, "2024-07-15T00:00:00+02:00", True),
        ("time (CET)", "2024-01-15", {"timezone": "Europe/Helsinki"}, "2024-01-15T01:00:00+02:00", False),
        ("time (CET)", "2024-03-31", {}, "2024-03-31T00:00:00+01:00", False),
        ("hour_est", "2024-07-15", {"timezone": "America/New_York"}, "2024-07-15T01:00:00-04:00", True),
        ("time (CST)", "2024-07-15", {"timezone": "Asia/Shanghai"}, "2024-07-15T00:00:00+08:00", False),
        ("time (LST)", "2024-07-15", {"timezone": "Europe/Dublin"}, "2024-07-15T01:00:00+01:00", False),
        *((f"time ({name})", "2024-07-15", {}, "2024-07-15T00:00:00-04:00", False) for name in ("ET", "Eastern")),
        ("time (Eastern Standard Time)", "2024-01-15", {}, "2024-01-15T00:00:00-05:00", False),
        ("UTCTime", "2024-07-15", {}, "2024-07-15T00:00:00+00:00", False),
        ("All times are UTC\ntime", "2024-07-15", {}, "2024-07-15T00:00:00+00:00", False),
        ("Time zone: Atlantis\ntime", "2024-07-15", {}, "2024-07-15T00:00:00", True),
        ("Exported 2024-08-01 09:00 UTC\nLocal time (not UTC)", "2024-07-15", {}, "2024-07-15T00:00:00", False),
        ("TZ: (UTC+01:00) Rome\ntime", "2024-07-15", {"timezone": "Europe/Rome"}, "2024-07-15T00:00:00+02:00", False),
        ("West wing time", "2024-07-15", {}, "2024-07-15T00:00:00", False),
    ],
)
def test_a_zone_in_the_header_is_followed(saved, header, start, options, first, warned):
    read = read_series(saved(hourly([1, 5, 2, 4], f"{header},kW", start)), **options)
    assert (read.index[0].isoformat(), bool(read.attrs["warnings"])) == (first, warned)


def test_a_column_of_zones_is_followed(saved):
    rows = ["2024-11-03 01:00,CST,2", "2024-11-03 01:00,CDT,1", "2024-11-03 02:00,CST,3"]
    read = read_series(saved("\n".join(["time,Time Zone,MW", *rows])))
    assert (read.index.hour.tolist(), read.tolist()) == ([6, 7, 8], [1, 2, 3])


@pytest.mark.parametrize("zone", ["Europe/Dublin", "Europe/London"])
@pytest.mark.parametrize("month", [1, 7])
def test_dates_without_a_year_keep_standard_time(saved, zone, month):
    path = saved("time,kW\n" + "".join(f"{month}/15 0{hour}:00,1\n" for hour in range(3)))
    assert read_series(path, timezone=zone).index[0] == pd.Timestamp(2017, month, 15, tz="UTC")


def test_only_a_typical_year_is_moved(saved):
    real = read_series(saved(hourly(range(365), "time,kW", "2022-07-01", "D")), year=2030)
    assert (real.index[0].year, real.attrs["warnings"][0][:18]) == (2022, "`year` is not used")
    rows = ["1996-02-28 23:00,1", "1996-02-29 00:00,2", "1984-03-01 01:00,3"]
    typical = read_series(saved("\n".join(["end,kW", *rows])), year=2023)
    assert typical.index.tolist() == pd.date_range("2023-02-28 22:00", periods=3, freq="h").tolist()


def test_hold_neither_mixes_steps_nor_hides_a_change_of_step(saved):
    finer = hourly(USE[:9]) + "\n2024-01-15 08:20,1"
    with pytest.raises(InputError, match="row 11: the step changes from 60 to 20 minutes"):
        read_series(saved(finer), missing="hold")
    coarser = hourly(USE[:20], step="15min") + hourly(USE[:5], "", "2024-01-15 05:00")
    assert "from 15 to 60 minutes" in read_series(saved(coarser), missing="hold").attrs["warnings"][0]


def test_stamps_that_keep_their_own_minute_are_not_moved(saved):
    assert read_series(saved(hourly([3, 1, 2], start="2024-01-15 00:05"))).index.minute.tolist() == [5, 5, 5]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("ERROR,timeout", "row 4: 'ERROR' is not a date"),
        ('2024-01-15 01:30,"1', "row 4: not valid CSV: a quotation mark is never closed"),
        ("2024-01-15 01:00,77", "row 4: the time .* appears twice, first in row 3"),
    ],
)
def test_a_damaged_row_does_not_end_the_table(saved, damage, message):
    rows = hourly([3, 1, 2, 4, 1]).splitlines()
    with pytest.raises(InputError, match=message):
        read_series(saved("\n".join([*rows[:3], damage, *rows[3:]])), column="kWh")


def test_rows_that_are_left_unread_are_warned_of(saved):
    assert "2 rows from row 6" in read_series(saved(hourly([3, 1, 2]) + "\n\nlater,4\nlater,5")).attrs["warnings"][0]


def test_an_empty_row_among_values_without_stamps_is_a_missing_step(saved):
    options = {"start": "2024-01-15", "step_minutes": 30}
    with pytest.raises(InputError, match="row 4: the value is missing"):
        read_series(saved("kW\n1\n2\n\n4\n"), **options)
    assert read_series(saved("kW\n1\n2\n\n4\n"), missing="hold", **options).tolist() == [1, 2, 2, 4]
    with pytest.raises(InputError, match="this one has them"):
        read_series(saved(hourly([3, 1, 2])), **options)


def test_codes_for_missing_values_in_standard_formats_are_missing(saved):
    nem12 = f"200,N1,E1,E1,E1,N1,1,kWh,30,\n300,20240115,{'1,' * 48}V,,,,\n400,1,47,A,,\n400,48,48,N,,\n900"
    tmy3 = "1,X,PA,-5,1,1,1\nDate (MM/DD/YYYY),Time (HH:MM),GHI\n" + "".join(
        f"01/15/1997,0{hour}:00,{value}\n" for hour, value in [(1, 0), (2, -9900), (3, 0)]
    )
    epw = "LOCATION,a,b,c,d,1,1,1,1,1\nDATA PERIODS,1,1\n" + "".join(
        f"1997,1,15,{hour},60,{'0,' * 8}{value}{',0' * 20}\n" for hour, value in [(1, 0), (2, 9999), (3, 0)]
    )
    for text, column, row in [(nem12, "Value", 2), (tmy3, "GHI", 4), (epw, "GHI", 4)]:
        with pytest.raises(InputError, match=f"row {row}: the value is missing"):
            read_series(saved(text), column=column)


def test_a_second_where_on_a_column_adds_to_the_first(saved, capsys):
    rows = [f"2024-01-15 0{hour}:00,{rate},{hour}" for hour, rate in enumerate(["night", "day", "other", "day"])]
    main(["series", str(saved("\n".join(["time,Rate,kW", *rows]))), "--where", "Rate=night", "--where", "rate=day"])
    assert [line[-1] for line in capsys.readouterr().out.splitlines()[1:]] == ["0", "1", "3"]


def test_too_long_a_file_is_refused_before_a_row_is_split(saved, monkeypatch):
    for module in (recognise, plain_table):
        monkeypatch.setattr(module, "MAX_STEPS", 100)
    long = saved("time,Zone,kW\n" + "".join(f"2024-01-15 0{i % 4}:00,Z{i // 4}x,1\n" for i in range(400)))
    assert len(read_series(long, where={"Zone": "Z7x"})) == 4
    monkeypatch.setattr(recognise.LAYOUTS[0], "read", lambda *_: pytest.fail("the file was parsed"))
    with pytest.raises(InputError, match="about 401 values, more than the limit of 100"):
        read_series(long)


@pytest.mark.parametrize(
    ("header", "ends"),
    [
        *((each, True) for each in ["Bis Datum", "Sluttidpunkt", "Values are for the hour ending as shown\ntime"]),
        *((each, False) for each in ["Time (converted to local)", "Time (up to date)", "Period (start - end)"]),
        ("Times are for the week ending 21 January\ntime", False),
        ("Times are for the period ending 21 January\ntime", False),
        ("Zeitstempel: Beginn und nicht Ende\ntime", False),
    ],
)
def test_only_words_about_the_stamps_make_them_ends(saved, header, ends):
    assert read_series(saved(hourly([3, 1, 2], f"{header},kW", "2024-01-15 06:00"))).index[0].hour == 6 - ends


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Gas day,Time,kW", lambda t: f"{t - pd.Timedelta(hours=6):%Y-%m-%d},{t:%H:%M}"),
        ("Date,Time,AM/PM,kW", lambda t: f"{t:%Y-%m-%d,%I:%M,%p}"),
        ("Date,Duration,Start,kW", lambda t: f"{t:%Y-%m-%d},00:15,{t:%H:%M}"),
        ("Date,Time,kW", lambda t: f"{t:%Y-%m-%d},{(t.hour + t.minute / 60) / 24:.6f}"),
        ("DeliveryDate,DeliveryHour,DeliveryInterval,kW", lambda t: f"{t:%Y-%m-%d},{t.hour + 1},{t.minute // 15 + 1}"),
        ("Date,Hour Ending,Minute,kW", lambda t: f"{t:%Y-%m-%d},{t.hour + 1},{(t.minute + 15) % 60}"),
        ("Start,kW", lambda t: f"{t:%m/%d %H:%M}"),
    ],
)
@pytest.mark.parametrize("count", [12, 192])
def test_a_time_that_is_spread_over_columns_is_put_together(saved, header, row, count):
    times = pd.date_range("2017-01-15 06:00", periods=count, freq="15min")
    read = read_series(saved("\n".join([header, *(f"{row(time)},{time.hour}.5" for time in times)])))
    assert read.to_dict() == {time: time.hour + 0.5 for time in times}


def test_daily_operating_hours_are_not_a_time_of_day(saved):
    read = read_series(saved("Date,Hours,kWh\n2024-01-13,5,1\n2024-01-14,8,2\n2024-01-15,6,1"), column="kWh")
    assert read.index.hour.tolist() == [0, 0, 0]


def test_two_real_months_of_different_years_keep_them(saved):
    read = read_series(saved(hourly([3, 1, 2], start="2022-01-15") + hourly([1, 2], "", "2023-02-15")))
    assert (read.index[-1].year, "`year: 2017`" in read.attrs["warnings"][0]) == (2023, True)


def test_names_of_zones_only_where_the_clocks_change_are_read(saved):
    ranges = ["01:00 - 02:00 (CEST)", "02:00 (CEST) - 02:00 (CET)", "02:00 (CET) - 03:00", "03:00 - 04:00"]
    read = read_series(saved("\n".join(["MTU (CET/CEST),MW", *(f"27/10/2024 {each},1" for each in ranges)])))
    assert read.index.tz_convert("UTC").hour.tolist() == [23, 0, 1, 2]


def test_dots_that_may_group_thousands_are_refused(saved):
    with pytest.raises(InputError, match="may hold a thousands separator"):
        read_series(saved(hourly(["1.004", "666", "1.238"]).replace(",", "\t")))


def test_a_first_row_with_a_damaged_stamp_is_not_lost_silently(saved):
    assert "taken as the header" in read_series(saved(hourly([3, 1], "time,kW\nsoon,2.5"))).attrs["warnings"][0]


def test_days_in_rows_are_counted_before_they_are_stacked(saved, monkeypatch):
    monkeypatch.setattr(plain_table, "MAX_STEPS", 100)
    rows = [f"{meter},2024-01-1{day}{',1' * 24}" for meter in "AB" for day in (3, 4, 5)]
    path = saved("\n".join(["Meter,Date," + ",".join(map(str, range(1, 25))), *rows]))
    assert len(read_series(path, where={"Meter": "A"})) == 72
    with pytest.raises(InputError, match="about 144 values, more than the limit of 100"):
        read_series(path)
