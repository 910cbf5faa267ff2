"""Where one study's files lie in the compendium, and its config at a given scale."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from repro.errors import InputError, suggest
from repro.files import shipped
from repro.inputs.config import read_yaml, validate, with_overrides
from repro.inputs.frames import as_files, plainly_named
from repro.pipeline.study import Study, StudyConfig, find_study
from repro.reader.cells.text import resolve

SCALES = ("full", "quick")


@dataclass(frozen=True)
class Workspace:
    """A study in the compendium at `root`."""

    study: Study
    root: Path
    scale: str = "full"

    @property
    def scratch(self) -> Path:
        """The ignored folder of this scale: logs, receipts and work in progress."""
        return self.root / "build" / self.scale

    @property
    def published(self) -> Path:
        """The folder that holds results/, figures/ and notebooks/executed/ at this scale."""
        return self.root if self.scale == "full" else self.scratch

    @property
    def results(self) -> Path:
        """The folder of the study's stored experiments."""
        return self.published / "results" / self.study.name

    @property
    def config_file(self) -> Path:
        """The study's config."""
        return self.root / "config" / f"{self.study.name}.yaml"

    @property
    def notebook(self) -> Path:
        """The notebook's source."""
        return self.root / "notebooks" / f"{self.study.name}.ipynb"

    def extended_record(self, experiment: str) -> Path:
        """Return the provenance of an experiment of `extended`: this scale's, the published or the shipped one."""
        folders = (self.published, self.root, shipped())
        paths = [folder / "results" / self.study.name / f"{experiment}.provenance.json" for folder in folders]
        return next((path for path in paths if path.is_file()), paths[0])

    def figure_file(self, name: str) -> Path:
        """Return a figure's path below an output folder."""
        return Path("figures", self.study.name, f"{name}.png")

    @property
    def audit_file(self) -> Path:
        """The audit page's path below an output folder."""
        return Path("results", self.study.name, "README.md")

    def table_file(self, name: str) -> Path:
        """Return a table's path below an output folder."""
        return Path("results", self.study.name, f"{name}.csv")

    def load_config(self, overrides: Mapping[str, Any] | None = None, relative_to: Path | None = None) -> StudyConfig:
        """Return the validated config, after checking its input files too.

        Files named in config/ are relative to the root. Those in `overrides` are relative to `relative_to`,
        which is also the root unless given. They may be DataFrames, and need hold only the columns that differ.
        """
        path = self.config_file
        settings = read_yaml(path)
        quick = settings.pop("quick", None) or {}
        if not isinstance(quick, dict):
            raise InputError(f"{path}: quick should hold lines of the form `key: value`")
        config = validate(self.study.config, settings, str(path))
        quick_config = validate(self.study.config, with_overrides(settings, quick), f"{path}, under quick")
        config = _with_files_below(self.root, quick_config if self.scale == "quick" else config)
        if overrides:
            settings = with_overrides(config.model_dump(), as_files(overrides))
            own = validate(self.study.config, settings, self.study.name)
            config = _with_files_below(relative_to or self.root, own).in_place_of(config)
        with plainly_named():
            config.check_files()
        return config


def open_workspace(study_name: str, scale: str = "full") -> Workspace:
    """Find a study's compendium: at or above the working directory, or else the one shipped with this code."""
    study = find_study(study_name)
    if scale not in SCALES:
        raise InputError(f"there is no scale {scale}; {suggest(str(scale), SCALES)}")
    for folder in [Path.cwd(), *Path.cwd().parents, shipped()]:
        if (folder / "config" / f"{study.name}.yaml").is_file():
            return Workspace(study, folder, scale)
    raise InputError(f"config/{study.name}.yaml was not found; run this inside the compendium's folder")


def _with_files_below(folder: Path, config: StudyConfig) -> StudyConfig:
    files = {key: resolve(folder, value) for key, value in config if isinstance(value, Path)}
    return config.model_copy(update=files)
