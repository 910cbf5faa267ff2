import shutil
import subprocess
import sys
from dataclasses import replace

import nbformat
import papermill
import pytest

from repro.errors import InputError, ReproError
from repro.pipeline import experiments, notebook, results
from repro.pipeline.notebook_run import NotebookRun
from repro.pipeline.workspace import open_workspace
from repro.reporting import progress
from support import ROOT, contents


@pytest.fixture
def computed(tmp_path, monkeypatch):
    """A compendium with one stored experiment. Returns the names of those that notebooks go on to compute."""
    for folder in ("config", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    workspace, names = open_workspace("kl_chp"), []
    outcome = experiments.compute(workspace, workspace.study.experiment("thresholds"), workspace.load_config())
    outcome.write(workspace.results)

    def compute(workspace, experiment, config):
        names.append(experiment.name)
        return experiments.compute(workspace, experiment, config)

    monkeypatch.setattr(results, "compute", compute)
    return names


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [({}, []), ({"distance": 0.1}, []), ({"budget": 3}, []), ({"distance": "0.2"}, ["thresholds"])],
)
def test_a_stored_experiment_is_reused_unless_its_own_keys_change(tmp_path, computed, parameters, expected):
    before = contents(tmp_path)
    run = NotebookRun("kl_chp", parameters)
    assert len(run.result("thresholds")) == 24
    assert len(run.result("thresholds_algorithms")) == 48
    assert computed == expected
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("results/kl_chp/thresholds.csv", "18.98", "19.98"),
        ("results/kl_chp/thresholds.provenance.json", "{", ""),
        ("data/kl_chp/table_2_demand.csv", "63.88", "60"),
    ],
)
def test_a_damaged_or_outdated_result_is_computed_again(tmp_path, computed, path, old, new):
    (tmp_path / path).write_text((tmp_path / path).read_text().replace(old, new))
    assert NotebookRun("kl_chp", {}).result("thresholds").iat[0, 1] == pytest.approx(18.98, abs=0.01)
    assert computed == ["thresholds"]


@pytest.mark.parametrize(("parameters", "stale"), [({}, False), ({"samples": 9}, False), ({"distance": 0.2}, True)])
def test_an_extended_table_is_never_computed_and_is_called_stale_if_it_is(computed, parameters, stale):
    workspace = open_workspace("kl_chp")
    experiments.compute(workspace, workspace.study.experiment("fit"), workspace.load_config()).write(workspace.results)
    run = NotebookRun("kl_chp", parameters)
    assert len(run.result("fit_results")) == 2
    assert (computed, run.stale) == ([], {"fit": ["config"]} if stale else {})


def test_a_compendium_without_extended_tables_gets_the_shipped_ones_and_damaged_ones_are_refused(tmp_path, computed):
    assert NotebookRun("kl_chp", {}).result("fit")["role"].eq("fitted").sum() == 2
    shutil.copy(ROOT / "results" / "kl_chp" / "fit.provenance.json", tmp_path / "results" / "kl_chp")
    with pytest.raises(ReproError, match="missing or damaged; `snakemake extended` makes them"):
        NotebookRun("kl_chp", {}).result("fit")


def test_a_benchmark_names_the_optional_module_that_it_lacks():
    workspace = open_workspace("kl_chp")
    experiment = replace(workspace.study.experiment("thresholds"), needs=("json", "no_such_module"))
    with pytest.raises(InputError, match="needs no_such_module: run"):
        experiments.compute(workspace, experiment, workspace.load_config())


def test_an_experiment_cannot_read_a_key_that_it_does_not_declare():
    workspace = open_workspace("kl_chp")
    experiment = workspace.study.experiment("thresholds")
    careless = replace(experiment, uses=tuple(set(experiment.uses) - {"distance"}))
    with pytest.raises(AttributeError, match="distance"):
        experiments.compute(workspace, careless, workspace.load_config())


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"overrides": "{chp.unit: 1}"}, "unknown key chp.unit"),
        ({"overrides": 3}, "overrides should map"),
        ({"scale": "fast"}, "no scale fast"),
    ],
)
def test_a_wrong_parameter_is_an_error(parameters, message):
    with pytest.raises(InputError, match=message):
        NotebookRun("kl_chp", parameters)


@pytest.mark.parametrize("name", ["kl_chp", "own_model"])
def test_papermill_stops_at_a_misspelt_parameter(tmp_path, name):
    with pytest.raises(papermill.PapermillExecutionError, match="unknown parameter budgett; did you mean budget"):
        notebook.run_papermill(ROOT / "notebooks" / f"{name}.ipynb", tmp_path / "out.ipynb", {"budgett": 1}, ROOT)


@pytest.mark.parametrize(
    ("failure", "failures", "attempts"),
    [("Kernel died before replying to kernel_info", 1, 2), ("Kernel didn't respond in 60", 9, 3), ("Other", 9, 1)],
)
def test_only_a_failed_kernel_start_is_retried(tmp_path, monkeypatch, failure, failures, attempts):
    calls = []

    def execute(*_, **__):
        calls.append(1)
        if len(calls) <= failures:
            raise RuntimeError(failure)
        return "executed"

    monkeypatch.setattr(papermill, "execute_notebook", execute)
    try:
        outcome = notebook.run_papermill(tmp_path / "a", tmp_path / "b", {}, tmp_path)
    except RuntimeError as error:
        outcome = str(error)
    assert (outcome, len(calls)) == ("executed" if failures < attempts else failure, attempts)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_long_sweep_on_a_terminal_shows_progress(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert list(progress.progress([1, 2], "short")) == [1, 2]
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    assert list(progress.progress([1, 2], "long")) == [1, 2]
    shown = capsys.readouterr().err
    assert "short" not in shown
    assert "long: 100%" in shown if is_terminal else shown == ""


def test_kernels_that_start_at_once_all_run_and_solve_without_leaking(tmp_path):
    loop = """
import os
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from textbook import depots

program = depots(0, complete=True).program(0)
Instance(program, SolverOptions(threads=2)).solve()
files = len(os.listdir("/dev/fd"))
print(sum(Instance(program.relaxed()).solve().solved for _ in range(500)), len(os.listdir("/dev/fd")) - files)
"""
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(loop)]), tmp_path / "in.ipynb")
    call = "import sys; from repro.pipeline.notebook import run_papermill as run; run(*sys.argv[1:3], {}, sys.argv[3])"
    targets = [tmp_path / f"out{index}.ipynb" for index in range(3)]
    kernels = [
        subprocess.Popen([sys.executable, "-c", call, tmp_path / "in.ipynb", each, ROOT / "tests"]) for each in targets
    ]
    assert [kernel.wait(timeout=120) for kernel in kernels] == [0, 0, 0]
    assert {nbformat.read(each, as_version=4).cells[-1].outputs[0].text for each in targets} == {"500 0\n"}
