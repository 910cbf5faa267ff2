"""Published methods for running CHP and CCHP microgrids under uncertainty, reproduced on open tools.

The names in `__all__` are the public API, and are kept for good (docs/api.md). Everything else is internal.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repro.errors import InputError, NoSolutionError, ReproError

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["InputError", "NoSolutionError", "ReproError", "list_experiments", "run_experiment"]


def list_experiments() -> dict[str, list[str]]:
    """Return the names of the experiments of each study."""
    from repro.pipeline.study import find_study, study_names

    return {name: [experiment.name for experiment in find_study(name).experiments] for name in study_names()}


def run_experiment(
    study: str, experiment: str, overrides: Mapping[str, Any] | None = None, *, out: str | PathLike[str] | None = None
) -> "dict[str, pd.DataFrame]":
    """Solve one experiment and return its tables by name; the main one has the experiment's name.

    `overrides` maps keys of config/<study>.yaml to values; `chp.capacity_kw` reaches into a section, and a
    file is relative to the working directory. With `out`, the tables and their provenance are also written
    into that folder. Raises `InputError` before any solve, or `NoSolutionError`.
    """
    from repro.pipeline.experiments import compute
    from repro.pipeline.workspace import open_workspace

    workspace = open_workspace(study)
    chosen = workspace.study.experiment(experiment)
    config = workspace.load_config(overrides, relative_to=Path.cwd())
    if out is not None and any(path.is_file() for path in [Path(out), *Path(out).parents]):
        raise InputError(f"{out} cannot be the output folder: a file is in its way")
    outcome = compute(workspace, chosen, config)
    if out is not None:
        outcome.write(Path(out))
    return {name: outcome.table(name) for name in chosen.tables}
