"""The commands for a user's own plant: `series`, `init`, `schedule` and `backtest`."""

import argparse
import shlex
import sys
from pathlib import Path
from typing import Any

import repro
from repro.cli.arguments import cores, pairs, words
from repro.errors import InputError
from repro.reader.advice import as_flags
from repro.reader.options import SeriesOptions
from repro.site.config.method_settings import ALL_METHODS


def add_site_commands(commands: Any) -> None:
    """Add the parsers."""
    series = commands.add_parser("series", help="show how a file is understood, and print its series")
    series.add_argument("file", type=Path, metavar="FILE")
    special: dict[str, dict[str, Any]] = {
        "where": {"action": "append", "default": [], "metavar": "COLUMN=VALUE", "type": words},
        "cumulative": {"action": argparse.BooleanOptionalAction},
    }
    for name, field in SeriesOptions.model_fields.items():
        series.add_argument(f"--{name.replace('_', '-')}", help=field.description, **special.get(name, {"type": words}))
    series.set_defaults(command=_series)

    init = commands.add_parser("init", help="write an example site")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.set_defaults(command=_init)

    schedule = commands.add_parser("schedule", help="plan the coming day of a site")
    schedule.add_argument("--method", required=True, metavar="M", help=", ".join(ALL_METHODS))
    schedule.add_argument("--day", metavar="YYYY-MM-DD", help="default: the day after the history")
    backtest = commands.add_parser("backtest", help="replay a site's history with every method")
    backtest.add_argument("--days", type=int, help="default: backtest.days of the site")
    backtest.add_argument("--workers", type=int, default=cores(), help="processes (default: all cores)")
    for parser, command in [(schedule, _schedule), (backtest, _backtest)]:
        parser.add_argument("site", type=Path, metavar="SITE.yaml")
        parser.add_argument("--out", type=Path, metavar="DIR", help="default: a folder below runs/, beside the site")
        parser.set_defaults(command=command)


def _series(arguments: argparse.Namespace) -> None:
    from repro.inputs.config import validate
    from repro.reader.series import read_series

    where: dict[str, list[str]] = {}
    for each in arguments.where:
        for column, value in pairs("--where", [each]).items():
            where.setdefault(column, []).append(value)
    flags = vars(arguments) | {"where": where}
    given = {name: flags[name] for name in SeriesOptions.model_fields if flags[name] not in (None, "")}
    try:
        found = read_series(arguments.file, validate(SeriesOptions, given, "repro series"))
    except InputError as error:
        raise InputError(as_flags(str(error))) from None
    print(*map(as_flags, found.understood), sep="\n", file=sys.stderr)
    series = found.values
    stamps = series.index.to_pydatetime()
    print(
        "timestamp,value",
        *(f"{time.isoformat()},{value:.15g}" for time, value in zip(stamps, series, strict=True)),
        sep="\n",
    )


def _init(arguments: argparse.Namespace) -> None:
    from repro.site.example import write_example

    files = write_example(arguments.folder)
    print(*(f"wrote {path}" for path in files), sep="\n")
    print(f"next: repro schedule {shlex.quote(str(files[0]))} --method stochastic")


def _schedule(arguments: argparse.Namespace) -> None:
    out = arguments.out or arguments.site.parent / "runs" / arguments.method
    tables = repro.schedule(arguments.site, arguments.method, day=arguments.day, out=out)
    summary = tables["summary"].iloc[0].dropna()
    print(summary.map(lambda value: f"{value:.6g}" if isinstance(value, float) else value).to_string())
    for message in tables["warnings"]["message"]:
        print(f"warning: {message}", file=sys.stderr)
    print(f"wrote schedule.csv, summary.json and report.html in {out}", file=sys.stderr)


def _backtest(arguments: argparse.Namespace) -> None:
    from repro.site.backtest.verdict import verdict
    from repro.site.config.loading import read_settings
    from repro.site.report.backtest_report import ITEMS, savings_table

    out = arguments.out or arguments.site.parent / "runs" / "backtest"
    tables = repro.backtest(arguments.site, days=arguments.days, out=out, workers=arguments.workers)
    comparison = tables["comparison"]
    shown = savings_table(comparison[comparison["aim"] == "mean"], "cost", ITEMS)
    print(verdict(comparison, read_settings(arguments.site).currency), end="\n\n")
    print(shown.to_string(index=False, na_rep="", float_format="{:z.2f}".format))
    print(f"wrote {', '.join(f'{name}.csv' for name in tables)} and report.html in {out}", file=sys.stderr)
