"""The jobs that the Snakefile runs: their files, their work, and whether they are due.

Snakemake alone cannot tell when a job is due here: the outputs are committed, so a fresh clone looks finished,
and it does not follow imports. So a finished job leaves a receipt in the ignored build/ folder, and each job
has one marker file as an input. The marker is made new while the receipt is missing or no longer matches the
config, data, code and outputs, and old otherwise.
"""

import os
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from repro.errors import InputError
from repro.files import write_atomically
from repro.pipeline.experiments import compute, compute_shard, gather, provenance_name
from repro.pipeline.origin import Origin, experiment_origin, notebook_origin
from repro.pipeline.study import Experiment, StudyConfig, study_names
from repro.pipeline.workspace import Workspace, open_workspace
from repro.reporting.provenance import provenance, verified_outputs

NOTEBOOK = "notebook"
EXHIBITS_PROVENANCE = "exhibits.provenance.json"


@dataclass(frozen=True)
class Job(ABC):
    """One Snakemake job. Its paths are relative to the root of the compendium."""

    workspace: Workspace
    config: StudyConfig
    name: str

    @property
    @abstractmethod
    def outputs(self) -> list[Path]:
        """The files that it publishes."""

    @abstractmethod
    def origin(self) -> Origin:
        """Return everything that determines the outputs."""

    @abstractmethod
    def produce(self) -> list[bytes]:
        """Do the work, and return the content of each output."""

    @property
    def inputs(self) -> list[Path]:
        """What Snakemake waits for and compares times with."""
        return [self.marker]

    @property
    def is_benchmark(self) -> bool:
        """Whether it must run alone, and only when asked for."""
        return False

    @property
    def marker(self) -> Path:
        """Newer than the outputs exactly when the job is due."""
        return self._scratch_file("due", "")

    @property
    def receipt(self) -> Path:
        """Shows that this working copy made the outputs, and from what."""
        return self._scratch_file("receipts", ".json")

    @property
    def log(self) -> Path:
        """Where the job reports."""
        return self._scratch_file("logs", ".log")

    def run(self) -> None:
        """Produce and publish the outputs, and then the receipt."""
        origin = self.origin()
        files = dict(zip(self.outputs, self.produce(), strict=True))
        receipt = provenance(origin, {path.as_posix(): content for path, content in files.items()})
        files[self.receipt] = receipt
        write_atomically({self.workspace.root / path: content for path, content in files.items()})

    def update_marker(self) -> None:
        """Tell Snakemake whether the job is due."""
        root = self.workspace.root
        marker = root / self.marker
        done = verified_outputs(root / self.receipt, self.origin(), root) is not None
        if not (done and marker.exists()):  # new content too: Snakemake ignores a file that was only touched
            write_atomically({marker: f"{time.time_ns()}\n".encode()})
        if done:
            os.utime(marker, (1, 1))

    def _scratch_file(self, kind: str, suffix: str) -> Path:
        return self._relative(self.workspace.scratch / kind / self.workspace.study.name / f"{self.name}{suffix}")

    def _relative(self, path: Path) -> Path:
        return path.relative_to(self.workspace.root)


@dataclass(frozen=True)
class ShardJob(Job):
    """Solves one shard of an experiment, and leaves its rows in the ignored folder."""

    experiment: Experiment
    index: int

    @property
    def outputs(self) -> list[Path]:
        """Its rows."""
        return [self._scratch_file("shards", ".json")]

    def origin(self) -> Origin:
        """Return everything that determines the outputs."""
        return experiment_origin(self.workspace, self.experiment, self.config)

    def produce(self) -> list[bytes]:
        """Compute the shard."""
        return [compute_shard(self.workspace, self.experiment, self.config, self.index)]


