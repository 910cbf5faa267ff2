import json

import pandas as pd
import pytest

import repro
from repro.cli.main import main
from repro.files import digest, write_atomically
from repro.solver.result import recording_solves
from support import contents, table_1


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fails(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["run", *arguments])
    return stop.value.code, capsys.readouterr().err


def test_list_names_every_experiment(capsys):
    main(["list"])
    words = capsys.readouterr().out.replace(":", " ").split()
    assert {"cases", "thresholds"} <= set(words)
    for study, names in repro.list_experiments().items():
        assert {study, *names} <= set(words)


def test_run_writes_the_table_with_its_provenance(tmp_path):
    table_1().head(3).to_csv("my day.csv", index=False)
    main(["run", "robust_trigen", "cases", "--set", "profile=my day.csv", "--set", "budget=0.5", "--out", "a/b"])
    assert pd.read_csv("a/b/cases.csv")["case"].tolist() == ["nominal", "electric", "heat", "cooling", "all"]
    record = json.loads((tmp_path / "a/b/cases.provenance.json").read_text())
    assert record["config"]["budget"] == 0.5
    assert record["inputs"] == {"profile": digest((tmp_path / "my day.csv").read_bytes())}
    assert record["solves"] == {"status": {"optimal": 5}, "largest_gap": 0}
    assert record["outputs"]["cases.csv"] == digest((tmp_path / "a/b/cases.csv").read_bytes())
    assert {"highspy", "pyomo"} <= record["versions"].keys()


def test_run_defaults_to_a_folder_of_its_own_and_notes_an_idle_key(capsys):
    main(["run", "kl_chp", "thresholds", "--set", "distance=0", "--set", "heat_risk=0.5", "--set", "chp.units=2"])
    assert pd.read_csv("runs/kl_chp/thresholds.csv").at[0, "heat_threshold_mmbtu"] == pytest.approx(63.88)
    assert "does not depend on chp.units" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("kl_cph thresholds", "did you mean kl_chp?"),
        ("kl_chp treshold", "did you mean thresholds?"),
        ("kl_chp thresholds --set distance", "KEY=VALUE"),
        ("kl_chp thresholds --set electric_risk=1.5", "electric_risk = 1.5"),
        ("robust_trigen cases --set profil=x.csv", "unknown key profil"),
        ("robust_trigen cases --set chp.capacity_kw=-450", "chp.capacity_kw = -450"),
        ("robust_trigen cases --set profile=blank.csv", "blank.csv, column heat_kw, row 13"),
        ("robust_trigen cases --set profile=arbitrage.csv", "arbitrage.csv, column sell_price, row 2"),
        ("robust_trigen cases --out blank.csv/results", "a file is in its way"),
    ],
)
def test_bad_input_exits_with_2_before_any_solve_and_loses_nothing(tmp_path, capsys, arguments, message):
    table_1().assign(heat_kw=lambda day: day["heat_kw"].mask(day["hour"] == 12)).to_csv("blank.csv", index=False)
    table_1().assign(sell_price=90).to_csv("arbitrage.csv", index=False)
    write_atomically({tmp_path / "out" / name: b"earlier" for name in ("cases.csv", "thresholds.csv")})
    before = contents(tmp_path)
    with recording_solves() as solves:
        code, error = fails(capsys, "--out", "out", *arguments.split())
    assert (code, solves, contents(tmp_path)) == (2, [], before)
    assert message in error


def test_an_infeasible_case_exits_with_3_and_says_where(tmp_path, capsys):
    day = table_1().head(1).assign(hour=12, heat_kw=578.5, cooling_kw=0)  # the CHP and boiler make 537.5 kW
    day.to_csv("day.csv", index=False)
    code, error = fails(capsys, "robust_trigen", "cases", "--set", "profile=day.csv")
    assert (code, error) == (3, "error: case nominal: heat demand exceeds supply by 41 kW in hour 12\n")
    assert not (tmp_path / "runs").exists()


def test_a_write_that_fails_half_way_changes_nothing(tmp_path, monkeypatch):
    files = {tmp_path / "first": b"old", tmp_path / "second": b"old"}
    write_atomically(files)
    before, syncs = contents(tmp_path), iter([None, OSError("No space left on device")])

    def sync(_):
        if error := next(syncs):
            raise error

    monkeypatch.setattr("os.fsync", sync)
    with pytest.raises(OSError, match="No space"):
        write_atomically(dict.fromkeys(files, b"new"))
    assert contents(tmp_path) == before
