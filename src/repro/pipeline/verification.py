"""Recompute experiments, apart from the stored results, and say what moved."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro.pipeline.experiments import Output, compute, provenance_name
from repro.pipeline.study import Experiment
from repro.pipeline.workspace import open_workspace

TOLERANCE = 1e-6
"""A number may move by this share of the largest in its column, and by the solver's gaps."""
SEARCH = re.compile(r"(.*_)?(seconds|gap|iterations|work)|at_limit")
"""Columns that describe how a solver got there, and not what it found."""


def verify(task: tuple[str, str, Mapping[str, Any]]) -> list[str]:
    """Recompute (study, experiment, overrides), and return a line for each difference. Nothing is written."""
    study, name, overrides = task
    workspace = open_workspace(study)
    experiment = workspace.study.experiment(name)
    try:
        kept = Output({f"{name}.csv": (workspace.results / f"{name}.csv").read_bytes() for name in experiment.tables})
        old = {table: kept.table(table) for table in experiment.tables}
        gap = _largest_gap((workspace.results / provenance_name(experiment)).read_bytes())
    except (OSError, ValueError, KeyError, TypeError) as error:
        return [f"the stored result cannot be read: {error}"]
    outcome = compute(workspace, experiment, workspace.load_config(overrides))
    gap += _largest_gap(outcome.files[provenance_name(experiment)])
    return [
        f"{table}.csv, {line}"
        for table in experiment.tables
        for line in differences(old[table], outcome.table(table), gap, _ignored(experiment, table, old[table]))
    ]


def differences(old: pd.DataFrame, new: pd.DataFrame, gap: float, ignored: set[str]) -> Iterator[str]:
    """Yield a line for each column that moved. `gap` is for tables whose rows have no gap of their own."""
    if not set(old) <= set(new):  # a table may gain columns
        yield f"the columns were {', '.join(old)}, and are {', '.join(new)}"
        return
    compared = [name for name in old if name not in ignored and not SEARCH.fullmatch(name)]
    if compared and len(old) != len(new):
        yield f"there were {len(old)} rows, and there are {len(new)}"
        return
    own_gaps = bool(compared) and all(
        "gap" in table and pd.api.types.is_numeric_dtype(table["gap"]) for table in (old, new)
    )
    slack = old["gap"].abs().fillna(0) + new["gap"].abs().fillna(0) if own_gaps else gap
    for name in compared:
        before, after = old[name], new[name]
        same = (before == after) | (before.isna() & after.isna())
        if {before.dtype.kind, after.dtype.kind} <= set("if"):
            size = before[np.isfinite(before)].abs()
            same |= (after - before).abs() <= TOLERANCE * max(1, size.max()) + slack * before.abs()
        if not same.all():
            row = same.idxmin()
            example = f"row {row + 2} from {before[row]} to {after[row]}"
            if any(row in table.index[table["at_limit"].eq(True)] for table in (old, new) if "at_limit" in table):
                example += ", where a limit stopped a solve: try again on an idle machine"
            yield f"column {name}: {(~same).sum()} of {len(same)} rows moved; {example}"


def _ignored(experiment: Experiment, table: str, stored: pd.DataFrame) -> set[str]:
    return set(stored) if table in experiment.unsteady and table != experiment.name else set(experiment.unsteady)


def _largest_gap(record: bytes) -> float:
    return float(json.loads(record)["solves"]["largest_gap"] or 0)
