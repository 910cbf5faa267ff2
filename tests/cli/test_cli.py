import json
import math
import re
import tomllib

import pandas as pd
import pytest
import yaml

import repro
from repro.cli.display import readable
from repro.cli.main import main
from repro.files import digest, write_atomically
from repro.solver.result import recording_solves
from support import ROOT, config_of, contents, table_1


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fails(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["run", *arguments])
    return stop.value.code, capsys.readouterr().err


def test_list_gives_one_line_to_each_experiment(capsys):
    main(["list"])
    lines = capsys.readouterr().out.splitlines()
    names = [name for study in repro.list_experiments().values() for name in study]
    assert [line.split()[0] for line in lines if line.startswith(" ")] == names


@pytest.mark.parametrize("study", repro.list_experiments())
def test_every_listed_value_can_be_given_back_to_set(capsys, monkeypatch, study):
    """The comparison's variants are left out: their own dotted keys come back as nested sections."""
    monkeypatch.setenv("COLUMNS", "1000")
    main(["list", study])
    listed = dict(re.findall(r"^  ([\w.]+) = (.*?)(?:  .*)?$", capsys.readouterr().out, re.MULTILINE))
    settings = {key: yaml.safe_load(value) for key, value in listed.items() if ".variants." not in key}
    unused = {"format", "solver"} if study == "comparison" else {"format"}  # its sites have solvers of their own
    assert {key.partition(".")[0] for key in settings} == type(config_of(study)).model_fields.keys() - unused
    assert config_of(study, settings) == config_of(study)


def test_list_gives_the_keys_of_one_experiment_with_their_units(capsys):
    main(["list", "kl_chp", "thresholds"])
    shown = capsys.readouterr().out
    assert re.search(r"distance = 0.1 +nats", shown)
    assert "chp.units" not in shown


def test_list_refuses_an_unknown_study_and_version_is_that_of_the_project(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["list", "kl_cph"])
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    shown, project = capsys.readouterr(), tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert "did you mean kl_chp?" in shown.err
    assert shown.out == f"repro {project['version']}\n"


def test_a_table_is_rounded_by_column_and_folded_to_the_width():
    table = pd.DataFrame({"case": ["a", "bb"], "cost": [1234.5678, -1e-9], "gap": [0.00012346, None], "on": [1.0, 0.0]})
    assert readable(table, 26).splitlines() == [
        "case     cost        gap",
        "a     1234.57  0.0001235",
        "bb       0.00",
        "",
        "case  on",
        "a      1",
        "bb     0",
    ]
    assert readable(table.head(1).assign(gap=math.inf), 80) == "case  a\ncost  1234.57\ngap   inf\non    1"
    assert readable(pd.concat([table] * 600), 80).endswith("These are the first 30 of 1,200 rows.")
    assert readable(table.assign(case="a"), 26).splitlines()[4:] == [
        "case     cost  on",
        "a     1234.57   1",
        "a        0.00   0",
    ]
    assert readable(table.head(0), 80).split() == list(table)


def test_run_writes_the_table_with_its_provenance(tmp_path):
    table_1().head(3).to_csv("my day.csv", index=False)
    main(["run", "robust_trigen", "cases", "--set", "profile=my day.csv", "--set", "budget=0.5", "--out", "a/b"])
    assert pd.read_csv("a/b/cases.csv")["case"].tolist() == ["nominal", "electric", "heat", "cooling", "all"]
    record = json.loads((tmp_path / "a/b/cases.provenance.json").read_text())
    assert record["config"]["budget"] == 0.5
    assert record["inputs"]["profile"] == digest((tmp_path / "my day.csv").read_bytes())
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


def test_verify_says_how_to_name_an_experiment(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["verify", "kl_chp", "thresholds"])
    assert stop.value.code == 2
    assert "write kl_chp/thresholds" in capsys.readouterr().err
