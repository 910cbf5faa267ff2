"""All the jobs of a run, for the Snakefile."""

import fcntl
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from operator import attrgetter
from pathlib import Path
from typing import IO, Any

from repro.errors import InputError, ReproError
from repro.pipeline.example_job import EXAMPLES, ExampleJob
from repro.pipeline.job import Job
from repro.pipeline.report_job import REPORT, ReportJob
from repro.pipeline.study import study_names
from repro.pipeline.study_jobs import ExperimentJob, study_jobs


def plan(snakemake_config: Mapping[str, Any]) -> dict[str, Sequence[Job]]:
    """Return the jobs of every study, the examples and the report, for the settings of `snakemake --config`."""
    if unknown := snakemake_config.keys() - {"scale"}:
        raise InputError(
            f"--config has no key {min(unknown)}: it takes only scale. "
            "Set a study's parameters in config/<study>.yaml, or with `repro run --set`."
        )
    studies = {name: study_jobs(name, snakemake_config.get("scale", "full")) for name in study_names()}
    of_studies = [job for jobs in studies.values() for job in jobs]
    examples = [job for name in EXAMPLES if (job := ExampleJob(name, of_studies[0].workspace)).can_run]
    return {**studies, **{job.group: [job] for job in examples}, REPORT: [ReportJob(of_studies, examples)]}


def find_job(group: str, name: str, scale: str) -> Job:
    """Return one job, without planning more than it needs."""
    jobs = plan({"scale": scale})[group] if group in (*EXAMPLES, REPORT) else study_jobs(group, scale)
    return next(job for job in jobs if job.name == name)


def long_jobs(jobs: Iterable[Job], target: str, *, tell: bool = False) -> Iterator[Job]:
    """Yield a target's experiments whose outside data and optional modules are there. If asked to, name the others."""
    for job in jobs:
        if isinstance(job, ExperimentJob) and job.experiment.target == target:
            lacking = [f"module {name}" for name in job.experiment.needs if not find_spec(name)]
            folder = job.experiment.folder and attrgetter(job.experiment.folder)(job.config)
            if folder and not (job.root / folder).is_dir():
                lacking.append(f"folder {folder}")
            if not lacking:
                yield job
            elif tell:
                print(f"{job.group}/{job.name} keeps its stored tables: there is no {lacking[0]}", file=sys.stderr)


def begin(jobs: Sequence[Job]) -> IO[str]:
    """Keep other runs out for as long as the returned file is open, and mark the jobs that are due.

    Unlike Snakemake's own lock, this one ends with its process, so a run that was killed leaves none behind.
    """
    path = Path(jobs[0].root, "build", jobs[0].scale, "lock")
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = path.open("a")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise ReproError(f"another run is at work in {jobs[0].root}; wait for it, or stop it") from None
    for job in jobs:
        job.update_marker()
    return lock
