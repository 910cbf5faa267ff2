"""A reviewer's rerun: the exhibits that rest on it beside the stored ones, and its numbers against theirs."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from repro.errors import InputError, suggest
from repro.pipeline.exhibits import exhibits_of
from repro.pipeline.results import Published, Results
from repro.pipeline.study import Experiment, Study
from repro.pipeline.verification import SEARCH
from repro.reporting.spreadsheets import to_csv
from repro.reporting.style import VERMILION, retitled, side_by_side


def experiments_behind(study: Study, name: str) -> list[Experiment]:
    """Return the experiment of that name, or else those on demand on which the exhibit of that name rests."""
    exhibits, experiments = exhibits_of(study), {experiment.name: experiment for experiment in study.experiments}
    if name in experiments:
        return [experiments[name]]
    if not (exhibit := exhibits.figures.get(name) or exhibits.tables.get(name)):
        known = [*experiments, *exhibits.figures, *exhibits.tables]
        raise InputError(f"{study.name} has no experiment {name}; {suggest(name, dict.fromkeys(known))}")
    tables = exhibits.rests_on(exhibit)
    return [each for each in study.experiments if each.on_demand and tables & set(each.tables)]


def files_to_make(study: Study, name: str) -> Iterator[str]:
    """Yield the file of each exhibit that rests on the experiment of that name, or else that of the exhibit itself."""
    exhibits = exhibits_of(study)
    solved: Collection[str] = next((each.tables for each in study.experiments if each.name == name), ())
    for suffix, of_kind in [("csv", exhibits.tables), ("png", exhibits.figures)]:
        for own, exhibit in of_kind.items():
            if exhibits.rests_on(exhibit) & set(solved) if solved else own == name:
                yield f"{own}.{suffix}"


def exhibit_file(results: Results, file: str) -> bytes:
    """Return a table, or a figure with the stored one on its left."""
    name, _, suffix = file.partition(".")
    if suffix == "csv":
        return to_csv(results.result(name))
    before, after = Published(results.workspace).figure(name), results.figure(name)
    if not results.changed:
        retitled(after, f"Rerun, with nothing changed\n{after.get_suptitle()}", VERMILION)
    return side_by_side(retitled(before, f"Stored\n{before.get_suptitle()}"), after)


def stored_against_new(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Return the rows and columns that moved, each new column after the stored one. Empty if none did.

    Rows are matched by the fewest leading columns that tell them apart, or else by their order.
    """
    shared = [name for name in new if name in old and not SEARCH.fullmatch(name)]
    for count in range(len(shared) + 1):
        keys = shared[:count]
        if all(len(table) <= 1 or (keys and not table.duplicated(keys).any()) for table in (old, new)):
            break
    if len(keys) == len(shared):
        keys = []
    before, after = (table[shared].set_index(keys) if keys else table[shared] for table in (old, new))
    rows = before.index.append(after.index).unique()
    before, after = before.reindex(rows), after.reindex(rows)
    moved = pd.DataFrame({name: ~_same(before[name], after[name]) for name in before})
    sides = {"stored": before, "new": after}
    pairs = {f"{name} ({side})": sides[side][name] for name in moved if moved[name].any() for side in sides}
    return pd.DataFrame(pairs, rows)[moved.any(axis=1)].reset_index(drop=not keys)


def _same(before: pd.Series, after: pd.Series) -> pd.Series:
    same = (before == after) | (before.isna() & after.isna())
    return same | np.isclose(before, after, 1e-6, 1e-9) if {before.dtype.kind, after.dtype.kind} <= set("if") else same
