"""Everything that determines a result: its slice of the config, its input files, its code and libraries."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import grimp

from repro.files import digest
from repro.pipeline.study import Experiment, StudyConfig
from repro.pipeline.workspace import Workspace
from repro.reader.cells.text import read_bytes
from repro.reporting.provenance import COMPUTING, DRAWING, versions

Origin = dict[str, Any]


def experiment_origin(workspace: Workspace, experiment: Experiment, config: StudyConfig) -> Origin:
    """Return the origin of an experiment's tables."""
    package = workspace.study.package
    return {
        **_settings(workspace, config, experiment.uses),
        "versions": versions(COMPUTING),
        "code": code_origin([package, f"{package}.{experiment.module}", "repro.pipeline.experiments"]),
    }


def notebook_origin(workspace: Workspace, config: StudyConfig) -> Origin:
    """Return the origin of a study's executed notebook, figures, tables and claims."""
    source = read_bytes(workspace.notebook)
    package = workspace.study.package
    named = set(re.findall(r"\brepro(?:\.\w+)+", source.decode(errors="replace"))) & _imports().modules
    records = {each.name: workspace.extended_record(each.name) for each in workspace.study.experiments if each.extended}
    return {
        **_settings(workspace, config, type(config).model_fields),
        "extended": {name: digest(path.read_bytes()) for name, path in records.items() if path.is_file()},
        "versions": versions(COMPUTING + DRAWING),
        "notebook": digest(source),
        "code": code_origin([package, *_imports().find_descendants(package), *named, "repro.pipeline.notebook"]),
    }


def _settings(workspace: Workspace, config: StudyConfig, keys: Iterable[str]) -> Origin:
    values, inputs = config.model_dump(mode="json", include=set(keys)), {}
    for key in values:
        if isinstance(path := getattr(config, key), Path):
            inside = path.is_relative_to(workspace.root)
            values[key] = (path.relative_to(workspace.root) if inside else path).as_posix()
            inputs[key] = digest(read_bytes(path))
    return {"config": values, "inputs": inputs}


def code_origin(modules: list[str]) -> dict[str, str]:
    """Return the hash of each of `modules` and of every module of this project that they import."""
    used = set(modules).union(*(_imports().find_upstream_modules(module) for module in modules))
    return {module: _source_digest(module) for module in sorted(used)}


@cache
def _imports() -> grimp.ImportGraph:
    return grimp.build_graph("repro", cache_dir=None)


@cache
def _source_digest(module: str) -> str:
    """Hash a module once a process: an edit on disk does not change the code that a kernel has loaded."""
    path = Path(__file__).parents[2].joinpath(*module.split("."))
    return digest((path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes())[:16]
