"""The commands for a reviewer: `verify` and `reproduce`."""

import argparse
import subprocess
import sys
from pathlib import Path
from typing import Any

from repro.cli.arguments import pairs
from repro.cli.contents import DOWNLOADED, LAID_OUT
from repro.errors import InputError
from repro.files import check_folder, shipped, write_atomically
from repro.workers import cores, in_turn


def add_review_commands(commands: Any) -> None:
    """Add the parsers."""
    verify = commands.add_parser("verify", help="recompute experiments, and compare them with the stored results")
    verify.add_argument("studies", nargs="*", metavar="STUDY[/EXPERIMENT]", help="default: all of `snakemake all`")
    verify.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="such as solver.name=scip")
    verify.set_defaults(command=_verify)
    reproduce = commands.add_parser("reproduce", help="lay the compendium out in a folder, and run it")
    reproduce.add_argument("folder", type=Path, metavar="DIR")
    reproduce.add_argument("targets", nargs="*", metavar="TARGET", help="a Snakemake target (default: all)")
    reproduce.add_argument("--scale", choices=["full", "quick"], default="full")
    reproduce.set_defaults(command=_reproduce)
    for parser in (verify, reproduce):
        parser.add_argument("--cores", type=int, default=cores(), help="default: all")


def _verify(arguments: argparse.Namespace) -> None:
    from repro.pipeline.study import find_study, study_names
    from repro.pipeline.verification import verify
    from repro.pipeline.workspace import open_workspace

    overrides = pairs("--set", arguments.set)
    tasks: list[tuple[str, str, dict[str, str]]] = []
    for chosen in arguments.studies or study_names():
        name, _, one = chosen.partition("/")
        if tasks and name in (each.name for each in find_study(tasks[-1][0]).experiments):
            raise InputError(f"there is no study {name}; for that experiment, write {tasks[-1][0]}/{name}")
        study = find_study(name)
        open_workspace(name).load_config(overrides)
        experiments = [study.experiment(one)] if one else [each for each in study.experiments if each.on_demand]
        tasks += [(name, experiment.name, overrides) for experiment in experiments]
    moved = 0
    for (name, experiment, _), lines in zip(tasks, in_turn(verify, tasks, arguments.cores), strict=True):
        print(f"{'MOVED' if lines else 'same '} {name}/{experiment}", *lines, sep="\n      ", flush=True)
        moved += bool(lines)
    print(f"{len(tasks) - moved} of {len(tasks)} experiments agree with the stored results")
    if moved:
        sys.exit(1)


def _reproduce(arguments: argparse.Namespace) -> None:
    """Files that the folder already has are kept, so that a second call resumes and keeps the user's edits."""
    check_folder(folder := arguments.folder)
    sources = [path for pattern in LAID_OUT for path in shipped().glob(pattern) if path.is_file()]
    sources = [path for path in sources if not path.is_relative_to(shipped() / DOWNLOADED)]
    files = {folder / path.relative_to(shipped()): path.read_bytes() for path in sources}
    for path in (path for path, content in files.items() if path.is_file() and path.read_bytes() != content):
        print(f"note: keeping {path}, which differs from this release's", file=sys.stderr)
    write_atomically({path: content for path, content in files.items() if not path.exists()})
    options = ["--cores", str(arguments.cores), "--config", f"scale={arguments.scale}"]
    if code := subprocess.call(
        [sys.executable, "-m", "snakemake", *(arguments.targets or ["all"]), *options], cwd=folder
    ):
        sys.exit(code)
