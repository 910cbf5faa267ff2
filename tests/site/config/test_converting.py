"""What a site makes of its files' units, registers and negative values."""

import os
import re
import subprocess
import sys

import pandas as pd
import pytest
import yaml
from small_sites import grid, panels, write_site

import repro
from repro.site.config.loading import load_site

USE = [1.0, 3.0, 2.0] * 8


def site(folder, name=None, header=None, values=None, keys=None, **settings):
    """Return a site of one day, in which one series has this header, these values and these further keys."""
    columns = {"load": ("load kW", USE), "sun": ("sun kW", [0.5] * 24), "price": ("USD/kWh", [0.2] * 24)}
    columns |= {name: (header, values)} if name else {}
    table = pd.DataFrame({header: pd.Series(values) for header, values in columns.values()}).ffill()
    table.index = pd.date_range("2024-01-01", periods=len(table), freq="h")
    series = {key: {"file": "series.csv", "column": header, "known": True} for key, (header, _) in columns.items()}
    path = write_site(
        folder,
        table,
        demands={"electricity": {"series": "load", "lost_load_cost": 5}},
        devices={"grid": grid(), "pv": panels()},
        **settings,
    )
    series |= {name: series[name] | (keys or {})} if name else {}
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | {"series": series}))
    return path


@pytest.mark.parametrize(
    ("name", "header", "values", "meant"),
    [
        ("load", "Import kWh", pd.Series([36_825, *USE]).cumsum().tolist(), USE),
        ("load", "load kW/h", USE, USE),
        ("load", "load", USE, USE),
        ("load", "load kW", [-each for each in USE], USE),
        ("load", "load kW", [-1, *USE[1:]], [0, *USE[1:]]),
        ("sun", "sun kW", [-1, *USE[1:]], [0, *USE[1:]]),
        ("price", "Tarif (xy./kWh)", USE, USE),
        ("price", "Tarif", USE, USE),
    ],
)
def test_a_site_refuses_what_it_would_misread_and_its_advice_works(tmp_path, name, header, values, meant):
    with pytest.raises(repro.InputError, match=f"series.{name} of") as refusal:
        load_site(site(tmp_path, name, header, values))
    advice = yaml.safe_load(re.search(r"`(\w+: [^`]+)`", str(refusal.value))[1])
    loaded = load_site(site(tmp_path, name, header, values, advice))
    assert (loaded.table[name].dropna().tolist(), list(loaded.warnings)) == (meant, [])


@pytest.mark.parametrize(
    ("header", "unit", "factor", "warned"),
    [
        ("Tarif (c€/kWh)", None, 0.01, False),
        ("Tarif (Rp./kWh)", None, 0.01, False),
        ("Elpris (öre/kWh)", "ct/kWh", 0.01, False),
        ("Harga (Rp/kWh)", "/kWh", 1, False),
        ("Price (EUR/kWh)", "EUR/MWh", 0.001, True),
    ],
)
def test_unit_overrides_the_header_and_a_contradiction_is_warned_of(tmp_path, header, unit, factor, warned):
    loaded = load_site(site(tmp_path, "price", header, USE, {"unit": unit}))
    assert loaded.table["price"].tolist() == pytest.approx([factor * each for each in USE])
    assert bool(loaded.warnings) == warned


def test_a_register_in_kw_is_refused(tmp_path):
    with pytest.raises(repro.InputError, match="`cumulative` is for a count of energy"):
        load_site(site(tmp_path, "load", "load kW", list(range(25)), {"cumulative": True}))


def test_an_inverters_draw_at_night_is_zero_and_the_plan_says_so(tmp_path):
    sun = [-0.02, 1.0] * 12
    tables = repro.schedule(site(tmp_path, "sun", "sun kW", sun), "deterministic")
    assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(0.2 * (sum(USE) - 12))
    assert tables["warnings"][["kind", "subject"]].to_numpy().tolist() == [["series", "sun"]]
    with pytest.raises(repro.InputError, match="cannot be negative"):
        load_site(site(tmp_path, "sun", "sun kW", sun, {"negative": "refuse"}))


def test_whole_numbers_may_be_quoted(tmp_path):
    assert len(load_site(site(tmp_path, step_minutes="30", format="1")).table) == 48


def test_accents_work_under_an_ascii_locale(tmp_path):
    path = site(tmp_path, "load", "Zähler kW", USE)
    (tmp_path / "series.csv").rename(tmp_path / "mètre.csv")
    path.write_text(path.read_text().replace("series.csv", "mètre.csv") + "name: Café Süd\n", encoding="utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for arguments, expected in [
        (["schedule", path, "--method", "deterministic"], rb"Caf\xe9"),
        (["series", tmp_path / "mètre.csv", "--column", "Zähler kW"], b"T01:00:00,3"),
    ]:
        command = [sys.executable, "-c", "from repro.cli.main import main; main()", *arguments]
        assert expected in subprocess.run(command, env=ascii_only, capture_output=True, check=True).stdout
