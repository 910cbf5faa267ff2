"""What a result is keyed on: its config and input files, and either its code and libraries or its revision."""

import ast
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import grimp
from pydantic import ValidationError

from repro.files import digest
from repro.inputs.config import read_yaml
from repro.inputs.frames import SUFFIX
from repro.pipeline.parameters import code_cells, statements
from repro.pipeline.study import Experiment, StudyConfig
from repro.pipeline.workspace import Workspace
from repro.reader.cells.text import read_bytes
from repro.reporting import TEMPLATES
from repro.reporting.provenance import COMPUTING, DRAWING, fingerprint, versions

Origin = dict[str, Any]


def experiment_origin(workspace: Workspace, experiment: Experiment, config: StudyConfig) -> Origin:
    """Return the origin of an experiment's tables. That of a long one leaves out the code and the libraries."""
    settings, package = _settings(workspace, config, experiment.uses), workspace.study.package
    if experiment.target != "all":
        return settings | {"revision": experiment.revision}
    code = code_origin([package, f"{package}.{experiment.module}", "repro.pipeline.experiments"])
    return settings | {"versions": versions(COMPUTING), "code": code}


def changes_since(record: Origin, workspace: Workspace, experiment: Experiment, config: StudyConfig) -> list[str]:
    """Return the parts of a long experiment's origin that differ from its provenance. Any makes its tables stale."""
    then: Origin = {"revision": 1} | record
    with suppress(ValidationError):  # a key that is newer than the record had its default then
        stored = config.model_validate(config.model_dump(exclude=set(experiment.uses)) | then.get("config", {}))
        then["config"] = stored.model_dump(mode="json", include=set(experiment.uses))
    return [part for part, now in experiment_origin(workspace, experiment, config).items() if then.get(part) != now]


def notebook_origin(workspace: Workspace, config: StudyConfig) -> Origin:
    """Return the origin of a study's executed notebook, figures, tables and claims."""
    names = [each.name for each in workspace.study.experiments if each.target == "extended"]
    records = {name: workspace.extended_record(name) for name in names}
    return {
        **_settings(workspace, config, type(config).model_fields),
        "extended": {name: digest(path.read_bytes()) for name, path in records.items() if path.is_file()},
        "versions": versions(COMPUTING + DRAWING),
        "text": text_origin([*sorted(workspace.study.folder.glob("text/*")), *sorted(TEMPLATES.iterdir())]),
        **source_origin(workspace.notebook, _imports().find_descendants(workspace.study.package)),
    }


def text_origin(templates: Iterable[Path]) -> dict[str, str]:
    """Return the hash of each template."""
    return {f"{path.parent.name}/{path.name}": digest(path.read_bytes())[:16] for path in templates}


def inputs_fingerprint(workspace: Workspace) -> str:
    """Return one hash of the values in a study's config file, and of the files that it names."""
    settings, config = read_yaml(workspace.config_file) | {"quick": None}, workspace.load_config()
    return fingerprint({"config": str(settings), "inputs": _settings(workspace, config, settings)["inputs"]})[:12]


def source_origin(notebook: Path, modules: Iterable[str]) -> Origin:
    """Return the hashes of a notebook, of the modules that it imports and that execute it, and of `modules`."""
    named = {"repro.pipeline.notebook", *modules}
    for node in (node for cell in code_cells(notebook) for each in statements(cell) for node in ast.walk(each)):
        if isinstance(node, ast.Import):
            named |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            named |= {str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)}
    return {"notebook": digest(read_bytes(notebook)), "code": code_origin(named & _imports().modules)}


def _settings(workspace: Workspace, config: StudyConfig, keys: Iterable[str]) -> Origin:
    values, inputs = config.model_dump(mode="json", include=set(keys)), {}
    for key in values:
        if isinstance(path := getattr(config, key), Path):
            inside = path.is_relative_to(workspace.root)
            values[key] = (path.relative_to(workspace.root) if inside else path).as_posix()
            if path.name.endswith(SUFFIX):
                values[key] = path.name
            inputs[key] = digest(read_bytes(path))
            if default := config.replaced(key):
                inputs[f"{key}, as configured"] = digest(read_bytes(default))
    return {"config": values, "inputs": inputs}


def code_origin(modules: Collection[str]) -> dict[str, str]:
    """Return the hash of each of `modules`, of every module of this project that they import, and of their packages."""
    used = set(modules).union(*(_imports().find_upstream_modules(module) for module in modules))
    used |= {module.rsplit(".", depth)[0] for module in used for depth in range(module.count(".") + 1)}
    return {module: _source_digest(module) for module in sorted(used)}


@cache
def _imports() -> grimp.ImportGraph:
    return grimp.build_graph("repro", cache_dir=None)


@cache
def _source_digest(module: str) -> str:
    """Hash a module once a process: an edit on disk does not change the code that a kernel has loaded."""
    path = Path(__file__).parents[2].joinpath(*module.split("."))
    return digest((path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes())[:16]
