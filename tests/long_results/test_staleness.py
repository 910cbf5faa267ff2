"""What makes a long result stale, what fails its case, and what does neither."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import pytest

import repro
import stored_cases
from repro.inputs.config import changed
from repro.pipeline.origin import changes_since
from repro.reporting.provenance import commit
from stored_cases import agree, opened, published_record
from support import ROOT


def with_edited_code(folder, edit, expression):
    """Return what an expression in `stored_cases` prints, once `edit` has changed a copy of the code."""
    shutil.copytree(ROOT / "src" / "repro", folder / "src" / "repro")
    (folder / "data").symlink_to(ROOT / "data")
    edit(folder / "src" / "repro")
    script = f"from stored_cases import *; import repro; assert {str(folder)!r} in repro.__file__; print({expression})"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder / "src"), str(ROOT / "tests")])}
    return subprocess.run(
        [sys.executable, "-c", script], env=environment, text=True, stdout=subprocess.PIPE, check=True
    ).stdout


def test_a_comment_in_every_module_makes_nothing_stale(tmp_path):
    def comment(package):
        for path in package.rglob("*.py"):
            path.write_text(f"{path.read_text()}# a comment\n")

    found = with_edited_code(tmp_path, comment, "[name for name in LONG if stale_parts(name)], check('kl_chp/fit')")
    assert found == "[] None\n"


@pytest.mark.parametrize(
    ("module", "old", "new", "name"),
    [
        ("studies/kl_chp/model.py", "=config.gas_usd_per_mmbtu", "=1.01 * config.gas_usd_per_mmbtu", "kl_chp/fit"),
        (
            "pipeline/plausible.py",
            '"holds" if claim.check.agrees',
            '"holds" if not claim.check.agrees',
            "kl_chp/plausible",
        ),
        (
            "devices/storage.py",
            "model.per_step(spec.charge_efficiency)",
            "model.per_step(1.0)",
            "benders_cchp/benchmark",
        ),
        (
            "reader/layouts/dated.py",
            "    return table\n",
            "    table.cells[1] += 'e1'\n    return table\n",
            "comparison/skill",
        ),
    ],
)
def test_a_sabotaged_model_or_layout_fails_a_case_that_says_what_to_rerun(tmp_path, module, old, new, name):
    def sabotage(package):
        text = (package / module).read_text()
        assert old in text
        (package / module).write_text(text.replace(old, new))

    advice = with_edited_code(tmp_path, sabotage, f"check({name!r})")
    assert "rows moved" in advice
    assert f"./run snakemake results/{name}.csv" in advice


def test_the_config_the_inputs_and_the_revision_make_a_result_stale_and_nothing_else():
    record, (workspace, experiment) = published_record("kl_chp/fit"), opened("kl_chp/fit")
    config, other = workspace.load_config(), {"prices": "another hash"}
    newer_key = {"solver": {key: value for key, value in record["config"]["solver"].items() if key != "restarts"}}
    for then, now, expected in [
        ({"versions": {}, "commit": None}, {"samples": 9}, []),
        ({"config": record["config"] | newer_key}, {}, []),
        ({"config": record["config"] | newer_key}, {"solver.restarts": False}, ["config"]),
        ({"config": {}}, {}, ["config"]),
        ({}, {"distance": 0.2}, ["config"]),
        ({"inputs": record["inputs"] | other}, {}, ["inputs"]),
    ]:
        assert changes_since(record | then, workspace, experiment, changed(config, now)) == expected
    raised = replace(experiment, revision=experiment.revision + 1)
    assert changes_since(record, workspace, raised, config) == ["revision"]


def test_the_provenance_records_the_commit_and_the_libraries(tmp_path):
    repro.run_experiment("kl_chp", "fit", out=tmp_path)
    record = json.loads((tmp_path / "fit.provenance.json").read_text())
    assert record["fingerprint"] == published_record("kl_chp/fit")["fingerprint"]
    assert {"highspy", "holidays", "shapely"} <= record["versions"].keys()
    head = subprocess.run(["git", "rev-parse", "HEAD"], cwd=ROOT, capture_output=True, text=True).stdout.strip()
    assert (record["commit"] or "").removesuffix("-dirty") == head


def test_outside_a_checkout_there_is_no_commit(tmp_path, monkeypatch):
    monkeypatch.setattr("repro.reporting.provenance.shipped", lambda: tmp_path)
    assert commit() is None


def test_moved_numbers_are_stored_once_for_each_revision_and_before_its_rerun(tmp_path, monkeypatch):
    name, (workspace, experiment) = "kl_chp/fit", opened("kl_chp/fit")
    shutil.copy(stored_cases.stored_file(name), tmp_path)
    monkeypatch.setattr(stored_cases, "STORED", tmp_path)

    def is_stored(number, raised_by, rerun_at):
        declared = replace(experiment, revision=experiment.revision + raised_by)
        record = published_record(name) | {"revision": experiment.revision + rerun_at}
        monkeypatch.setattr(stored_cases, "opened", lambda _: (workspace, declared))
        monkeypatch.setattr(stored_cases, "published_record", lambda _: record)
        monkeypatch.setattr(stored_cases, "recompute", lambda _: {"fit_results.ours": [number]})
        with suppress(SystemExit):
            stored_cases.store(name)
        return stored_cases.check(name) is None

    assert not is_stored(1, raised_by=0, rerun_at=0)
    assert not is_stored(1, raised_by=1, rerun_at=1)
    assert is_stored(1, raised_by=1, rerun_at=0)
    assert not is_stored(2, raised_by=1, rerun_at=0)
    assert not is_stored(2, raised_by=1, rerun_at=1)
    assert is_stored(2, raised_by=2, rerun_at=1)


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        (100, 100.0005, True),
        (100, 100.002, False),
        (float("inf"), 1e9, False),
        (float("nan"), float("nan"), True),
        (float("nan"), 0, False),
        (["6,364", "6.94"], ["6,365", "6.93"], True),
        (["6,364", "6.94"], ["6,364", "6.92"], False),
        (["6,364", "6.94"], ["6,364"], False),
        ("holds", "fails", False),
    ],
)
def test_a_number_may_move_by_the_tolerance_and_its_rounding(old, new, same):
    assert agree(old, new, 1e-5) == same
