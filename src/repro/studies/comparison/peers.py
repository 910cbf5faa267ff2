"""`repro.optimize` beside mpi-sppy, PyROS and RSOME: the time, the answer, and the lines that a user writes."""

import ast
import inspect
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from repro.errors import ReproError
from repro.reporting.progress import progress
from repro.studies.comparison import peer_problems as problems
from repro.studies.comparison import peer_scripts as scripts
from repro.studies.comparison import timing
from repro.studies.comparison.config import Config
from repro.studies.comparison.timing import Script

PACKAGES = {"repro": "chp-microgrid-repro", "mpi-sppy": "mpi-sppy", "PyROS": "pyomo", "RSOME": "rsome"}
LONG_SECONDS = 20
"""A run that takes longer is not repeated."""


def peers(config: Config) -> pd.DataFrame:
    """Return the median time of each library on each task that it can do. A time includes building the model."""
    rows, limit = [], config.peers.time_limit
    for task, library, script in progress(list(_runs(config)), "peers"):
        objective, seconds = timed(script, config.peers.repeats, limit)
        functions = [script.func, *filter(callable, script.args)]
        rows.append(
            task
            | {"library": library, "version": version(PACKAGES[library]), "objective": objective, "seconds": seconds}
            | {"finished": not np.isnan(objective), "lines": sum(map(lines_of, functions))}
        )
    return pd.DataFrame(rows)


def lines_of(function: Callable[..., Any]) -> int:
    """Return the lines of a function's statements, less its docstring, its imports and blank lines."""
    source = inspect.getsource(getattr(function, "func", function))
    (definition,) = ast.parse(source).body
    assert isinstance(definition, ast.FunctionDef)
    statements = [each for each in definition.body[1:] if not isinstance(each, ast.Import | ast.ImportFrom)]
    return sum(each.end_lineno - each.lineno + 1 for each in statements if each.end_lineno)


def _runs(config: Config) -> Iterator[tuple[dict[str, Any], str, partial[float]]]:
    rng, sizes = np.random.default_rng(config.seed), config.peers
    farmer, facility = problems.farmer_data(rng, sizes.farmer), problems.facility_data(rng, sizes.facility)
    relaxed = partial(problems.facility, domain=pyo.UnitInterval)
    tasks: list[tuple[str, scripts.Model, problems.Data, str, Callable[[problems.Data], float]]] = [
        ("farmer", problems.farmer, farmer, "stochastic", scripts.rsome_farmer),
        ("facility", problems.facility, facility, "stochastic", scripts.rsome_facility),
        ("facility", problems.facility, facility, "robust", scripts.rsome_robust_facility),
        ("relaxed facility", relaxed, facility, "robust", partial(scripts.rsome_robust_facility, kind="C")),
        ("portfolio", problems.portfolio, problems.portfolio_data(), "robust", scripts.rsome_portfolio),
    ]
    for name, model, data, method, in_rsome in tasks:
        task: dict[str, Any] = {"problem": name, "method": method}
        if method == "stochastic":
            task["scenarios"] = len(data.scenarios)
            in_pyomo = {"repro": scripts.repro_stochastic, "mpi-sppy": scripts.mpisppy_stochastic}
        elif name == "facility":  # PyROS refuses integer variables
            in_pyomo = {"repro": scripts.repro_robust}
        else:
            in_pyomo = {"repro": scripts.repro_robust, "PyROS": scripts.pyros_robust}
        yield from ((task, library, partial(script, model, data)) for library, script in in_pyomo.items())
        yield task, "RSOME", partial(in_rsome, data)


def timed(script: Script, repeats: int, limit: float) -> tuple[float, float]:
    """Return the objective and the median seconds, or NaN and the limit."""
    if (run := timing.timed(partial(partial, script), repeats, limit, LONG_SECONDS)).failure:
        raise ReproError(f"a script of the benchmark failed: {run.failure}")
    return run.objective, run.seconds
