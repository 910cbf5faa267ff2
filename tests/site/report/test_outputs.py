"""Nothing that a user has is lost to an output, and no output runs in a spreadsheet."""

import csv
import io
import shutil

import pandas as pd
import pytest
from small_sites import grid, write_site

import repro
from repro.reporting.spreadsheets import from_csv, to_csv
from repro.site.report.outputs import FILES
from support import ROOT

COMMANDS = {
    "schedule": lambda path, out: repro.schedule(path, "deterministic", out=out),
    "backtest": lambda path, out: repro.backtest(path, out=out),
}


def site(folder, name="load", file="series.csv"):
    table = pd.DataFrame({name: 10.0}, pd.date_range("2025-03-03", periods=24 * 6, freq="h"))
    settings = {"demands": {"electricity": {"series": name, "lost_load_cost": 5}}, "devices": {"grid": grid(0.2)}}
    series = {name: {"known": False, "file": file}}
    path = write_site(folder, table, series=series, backtest={"days": 2, "methods": []}, **settings)
    (folder / "series.csv").rename(folder / file)
    return path


@pytest.mark.parametrize(("command", "file"), [("schedule", "schedule.csv"), ("backtest", "forecasts.csv")])
def test_an_output_replaces_no_input_even_through_a_link(tmp_path, command, file):
    path, before = site(tmp_path, file=file), (tmp_path / file).read_bytes()
    (tmp_path / "link").symlink_to(tmp_path)
    with pytest.raises(repro.InputError, match=f"would replace the input .*{file}"):
        COMMANDS[command](path, tmp_path / "link")
    assert (tmp_path / file).read_bytes() == before


def test_an_experiment_replaces_no_input(tmp_path):
    source = repro.pipeline.workspace.open_workspace("kl_chp").load_config()
    key, path = next((key, value) for key, value in source if str(value).startswith(str(ROOT / "data")))
    shutil.copy(path, tmp_path / "thresholds.csv")
    with pytest.raises(repro.InputError, match="would replace the input"):
        repro.run_experiment("kl_chp", "thresholds", {key: tmp_path / "thresholds.csv"}, out=tmp_path)


def test_each_command_keeps_the_report_of_the_other(tmp_path, caplog):
    path, out, pages = site(tmp_path), tmp_path / "out", {}
    for command in ("backtest", "schedule", "schedule", "backtest"):
        COMMANDS[command](path, out)
        pages.setdefault(command, (out / "report.html").read_bytes())
    assert {command: (out / f"{command}_report.html").read_bytes() for command in pages} == pages
    assert len([record for record in caplog.records if "report.html" in record.message]) == 2
    assert {file.name for file in out.iterdir() if file.is_file()} == {
        "report.html",
        *FILES["schedule"],
        *FILES["backtest"],
    }


def test_a_series_name_is_no_formula(tmp_path):
    repro.backtest(site(tmp_path, "=2+2"), out=tmp_path / "out")
    assert pd.read_csv(tmp_path / "out" / "forecasts.csv")["series"].tolist() == ["'=2+2"]


def test_any_text_is_protected_and_comes_back():
    texts = ["=1+1", " @SUM(A1)", "+A1", "-2+3", "a;=1", "'=1", "'plain", "-5", "-5% (of 9)", "-inf", "2025-01-31"]
    table = pd.DataFrame({"=name": texts, "value": -1.5})
    for delimiter in ",;":
        cells = [cell for row in csv.reader(io.StringIO(to_csv(table).decode()), delimiter=delimiter) for cell in row]
        assert not {"=1", "=name", *texts[:4]} & set(cells)
    signed = pd.DataFrame({"text": ["-5% (of 9)", "-1 +cmd|A"]})
    assert to_csv(signed) == b"text\n-5% (of 9)\n'-1 +cmd|A\n"
    assert from_csv(to_csv(table)).to_dict("list") == table.to_dict("list")
