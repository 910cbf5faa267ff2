"""One job that the Snakefile runs: its files, and whether it is due.

Snakemake alone cannot tell when a job is due here: the outputs are committed, so a fresh clone looks finished,
and it does not follow imports. So a finished job leaves a receipt in the ignored build/ folder, and each job
has one marker file as an input. The marker is made new while the receipt is missing or no longer matches the
config, data, code and outputs, and old otherwise.
"""

import os
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from repro.files import write_atomically
from repro.pipeline.origin import Origin
from repro.reporting.provenance import provenance, verified_outputs


@dataclass(frozen=True)
class Resources:
    """What a job asks of a cluster. Each is several times what was measured."""

    threads: int = 1
    mem_mb: int = 2000
    minutes: int = 10


class Job(ABC):
    """Its paths are relative to the root of the compendium."""

    root: Path
    scale: str
    group: str
    """Its study, an example or `report`."""
    name: str
    resources = Resources()
    target = "all"
    """The Snakemake target that runs it: `all`, `extended` or `benchmarks`. A benchmark must run alone."""

    @property
    @abstractmethod
    def outputs(self) -> list[Path]:
        """The files that Snakemake knows it to publish."""

    @abstractmethod
    def origin(self) -> Origin:
        """Return everything that determines the outputs."""

    @abstractmethod
    def produce(self) -> dict[Path, bytes]:
        """Do the work, and return the content of each file."""

    @property
    def inputs(self) -> list[Path]:
        """What Snakemake waits for and compares times with."""
        return [self.marker]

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
        files = self.produce()
        files[self.receipt] = provenance(origin, {path.as_posix(): content for path, content in files.items()})
        write_atomically({self.root / path: content for path, content in files.items()})

    def update_marker(self) -> None:
        """Tell Snakemake whether the job is due."""
        marker = self.root / self.marker
        done = verified_outputs(self.root / self.receipt, self.origin(), self.root) is not None
        if not (done and marker.exists()):  # new content too: Snakemake ignores a file that was only touched
            write_atomically({marker: f"{time.time_ns()}\n".encode()})
        if done:
            os.utime(marker, (1, 1))

    def _scratch_file(self, kind: str, suffix: str) -> Path:
        return Path("build", self.scale, kind, self.group, f"{self.name}{suffix}")
