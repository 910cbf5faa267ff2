"""What a notebook works with: its config, its experiments' tables, and a way to show and save exhibits."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import HTML, Image, Markdown, display
from matplotlib.figure import Figure

from repro.errors import InputError
from repro.files import write_atomically
from repro.inputs.config import parse_value
from repro.pipeline.audit import as_far_as_true, audit_page
from repro.pipeline.experiments import Output
from repro.pipeline.lesson import Control, Summary
from repro.pipeline.parameters import RESERVED, read_parameters
from repro.pipeline.results import Results
from repro.pipeline.study import Experiment, find_study
from repro.pipeline.workspace import open_workspace
from repro.reader.cells.text import resolve
from repro.reporting import prose
from repro.reporting.spreadsheets import to_csv
from repro.reporting.style import caption, to_png
from repro.reporting.tables import as_html


class NotebookRun(Results):
    """One run of a study's notebook.

    `scale`, `output_dir` and `overrides` aside, each parameter is a config key, and None keeps its value.
    Files are written only if there is an `output_dir`. Paths are relative to the compendium's root.
    """

    def __init__(self, study_name: str, parameters: Mapping[str, Any]) -> None:
        workspace = open_workspace(study_name, parameters.get("scale", "full"))
        keys = workspace.study.config.model_fields
        overrides = parse_value("overrides", parameters.get("overrides")) or {}
        if not isinstance(overrides, Mapping):
            raise InputError(f"overrides should map config keys to values, and is {overrides!r}")
        given = {name: value for name, value in parameters.items() if name in keys and value is not None}
        super().__init__(workspace, workspace.load_config({**overrides, **given}))
        folder = parse_value("output_dir", parameters.get("output_dir"))
        self.output_dir = None if folder is None else resolve(workspace.root, str(folder))
        self.controls: list[Control] = []
        self._pictures: dict[str, bytes] = {}

    def output(self, experiment: Experiment) -> Output:
        """Return an experiment's files, and save those that follow the parameters."""
        output = super().output(experiment)
        if experiment.name in self.stale:
            say(
                f"**The stored table `{experiment.name}` is stale:** this run differs in its "
                f"{', '.join(self.stale[experiment.name])}. `snakemake extended` renews it."
            )
        if self.output_dir is not None and experiment.on_demand:
            output.write(self.output_dir / self.workspace.table_file(experiment.name).parent)
        return output

    def draw(self, name: str) -> None:
        """Show a figure, and what the study's text says of it."""
        picture = Image(self._png(name), alt=caption(self.figure(name)))
        display(picture, metadata={"exhibit": name})
        self._comment(name)

    def table(self, name: str, columns: str = "", rows: str = "", decimals: int | None = None) -> None:
        """Show a table under its message: the `columns` that are named, apart by spaces, and the `rows` of a query."""
        table = self.result(name).query(rows) if rows else self.result(name)
        self._comment(name)
        display(HTML(as_html(table[columns.split() or list(table)], decimals)), metadata={"exhibit": name})

    def explore(self, name: str, draw: Callable[[Any], Figure], label: str, values: Sequence[Any], start: Any) -> None:
        """Show a figure under a slider that draws it again for each of `values`, and save the one for `start`."""
        self.controls.append(control := Control(draw, label, values, start))
        self._pictures[name] = control.png

    def finish(self) -> None:
        """Point to the audit. With an `output_dir`, write it, and every figure and table, shown or not."""
        if self.output_dir is not None:
            study, workspace = self.workspace.study, self.workspace
            for experiment in (each for each in study.experiments if each.on_demand):
                self.result(experiment.name)
            files = {workspace.table_file(name): to_csv(self.result(name)) for name in study.tables}
            files |= {workspace.figure_file(name): self._png(name) for name in study.figures}
            files[workspace.audit_file] = audit_page(self).encode()
            write_atomically({self.output_dir / path: content for path, content in files.items()})
        say(prose.render("closing.md", audit=self.audit_link))

    @property
    def audit_link(self) -> str:
        """The path from the notebook to the published audit. A run in the root is for notebooks/executed/."""
        root = self.workspace.root
        folder = root / "notebooks" / "executed" if Path.cwd() == root else Path.cwd()
        return Path(os.path.relpath(root / self.workspace.audit_file, folder)).as_posix()

    def _png(self, name: str) -> bytes:
        if name not in self._pictures:
            self._pictures[name] = to_png(self.figure(name))
        return self._pictures[name]

    def _comment(self, name: str) -> None:
        if text := as_far_as_true(self, name):
            display(Markdown(text), metadata={"exhibit": name})


def start(study_name: str, answer: Summary) -> NotebookRun:
    """Begin the running notebook's work, with the parameters that it was given, and fill in its answer."""
    run = NotebookRun(study_name, read_parameters(RESERVED, find_study(study_name).config.model_fields))
    answer.fill(prose.render("answer.md", run=run, answer=as_far_as_true(run, "answer")))
    return run


def say(text: str) -> None:
    """Show Markdown prose, so that the numbers in it can be computed."""
    display(Markdown(inspect.cleandoc(text)))


def show(table: pd.DataFrame, decimals: int = 2) -> None:
    """Show all of a table, without its index."""
    display(HTML(as_html(table, decimals)))
