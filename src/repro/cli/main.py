"""The `repro` command."""

import argparse
import atexit
import gc
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from repro.cli.arguments import width
from repro.cli.exits import plain_errors
from repro.schema import Strict
from repro.workers import tune_process


def main(argv: Sequence[str] | None = None) -> None:
    """Run the command that `argv` asks for."""
    if argv is None:
        _start_quickly()
    arguments = _parser().parse_args(argv)
    with plain_errors():
        arguments.command(arguments)
        sys.stdout.flush()


def _start_quickly() -> None:
    """Set up the command's own process. Most of the time of `repro schedule` would otherwise go into starting it."""
    tune_process()
    atexit.register(gc.freeze)  # the last collection would visit every object, only to free what the system frees
    if sys.argv[1:2] == ["schedule"]:
        gc.disable()
        Strict.model_config["use_attribute_docstrings"] = False  # pydantic parses the source to find them


def _parser() -> argparse.ArgumentParser:
    from repro.cli.review_commands import add_review_commands
    from repro.cli.site_commands import add_site_commands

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
    run = commands.add_parser("run", help="rerun one experiment or exhibit, beside the stored one", allow_abbrev=False)
    run.add_argument("study", metavar="STUDY")
    run.add_argument("experiment", metavar="EXPERIMENT", help="or an exhibit, such as fig_4 or table_2_6")
    run.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a key of config/STUDY.yaml for this run; KEY may be section.key; may be repeated",
    )
    run.add_argument("--out", type=Path, metavar="DIR", help="where the tables and figures go (default: runs/STUDY)")
    run.set_defaults(command=_run)
    add_review_commands(commands)
    add_site_commands(commands)
    return parser


def _list(arguments: argparse.Namespace) -> None:
    from repro.cli.listing import list_keys, list_studies

    print(list_studies() if arguments.study is None else list_keys(arguments.study, arguments.experiment, width()))


def _run(arguments: argparse.Namespace) -> None:
    from repro.cli.run_command import run

    run(arguments)
