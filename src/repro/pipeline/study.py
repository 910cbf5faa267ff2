"""What a study declares about itself, and how studies are found."""

import pkgutil
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Literal, TypeVar

import pandas as pd
from pydantic import Field, PrivateAttr

from repro.errors import InputError, suggest
from repro.reader.cells.study_tables import read_hourly
from repro.schema import Count, PositiveCount, Strict
from repro.solver.options import SolverOptions

STUDIES_PACKAGE = "repro.studies"
Case = TypeVar("Case")


class StudyConfig(Strict):
    """The keys that every config/<study>.yaml has. A top-level key of the type `Path` names an input file."""

    format: int = Field(1, ge=1, le=1)
    seed: Count
    solver: SolverOptions = SolverOptions()
    _replaced: dict[str, Path] = PrivateAttr(default_factory=dict)

    def in_place_of(self, configured: "StudyConfig") -> "StudyConfig":
        """Return a copy in which a file that replaces one of `configured` need hold only the columns that differ."""
        copy = self.model_copy()
        copy._replaced = {key: old for key, old in configured if isinstance(old, Path) and old != getattr(self, key)}
        return copy

    def replaced(self, key: str) -> Path | None:
        """Return the configured file of a key that was given another."""
        return self._replaced.get(key)

    def read_hourly(self, key: str, columns: Sequence[str], non_negative: Collection[str] = ()) -> pd.DataFrame:
        """Return `hour` and some columns of a key's file, indexed by the row's line in it."""
        return read_hourly(getattr(self, key), columns, non_negative=non_negative, default=self.replaced(key))

    def check_files(self) -> None:
        """Read the input files, so that a wrong one is refused before any solve."""
        raise NotImplementedError


class StandInConfig(StudyConfig):
    """The further keys of a study on stand-in inputs, for its experiment `plausible`."""

    plausible_sets: PositiveCount = Field(30, le=10_000)
    plausible_days: Path | None = None
    """The library of mean days. None is the one that ships with the code."""


@dataclass(frozen=True)
class Shard:
    """One of the jobs into which a long experiment is cut."""

    index: int = 0
    count: int = 1

    def of(self, cases: Sequence[Case]) -> Sequence[Case]:
        """Return this job's share of `cases`. The shares, in turn, are the cases in their order."""
        return cases[len(cases) * self.index // self.count : len(cases) * (self.index + 1) // self.count]


@dataclass(frozen=True)
class Experiment:
    """A function from a config to tidy tables.

    It is named here and not imported, so that listing and planning never load Pyomo. It returns one
    DataFrame or, if it has `extra_tables`, a tuple in the order of `tables`.
    """

    name: str
    """The name of the function, and of its main table."""
    summary: str
    uses: tuple[str, ...]
    """The top-level config keys that it depends on. It is given no others, so the list cannot be short."""
    extra_tables: tuple[str, ...] = ()
    module: str = "experiments"
    shards: int = 1
    """The number of jobs. With more than one, the function is also given a `Shard`, and their rows are joined."""
    target: Literal["all", "extended", "benchmarks"] = "all"
    """The Snakemake target that runs it. The last two are long work of our own, and a benchmark runs alone."""
    revision: int = 1
    """Of long work: raise it when a change to the code moves the numbers, which makes the stored tables stale."""
    follows_parameters: bool = False
    """Of `extended`: whether `all`, a notebook and a rerun compute it too, when its stored tables do not match."""
    needs: tuple[str, ...] = ()
    """Optional modules, without which `snakemake benchmarks` leaves it out."""
    folder: str | None = None
    """The config key of a folder of outside data, without which `snakemake extended` leaves it out."""
    unsteady: tuple[str, ...] = ()
    """Further tables and columns that `repro verify` leaves aside: one optimum of several, or where a clock stopped."""

    @property
    def on_demand(self) -> bool:
        """Whether whatever needs its tables computes them, unless the stored ones match."""
        return self.target == "all" or self.follows_parameters

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of all its tables."""
        return (self.name, *(f"{self.name}_{extra}" for extra in self.extra_tables))


def fitted_inputs(uses: tuple[str, ...], results: str, revision: int = 1) -> Experiment:
    """Return the experiment that fits a study's missing inputs to some of the paper's `results`."""
    summary = f"the inputs that the paper leaves out, fitted to {results}"
    return Experiment("fit", summary, uses, ("results",), "fitting", target="extended", revision=revision)


def plausible_inputs(config: type[StandInConfig], shards: int, revision: int = 1) -> Experiment:
    """Return the experiment that checks a study's claims again on other plausible inputs."""
    summary, uses = "whether each claim holds on other plausible inputs", tuple(config.model_fields)
    return Experiment("plausible", summary, uses, ("draws",), "plausible", shards, "extended", revision)


@dataclass(frozen=True)
class Study:
    """One paper: its experiments, and the figures and tables that its notebook must make."""

    name: str
    title: str
    config: type[StudyConfig]
    experiments: tuple[Experiment, ...]
    figures: tuple[str, ...]
    tables: tuple[str, ...]
    graded_on: str = ""
    """The fingerprint of the config and data for which its findings are meant. On any others, nothing is graded."""

    @property
    def folder(self) -> Path:
        """The folder of its code."""
        return Path(import_module(self.package).__path__[0])

    @property
    def package(self) -> str:
        """The dotted name of its code."""
        return f"{STUDIES_PACKAGE}.{self.name}"

    def experiment(self, name: str) -> Experiment:
        """Return the experiment called `name`."""
        by_name = {experiment.name: experiment for experiment in self.experiments}
        if name not in by_name:
            raise InputError(f"{self.name} has no experiment {name}; {suggest(name, by_name)}")
        return by_name[name]


def study_names() -> list[str]:
    """Return the names of the packages in `repro.studies`."""
    return sorted(
        module.name for module in pkgutil.iter_modules(import_module(STUDIES_PACKAGE).__path__) if module.ispkg
    )


def find_study(name: str) -> Study:
    """Return the study called `name`."""
    if name not in study_names():
        raise InputError(f"there is no study {name}; {suggest(name, study_names())}")
    study: Study = import_module(f"{STUDIES_PACKAGE}.{name}").STUDY
    return study
