"""Compute an experiment, store it with its provenance, and reuse a stored one that still matches."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from repro.errors import InputError, ReproError
from repro.files import write_atomically
from repro.pipeline.origin import changes_since, experiment_origin
from repro.pipeline.study import Experiment, Shard, StudyConfig
from repro.pipeline.workspace import Workspace
from repro.reporting.progress import progress
from repro.reporting.provenance import (
    COMPUTING,
    commit,
    merge_summaries,
    provenance,
    summarise_solves,
    verified_outputs,
    versions,
)
from repro.reporting.spreadsheets import from_csv, to_csv
from repro.solver.result import recording_solves


@dataclass(frozen=True)
class Output:
    """An experiment's files by name: its tables, and last its provenance."""

    files: dict[str, bytes]

    def table(self, name: str) -> pd.DataFrame:
        """Return a table. It is read from its CSV, so that fresh and reused results are exactly alike."""
        return from_csv(self.files[f"{name}.csv"])

    def write(self, folder: Path) -> None:
        """Write all the files into `folder`, or none."""
        write_atomically({folder / name: content for name, content in self.files.items()})


def provenance_name(experiment: Experiment) -> str:
    """Return the file name of an experiment's provenance."""
    return f"{experiment.name}.provenance.json"


def compute(workspace: Workspace, experiment: Experiment, config: StudyConfig) -> Output:
    """Run an experiment, all its shards in turn. Nothing is written."""
    indices = progress(range(experiment.shards), experiment.name, "shard") if experiment.shards > 1 else [0]
    shards = [compute_shard(workspace, experiment, config, index) for index in indices]
    return gather(workspace, experiment, config, shards)


def compute_shard(workspace: Workspace, experiment: Experiment, config: StudyConfig, index: int) -> bytes:
    """Return one shard's tables as CSV, and a summary of its solves, together as JSON."""
    if lacking := " and ".join(name for name in experiment.needs if not find_spec(name)):
        raise InputError(f'this benchmark needs {lacking}: run `./run python -m pip install -e ".[benchmark]"`')
    function = getattr(import_module(f"{workspace.study.package}.{experiment.module}"), experiment.name)
    shard = [Shard(index, experiment.shards)] if experiment.shards > 1 else []
    with recording_solves() as solves:
        returned = function(_only(config, experiment.uses), *shard)
    tables = returned if experiment.extra_tables else (returned,)
    texts = ["" if table.columns.empty else to_csv(table).decode() for table in tables]
    return json.dumps({"tables": texts, "solves": summarise_solves(solves)}).encode()


def gather(workspace: Workspace, experiment: Experiment, config: StudyConfig, shards: Sequence[bytes]) -> Output:
    """Join the shards of an experiment. A shard without cases may have returned a table without columns."""
    parts, files = [json.loads(shard) for shard in shards], {}
    for name, *texts in zip(experiment.tables, *(part["tables"] for part in parts), strict=True):
        headers, _, bodies = zip(*(text.partition("\n") for text in texts if text), strict=True)
        if len({header.replace('"', "") for header in headers}) > 1:
            raise ValueError(f"the shards of {name} differ in their columns")
        files[f"{name}.csv"] = "".join([headers[0], "\n", *bodies]).encode()
    details: dict[str, Any] = {"study": workspace.study.name, "experiment": experiment.name}
    details["solves"] = merge_summaries([part["solves"] for part in parts])
    if experiment.target != "all":  # as information: its origin has neither
        details |= {"commit": commit(), "versions": versions(COMPUTING)}
    record = provenance(experiment_origin(workspace, experiment, config), files, **details)
    return Output(files | {provenance_name(experiment): record})


def stored(workspace: Workspace, experiment: Experiment, config: StudyConfig) -> Output | None:
    """Return the published outcome, if it is intact and came from this config, data and code."""
    record = workspace.results / provenance_name(experiment)
    files = verified_outputs(record, experiment_origin(workspace, experiment, config), workspace.results)
    return None if files is None else Output(files | {record.name: record.read_bytes()})


def stored_extended(workspace: Workspace, experiment: Experiment, config: StudyConfig) -> tuple[Output, list[str]]:
    """Return the stored outcome of an experiment of `extended`, and the parts of its origin that have changed since."""
    record = workspace.extended_record(experiment.name)
    files = verified_outputs(record, None, record.parent)
    if files is None or files.keys() != {f"{table}.csv" for table in experiment.tables}:
        raise ReproError(
            f"the stored tables of {workspace.study.name} {experiment.name} are missing or damaged; "
            "`snakemake extended` makes them"
        )
    return Output(files), changes_since(json.loads(record.read_bytes()), workspace, experiment, config)


def _only(config: StudyConfig, keys: tuple[str, ...]) -> StudyConfig:
    """Return a copy that lacks all other keys, so that reading one fails and cannot leave a stale result."""
    sliced = config.model_copy()
    for key in type(config).model_fields.keys() - set(keys):
        del sliced.__dict__[key]
    return sliced
