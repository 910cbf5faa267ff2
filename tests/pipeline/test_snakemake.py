"""Runs the real pipeline, at quick scale, on a copy of the project in a folder with a space in its name."""

import fcntl
import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pandas as pd
import pytest

import repro
from repro.pipeline.notebook import run_papermill
from repro.pipeline.study import find_study
from support import ROOT, contents, table_1

pytestmark = pytest.mark.end_to_end

# Two studies show how the pipeline behaves. The copy has no others, so these tests stay fast as studies are added.
JOBS = {
    study: {f"{study}_{each.name}" for each in find_study(study).experiments if each.target == "all"}
    | {f"{study}_notebook"}
    for study in ("kl_chp", "robust_trigen")
}
EVERYTHING = set().union(*JOBS.values())
QUICK = ("--config", "scale=quick")


class Project:
    def __init__(self, folder):
        self.root = folder / "my compendium"
        for name in ("config", "data", "docs", "figures", "notebooks", "profiles", "results", "src"):
            shutil.copytree(ROOT / name, self.root / name, ignore=shutil.ignore_patterns("*.egg-info"))
        for name in ("Snakefile", "CONTRIBUTING.md", "LICENSE", "CITATION.cff"):
            shutil.copy(ROOT / name, self.root)
        for page in [self.root / "README.md", *self.root.glob("docs/*.md"), self.root / "data" / "README.md"]:
            headings = re.findall("^## .*", (ROOT / page.relative_to(self.root)).read_text(), re.MULTILINE)
            page.write_text("\n\n".join(["# A page", *headings]))  # the rest links to all the studies
        (self.root / "CONTRIBUTING.md").write_text("# Contributing\n")
        for study in repro.list_experiments().keys() - JOBS.keys():
            shutil.rmtree(self.root / "src" / "repro" / "studies" / study)
        for example in (self.root / "notebooks").glob("own_*.ipynb"):
            example.unlink()  # the quick pipeline of CI runs them
        decoy = folder / "jupyter" / "kernels" / "python3"
        decoy.mkdir(parents=True)
        (decoy / "kernel.json").write_text(
            json.dumps({"argv": ["false"], "display_name": "decoy", "language": "python"})
        )
        self.environment = os.environ | {"PYTHONPATH": str(self.root / "src"), "JUPYTER_PATH": str(folder / "jupyter")}
        self.quick = self.root / "build" / "quick"

    def snakemake(self, *arguments, code=0, **options):
        command = [sys.executable, "-m", "snakemake", *arguments]
        done = subprocess.run(
            command, cwd=self.root, env=self.environment, capture_output=True, text=True, timeout=900, **options
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout + done.stderr

    def outputs(self):
        return [contents(self.quick / folder) for folder in ("figures", "notebooks", "results")]

    @contextmanager
    def running(self, study, job):
        """Make one job due, start the pipeline, and kill it with all its processes when the block ends."""
        (self.quick / "receipts" / study / f"{job}.json").unlink()
        (log := self.quick / "logs" / study / f"{job}.log").unlink()
        command, quiet = [sys.executable, "-m", "snakemake", study, *QUICK], subprocess.DEVNULL
        process = subprocess.Popen(
            command, cwd=self.root, env=self.environment, stdout=quiet, stderr=quiet, start_new_session=True
        )
        try:
            while not (log.exists() and "started" in log.read_text()):
                assert process.poll() is None
                time.sleep(0.02)
            yield log
        finally:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def due(self, *arguments):
        return set(re.findall(r"^(\w+) +1$", self.snakemake("--dry-run", *arguments), re.MULTILINE)) & EVERYTHING

    @contextmanager
    def edited(self, name, old, new):
        path = self.root / name
        text = path.read_text()
        assert old in text
        path.write_text(text.replace(old, new, 1))
        try:
            yield
        finally:
            path.write_text(text)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("built"))
    project.snakemake("extended", *QUICK)
    project.snakemake("all", *QUICK)
    return project


def test_a_fresh_clone_solves_everything_although_the_outputs_are_committed(tmp_path):
    project = Project(tmp_path)
    assert project.due("all") == EVERYTHING
    assert project.due("figures/kl_chp/fig_4.png") == project.due("kl_chp") == JOBS["kl_chp"]
    assert project.due("results/robust_trigen/cases.csv") == {"robust_trigen_cases"}


def test_extended_work_is_no_part_of_all(tmp_path):
    project = Project(tmp_path)
    assert "kl_chp_fit" not in project.snakemake("--dry-run", "all")
    assert "kl_chp_fit" in project.snakemake("--dry-run", "extended")
    assert project.due("extended") == set()


def test_long_work_is_due_for_a_revision_and_not_for_a_comment(built):
    with built.edited("src/repro/reader/advice.py", "import re", "import re  # a comment"):
        assert "Nothing to be done" in built.snakemake("--dry-run", "extended", *QUICK)
    with built.edited("src/repro/studies/kl_chp/__init__.py", "shards=5, revision=", "shards=5, revision=9"):
        due = built.snakemake("--dry-run", "extended", *QUICK)
    assert ("kl_chp_plausible" in due, "kl_chp_fit" in due) == (True, False)


