"""Published methods for running CHP and CCHP microgrids under uncertainty, reproduced on open tools.

The names in `__all__` are the public API, and are kept for good (docs/api.md). Everything else is internal.
"""

import logging
from collections.abc import Collection, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repro.errors import InputError, NoSolutionError, ReproError
from repro.files import check_folder, check_inputs_survive

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "InputError",
    "NoSolutionError",
    "ReproError",
    "backtest",
    "list_experiments",
    "read_series",
    "run_experiment",
    "schedule",
]
_log = logging.getLogger(__name__)


def list_experiments() -> dict[str, list[str]]:
    """Return the names of the experiments of each study."""
    from repro.pipeline.study import find_study, study_names

    return {name: [experiment.name for experiment in find_study(name).experiments] for name in study_names()}


def run_experiment(
    study: str, experiment: str, overrides: Mapping[str, Any] | None = None, *, out: str | PathLike[str] | None = None
) -> "dict[str, pd.DataFrame]":
    """Solve one experiment and return its tables by name; the main one has the experiment's name.

    `overrides` maps keys of config/<study>.yaml to values; `chp.capacity_kw` reaches into a section, and a
    file is relative to the working directory. A DataFrame may stand for a file, and either need hold only the columns
    that differ. With `out`, the tables and their provenance are also written into that folder.
    Raises `InputError` before any solve, or `NoSolutionError`.
    """
    from repro.pipeline.experiments import compute, provenance_name
    from repro.pipeline.workspace import open_workspace

    workspace = open_workspace(study)
    chosen = workspace.study.experiment(experiment)
    config = workspace.load_config(overrides, relative_to=Path.cwd())
    inputs = [workspace.config_file, *(value for _, value in config if isinstance(value, Path))]
    folder = _output_folder(out, [provenance_name(chosen), *(f"{name}.csv" for name in chosen.tables)], inputs)
    outcome = compute(workspace, chosen, config)
    if folder is not None:
        outcome.write(folder)
    return {name: outcome.table(name) for name in chosen.tables}


def read_series(file: str | PathLike[str], **options: Any) -> "pd.Series":
    """Return one column of a CSV, TSV or xlsx file, unconverted and in time order, by the start of each step.

    `options` are those of a series in site.yaml, such as `column`, `where` and `timezone`. The result's
    `attrs["understood"]` says how the file was read. Its `attrs["warnings"]`, which are also logged, say what may
    have been misread.
    """
    from repro.inputs.config import validate
    from repro.reader import series
    from repro.reader.options import SeriesOptions

    found = series.read_series(Path(file), validate(SeriesOptions, options, "read_series"))
    for warning in found.warnings:
        _log.warning("%s: %s", file, warning)
    found.values.attrs = {"understood": found.understood, "warnings": found.warnings}
    return found.values


def schedule(
    site: str | PathLike[str], method: str, *, day: str | None = None, out: str | PathLike[str] | None = None
) -> "dict[str, pd.DataFrame]":
    """Plan one day of a site.yaml, and return its tables.

    They are `schedule`, `summary`, `forecast`, `fit`, `switching`, `costs` and `warnings`.
    `day` is YYYY-MM-DD, by default the day after the history. With `out`, that folder also gets schedule.csv,
    summary.json and report.html.
    """
    from repro.site.config.loading import load_site
    from repro.site.report.outputs import SCHEDULE_FILES, write_schedule
    from repro.site.scheduling import plan_day

    loaded = load_site(Path(site))
    folder = _output_folder(out, SCHEDULE_FILES, loaded.files)
    tables = plan_day(loaded, method, day)
    if folder is not None:
        write_schedule(loaded, tables, folder)
    return tables


def backtest(
    site: str | PathLike[str], *, days: int | None = None, out: str | PathLike[str] | None = None, workers: int = 1
) -> "dict[str, pd.DataFrame]":
    """Replay the last `days` of a site's history with every method, and compare the methods.

    The tables are `summary`, `days`, `comparison` and `forecasts`. With `out` they are also written, with report.html,
    and a run that was stopped resumes from there. More than one of `workers` starts processes, so a script then needs
    the usual `if __name__ == "__main__":`.
    """
    from repro.site.backtest.replay import judge_forecasts, replay, warnings_of
    from repro.site.backtest.scores import summarise
    from repro.site.backtest.verdict import compare
    from repro.site.config.loading import load_site
    from repro.site.forecasting.skill import summarise_skill
    from repro.site.report.outputs import BACKTEST_FILES, write_backtest

    loaded = load_site(Path(site))
    folder = _output_folder(out, BACKTEST_FILES, loaded.files)
    kept, scoring, warnings = folder and folder / "finished_days", loaded.settings.backtest, warnings_of(loaded)
    for warning in warnings:
        _log.warning("warning: %s", warning)
    played = replay(loaded, days, kept, workers)
    tables = {"summary": summarise(played, scoring), "days": played, "comparison": compare(played, scoring)}
    tables["forecasts"] = summarise_skill(judge_forecasts(loaded, days, kept))
    if folder is not None:
        write_backtest(loaded, tables, warnings, folder)
    return tables


def _output_folder(out: str | PathLike[str] | None, names: Iterable[str], inputs: Collection[Path]) -> Path | None:
    if out is None:
        return None
    check_folder(Path(out))
    check_inputs_survive((Path(out, name) for name in names), inputs)
    return Path(out)
