"""`repro run`: solve one experiment, draw what rests on it, and set that beside the stored results."""

import argparse
import sys
from pathlib import Path

import pandas as pd

from repro import run_experiment
from repro.cli.arguments import pairs, width
from repro.cli.display import readable
from repro.files import check_folder, check_inputs_survive, write_atomically
from repro.pipeline.rerun import exhibit_file, experiments_behind, files_to_make, stored_against_new
from repro.pipeline.results import Published, Results
from repro.pipeline.workspace import open_workspace

SHOWN_COLUMNS = 3


def run(arguments: argparse.Namespace) -> None:
    """Run the command."""
    overrides, out = pairs("--set", arguments.set), arguments.out or Path("runs", arguments.study)
    workspace, name = open_workspace(arguments.study), arguments.experiment
    experiments, files = experiments_behind(workspace.study, name), list(files_to_make(workspace.study, name))
    results = Results(workspace, workspace.load_config(overrides, relative_to=Path.cwd()))
    check_folder(out)
    for experiment in experiments:
        results.tables |= run_experiment(arguments.study, experiment.name, overrides, out=out)
        for table in experiment.tables:
            _note(f"wrote {out / table}.csv")
        for table in (each for each in experiment.tables if each in (experiment.name, f"{experiment.name}_results")):
            print(_compared(results, table), end="\n\n")
    if not experiments and name in results.exhibits.tables:
        print(_compared(results, name))
    used = {key for experiment in experiments for key in experiment.uses}
    for key in (key for key in overrides if experiments and key.partition(".")[0] not in used):
        _note(f"note: {name} does not depend on {key}")
    inputs = [value for _, value in results.config if isinstance(value, Path)]
    for file in files:
        try:
            check_inputs_survive([out / file], inputs)
            content = exhibit_file(results, file)
        except Exception as error:  # it may need another experiment, which fails on these parameters
            if name not in results.owners:
                raise
            _note(f"note: {file} was not made: {error}")
        else:
            write_atomically({out / file: content})
            _note(f"wrote {out / file}" + ", with the stored figure on its left" * file.endswith(".png"))
    _note("docs/results.md explains the columns, and gives each study's currency.")


def _compared(results: Results, table: str) -> str:
    """Return what moved in a table, or the table itself if nothing did."""
    new = results.result(table)
    try:
        moved: pd.DataFrame = stored_against_new(Published(results.workspace).result(table), new)
    except (OSError, ValueError) as error:
        return f"{readable(new, width())}\n\nThe stored {table}.csv cannot be compared: {error}"
    if moved.empty:
        return f"{readable(new, width())}\n\nThese are the stored results of {table}.csv, times and gaps aside."
    others = [name.removesuffix(" (new)") for name in moved if name.endswith(" (new)")][SHOWN_COLUMNS:]
    shown = readable(moved.iloc[:, : moved.shape[1] - 2 * len(others)], width())
    return f"What moved in {table}.csv:\n\n{shown}" + f"\n\nSo did {', '.join(others)}." * bool(others)


def _note(text: str) -> None:
    print(text, file=sys.stderr)
