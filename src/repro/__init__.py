"""Published methods for running CHP and CCHP microgrids under uncertainty, reproduced on open tools.

The names in `__all__` are the public API, and are kept for good (docs/api.md). Everything else is internal.
"""

import logging
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repro.errors import InputError, NoSolutionError, ReproError
from repro.files import output_folder

if TYPE_CHECKING:
    import datetime

    import pandas as pd

    from repro.site.config.loading import Given
    from repro.site.report.result import SiteResult

    When = str | datetime.date | None

__all__ = [
    "InputError",
    "NoSolutionError",
    "ReproError",
    "backtest",
    "list_experiments",
    "read_series",
    "run_experiment",
    "schedule",
    "simulate",
    "sweep",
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
    folder = output_folder(out, [provenance_name(chosen), *(f"{name}.csv" for name in chosen.tables)], inputs)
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
    site: "Given",
    method: str,
    *,
    day: "When" = None,
    out: str | PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> "SiteResult":
    """Plan one day of a site, and return a dict of tables that has a summary and `plot()`.

    `site` is the path of a site.yaml, or a dict of its keys, in which a series may be `{"data": a_pandas_series}`.
    `overrides` changes keys, as `{"devices.chp.capacity": 150}` does. `day` is by default the day after the history;
    with a time, the plan begins then. The tables are `schedule`, `summary`, `forecast`, `fit`, `switching`, `costs`,
    `warnings` and `prices`. With `out`, that folder gets the files of `repro schedule`.
    """
    from repro.site import arguments
    from repro.site.config.loading import load_site
    from repro.site.report import outputs, result, schedule_report
    from repro.site.scheduling import plan_day

    arguments.check_site(site, overrides, out)
    arguments.require("method", method, str, 'a name such as "stochastic"')
    start, loaded = arguments.moment("day", day), load_site(site, overrides)
    folder = outputs.folder_for("schedule", loaded, out)
    tables = plan_day(loaded, method, start)
    report = schedule_report.schedule_report(loaded.settings, tables)
    if folder is not None:
        outputs.write_schedule(loaded, tables, report, folder)
    return result.SiteResult(tables, report)


def backtest(
    site: "Given",
    *,
    days: int | None = None,
    out: str | PathLike[str] | None = None,
    workers: int = 1,
    overrides: Mapping[str, Any] | None = None,
) -> "SiteResult":
    """Replay the last `days` of a site's history with every method, and compare the methods.

    `site` and `overrides` are as for `schedule`. The tables are `summary`, `days`, `comparison`, `forecasts`,
    `operation` and `costs`. With `out` they are also written, with report.html, and a stopped run resumes from there.
    """
    from repro.site import arguments, backtesting
    from repro.site.backtest.replay import days_to_replay, warnings_of
    from repro.site.config.loading import load_site
    from repro.site.report import backtest_report, outputs

    arguments.check_site(site, overrides, out)
    count, workers, loaded = arguments.count("days", days), arguments.workers(workers), load_site(site, overrides)
    folder, replayed = outputs.folder_for("backtest", loaded, out), days_to_replay(loaded, count)
    for warning in (warnings := warnings_of(loaded, replayed)):
        _log.warning("warning: %s", warning)
    tables = backtesting.backtest(loaded, replayed, folder and folder / "finished_days", workers)
    report = backtest_report.backtest_report(loaded.settings, tables, warnings)
    return outputs.written("backtest", loaded, tables, report, folder)


def simulate(
    site: "Given",
    *,
    first_day: "When" = None,
    last_day: "When" = None,
    out: str | PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> "SiteResult":
    """Run a site with hindsight on every whole day of its series, or from `first_day` to `last_day`.

    `site` and `overrides` are as for `schedule`. The tables are `summary`, `schedule`, `costs`, `devices` and
    `warnings`. With `out` they are also written, with report.html.
    """
    from repro.site import arguments, simulating
    from repro.site.config.loading import load_site
    from repro.site.report import hindsight_report, outputs

    arguments.check_site(site, overrides, out)
    ends = arguments.moment("first_day", first_day), arguments.moment("last_day", last_day)
    loaded = load_site(site, overrides)
    folder = outputs.folder_for("simulation", loaded, out)
    tables = simulating.simulate(loaded, simulating.days_to_simulate(loaded, *ends))
    report = hindsight_report.simulation_report(loaded.settings, tables)
    return outputs.written("simulation", loaded, tables, report, folder)


def sweep(
    site: "Given",
    values: "Mapping[str, Any] | pd.DataFrame",
    *,
    first_day: "When" = None,
    last_day: "When" = None,
    annuity: float = 0.1,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> "SiteResult":
    """Simulate each combination of `values`, such as `{"devices.chp.capacity": [0, 50]}`, or each row of a DataFrame.

    The tables are `designs`, `summary` for the cheapest, and `warnings`. Its payback takes a year's `capital_cost` to
    be the share `annuity` of the investment. `workers` is by default the number of cores. With `out` the tables are
    also written, and a stopped sweep resumes from there. The other arguments are as for `simulate`.
    """
    from repro.site import arguments, sweeping
    from repro.site.report import hindsight_report, outputs

    arguments.check_site(site, overrides, out)
    ends = arguments.moment("first_day", first_day), arguments.moment("last_day", last_day)
    workers, annuity = arguments.workers(workers), arguments.share("annuity", annuity)
    checked = sweeping.Sweep.of(site, overrides or {}, sweeping.designs_of(values), *ends)
    first = checked.sites[0]
    folder = outputs.folder_for("sweep", first, out)
    tables = checked.tables(folder and folder / "finished_designs", workers, annuity)
    report = hindsight_report.sweep_report(first.settings, tables, list(values), checked.sized)
    return outputs.written("sweep", first, tables, report, folder)
