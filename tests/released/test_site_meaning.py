"""A site of an earlier release gives what it gave then, where that was right."""

import shutil

import pytest

import repro
from repro.site.example import write_example
from support import ROOT


def test_the_stored_example_costs_what_it_did_at_the_forecast(tmp_path):
    """The figure is that of c495d85, whose plan was sought to an eighth of a per cent."""
    path = write_example(tmp_path)[0]
    shutil.copy(ROOT / "tests" / "released" / "sites" / "format_1.yaml", path)
    tables = repro.schedule(path, "deterministic")
    assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(63.9761, rel=0.00125)
    assert tables["warnings"].empty


@pytest.mark.parametrize(
    ("text", "options", "first", "values"),
    [
        ("time,Zone,kW\n2024-01-15 00:00,A,1\n2024-01-15 01:00,A,2\n", {"where": {"Zone": "A"}}, "00:00", [1, 2]),
        ("Date,Hour,Minute,kW\n2024-01-15,5,30,1\n2024-01-15,6,30,2\n", {"column": "kW"}, "05:00", [1, 2]),
        ("time,#1,#2\n2024-01-15 00:00,1,3\n2024-01-15 01:00,2,4\n", {"column": "#2"}, "00:00", [3, 4]),
        ("time,kW\n2024-01-15 00:10,1\n2024-01-15 01:10,2\n", {"year": 2020}, "00:10", [1, 2]),
        (
            "Day,0:00,4:00,8:00,12:00,16:00,20:00\n2024-01-15,1,2,3,4,5,6\n2024-01-16,7,8,9,1,2,3\n",
            {"column": "4:00"},
            "00:00",
            [2, 8],
        ),
    ],
)
def test_a_file_and_its_settings_give_the_series_that_they_gave(tmp_path, text, options, first, values):
    """The series are those of c495d85, although each file now has another reading too."""
    (tmp_path / "meter.csv").write_text(text)
    series = repro.read_series(tmp_path / "meter.csv", **options)
    assert (series.index[0].isoformat(), series.tolist()) == (f"2024-01-15T{first}:00", values)
