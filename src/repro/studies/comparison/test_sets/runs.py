"""Run each solver on each public problem, one after the other."""

import math
from dataclasses import asdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from repro.errors import InputError
from repro.reporting.progress import progress
from repro.studies.comparison.config import Config
from repro.studies.comparison.test_sets.reading import Case, read_orlib, read_smps
from repro.studies.comparison.test_sets.solvers import SOLVERS, compiled, suited_to
from repro.studies.comparison.timing import Script, timed

REPEATS, LONG_SECONDS = 3, 2
"""The median of so many runs counts, unless one is long."""
LARGER = 10
"""The default also gets this many times the scenarios of each sampled problem, and this many times the time."""


def test_sets(config: Config) -> pd.DataFrame:
    """Return the time, the optimum and the peak memory of each solver on each problem."""
    design, rows = config.test_sets, []
    if not Path(design.folder).is_dir():
        raise InputError(
            f"test_sets.folder = {design.folder}: there is no such folder; data/README.md says how to get it"
        )
    problems = {name: compiled(_case(config, name, 1)) for name in design.problems}
    for name, problem in progress(list(problems.items()), "test_sets"):
        given, size = design.problems[name], 1.0
        runs = [(solver, 1) for solver in suited_to(problem)] + [("auto", LARGER)] * bool(given.sample)
        for solver, times in runs:
            row = _run(config, name, solver, times, size)
            size = abs(row["objective"]) if solver == "auto" and row["finished"] else size
            labels = {
                "problem": name,
                "tuning": given.tuning,
                "scenarios": times * len(problem),
                "is_larger": times > 1,
            }
            rows.append(labels | {"solver": solver} | row | {"published": given.published})
    return pd.DataFrame(rows)


def _run(config: Config, name: str, solver: str, times: int, size: float) -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        prepare = partial(_prepared, config, name, solver, times, Path(folder), size)
        run = timed(prepare, REPEATS, times * config.test_sets.time_limit, LONG_SECONDS, imports=())
    sign = -1 if config.test_sets.problems[name].maximise else 1
    return asdict(run) | {"objective": sign * run.objective, "finished": math.isfinite(run.objective)}


def _prepared(config: Config, name: str, solver: str, times: int, folder: Path, size: float) -> Script:
    return SOLVERS[solver](_case(config, name, times), config.test_sets.gap, folder, size)


def _case(config: Config, name: str, times: int) -> Case:
    given = config.test_sets.problems[name]
    path = Path(config.test_sets.folder, given.file)
    if path.suffix != ".sto":
        return read_orlib(path)
    return read_smps(path, given.sample and times * given.sample, config.seed, maximise=given.maximise)
