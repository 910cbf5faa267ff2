"""Compute an experiment, store it with its provenance, and reuse a stored one that still matches."""

import io
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import pandas as pd

from repro.files import write_atomically
from repro.pipeline.origin import experiment_origin
from repro.pipeline.study import Experiment, StudyConfig
from repro.pipeline.workspace import Workspace
from repro.reporting.provenance import provenance, summarise_solves, verified_outputs
from repro.solver.result import recording_solves


@dataclass(frozen=True)
class Outcome:
    """An experiment's files by name: its tables, and last its provenance."""

    files: dict[str, bytes]

    def table(self, name: str) -> pd.DataFrame:
        """Return a table. It is read from its CSV, so that fresh and reused results are exactly alike."""
        return pd.read_csv(io.BytesIO(self.files[f"{name}.csv"]), keep_default_na=False, na_values=[""])

    def write(self, folder: Path) -> None:
        """Write all the files into `folder`, or none."""
        write_atomically({folder / name: content for name, content in self.files.items()})


def to_csv(table: pd.DataFrame) -> bytes:
    """Render a table to 12 significant digits, with -0.0 as 0."""
    cleaned = table.assign(**table.select_dtypes("float") + 0.0)
    return str(cleaned.to_csv(index=False, float_format="%.12g", lineterminator="\n")).encode()


def provenance_name(experiment: Experiment) -> str:
    """Return the file name of an experiment's provenance."""
    return f"{experiment.name}.provenance.json"


def compute(workspace: Workspace, experiment: Experiment, config: StudyConfig) -> Outcome:
    """Run an experiment. Nothing is written."""
    origin = experiment_origin(workspace, experiment, config)
    function = getattr(import_module(f"{workspace.study.package}.{experiment.module}"), experiment.name)
    with recording_solves() as solves:
        returned = function(_only(config, experiment.uses))
    tables = returned if experiment.extra_tables else (returned,)
    files = {f"{name}.csv": to_csv(table) for name, table in zip(experiment.tables, tables, strict=True)}
    record = provenance(
        origin, files, study=workspace.study.name, experiment=experiment.name, solves=summarise_solves(solves)
    )
    return Outcome(files | {provenance_name(experiment): record})


def stored(workspace: Workspace, experiment: Experiment, config: StudyConfig) -> Outcome | None:
    """Return the published outcome, if it is intact and came from this config, data and code."""
    record = workspace.results / provenance_name(experiment)
    files = verified_outputs(record, experiment_origin(workspace, experiment, config), workspace.results)
    return None if files is None else Outcome(files | {record.name: record.read_bytes()})


def _only(config: StudyConfig, keys: tuple[str, ...]) -> StudyConfig:
    """Return a copy that lacks all other keys, so that reading one fails and cannot leave a stale result."""
    sliced = config.model_copy()
    for key in type(config).model_fields.keys() - set(keys):
        del sliced.__dict__[key]
    return sliced
