import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from repro import InputError, read_series
from repro.cli.main import main
from repro.reader.cells.study_tables import read_hourly

HOUR = pd.Timedelta(hours=1)
STAMPS = [
    "{0:%Y-%m-%d %H:%M}",
    "{0:%Y-%m-%dT%H:%M:%S}",
    "{0:%Y/%m/%d %H:%M}",
    "{0.month}/{0.day}/{0:%Y %I:%M %p}",
    "{0:%m/%d/%y %H:%M}",
    "{0:%d/%m/%Y %H:%M}",
    "{0:%d.%m.%y %H:%M}",
    "{0:%d-%b-%y %H:%M}",
    "{0:%a %d %B %Y %H:%M}",
    "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}",
    "{0:%Y-%m-%d %H:%M}-{1:%H:%M}",
    "{0:%d.%m.%Y}|{0:%H:%M}",
    "{0:%m/%d/%Y}|{0:%H:%M} - {1:%H:%M}",
    "{0:%Y-%m-%d %H:%M}|{1:%Y-%m-%d %H:%M}",
]


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("seed", range(10 * len(STAMPS)))
def test_any_way_of_saving_a_series_reads_as_the_clean_one(saved, seed):
    rng, stamp = np.random.default_rng(seed), STAMPS[seed % len(STAMPS)]
    step = pd.Timedelta(minutes=int(rng.choice([15, 30, 60])))
    times = pd.date_range(
        pd.Timestamp("2023-01-01") + pd.Timedelta(days=int(rng.integers(700))), periods=60 * HOUR // step, freq=step
    )
    values = rng.normal(300, 900, len(times)).round(2)
    delimiter, decimal = [(",", "."), (";", ","), ("\t", "."), ("\t", ","), (";", ".")][rng.integers(5)]
    header = str(rng.choice(["Date|Time" if "|" in stamp else "Timestamp"])) + "|Zähler [kW]"
    rows = [
        f"{stamp.format(time, time + step)}|{str(value).replace('.', decimal)}"
        for time, value in zip(times, values, strict=True)
    ]
    rows = rows[:: rng.choice([1, -1])]
    rows.insert(rng.integers(len(rows)), rng.choice(["", "|"]))
    titles = ["Meter export", "From|01.01.2023", "Meter|4711", ""][: rng.integers(5)]
    lines = [*titles, rng.choice([str.upper, str.lower, str])(header), *rows, *["Total|12"] * rng.integers(2)]
    text = str(rng.choice(["\n", "\r\n"])).join(lines).replace("|", delimiter)
    content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "mac_roman"]))
    series = read_series(saved(content), column="zähler")
    assert series.index.tolist() == times.tolist()
    assert series.tolist() == values.tolist()
    assert "unit: kW" in series.attrs["understood"]


def test_a_workbook_reads_like_text_for_series_and_for_a_studys_tables(saved):
    times = pd.date_range("2024-05-01", periods=30, freq="h").to_pydatetime()
    joined = [["Export"], [], ["Time", "kW"], *([time, 1.125 + i] for i, time in enumerate(times))]
    split = [["Date", "Time", "kW"], *([time.date(), time.time(), 1.125 + i] for i, time in enumerate(times))]
    for rows in (joined, split):
        assert read_series(saved(workbook(rows), "a.xlsx")).to_dict() == {
            time: 1.125 + i for i, time in enumerate(times)
        }
    with pytest.raises(InputError, match=r"several sheets .*set `sheet: Sheet1`"):
        read_series(saved(workbook(joined, split), "a.xlsx"))
    assert len(read_series(saved(workbook(joined, split), "a.xlsx"), sheet="Sheet2")) == 30
    assert read_hourly(saved(workbook([["Hour", "X"], [1, 2.5]]), "b.xlsx"), ["x"]).to_numpy().tolist() == [[1, 2.5]]


