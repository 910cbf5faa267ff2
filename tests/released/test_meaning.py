"""A config of an earlier release gives what it gave then. The figures are those published with c495d85."""

import shutil

import pytest

import repro
from support import ROOT


@pytest.fixture(autouse=True)
def old_compendium(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests" / "released" / "format_1", tmp_path / "config")
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("study", "experiment", "column", "expected", "gap"),
    [
        ("igdt_chp", "cases", "profit", [-1259.0299, 2476.0228, 2556.526, 1533.8914], 0.0002),
        ("benders_cchp", "solve", "upper_bound", [544.7544], 1e-06),
        ("chance_microgrid", "risk_levels", "cost", [202.2363], 0.005),
        ("kl_chp", "strategies", "cost", [86700.2902, 90383.5729], 1e-06),
    ],
)
def test_a_stored_config_keeps_its_results(study, experiment, column, expected, gap):
    found = repro.run_experiment(study, experiment)[experiment][column]
    assert found.head(len(expected)).tolist() == pytest.approx(expected, rel=gap)
