"""The `repro` command."""

import argparse
import shutil
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from repro import run_experiment
from repro.cli.arguments import pairs
from repro.cli.exits import plain_errors
from repro.cli.review_commands import add_review_commands
from repro.cli.site_commands import add_site_commands
from repro.pipeline.study import find_study


def main(argv: Sequence[str] | None = None) -> None:
    """Run the command that `argv` asks for."""
    arguments = _parser().parse_args(argv)
    with plain_errors():
        arguments.command(arguments)
        sys.stdout.flush()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="repro",
        description="Rerun experiments, or use the methods on your own plant. `snakemake all` runs everything.",
        epilog="Exit codes: 0 done, 1 a failed write, audit or verification, 2 bad input, "
        "3 infeasible or no solution within the limits.",
    )
    parser.add_argument("--version", action="version", version=f"repro {version('chp-microgrid-repro')}")
    commands = parser.add_subparsers(required=True, title="commands")
    listing = commands.add_parser("list", help="list the experiments, or a study's keys with their values and units")
    listing.add_argument("study", nargs="?", metavar="STUDY", help="show this study's keys")
    listing.add_argument("experiment", nargs="?", metavar="EXPERIMENT", help="show only the keys that it uses")
    listing.set_defaults(command=_list)
    run = commands.add_parser("run", help="solve one experiment and write its tables", allow_abbrev=False)
    run.add_argument("study", metavar="STUDY")
    run.add_argument("experiment", metavar="EXPERIMENT")
    run.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a key of config/STUDY.yaml for this run; KEY may be section.key; may be repeated",
    )
    run.add_argument("--out", type=Path, metavar="DIR", help="where EXPERIMENT.csv goes (default: runs/STUDY)")
    run.set_defaults(command=_run)
    add_review_commands(commands)
    add_site_commands(commands)
    return parser


def _list(arguments: argparse.Namespace) -> None:
    from repro.cli.listing import list_keys, list_studies

    print(list_studies() if arguments.study is None else list_keys(arguments.study, arguments.experiment, _width()))


def _run(arguments: argparse.Namespace) -> None:
    from repro.cli.display import readable

    overrides = pairs("--set", arguments.set)
    out = arguments.out or Path("runs", arguments.study)
    tables = run_experiment(arguments.study, arguments.experiment, overrides, out=out)
    uses = find_study(arguments.study).experiment(arguments.experiment).uses
    for key in overrides:
        if key.partition(".")[0] not in uses:
            print(f"note: {arguments.experiment} does not depend on {key}", file=sys.stderr)
    for name in tables:
        print(f"wrote {out / name}.csv", file=sys.stderr)
    shown = [tables[name] for name in (arguments.experiment, f"{arguments.experiment}_results") if name in tables]
    print(*(readable(table, _width()) for table in shown), sep="\n\n")
    print("docs/results.md explains the columns, and gives each study's currency.", file=sys.stderr)


def _width() -> int:
    return shutil.get_terminal_size((120, 24)).columns