class ExperimentJob(Job):
    """Solves one experiment, or joins its shards. It never reuses a stored result."""

    @property
    def experiment(self) -> Experiment:
        """The experiment of this job's name."""
        return self.workspace.study.experiment(self.name)

    @property
    def shards(self) -> list[Job]:
        """The jobs whose rows it joins; none if it solves the experiment itself."""
        count = self.experiment.shards
        return [
            ShardJob(self.workspace, self.config, f"{self.name}_shard_{index + 1}", self.experiment, index)
            for index in range(count if count > 1 else 0)
        ]

    @property
    def is_benchmark(self) -> bool:
        """Whether it must run alone, and only when asked for."""
        return self.experiment.benchmark

    @property
    def inputs(self) -> list[Path]:
        """The marker, and the rows of its shards."""
        return [self.marker, *(path for shard in self.shards for path in shard.outputs)]

    @property
    def outputs(self) -> list[Path]:
        """Its tables and their provenance."""
        names = [*(f"{table}.csv" for table in self.experiment.tables), provenance_name(self.experiment)]
        return [self._relative(self.workspace.results / name) for name in names]

    def origin(self) -> Origin:
        """Return everything that determines the outputs."""
        return experiment_origin(self.workspace, self.experiment, self.config)

    def produce(self) -> list[bytes]:
        """Compute the experiment."""
        arguments = (self.workspace, self.experiment, self.config)
        shards = [(self.workspace.root / path).read_bytes() for path in self.inputs[1:]]
        return list((gather(*arguments, shards) if shards else compute(*arguments)).files.values())


class NotebookJob(Job):
    """Executes a study's notebook, which draws its figures and writes its tables and claims."""

    @property
    def exhibits(self) -> list[Path]:
        """The files that the notebook must write, below its output folder."""
        study = self.workspace.study
        return [*map(self.workspace.figure_file, study.figures), *map(self.workspace.table_file, study.tables)]

    @property
    def inputs(self) -> list[Path]:
        """The marker, and the outputs of all the study's experiments."""
        jobs = _experiment_jobs(self.workspace, self.config)
        return [self.marker, *(path for job in jobs if not job.is_benchmark for path in job.outputs)]

    @property
    def outputs(self) -> list[Path]:
        """The exhibits, the executed notebook and the exhibits' provenance."""
        published = self.workspace.published
        paths = [
            *(published / exhibit for exhibit in self.exhibits),
            published / "notebooks" / "executed" / self.workspace.notebook.name,
            self.workspace.results / EXHIBITS_PROVENANCE,
        ]
        return [self._relative(path) for path in paths]

    def origin(self) -> Origin:
        """Return everything that determines the outputs."""
        return notebook_origin(self.workspace, self.config)

    def produce(self) -> list[bytes]:
        """Run papermill."""
        from repro.pipeline.notebook import execute_notebook  # planning need not load Jupyter

        origin = self.origin()
        executed, exhibits = execute_notebook(self.workspace, self.exhibits)
        return [*exhibits.values(), executed, provenance(origin, exhibits, study=self.workspace.study.name)]


def benchmarks(jobs: Iterable[Job]) -> list[Job]:
    """Return the benchmarks whose optional dependencies are installed."""
    timed = [job for job in jobs if isinstance(job, ExperimentJob) and job.is_benchmark]
    return [job for job in timed if all(map(find_spec, job.experiment.needs))]


def study_jobs(study_name: str, scale: str) -> dict[str, Job]:
    """Return a study's jobs by name, after validating its config and input files."""
    workspace = open_workspace(study_name, scale)
    config = workspace.load_config()
    jobs = [job for whole in _experiment_jobs(workspace, config) for job in [*whole.shards, whole]]
    return {job.name: job for job in [*jobs, NotebookJob(workspace, config, NOTEBOOK)]}


def plan(snakemake_config: Mapping[str, Any]) -> dict[str, list[Job]]:
    """Return the jobs of every study, for the settings of `snakemake --config`."""
    if unknown := snakemake_config.keys() - {"scale"}:
        raise InputError(
            f"--config has no key {min(unknown)}: it takes only scale. "
            "Set a study's parameters in config/<study>.yaml, or with `repro run --set`."
        )
    return {name: list(study_jobs(name, snakemake_config.get("scale", "full")).values()) for name in study_names()}


def _experiment_jobs(workspace: Workspace, config: StudyConfig) -> list[ExperimentJob]:
    return [ExperimentJob(workspace, config, experiment.name) for experiment in workspace.study.experiments]