def test_energyplus_stamps_end_their_hour_and_keep_standard_time(saved):
    rows = [f" 03/{day}  {hour:02}:00:00,{hour}" for day in (11, 12) for hour in range(1, 25)]
    path = saved("\n".join(["Date/Time,Electricity:Facility [kW](Hourly)", *rows]))
    series = read_series(path)
    assert (series.index[0], series.index[-1]) == (pd.Timestamp("2017-03-11 00:00"), pd.Timestamp("2017-03-12 23:00"))
    assert any("no year" in line for line in series.attrs["understood"])
    assert "gaps: none" in read_series(path, timezone="America/New_York").attrs["understood"]
    assert read_series(path, year=2023).index[0].year == 2023
    assert read_series(saved("\n".join(["Date/Time,kW", *rows[:3]]))).index[0].hour == 0


@pytest.mark.parametrize("header", ["Hour Ending", "Hour"])
def test_numbered_hours_from_1_to_24_end_their_hour(saved, header):
    series = read_series(saved("\n".join([f"Date,{header},MW", *(f"2024-01-05,{h},{h}" for h in range(1, 25))])))
    assert series.index.hour.tolist() == list(range(24))


@pytest.mark.parametrize(("day", "hours"), [("2024-03-10", 23), ("2024-11-03", 25)])
@pytest.mark.parametrize("form", ["%m/%d/%Y %H:%M", "%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d %H:%M %Z"])
@pytest.mark.parametrize("order", [1, -1])
def test_days_of_23_and_25_hours_keep_every_value_in_order(saved, day, hours, form, order):
    times = pd.date_range(day, periods=4 * hours, freq="15min", tz="America/New_York")
    rows = [f"{time:{form}},{i}" for i, time in enumerate(times)][::order]
    series = read_series(saved("\n".join(["time,kW", *rows])), timezone="America/New_York", date_order="mdy")
    assert series.index.tolist() == times.tolist()
    assert series.tolist() == list(range(4 * hours))


ZONES = "Time Stamp,Name,PTID,LBMP ($/MWh)\n" + "".join(
    f"01/15/2024 0{hour}:00,{name},{number},{price + hour}\n"
    for hour in range(3)
    for name, number, price in [("WEST", 1, 30), ("N.Y.C.", 2, -5)]
)


def test_the_command_prints_one_zone_unconverted_and_says_what_it_understood(saved, capsys):
    main(["series", str(saved(ZONES)), "--column", "lbmp", "--where", "name=n.y.c."])
    printed = capsys.readouterr()
    assert printed.out == "timestamp,value\n2024-01-15T00:00:00,-5\n2024-01-15T01:00:00,-4\n2024-01-15T02:00:00,-3\n"
    assert all(fact in printed.err for fact in ("step: 60 minutes", "span: 2024-01-15", "unit: $/MWh", "gaps: none"))
    with pytest.raises(SystemExit, match="2"):
        main(["series", str(saved(ZONES)), "--column", "lbmp"])
    assert "such as --where Name=WEST" in capsys.readouterr().err


def rows(*pairs, delimiter=","):
    return "\n".join(delimiter.join(map(str, pair)) for pair in [("time", "kW"), *pairs])


NIGHT = [(f"2024-10-27 0{hour}:00", 1) for hour in (1, 2, 2, 3)]
SPRING = [(f"2024-03-31 0{hour}:00", 1) for hour in (1, 2, 3)]


