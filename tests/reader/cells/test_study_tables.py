import shutil

import pandas as pd
import pytest

from repro import read_series
from repro.cli.fit import main as fit
from repro.cli.refit import main as refit
from repro.errors import InputError
from repro.inputs.profiles import typical_day
from repro.inputs.seeds import random_stream
from repro.reader.cells.study_tables import read_hourly
from support import ROOT, SHARED_DATA, contents

CLEAN = "hour,load_kw,price\n1,10.5,-3\n2,1200,4\n"
PRICES = SHARED_DATA / "prices" / "nyiso_centrl_day_ahead_2017.csv"


def read(folder, content):
    path = folder / "day.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_hourly(path, ["load_kw", "price"], non_negative=["load_kw"])


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        ("Zähler 7\n\n" + CLEAN + "\n,,\n").encode("cp1252"),
        'Price, HOUR ,note,Load kW\n4,2,"a, b",1.2e3\n−3,1,,10.5\n',
    ],
)
def test_files_as_people_save_them_read_alike(tmp_path, content):
    assert read(tmp_path, content).to_numpy().tolist() == [[1, 10.5, -3], [2, 1200, 4]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1200", ""), "column load_kw, row 3: the value is missing"),
        (CLEAN.replace(",4", ""), "column price, row 3: the value is missing"),
        ("title\n\n" + CLEAN.replace("1200", "NaN"), "column load_kw, row 5: 'NaN' is not a finite number"),
        (CLEAN.replace("1200", "inf"), "column load_kw, row 3: 'inf'"),
        (CLEAN.replace("1200", "1e999"), "column load_kw, row 3: '1e999'"),
        (CLEAN.replace("1200", "1e20"), "column load_kw, row 3: 1e20 is beyond"),
        (CLEAN.replace("1200", "-1"), "column load_kw, row 3: -1 is negative"),
        (CLEAN.replace("1200", "1,200"), "row 3: more values than the header"),
        (CLEAN.replace("1200", '"1,200"'), "column load_kw, row 3: '1,200' is ambiguous"),
        ("hour;load_kw;price\n1;1.200;3\n", "column load_kw, row 2: '1.200' may hold a thousands separator"),
        ("hour;load_kw;price\n1;1,200;3\n", "column load_kw, row 2: '1,200' may hold a thousands separator"),
        ("hour;load_kw;price\n1;1.200;3,5\n", "column load_kw, row 2: '1.200' is ambiguous"),
        (CLEAN.replace("\n2,", "\n1,"), "column hour, row 3: 1 appears twice"),
        (CLEAN.replace("\n2,", "\n3,"), "column hour, row 3: 3 follows a gap"),
        (CLEAN.replace("\n2,", "\n1.5,"), "column hour, row 3: 1.5 is not a whole number"),
        (CLEAN.replace("price", "cost"), "row 1: the header lacks the column price"),
        (CLEAN.replace("price", "price,price"), "price appears twice"),
        ("hour,load_kw,price\n", "no rows below the header"),
        ("", "is empty"),
        (b"PK\x03\x04\x00\x00", "not a text file"),
    ],
)
def test_a_wrong_file_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"day\.csv.*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize("name", ["absent.csv", ""])
def test_a_missing_file_or_a_folder_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read_hourly(tmp_path / name, ["load_kw"])


def test_a_typical_day_has_each_hours_mean_and_deviation(tmp_path):
    stamps = pd.date_range("2020-01-29", periods=4 * 24, freq="h")
    pd.DataFrame({"time": stamps, "kw": stamps.hour + 10 * stamps.day}).to_csv(tmp_path / "year.csv", index=False)
    series = read_series(tmp_path / "year.csv")
    assert typical_day(series, [1]).to_numpy().tolist() == [[hour + 1, 300 + hour, 10] for hour in range(24)]
    with pytest.raises(InputError, match="two or more values"):
        typical_day(series, [2])


@pytest.mark.skipif(not PRICES.exists(), reason="the full price series is not part of the project")
def test_the_shipped_price_profile_is_what_the_fitting_command_prints(capsys):
    fit([str(PRICES), "--time", "hour_start_est", "--column", "day_ahead_lbmp_usd_per_mwh", "--months", "1"])
    assert capsys.readouterr().out == (ROOT / "data" / "kl_chp" / "january_prices.csv").read_text()


@pytest.mark.skipif(not PRICES.exists(), reason="the full series are not part of the project")
def test_the_shipped_stand_ins_are_what_their_recipe_gives(tmp_path):
    shutil.copy(ROOT / "data" / "fits.yaml", tmp_path)
    refit([str(tmp_path / "fits.yaml"), str(SHARED_DATA)])
    written = contents(tmp_path)
    assert len(written) > 1
    assert written == {path: (ROOT / "data" / path).read_bytes() for path in written}


def test_a_random_stream_depends_on_its_seed_and_labels_alone():
    draws = [random_stream(*key).random() for key in [(1, "a", 2), (1, "a", 3), (2, "a", 2), (1, "a", 2)]]
    assert len(set(draws)) == 3
    assert draws[0] == draws[3]
