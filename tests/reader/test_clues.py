"""What a file says outside its cells of dates and numbers: zones, units and codes, and the letters of its header."""

import numpy as np
import pandas as pd
import pytest

from repro import InputError, read_series

TIMES = pd.date_range("2023-07-18", periods=4, freq="h")


def table(values=(1, 3, 5, 2), header="time,Use", stamp="%Y-%m-%d %H:%M"):
    return "".join([f"{header}\n", *(f"{time:{stamp}},{value}\n" for time, value in zip(TIMES, values, strict=True))])


@pytest.mark.parametrize(
    ("text", "hour", "warned"),
    [
        ("From 07/18/2023 to 07/18/2023 in UTC\n" + table(), 2, False),
        ("From 07/18/2023 to 07/18/2023 in LST\n" + table(), 1, True),
        ("Exported 2023-07-19 08:00 UTC\n" + table(), 0, False),
        ("Load in WEST\n" + table(), 0, False),
        ("Load profile (UTC)\n" + table(), 2, False),
        ("Times are not in UTC\n" + table(), 0, False),
        ("Times converted from UTC to local time\n" + table(), 0, False),
        (table(header="MESS_DATUM,Use", stamp="%Y%m%d%H"), 2, False),
        ("Time zone: UTC\n" + table(header="time,Other") + "\n" + table(), 2, False),
        (table(header="time (UTC),Other") + "\n" + table(), 2, False),
        (table(header="time (UTC),Other") + "\n" + table(header="local time,Use"), 0, False),
    ],
)
def test_a_zone_is_found_wherever_the_file_gives_it(saved, text, hour, warned):
    read = read_series(saved(text), column="Use", timezone="Europe/Vienna")
    assert (read.index[0].hour, bool(read.attrs["warnings"])) == (hour, warned)


@pytest.mark.parametrize(
    ("title", "code", "keys", "second", "warned"),
    [
        ("Missing data: -999\n", -999.0, {}, 1, False),
        ("Fehlwert -7777\n", -7777, {}, 1, False),
        ("Missing values: 12\n", 12, {}, 12, False),
        ("From -5 to 11 and no data missing\n", -5, {}, -5, False),
        ("", -9999, {}, 1, True),
        ("", 999.99, {}, 999.99, True),
        ("", 9999, {"missing_code": "none"}, 9999, False),
        ("", 777, {"missing_code": 777}, 1, False),
        ("", "k.A.", {}, 1, False),
        ("", "Bad", {"missing_code": "bad"}, 1, False),
    ],
)
def test_a_code_for_a_missing_value_is_no_value(saved, title, code, keys, second, warned):
    read = read_series(saved(title + table((1, code, 5, 2))), missing="hold", **keys)
    assert (read.tolist(), bool(read.attrs["warnings"])) == ([1, second, 5, 2], warned)


def test_each_of_two_codes_is_found(saved):
    assert read_series(saved(table((1, -9999, -999, 2))), missing="hold").tolist() == [1, 1, 1, 2]


def test_a_number_like_a_code_among_its_like_is_a_value(saved):
    read = read_series(saved(table((700, 999, 850, 20))), missing="hold")
    assert (read.iloc[1], read.attrs["warnings"]) == (999, [])


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Prices in EUR/MWh\n" + table(), "EUR/MWh"),
        ("Billed in MWh\n" + table(), "not given in the header"),
        ("Prices in EUR/MWh\n" + table(header="time,Volume (MW)"), "MW"),
        (table([f"{value} kW" for value in (1, 3, 5, 2)]), "kW"),
    ],
)
def test_a_unit_is_found_in_the_title_or_the_cells(saved, text, unit):
    read = read_series(saved(text))
    assert (read.tolist(), f"unit: {unit}" in read.attrs["understood"]) == ([1, 3, 5, 2], True)


def test_a_unit_that_changes_within_the_cells_is_refused(saved):
    with pytest.raises(InputError, match="row 3: the unit changes from kW to MW"):
        read_series(saved(table(["1 kW", "3 MW", "5 kW", "2 kW"])))


@pytest.mark.parametrize("unit", ["€/MWh", "öre/kWh", "øre/kWh", "£/MWh", "¢/kWh"])
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16", "utf-16-be"])
def test_a_western_header_is_read_in_each_encoding_of_a_spreadsheet(saved, unit, encoding):
    read = read_series(saved(table(header=f"Zeit,Preis ({unit})").encode(encoding)))
    assert f"unit: {unit}" in read.attrs["understood"]


@pytest.mark.parametrize(("name", "encoding"), [("Zużycie", "cp1250"), ("電力量", "cp932"), ("사용량", "cp949")])
def test_another_code_page_is_named_by_its_key(saved, name, encoding):
    path = saved(table(["1,9", "3,9", "5,9", "2,9"], f"time,{name},Other").encode(encoding))
    with pytest.raises(InputError, match=r"2 columns hold numbers.*`encoding: "):
        read_series(path)
    with pytest.raises(InputError, match=f"{name}, Other"):
        read_series(path, encoding=encoding)
    assert read_series(path, column=name).tolist() == [1, 3, 5, 2]


def test_stamps_of_an_unknown_form_are_not_offered_a_start(saved):
    with pytest.raises(InputError, match=r"'2023/199/03' may be a timestamp of another form$"):
        read_series(saved(table(stamp="%Y/%j/%H")))


def test_nem12_advises_what_is_drawn_and_counts_its_estimates(saved):
    records = [["100", "NEM12"]]
    for suffix, value in [("B1", "9"), ("Q1", "8"), ("E1", "2")]:
        records += [["200", "N1", "", "1", suffix, "", "", "kWh", "30"], ["300", "20240115", *[value] * 48, "V"]]
        records += [["400", "1", "5", "S14"], ["400", "6", "48", "A"]]
    path = saved("\n".join(map(",".join, records)))
    with pytest.raises(InputError, match=r"Suffix: E1, B1, Q1.*`where: \{Suffix: E1\}`"):
        read_series(path)
    read = read_series(path, where={"Suffix": "E1"})
    assert (set(read), read.attrs["warnings"][0][:14]) == ({2}, "5 of 48 values")


@pytest.mark.parametrize("ahead", [0, 1])
def test_the_sun_shows_whether_a_pvgis_epw_file_keeps_the_zone_of_its_header(saved, ahead):
    sun = 800 * np.cos((np.arange(24) + 0.5 - ahead - 11) * np.pi / 12).clip(min=0)  # at 15° east, noon is 11:00 UTC
    head = ["LOCATION,unknown,-,unknown,ECMWF/ERA,unknown,45.0,15.0,1,100", "DATA PERIODS,1,1"]
    rows = [f"2018,6,1,{hour},0,?,{'1,' * 7}{value:.0f}{',1' * 20}" for hour, value in enumerate(sun, 1)]
    read = read_series(saved("\n".join(head + rows)), column="GHI", timezone="UTC")
    assert (read.nlargest(2).index.hour.tolist(), read.attrs["warnings"]) == ([10, 11], [])


@pytest.mark.parametrize("header", ["Start", "Time"])
def test_a_skipped_hour_that_is_stamped_with_its_start_is_not_offered_standard_time(saved, header):
    text = f"{header},kW\n" + "".join(
        f"2024-03-10 {time},1\n" for time in ("01:30", "01:45", "02:00", "03:15", "03:30")
    )
    if header == "Time":
        with pytest.raises(InputError, match=r"`stamps: end`, and otherwise `stamps: start`$"):
            read_series(saved(text), timezone="America/Chicago")
    else:
        assert "gaps: none" in read_series(saved(text), timezone="America/Chicago").attrs["understood"]
