"""A sweep simulates each design, names the cheapest, and resumes."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from small_sites import generator, hourly, in_python, retail, write_site

import repro
from repro.cli.main import main
from repro.site import sweeping

SIZE, TABLE = "devices.unit.capacity", hourly(load=([20] * 18 + [60] * 6) * 2)
DEVICES = {"unit": generator(10, 0.1, min_output=10, capital_cost=365), "grid": retail(0.2)}
"""A kW costs 1 a day. It saves 2.4 a day up to 20 kW, and 0.6 beyond."""
SITE = in_python(TABLE, DEVICES)


def test_the_cheapest_design_and_its_payback():
    tables = repro.sweep(SITE, {SIZE: np.array([0, 10, 20, 40]), "devices.grid.fee": [0]}, annuity=0.2, workers=1)
    designs, best = tables["designs"], tables["summary"].iloc[0]
    assert designs["operating_cost"].tolist() == pytest.approx([288, 240, 192, 168])
    assert designs["capital_cost"].tolist() == pytest.approx([0, 20, 40, 80])
    assert designs["total_cost"].tolist() == pytest.approx([288, 260, 232, 248])
    assert best[[SIZE, "saving", "payback_years"]].tolist() == pytest.approx([20, 96, 20 * 365 / 0.2 / (48 * 365)])
    assert "unit.capacity = 20" in repr(tables)
    assert tables.plot().axes[0].lines[0].get_xydata() == pytest.approx(designs[[SIZE, "total_cost"]].to_numpy())


def test_no_plant_is_solved_too_if_it_is_no_design():
    tables = repro.sweep(SITE, pd.DataFrame({SIZE: [5, 20], "devices.unit.min_output": [2.5, 10]}), workers=1)
    assert (len(tables["designs"]), tables["summary"].at[0, "cost_without_plant"]) == (2, pytest.approx(288))
    assert "the largest that was tried" in repr(tables)


def test_a_payback_counts_cash_and_no_avoided_penalty():
    tables = repro.sweep(SITE, {SIZE: [20, 40]}, overrides={"devices.grid.max_buy": 40}, workers=1)
    assert tables["summary"].at[0, "saving"] == pytest.approx(288 - 240 * 0.2 - 192)
    assert np.isnan(tables["summary"].at[0, "payback_years"])
    assert "Without unit, 240 kWh more would go unserved" in repr(tables)


def test_it_says_so_if_no_plant_is_cheaper_than_every_design():
    tables = repro.sweep(SITE, {SIZE: [10, 20]}, overrides={"devices.unit.capital_cost": 3650}, workers=1)
    assert repr(tables).startswith("Having no unit is cheapest, at 288.00")


def test_tariffs_can_be_swept():
    site = in_python(TABLE.assign(price=0.2, night_price=0.3), DEVICES)
    tables = repro.sweep(site, {"devices.grid.buy_price": ["price", "night_price", 0.1]}, workers=1)
    assert tables["designs"]["operating_cost"].tolist() == pytest.approx([240, 336, 144])
    assert len(tables.plot().axes[0].lines[0].get_xdata()) == 3


def test_series_are_read_again_for_a_design_that_changes_them():
    designs = repro.sweep(SITE, {"series.load.scale": [1, 2], "step_minutes": [60, 30]}, workers=1)["designs"]
    assert designs["operating_cost"].tolist() == pytest.approx([240, 240, 528, 528])


def test_a_design_without_a_solution_ends_no_sweep():
    limit = {"limits.runs": {"sum": "unit.output", "min": 15}}
    tables = repro.sweep(SITE, {SIZE: [10, 20]}, overrides=limit, workers=1)
    assert tables["designs"]["status"].tolist() == ["no_solution", "optimal"]
    assert "limits.runs" in repr(tables)
    with pytest.raises(repro.NoSolutionError, match="no design can be run"):
        repro.sweep(SITE, {SIZE: [10]}, overrides=limit)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({SIZE: range(10, 2000), "name": ["a", "b"]}, "3,980 designs are more than the limit"),
        ({SIZE: [20, 5]}, "with devices.unit.capacity = 5: .*min_output exceeds capacity"),
        ({"devices.unit.capcity": [1]}, "did you mean capacity"),
        ({SIZE: 20}, "should have a list of values"),
        ({SIZE: np.array(3)}, "should have a list of values"),
        ({SIZE: []}, "should have a list of values"),
        ({}, "should be a dict such as"),
        ({"series.load.data": [TABLE["load"]]}, "should be a number or a text"),
    ],
)
def test_a_wrong_sweep_is_refused_before_any_solve(values, message, monkeypatch):
    monkeypatch.delattr(sweeping, "simulate")
    with pytest.raises(repro.InputError, match=message):
        repro.sweep(SITE, values, workers=1)


def test_a_sweep_resumes_and_solves_again_what_has_changed(tmp_path, monkeypatch):
    solved, simulate = [], sweeping.simulate

    def noted(site, days, **keys):
        solved.append(site.settings.devices["unit"].capacity)
        if solved == [0, 10, 20]:
            raise KeyboardInterrupt
        return simulate(site, days, **keys)

    def sweep(site=SITE):
        return repro.sweep(site, {SIZE: [0, 10, 20]}, out=tmp_path, workers=1)["designs"]

    monkeypatch.setattr(sweeping, "simulate", noted)
    with pytest.raises(KeyboardInterrupt):
        sweep()
    assert (sweep()["total_cost"].tolist(), solved) == (pytest.approx([288, 260, 232]), [0, 10, 20, 20])
    assert sweep(in_python(2 * TABLE, DEVICES)).at[0, "total_cost"] == pytest.approx(576)


def test_workers_need_no_guard_in_a_script_and_the_command_does_the_same(tmp_path, capsys):
    path = write_site(tmp_path, TABLE, demands=SITE["demands"], devices=DEVICES)
    (script := tmp_path / "script.py").write_text(
        f"import repro\nrepro.sweep('site.yaml', {{'{SIZE}': [0, 20]}}, workers=2, out='out')"
    )
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True)
    main(["sweep", str(path), "--vary", f"{SIZE}=0,20", "--workers", "1"])
    assert "pays back in 4.2 years" in capsys.readouterr().out
    assert (tmp_path / "runs" / "sweep" / "designs.csv").read_text() == (tmp_path / "out" / "designs.csv").read_text()