@pytest.mark.parametrize(
    ("content", "given", "message", "remedy"),
    [
        (
            rows(("01/02/2024 00:00", 1), ("01/02/2024 01:00", 2)),
            {},
            "time, row 2: .*`date_order`",
            {"date_order": "dmy"},
        ),
        (rows(*NIGHT), {}, "time, row 4: .*twice.*`timezone: ", {"timezone": "Europe/Berlin"}),
        (rows(*SPRING), {"timezone": "Europe/Berlin"}, "time, row 3: .*does not exist", {"timezone": "Etc/GMT-1"}),
        (
            rows(SPRING[0], (SPRING[1][0], ""), SPRING[2]),
            {},
            "kW, row 3: .*missing.*`missing: hold`",
            {"missing": "hold"},
        ),
        (rows((SPRING[0][0], "NaN"), *SPRING[1:]), {}, "kW, row 2: .*missing", {"missing": "hold"}),
        (rows(SPRING[0], (SPRING[1][0], "1,250"), delimiter=";"), {}, "kW, row 3: .*`decimal: ", {"decimal": ","}),
        (ZONES, {}, "set `column` to one of: PTID, LBMP", {"column": "lbmp", "where": {"PTID": 2}}),
        (ZONES, {"where": {"Name": "WET"}}, "no row has WET; did you mean WEST", None),
        (rows(*SPRING, ("2024-02-30 00:00", 1)), {}, "time, row 5: '2024-02-30' is not a date", None),
        (rows(*SPRING, ("2024-03-31 25:00", 1)), {}, "time, row 5: '25:00' is not a time", None),
        (rows(*SPRING, ("soon", 1)), {}, "time, row 5: 'soon' is not a date", None),
        (rows(*SPRING, ("2024-03-31 04:00", "inf")), {}, "kW, row 5: 'inf' is not a finite", None),
        (rows(*SPRING, ("2024-03-31 04:00", "1,5")), {}, "row 5: more values than the header", None),
        (rows(*SPRING, ("04/01 01:00", 1)), {}, "row 5: some dates have a year and others have none", None),
        (rows(("2024-01-01 00:00+99:00", 1), ("2024-01-01 01:00+99:00", 1)), {}, "row 2: .*no valid offset", None),
        ("a,b\n1,2\n", {}, "no row has a date and a number", None),
        ("", {}, "no row has a date and a number", None),
    ],
)
def test_what_is_ambiguous_or_missing_is_named_with_its_remedy(saved, content, given, message, remedy):
    with pytest.raises(InputError, match=rf"meter\.csv.*{message}"):
        read_series(saved(content), **given)
    if remedy:
        assert len(read_series(saved(content), **remedy)) >= 2


def test_gaps_are_reported_and_held_only_if_asked(saved):
    path = saved(rows(*((f"2024-01-01 0{hour}:00", hour) for hour in (0, 1, 2, 5))))
    assert any(
        line.startswith("gaps: 1: 2 steps before 2024-01-01 05:00") for line in read_series(path).attrs["understood"]
    )
    assert read_series(path, missing="hold").tolist() == [0, 1, 2, 2, 2, 5]


@pytest.mark.parametrize(
    "numbers", [("1.234,5", "2.000"), ("1,234.5", "2,000"), ("1 234,5", "2 000"), ("1'234.5", "2'000")]
)
def test_thousands_are_read_where_the_file_shows_both_marks(saved, numbers):
    content = rows(*zip([time for time, _ in SPRING], numbers, strict=False), delimiter=";")
    assert read_series(saved(content)).tolist() == [1234.5, 2000]


def test_a_name_in_another_code_page_is_found(saved):
    assert len(read_series(saved(rows(*SPRING).replace("kW", "Мощность").encode("cp1251")), column="мощность")) == 3


def test_ten_years_at_15_minutes_load(saved):
    times = pd.date_range("2014-01-01", "2024-01-01", freq="15min", inclusive="left")
    series = read_series(saved(pd.Series(np.arange(len(times)) / 8, times, name="kW").to_csv()))
    assert (len(series), series.iloc[-1]) == (350_592, 350_591 / 8)


def test_files_past_the_limits_are_refused(saved):
    with (path := saved("")).open("wb") as file:
        file.truncate(201 * 2**20)
    with pytest.raises(InputError, match="larger than the limit"):
        read_series(path)
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1000000"] = datetime.datetime(2024, 1, 1), 1
    book.save(buffer)
    with pytest.raises(InputError, match="spans more than the limit"):
        read_series(saved(buffer.getvalue()))
