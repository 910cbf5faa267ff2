"""The job that executes the notebook `own_model`, which belongs to no study."""

from importlib.util import find_spec
from pathlib import Path

from repro.files import digest, shipped
from repro.pipeline.job import Job
from repro.pipeline.origin import Origin, source_origin
from repro.pipeline.parameters import refuse_saved_parameters
from repro.pipeline.workspace import Workspace
from repro.reader.cells.text import read_bytes
from repro.reporting.provenance import COMPUTING, DRAWING, versions

EXAMPLE = "own_model"
FULL = {"scenarios": 30, "fresh_days": 1000, "spread": 0.15, "budget": 2, "seed": 1}
QUICK = {"scenarios": 5, "fresh_days": 50, "budget": 1}


class ExampleJob(Job):
    """Executes the notebook. `workspace` may belong to any study: the job takes only its root and its scale."""

    group, name = EXAMPLE, "notebook"

    def __init__(self, workspace: Workspace) -> None:
        self.root, self.scale, self._workspace = workspace.root, workspace.scale, workspace
        self._source = self.root / "notebooks" / f"{EXAMPLE}.ipynb"

    @property
    def can_run(self) -> bool:
        """Whether the notebook exists and its optional dependency, oemof.solph, is installed."""
        return self._source.is_file() and bool(find_spec("oemof") and find_spec("oemof.solph"))

    @property
    def outputs(self) -> list[Path]:
        """The executed notebook."""
        return [self._workspace.published.relative_to(self.root) / "notebooks" / "executed" / self._source.name]

    def origin(self) -> Origin:
        """Return everything that determines the executed notebook."""
        return {
            "inputs": {"day": digest(read_bytes(shipped() / "data" / "comparison" / "day.csv"))},
            "versions": versions((*COMPUTING, *DRAWING, "oemof.solph")),
            **source_origin(self._source, [__name__]),
        }

    def produce(self) -> dict[Path, bytes]:
        """Run papermill."""
        from repro.pipeline.notebook import executed  # planning need not load Jupyter

        refuse_saved_parameters(self._source, FULL)
        staging = self._workspace.scratch / "staging" / EXAMPLE
        parameters = QUICK if self.scale == "quick" else {}
        staging.mkdir(parents=True, exist_ok=True)
        return {self.outputs[0]: executed(self._source, staging, parameters, self.root)}
