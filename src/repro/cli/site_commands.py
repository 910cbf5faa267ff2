"""The commands for a user's own plant: `series`, `init`, `schedule`, `backtest`, `simulate` and `sweep`."""

import argparse
import shlex
import sys
from pathlib import Path
from typing import Any

import repro
from repro.cli.arguments import pairs, words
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
    schedule.add_argument("--day", metavar="'YYYY-MM-DD [HH:MM]'", help="default: the day after the history")
    backtest = commands.add_parser("backtest", help="replay a site's history with every method")
    backtest.add_argument("--days", type=int, help="default: backtest.days of the site")
    simulate = commands.add_parser("simulate", help="run a site with hindsight on all the days of its series")
    sweep = commands.add_parser("sweep", help="simulate a site for each combination of values, and find the cheapest")
    text = "such as devices.chp.capacity=0,50,100; may be repeated"
    sweep.add_argument("--vary", action="append", required=True, metavar="KEY=VALUES", type=words, help=text)
    text = "a year's capital_cost as a share of the investment, for the payback (default: %(default)s)"
    sweep.add_argument("--annuity", type=float, default=(repro.sweep.__kwdefaults__ or {})["annuity"], help=text)
    for parser in (simulate, sweep):
        for end in ("first", "last"):
            parser.add_argument(f"--{end}-day", metavar="YYYY-MM-DD", help=f"default: the series' {end} whole day")
    for parser in (backtest, sweep):
        parser.add_argument("--workers", type=int, help="processes (default: all cores)")
    for parser, command in [(schedule, _schedule), (backtest, _backtest), (simulate, _simulate), (sweep, _sweep)]:
        parser.add_argument("site", type=Path, metavar="SITE.yaml")
        text = "change a key for this run, such as devices.chp.capacity=150; may be repeated"
        parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", type=words, help=text)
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
    shared = _shared(arguments, arguments.method)
    tables = repro.schedule(arguments.site, arguments.method, day=arguments.day, **shared)
    summary = tables["summary"].iloc[0].dropna()
    print(summary.map(lambda value: f"{value:.6g}" if isinstance(value, float) else value).to_string())
    for message in tables["warnings"]["message"]:
        print(f"warning: {message}", file=sys.stderr)
    print(f"wrote schedule.csv, marginal_prices.csv, summary.json and report.html in {shared['out']}", file=sys.stderr)


def _backtest(arguments: argparse.Namespace) -> None:
    shared = _shared(arguments, "backtest", "days", "workers")
    _print(repro.backtest(arguments.site, **shared), shared["out"], with_warnings=False)


def _simulate(arguments: argparse.Namespace) -> None:
    shared = _shared(arguments, "simulation", "first_day", "last_day")
    _print(repro.simulate(arguments.site, **shared), shared["out"])


def _sweep(arguments: argparse.Namespace) -> None:
    from repro.inputs.config import parse_yaml

    if len(texts := pairs("--vary", arguments.vary)) < len(arguments.vary):
        raise InputError("--vary names a key twice; give all its values at once, such as 0,50,100")
    values = {
        key: parse_yaml(f"[{text.strip('[]').replace(',', ', ')}]", f"--vary {key}") for key, text in texts.items()
    }
    shared = _shared(arguments, "sweep", "first_day", "last_day", "annuity", "workers")
    _print(repro.sweep(arguments.site, values, **shared), shared["out"])


def _shared(arguments: argparse.Namespace, folder: str, *flags: str) -> dict[str, Any]:
    """Return `out`, `overrides` and these flags as keywords. A value of --set is read as it would be in site.yaml."""
    from repro.inputs.config import parse_yaml

    overrides = {key: parse_yaml(text, f"--set {key}") for key, text in pairs("--set", arguments.set).items()}
    out = arguments.out or arguments.site.parent / "runs" / folder
    return {"out": out, "overrides": overrides} | {flag: getattr(arguments, flag) for flag in flags}


def _print(result: Any, out: Path, *, with_warnings: bool = True) -> None:
    """A backtest has already logged its warnings, before its long run."""
    report = result.report
    counts = report.overview.select_dtypes("Int64").astype("string").fillna("")
    print(
        report.headline,
        report.overview.assign(**counts).to_string(index=False, na_rep="", float_format="{:z.2f}".format),
        sep="\n\n",
    )
    for warning in report.warnings if with_warnings else ():
        print(f"warning: {warning}", file=sys.stderr)
    print(f"wrote {', '.join(f'{name}.csv' for name in result)} and report.html in {out}", file=sys.stderr)
