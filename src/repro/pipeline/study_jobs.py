"""The jobs of one study: its experiments, their shards, and its notebook."""

from dataclasses import replace
from pathlib import Path

from repro.pipeline.experiments import compute, compute_shard, gather, provenance_name, stored
from repro.pipeline.job import Job, Resources
from repro.pipeline.origin import Origin, experiment_origin, notebook_origin
from repro.pipeline.study import Experiment, StudyConfig
from repro.pipeline.workspace import Workspace, open_workspace
from repro.reporting.provenance import provenance

EXHIBITS_PROVENANCE = "exhibits.provenance.json"
LONG = {"benchmarks": Resources(mem_mb=8000, minutes=120), "extended": Resources(minutes=30)}


class StudyJob(Job):
    """A job on one study's config."""

    def __init__(self, workspace: Workspace, config: StudyConfig, name: str) -> None:
        self.workspace, self.config, self.name = workspace, config, name
        self.root, self.scale, self.group = workspace.root, workspace.scale, workspace.study.name
        self.resources = Resources(threads=config.solver.threads)


class ShardJob(StudyJob):
    """Solves one shard of an experiment, and leaves its rows in the ignored folder."""

    def __init__(self, workspace: Workspace, config: StudyConfig, experiment: Experiment, index: int) -> None:
        super().__init__(workspace, config, f"{experiment.name}_shard_{index + 1}")
        self._task, self._index = (workspace, experiment, config), index
        self.target, self.resources = experiment.target, replace(self.resources, minutes=20)

    @property
    def outputs(self) -> list[Path]:
        """Its rows."""
        return [self._scratch_file("shards", ".json")]

    def origin(self) -> Origin:
        """Return everything that determines the outputs."""
        return experiment_origin(*self._task)

    def produce(self) -> dict[Path, bytes]:
        """Compute the shard."""
        return {self.outputs[0]: compute_shard(*self._task, self._index)}


class ExperimentJob(StudyJob):
    """Solves one experiment, or joins its shards. It never reuses a stored result.

    At the quick scale it has no shards, since starting them would take longer than their work.
    """

    def __init__(self, workspace: Workspace, config: StudyConfig, experiment: Experiment) -> None:
        super().__init__(workspace, config, experiment.name)
        self.experiment, self.target, self._task = experiment, experiment.target, (workspace, experiment, config)
        count = experiment.shards if experiment.shards > 1 and workspace.scale == "full" else 0
        self.shards = [ShardJob(workspace, config, experiment, index) for index in range(count)]
        self.resources = Resources(minutes=5) if count else LONG.get(self.target, self.resources)
        if experiment.follows_parameters and stored(*self._task) is None:
            self.target = "all"

    @property
    def inputs(self) -> list[Path]:
        """The marker, and the rows of its shards."""
        return [self.marker, *(path for shard in self.shards for path in shard.outputs)]

    @property
    def outputs(self) -> list[Path]:
        """Its tables and their provenance."""
        names = [*(f"{table}.csv" for table in self.experiment.tables), provenance_name(self.experiment)]
        return [(self.workspace.results / name).relative_to(self.root) for name in names]

    def origin(self) -> Origin:
        """Return everything that determines the outputs."""
        return experiment_origin(*self._task)

    def produce(self) -> dict[Path, bytes]:
        """Compute the experiment."""
        shards = [(self.root / path).read_bytes() for path in self.inputs[1:]]
        outcome = gather(*self._task, shards) if shards else compute(*self._task)
        return dict(zip(self.outputs, outcome.files.values(), strict=True))


class NotebookJob(StudyJob):
    """Executes a study's notebook, which draws its figures and writes its tables and its audit."""

    @property
    def exhibits(self) -> list[Path]:
        """The files that the notebook must write, below its output folder."""
        study = self.workspace.study
        figures, tables = map(self.workspace.figure_file, study.figures), map(self.workspace.table_file, study.tables)
        return [*figures, *tables, self.workspace.audit_file]

    @property
    def inputs(self) -> list[Path]:
        """The marker, and the outputs of the study's experiments in `all`."""
        jobs = _experiment_jobs(self.workspace, self.config)
        return [self.marker, *(path for job in jobs if job.target == "all" for path in job.outputs)]

    @property
    def outputs(self) -> list[Path]:
        """The exhibits, the executed notebook and the exhibits' provenance."""
        published = self.workspace.published
        paths = [
            *(published / exhibit for exhibit in self.exhibits),
            published / "notebooks" / "executed" / self.workspace.notebook.name,
            self.workspace.results / EXHIBITS_PROVENANCE,
        ]
        return [path.relative_to(self.root) for path in paths]

    def origin(self) -> Origin:
        """Return everything that determines the outputs."""
        return notebook_origin(self.workspace, self.config)

    def produce(self) -> dict[Path, bytes]:
        """Run papermill."""
        from repro.pipeline.notebook import execute_notebook  # planning need not load Jupyter

        origin = self.origin()
        executed, exhibits = execute_notebook(self.workspace, self.exhibits)
        contents = [*exhibits.values(), executed, provenance(origin, exhibits, study=self.group)]
        return dict(zip(self.outputs, contents, strict=True))


def study_jobs(study_name: str, scale: str) -> list[StudyJob]:
    """Return a study's jobs, after validating its config and input files."""
    workspace = open_workspace(study_name, scale)
    config = workspace.load_config()
    jobs = [job for whole in _experiment_jobs(workspace, config) for job in [*whole.shards, whole]]
    return [*jobs, NotebookJob(workspace, config, "notebook")]


def _experiment_jobs(workspace: Workspace, config: StudyConfig) -> list[ExperimentJob]:
    return [ExperimentJob(workspace, config, experiment) for experiment in workspace.study.experiments]
