"""What a notebook works with: its config, its experiments' tables, and a way to show and save exhibits."""

import html
import inspect
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import HTML, Image, Markdown, display
from matplotlib.figure import Figure

from repro.errors import InputError, suggest
from repro.files import write_atomically
from repro.inputs.config import parse_value
from repro.inputs.split import Role, Split
from repro.pipeline.experiments import Output, compute, stored, stored_extended
from repro.pipeline.lesson import Control
from repro.pipeline.parameters import RESERVED, read_parameters
from repro.pipeline.plausible import LEEWAY
from repro.pipeline.study import StandInConfig, find_study
from repro.pipeline.workspace import open_workspace
from repro.reader.cells.text import resolve
from repro.reporting.claims import Claim
from repro.reporting.findings import Evidence, Finding
from repro.reporting.predictions import describe_fit, describe_role, predictions_table, with_roles
from repro.reporting.share_figure import holds_shares
from repro.reporting.shares import shares
from repro.reporting.spreadsheets import to_csv
from repro.reporting.style import to_png
from repro.reporting.summaries import conclusion, describe_counts, describe_draws, proofs
from repro.reporting.verdicts import judge


class NotebookRun:
    """One run of a study's notebook.

    `scale`, `output_dir` and `overrides` aside, each parameter is a config key, and None keeps its value.
    Files are written only if there is an `output_dir`. Paths are relative to the compendium's root.
    """

    def __init__(self, study_name: str, parameters: Mapping[str, Any]) -> None:
        self.workspace = open_workspace(study_name, parameters.get("scale", "full"))
        keys = self.workspace.study.config.model_fields
        overrides = parse_value("overrides", parameters.get("overrides")) or {}
        if not isinstance(overrides, Mapping):
            raise InputError(f"overrides should map config keys to values, and is {overrides!r}")
        given = {name: value for name, value in parameters.items() if name in keys and value is not None}
        self.config = self.workspace.load_config({**overrides, **given})
        published = self.workspace.load_config()
        self.changed = [key for key, value in self.config if value != getattr(published, key)]
        folder = parse_value("output_dir", parameters.get("output_dir"))
        self.output_dir = None if folder is None else resolve(self.workspace.root, str(folder))
        self.controls: list[Control] = []
        self._outcomes: dict[str, Output] = {}

    def result(self, table: str) -> pd.DataFrame:
        """Return an experiment's table: the stored one if config, data and code match, else a fresh one.

        An experiment of `extended` is never computed here. If its stored table does not match, the notebook says so.
        """
        owners = {name: owner for owner in self.workspace.study.experiments for name in owner.tables}
        if table not in owners:
            raise InputError(f"no experiment makes the table {table}; {suggest(table, owners)}")
        experiment = owners[table]
        arguments = (self.workspace, experiment, self.config)
        if experiment.name not in self._outcomes and experiment.target == "extended":
            self._outcomes[experiment.name], moved = stored_extended(*arguments)
            if moved:
                say(
                    f"**The stored table `{experiment.name}` is stale:** this run differs in its {', '.join(moved)}. "
                    "It is shown as it was stored, so what is said of it below may not hold for this run. "
                    f"`snakemake extended` renews it, and `repro run {self.workspace.study.name} {experiment.name} "
                    "--set KEY=VALUE` computes it for other parameters."
                )
        if experiment.name not in self._outcomes:
            self._outcomes[experiment.name] = outcome = stored(*arguments) or compute(*arguments)
            if self.output_dir is not None:
                outcome.write(self.output_dir / self.workspace.table_file(table).parent)
        return self._outcomes[experiment.name].table(table)

    def figure(self, name: str, figure: Figure) -> None:
        """Show a figure, and save it under `name`."""
        png = to_png(figure)
        self._save(self.workspace.figure_file(name), png)
        display(Image(png, alt=figure.get_suptitle()))

    def explore(self, name: str, draw: Callable[[Any], Figure], label: str, values: Sequence[Any], start: Any) -> None:
        """Show a figure under a slider that draws it again for each of `values`, and save the one for `start`."""
        control = Control(draw, label, values, start)
        self.controls.append(control)
        self._save(self.workspace.figure_file(name), control.png)
        display(control)

    def table(self, name: str, table: pd.DataFrame, decimals: int = 2, *, shown: bool = True) -> None:
        """Save a table unrounded under `name`, and show it."""
        self._save(self.workspace.table_file(name), to_csv(table))
        if shown:
            show(table, decimals)

    def unknown_inputs(self) -> pd.DataFrame:
        """Show the inputs that the paper leaves out and what the fit made of them, and return that table."""
        inputs = self.result("fit")
        show(inputs[["input", "meaning", "plausible", "role", "value", "identified"]])
        say(describe_fit(inputs, self.workspace.study.name))
        return inputs

    def predictions(self, claims: Sequence[Claim], split: Split) -> None:
        """Save and show the paper against ours for each claim on stand-ins: the fitted ones, and then the predicted."""
        table = predictions_table(claims, split)
        self._save(self.workspace.table_file("predictions"), to_csv(table))
        for role, rows in table.groupby("role", sort=False):
            say(describe_role(Role(role), rows))
            seen = ["seen"] if role == Role.PREDICTED else []
            show(rows[["claim", "paper", "ours", "verdict", *seen]])

    def verdicts(
        self, claims: Sequence[Claim], findings: Sequence[Finding], split: Split | None = None
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Save and return the tables of claims and of findings. A study on stand-ins also shows its plausible sets."""
        claims = claims if split is None else with_roles(claims, split)
        on_stand_ins = isinstance(self.config, StandInConfig)
        tried = shares(self.result("plausible"), self.result("plausible_draws"), findings) if on_stand_ins else {}
        tables = judge(claims, findings, tried, changed=bool(self.changed))
        for name, table in zip(("claims", "findings"), tables, strict=True):
            self.table(name, table, shown=False)
        if on_stand_ins:
            _, with_shares = judge(claims, findings, tried) if self.changed else tables
            say(describe_draws(self.result("plausible_draws"), with_shares, LEEWAY))
            if self.changed:
                say("**The shares belong to the default parameters**, so they decide no verdict of this run.")
            self.figure("plausible", holds_shares(with_shares))
        return tables

    def _save(self, path: Path, content: bytes) -> None:
        if self.output_dir is not None:
            write_atomically({self.output_dir / path: content})


def start(study_name: str) -> NotebookRun:
    """Begin the running notebook's work, with the parameters that it was given."""
    run = NotebookRun(study_name, read_parameters(RESERVED, find_study(study_name).config.model_fields))
    if run.changed:
        say(
            f"**Changed for this run: {', '.join(run.changed)}.** Numbers, figures and verdicts follow the change. "
            "The toy has inputs of its own, and stays as it is."
        )
    return run


def show_findings(findings: pd.DataFrame) -> None:
    """Show whether the main conclusion holds, the findings by their evidence, and the proofs."""
    say(f"Does the paper's main conclusion hold? {conclusion(findings)}\n\n{describe_counts(findings)}")
    say("Where a note refers to a table by name, that table is a CSV file in this study's folder of `results/`.")
    titles = {
        Evidence.MODEL: "**From models.** `holds_share` is the share of the plausible sets on which a finding holds, "
        "and `open_share` the share on which our test cannot tell. `configured_verdict` is the verdict on this "
        "notebook's own inputs alone.",
        Evidence.ARITHMETIC: "**From the printed numbers alone.** Agreement shows only that the paper adds up.",
        Evidence.BY_CONSTRUCTION: "**By construction.** The way that our model and inputs are built decides these, "
        "or keeps us from deciding them. So they are no evidence.",
    }
    for evidence, title in titles.items():
        if len(rows := findings[findings["evidence"] == evidence]):
            tried = bool(rows["sets"].any())
            say(title if tried else title.partition(" `")[0])
            on_sets = ["holds_share", "open_share", "configured_verdict"] if tried else []
            show(rows[["finding", "statement", "verdict", *on_sets, "note"]])
    if proved := proofs(findings):
        say(proved)


def say(text: str) -> None:
    """Show Markdown prose, so that the numbers in it can be computed."""
    display(Markdown(inspect.cleandoc(text)))


def show(table: pd.DataFrame, decimals: int = 2) -> None:
    """Show all of a table, with text on the left and without its index."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return f'<div style="text-align: left">{html.escape(value).replace("$", "<span>$</span>")}</div>'
        if isinstance(value, float):
            return "" if pd.isna(value) else f"{value:z,.{decimals}f}"
        return f"{value:,}" if isinstance(value, int) else str(value)

    def heading(name: str) -> str:
        text = cell(name) if pd.api.types.is_string_dtype(table[name]) else html.escape(str(name))
        return text.replace("_", "_<wbr>")  # lets a long name wrap, so that a wide table fits the page

    display(HTML(table.map(cell).rename(columns=heading).to_html(index=False, escape=False, border=0)))
