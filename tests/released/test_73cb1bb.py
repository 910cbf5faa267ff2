"""What users stored with 73cb1bb opens whole and gives what it gave then, and so does the provenance of c495d85."""

import shutil
from dataclasses import replace

import pytest

import repro
from repro.cli.main import main
from repro.inputs.config import read_yaml, validate
from repro.pipeline import notebook_run
from repro.pipeline.study import find_study, study_names
from repro.site.config.loading import read_settings
from support import ROOT

RELEASE = ROOT / "tests" / "released" / "73cb1bb"


@pytest.fixture(autouse=True)
def old_compendium(tmp_path, monkeypatch):
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


def holds(opened, stored):
    if isinstance(stored, dict):
        return all(key in opened and holds(opened[key], value) for key, value in stored.items())
    return opened in (stored, [stored], str(stored))


@pytest.mark.parametrize("path", sorted(RELEASE.glob("*/*.yaml")), ids=lambda path: path.stem)
def test_a_config_or_a_site_opens_whole(path):
    stored = {key: value for key, value in read_yaml(path).items() if key != "quick"}
    is_study = path.stem in study_names()
    opened = validate(find_study(path.stem).config, stored, path.name) if is_study else read_settings(path)
    assert holds(opened.model_dump(mode="json"), stored)


@pytest.mark.parametrize(
    ("study", "experiment", "column", "expected", "gap"),
    [
        ("igdt_chp", "cases", "profit", [-1867.4404, 2370.8164, 2556.3733, 1533.7753], 0.0002),
        ("benders_cchp", "solve", "upper_bound", [1727.6132], 0.01),
        ("kl_chp", "strategies", "cost", [86654.7112, 90319.9345], 1e-06),
        ("robust_trigen", "cases", "cost", [1196496.645, 1413309.671], 1e-06),
        ("interval_cchp", "robustness_levels", "objective_lower", [31906.4618, 32505.1948], 1e-06),
    ],
)
def test_a_config_keeps_its_results(study, experiment, column, expected, gap):
    found = repro.run_experiment(study, experiment)[experiment][column]
    assert found.head(len(expected)).tolist() == pytest.approx(expected, rel=gap)


def test_the_example_site_costs_what_it_did():
    main(["init", "site"])
    shutil.copy(RELEASE / "sites" / "site.yaml", "site")
    summary = repro.schedule("site/site.yaml", "deterministic")["summary"]
    assert summary.at[0, "cost_at_forecast"] == pytest.approx(63.9975, rel=0.00125)


@pytest.mark.parametrize(("parameters", "stale"), [({}, False), ({"distance": 0.2}, True)])
def test_a_long_result_without_a_revision_opens_and_is_stale_only_if_it_is(monkeypatch, parameters, stale):
    study = find_study("kl_chp")
    as_then = replace(study, experiments=tuple(replace(each, revision=1) for each in study.experiments))
    monkeypatch.setattr("repro.studies.kl_chp.STUDY", as_then)
    monkeypatch.setattr(notebook_run, "say", (said := []).append)
    assert notebook_run.NotebookRun("kl_chp", parameters).result("fit_results").at[0, "paper"] == 91935.483871
    assert ["differs in its config." in text for text in said] == [True] * stale


@pytest.mark.parametrize(("release", "experiment"), [("73cb1bb", "fit"), ("c495d85", "thresholds")])
def test_a_stored_result_can_be_verified(release, experiment, capsys):
    shutil.copytree(RELEASE.with_name(release) / "results", "results", dirs_exist_ok=True)
    main(["verify", f"kl_chp/{experiment}", "--cores", "1"])
    assert "1 of 1 experiments agree" in capsys.readouterr().out
