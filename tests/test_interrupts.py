"""Ctrl-C and killed workers, each in a process of its own. None of these would end by itself within an hour."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future

import pytest

from repro.solver import running
from support import ROOT

START = """
import os, signal, subprocess, time
import numpy as np
from repro import ReproError
from repro.methods.two_stage.problem import two_stage
from repro.methods.two_stage.recourse import Recourse
from repro.solver.highs import solve
from repro.solver.options import SolverOptions
from repro.workers import in_turn
from textbook import market_split

def ctrl_c(seconds):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    subprocess.Popen(f"sleep {{seconds}}; kill -INT 0", shell=True)  # a thread of ours would wait for SCIP

def in_threads():
    model = market_split(7, slack=True)
    problem = two_stage(model, [], [model.miss[0, 1]], np.zeros((200, 1)))
    Recourse(problem, SolverOptions(threads=2)).evaluate(np.zeros(0))

if __name__ == "__main__":
    try:
        {}
    except (KeyboardInterrupt, ReproError) as error:
        print(type(error).__name__, error, solve(market_split(2, slack=True)).status)
"""


def output_of(statement, folder):
    (script := folder / "script.py").write_text(START.format(statement))
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    with subprocess.Popen(
        [sys.executable, script], env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            return process.communicate(timeout=120)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise


@pytest.mark.parametrize(
    "work",
    [
        "solve(market_split(7, slack=True))",
        "solve(market_split(7, slack=True), SolverOptions(name='scip'))",
        "in_threads()",
        "list(in_turn(time.sleep, [3600] * 3, 2))",
    ],
)
def test_ctrl_c_ends_the_work_and_the_next_solve_succeeds(work, tmp_path):
    assert output_of(f"ctrl_c(2); {work}", tmp_path).split()[-2:] == ["KeyboardInterrupt", "optimal"]


def test_a_killed_worker_is_an_error_and_not_a_hang(tmp_path):
    tasks = ["import time; time.sleep(3600)", "import os; os.kill(os.getpid(), 9)"]
    assert "ReproError a worker process ended without" in output_of(f"list(in_turn(exec, {tasks}, 2))", tmp_path)


def test_workers_end_when_their_parent_is_killed(tmp_path):
    """They share its standard output, which stays open for as long as one of them lives."""
    kill = 'subprocess.Popen(f"sleep 5; kill -KILL {os.getpid()}", shell=True)'
    assert output_of(f"{kill}; list(in_turn(time.sleep, [3600] * 3, 2))", tmp_path) == ""


def test_a_job_starts_under_a_long_temporary_folder(tmp_path, monkeypatch):
    (folder := tmp_path / ("long" * 30)).mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    refused_job = "from repro.cli.launcher import launch; print(launch('kl_chp', 'thresholds', 'huge'))"
    assert output_of(refused_job, tmp_path).split() == ["2"]


def test_jobs_are_forked_from_a_process_with_one_blas_thread(tmp_path, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    asked = "import os; print(os.environ.get('OPENBLAS_NUM_THREADS'))"
    first = "from repro.cli.launcher import launch, _CONTEXT; launch('kl_chp', 'thresholds', 'huge')"
    assert output_of(f"{first}; _CONTEXT.Process(target=exec, args=({asked!r},)).start()", tmp_path).split() == ["1"]


def test_a_solve_that_cannot_be_stopped_is_told_of(monkeypatch):
    monkeypatch.setattr(running, "PATIENCE", 0.01)
    with (
        pytest.warns(UserWarning, match="One core stays busy"),
        pytest.raises(KeyboardInterrupt),
        running._stopping([Future()]),
    ):
        raise KeyboardInterrupt


def test_a_solve_that_raises_leaves_no_thread_behind():
    class Broken:
        def run(self):
            self.thread = threading.current_thread()
            raise MemoryError

    with pytest.raises(MemoryError):
        running.run(highs := Broken())
    highs.thread.join(timeout=60)
    assert not highs.thread.is_alive()