def test_a_reader_s_parameters_hold_in_an_executed_copy(built, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", built.environment["PYTHONPATH"])
    notebook = nbformat.read(built.quick / "notebooks" / "executed" / "kl_chp.ipynb", as_version=4)
    assert "executed with `{'scale': 'quick'}`" in notebook.cells[0].source
    (cell,) = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
    cell.source = cell.source.replace("output_dir = None", f"output_dir = {str(tmp_path)!r}")
    cell.source = cell.source.replace('scale = "full"', 'scale = "quick"')
    nbformat.write(notebook, tmp_path / "copy.ipynb")
    run_papermill(tmp_path / "copy.ipynb", tmp_path / "out.ipynb", {}, built.root)
    assert contents(tmp_path / "figures" / "kl_chp") == contents(built.quick / "figures" / "kl_chp")


def test_new_extended_tables_make_their_notebook_due(built):
    with built.edited("build/quick/results/kl_chp/fit.provenance.json", "{", "{ "):
        assert built.due("all", *QUICK) == {"kl_chp_notebook"}


@pytest.mark.parametrize("study", JOBS)
def test_the_quick_scale_makes_every_exhibit_and_leaves_the_published_ones(built, study):
    for folder in ("figures", "results"):
        assert contents(built.quick / folder / study).keys() == contents(ROOT / folder / study).keys()
        assert contents(built.root / folder / study) == contents(ROOT / folder / study)
    executed = nbformat.read(built.quick / "notebooks" / "executed" / f"{study}.ipynb", as_version=4)
    outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any(output.get("name") == "stderr" for output in outputs)
    assert "finished in" in (built.quick / "logs" / study / "notebook.log").read_text()
    assert not any(str(built.root).encode() in content for content in contents(built.quick / "results").values())


@pytest.mark.parametrize(
    ("path", "old", "new", "expected"),
    [
        ("config/kl_chp.yaml", "# ours", "# a comment", set()),
        ("config/kl_chp.yaml", "fleet_sizes: [0, 4,", "fleet_sizes: [0, 5,", {"kl_chp_fleet_sizes", "kl_chp_notebook"}),
        ("data/robust_trigen/table_1.csv", "359", "360", JOBS["robust_trigen"]),
        ("src/repro/devices/storage.py", "kept < 1", "kept != 1", JOBS["robust_trigen"]),
        ("src/repro/studies/kl_chp/figures.py", "Figure 2", "Fig. 2", {"kl_chp_notebook"}),
        ("notebooks/robust_trigen.ipynb", "Further reading", "More reading", {"robust_trigen_notebook"}),
        ("build/quick/results/kl_chp/sensitivity.csv", "heat", "hot", {"kl_chp_sensitivity", "kl_chp_notebook"}),
    ],
)
def test_an_edit_reruns_what_depends_on_it_and_no_more(built, path, old, new, expected):
    with built.edited(path, old, new):
        assert built.due("all", *QUICK) == expected


def test_a_second_run_does_nothing_even_after_files_were_touched(built):
    for path in [*built.root.glob("src/**/*.py"), *built.root.glob("config/*"), *built.root.glob("data/*/*")]:
        path.touch()
    assert "Nothing to be done" in built.snakemake("all", *QUICK)


@pytest.mark.parametrize(
    ("path", "old", "new", "code", "message"),
    [
        ("config/kl_chp.yaml", "heat_risk:", "heat_risc:", 2, "unknown key heat_risc; did you mean heat_risk?"),
        ("data/robust_trigen/table_1.csv", ",219,", ",,", 2, "table_1.csv, column heat_kw, row 2"),
        ("data/robust_trigen/table_1.csv", ",219,", ",900,", 1, "heat demand exceeds supply by 362 kW in hour 1"),
        ("notebooks/robust_trigen.ipynb", "budget = None", "budget = 0", 1, "is saved with `budget = 0`"),
        ("notebooks/robust_trigen.ipynb", "import pyomo.environ as pyo", "1 / 0", 1, "failed with ZeroDivisionError"),
    ],
)
def test_a_failure_is_explained_and_earlier_results_stay_intact(built, path, old, new, code, message):
    before = built.outputs()
    target = "robust_trigen" if path.startswith("notebooks") else "build/quick/results/robust_trigen/cases.csv"
    with built.edited(path, old, new):
        report = built.snakemake(target, *QUICK, code=code)
    assert message in report
    assert "Traceback" not in report
    assert built.outputs() == before
    if code == 1:
        built.snakemake("all", *QUICK)
        assert built.outputs() == before, "a rerun gives the same bytes"


@pytest.mark.parametrize(("job", "delay"), [("price_of_robustness", 0.1), ("notebook", 3)])
def test_after_a_kill_the_next_run_finishes_with_the_same_results(built, job, delay):
    before = built.outputs()
    with built.running("robust_trigen", job) as log:
        time.sleep(delay)
    assert "finished" not in log.read_text()
    assert built.outputs() == before
    assert f"robust_trigen: {job}" in built.snakemake("robust_trigen", *QUICK)
    assert built.outputs() == before


def test_a_second_run_at_the_same_time_is_refused(built):
    with (built.quick / "lock").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another run is at work" in built.snakemake("all", *QUICK, code=1)


def test_a_write_that_finds_no_room_and_a_corrupt_result_are_both_made_good(built):
    before, target = built.outputs(), "build/quick/results/robust_trigen/cases_schedules.csv"
    (built.root / target).write_text("case,hour\nnomi")
    damaged = built.outputs()
    job = [sys.executable, "-m", "repro.cli.job", "robust_trigen", "cases", "quick"]

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    done = subprocess.run(
        job, cwd=built.root, env=built.environment, capture_output=True, text=True, preexec_fn=no_room
    )
    assert (done.returncode, "File too large" in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert built.outputs() == damaged
    built.snakemake(target, *QUICK)
    assert built.outputs() == before


def test_one_core_gives_the_same_results_as_two(built):
    before = contents(built.quick / "results")
    tables = [f"build/quick/results/kl_chp/{name}.csv" for name in ("fault_rates", "references", "strategies")]
    built.snakemake(*tables, "--force", "--cores", "1", *QUICK)
    assert contents(built.quick / "results") == before


def test_verify_passes_and_then_catches_a_changed_coefficient(built):
    def verify():
        command = [sys.executable, "-c", "from repro.cli.main import main; main()", "verify", "robust_trigen/cases"]
        return subprocess.run(command, cwd=built.root, env=built.environment, capture_output=True, text=True)

    before = contents(built.root / "results")
    assert verify().returncode == 0
    with built.edited("src/repro/studies/robust_trigen/plant.py", "=chp.heat_ratio", "=1.01 * chp.heat_ratio"):
        done = verify()
    assert done.returncode == 1
    assert "cases.csv, column cost: 5 of 5 rows moved; row 2 from 1196496" in done.stdout
    assert contents(built.root / "results") == before


def submit_to_stubs(project, folder, sbatch, target):
    """Run the real Slurm plugin against stubs. They report a job that was accepted as failed."""
    state = """case "$*" in *[Aa]ccount*) ;; *) echo '7|FAILED';; esac"""
    stubs = {
        "sbatch": f'echo "$@" > "{folder}/asked"; {sbatch}',
        "sinfo": "echo 'main*'",
        "sacct": state,
        "squeue": state,
    }
    for name in ("sbatch", "sinfo", "sacct", "sacctmgr", "scancel", "scontrol", "squeue", "srun"):
        (folder / name).write_text(f"#!/bin/sh\n{stubs.get(name, 'true')}\n")
        (folder / name).chmod(0o755)
    soon = ["--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(project.environment, "PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
        return project.snakemake(target, "--workflow-profile", "profiles/slurm", *soon, code=1)


def test_slurm_is_asked_for_each_rules_threads_memory_and_time(tmp_path):
    """The threads exceed those of the machine that submits the job."""
    project = Project(tmp_path)
    with project.edited("config/kl_chp.yaml", "threads: 1", "threads: 48"):
        submit_to_stubs(project, tmp_path, "exit 1", "results/kl_chp/strategies.csv")
    asked = (tmp_path / "asked").read_text()
    assert all(re.search(flag, asked) for flag in ("--cpus-per-task[= ]48", "--mem[= ]2000", "(-t|--time)[= ]10"))


@pytest.mark.parametrize(("sbatch", "message"), [("exit 1", "sbatch"), ("echo 7", "SLURM status is: 'FAILED'")])
def test_a_refused_or_failed_slurm_job_leaves_the_committed_results(tmp_path, sbatch, message):
    project = Project(tmp_path)
    assert message in submit_to_stubs(project, tmp_path, sbatch, "results/robust_trigen/cases.csv")
    assert (tmp_path / "asked").exists()
    assert contents(project.root / "results") == contents(ROOT / "results")


def test_a_misspelt_config_option_is_refused(built):
    assert "--config has no key scael" in built.snakemake("all", "--config", "scael=quick", code=2)


def test_a_notebook_runs_from_its_own_folder_on_other_data_and_writes_only_where_asked(built, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", built.environment["PYTHONPATH"])
    table_1().head(6).to_csv(built.root / "night.csv", index=False)
    before = contents(built.root / "results"), contents(built.quick / "results")
    parameters = {"profile": "night.csv", "scale": "quick", "output_dir": str(tmp_path)}
    folder = built.root / "notebooks"
    run_papermill(folder / "robust_trigen.ipynb", tmp_path / "out.ipynb", parameters, folder)
    assert len(pd.read_csv(tmp_path / "results" / "robust_trigen" / "table_1.csv")) == 6
    assert set(pd.read_csv(tmp_path / "results" / "robust_trigen" / "claims.csv")["verdict"]) == {"ungraded"}
    assert (contents(built.root / "results"), contents(built.quick / "results")) == before
