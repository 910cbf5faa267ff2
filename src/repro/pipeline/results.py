"""A study's tables, figures, verdicts and prose for one config: for its notebook, a rerun or the docs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from repro.errors import InputError, suggest
from repro.files import shipped
from repro.inputs import frames
from repro.pipeline.exhibits import CONFIG, Exhibit, exhibits_of
from repro.pipeline.experiments import Output, compute, stored, stored_extended
from repro.pipeline.origin import inputs_fingerprint
from repro.pipeline.study import Experiment, StandInConfig, StudyConfig
from repro.pipeline.workspace import Workspace
from repro.reporting import prose
from repro.reporting.claims import Claim
from repro.reporting.findings import Finding
from repro.reporting.predictions import predictions_table, with_roles
from repro.reporting.share_figure import holds_shares
from repro.reporting.shares import shares
from repro.reporting.spreadsheets import from_csv
from repro.reporting.style import VERMILION, caption, retitled
from repro.reporting.summaries import on_sets
from repro.reporting.verdicts import judge, ungraded


class Results:
    """Everything is made when it is first asked for. An experiment is reused if it is stored and still matches."""

    def __init__(self, workspace: Workspace, config: StudyConfig) -> None:
        self.workspace, self.config, self.exhibits = workspace, config, exhibits_of(workspace.study)
        self.owners = {name: owner for owner in workspace.study.experiments for name in owner.tables}
        self.tables: dict[str, pd.DataFrame] = {}
        self.stale: dict[str, list[str]] = {}
        """The long experiments that are used as stored, with the parts of their origin that have changed."""
        self._figures: dict[str, Figure] = {}

    @cached_property
    def changed(self) -> list[str]:
        """What differs from the published run, as in `distance = 0.05`. If anything does, nothing is graded."""
        configured = dict(_settings(self.workspace.load_config().model_dump()))
        own = _settings(self.config.model_dump())
        changes = [f"{key} = {_in_words(value)}" for key, value in own if (key, value) not in configured.items()]
        edited = self.workspace.study.graded_on not in ("", inputs_fingerprint(replace(self.workspace, scale="full")))
        return changes + [f"config/{self.workspace.config_file.name} or its data"] * edited

    @property
    def as_published(self) -> bool:
        """Whether this is the run for which the study's prose was written."""
        return self.workspace.scale == "full" and not self.changed

    def result(self, name: str) -> pd.DataFrame:
        """Return a table: of an experiment, of an exhibit, or `claims`, `findings` or `predictions`."""
        if name in self.tables:
            return self.tables[name]
        if name in self.owners:
            output = self.output(self.owners[name])
            self.tables |= {table: output.table(table) for table in self.owners[name].tables}
        elif name in self.exhibits.tables:
            self.tables[name] = self._made(self.exhibits.tables[name])
        elif name in self.workspace.study.tables:
            self.tables[name] = ungraded(self._verdicts[name]) if self.changed else self._verdicts[name]
        else:
            known = [*self.owners, *self.workspace.study.tables]
            raise InputError(f"no experiment makes the table {name}; {suggest(name, known)}")
        return self.tables[name]

    def output(self, experiment: Experiment) -> Output:
        """Return an experiment's files. Unless it is `on_demand`, they are the stored ones."""
        arguments = (self.workspace, experiment, self.config)
        if experiment.on_demand:
            return stored(*arguments) or compute(*arguments)
        output, moved = stored_extended(*arguments)
        self.stale |= {experiment.name: moved} if moved else {}
        return output

    def figure(self, name: str) -> Figure:
        """Return a figure. Its title names whatever differs from the published run."""
        if name not in self._figures:
            if name == "plausible":
                figure, tables = holds_shares(self._verdicts["findings"]), {name}
            else:
                figure, tables = self._made(exhibit := self.exhibits.figures[name]), self.exhibits.rests_on(exhibit)
            self._figures[name] = self._marked(figure, [self.owners[table] for table in sorted(tables)])
        return self._figures[name]

    def text(self, name: str) -> str:
        """Return a passage of the study's `text/`, or nothing if it has none of that name."""
        folder, study = self.workspace.study.folder / "text", self.workspace.study
        values = {
            "result": self.result,
            "config": self.config,
            "module": lambda module: import_module(f"{study.package}.{module}"),
            "verdict": lambda finding: self.result("findings").set_index("finding").at[finding, "verdict"],
            "on_sets": lambda finding: on_sets(self.result("findings"), finding),
            "figure": self.picture,
        }
        return prose.passage(folder, name, values) if name in prose.passages(folder) else ""

    def picture(self, name: str) -> str:
        """Return a figure as the audit page shows it, in Markdown."""
        return f"![{caption(self.figure(name))}](../../{self.workspace.figure_file(name).as_posix()})"

    @cached_property
    def judged(self) -> tuple[Sequence[Claim], Sequence[Finding]]:
        """The claims, and the findings that group them."""
        claims, findings = self.exhibits.judge(self.config, self.result)
        return claims if self.exhibits.split is None else with_roles(claims, self.exhibits.split), findings

    @cached_property
    def _verdicts(self) -> dict[str, pd.DataFrame]:
        (claims, findings), split = self.judged, self.exhibits.split
        on_stand_ins = isinstance(self.config, StandInConfig)
        tried = shares(self.result("plausible"), self.result("plausible_draws"), findings) if on_stand_ins else {}
        tables = dict(zip(("claims", "findings"), judge(claims, findings, tried), strict=True))
        return tables | ({} if split is None else {"predictions": predictions_table(claims, split)})

    def _made(self, exhibit: Exhibit) -> Any:
        sources = (self.config if name == CONFIG else self.result(name) for name in exhibit.sources)
        return exhibit.make(*sources, **exhibit.options)

    def _marked(self, figure: Figure, experiments: Sequence[Experiment]) -> Figure:
        if not self.changed:
            return figure
        stale = ", ".join(sorted(self.stale.keys() & {experiment.name for experiment in experiments}))
        changes = [*self.changed, *["scale = quick"] * (self.workspace.scale == "quick")]
        remark = f"Changed: {', '.join(changes)}" + f", but not in the stored run of {stale}" * bool(stale)
        return retitled(figure, f"{remark}\n{figure.get_suptitle()}", VERMILION)


class Published(Results):
    """The results as they are stored, whatever made them. Nothing is solved."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, workspace.load_config())
        self.changed = []

    def result(self, name: str) -> pd.DataFrame:
        """Return a stored table. A name with a slash is that of a table in another folder of results/."""
        place = Path("results", f"{name}.csv") if "/" in name else self.workspace.table_file(name)
        for root in (self.workspace.root, shipped()):
            if (root / place).is_file():
                return from_csv((root / place).read_bytes())
        raise InputError(f"{self.workspace.root / place} is missing")


def _settings(section: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in section.items():
        yield from _settings(value, f"{prefix}{key}.") if isinstance(value, dict) else [(f"{prefix}{key}", value)]


def _in_words(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_in_words, value))}]"
    return (
        frames.shown(value) if isinstance(value, Path) else f"{value:.12g}" if isinstance(value, float) else str(value)
    )
