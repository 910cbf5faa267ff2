"""The jobs that execute the notebooks `own_model` and `own_plant`, which belong to no study."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from repro.files import digest, shipped
from repro.pipeline.job import Job
from repro.pipeline.origin import Origin, source_origin
from repro.pipeline.parameters import refuse_saved_parameters
from repro.pipeline.workspace import Workspace
from repro.reader.cells.text import read_bytes
from repro.reporting.provenance import COMPUTING, DRAWING, versions


class Example(NamedTuple):
    """A notebook's parameters at each scale, and the optional modules that it needs, each after its package."""

    full: dict[str, Any]
    quick: dict[str, Any]
    needs: tuple[str, ...] = ()


EXAMPLES = {
    "own_model": Example(
        {"scenarios": 30, "fresh_days": 1000, "spread": 0.15, "budget": 2, "seed": 1},
        {"scenarios": 5, "fresh_days": 50, "budget": 1},
        ("oemof", "oemof.solph"),
    ),
    "own_plant": Example({"days": 365}, {"days": 7}),
}


class ExampleJob(Job):
    """Executes the notebook. `workspace` may belong to any study: the job takes only its root and its scale."""

    name = "notebook"

    def __init__(self, group: str, workspace: Workspace) -> None:
        self.group, self._example = group, EXAMPLES[group]
        self.root, self.scale, self._workspace = workspace.root, workspace.scale, workspace
        self._source = self.root / "notebooks" / f"{group}.ipynb"

    @property
    def can_run(self) -> bool:
        """Whether the notebook exists and what it needs is installed."""
        return self._source.is_file() and all(map(find_spec, self._example.needs))

    @property
    def outputs(self) -> list[Path]:
        """The executed notebook."""
        return [self._workspace.published.relative_to(self.root) / "notebooks" / "executed" / self._source.name]

    def origin(self) -> Origin:
        """Return everything that determines the executed notebook."""
        return {
            "inputs": {"day": digest(read_bytes(shipped() / "data" / "comparison" / "day.csv"))},
            "versions": versions((*COMPUTING, *DRAWING, *self._example.needs[-1:])),
            **source_origin(self._source, [__name__]),
        }

    def produce(self) -> dict[Path, bytes]:
        """Run papermill."""
        from repro.pipeline.notebook import executed  # planning need not load Jupyter

        refuse_saved_parameters(self._source, self._example.full)
        staging = self._workspace.scratch / "staging" / self.group
        parameters = self._example.quick if self.scale == "quick" else {}
        staging.mkdir(parents=True, exist_ok=True)
        return {self.outputs[0]: executed(self._source, staging, parameters, self.root)}
