"""Execute a notebook with papermill, on this interpreter."""

import json
import logging
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat
import papermill

from repro.errors import ReproError
from repro.pipeline.parameters import RESERVED, refuse_saved_parameters
from repro.pipeline.workspace import Workspace

KERNEL = "repro-pipeline"
WIDGET = "application/vnd.jupyter.widget-view+json"
"""The form of an output that needs a running kernel."""
START_ATTEMPTS = 3
_START_FAILURES = ("Kernel died before replying to kernel_info", "Kernel didn't respond in")
_log = logging.getLogger(__name__)


def execute_notebook(workspace: Workspace, exhibits: Sequence[Path]) -> tuple[bytes, dict[str, bytes]]:
    """Return the executed notebook and the exhibits that it wrote, by path. Nothing published is touched."""
    refuse_saved_parameters(workspace.notebook, RESERVED)
    staging = workspace.scratch / "staging" / workspace.study.name
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(parents=True)
    parameters = {"scale": workspace.scale, "output_dir": staging.relative_to(workspace.root).as_posix()}
    notebook = executed(workspace.notebook, staging, parameters, workspace.root)
    if missing := [exhibit.as_posix() for exhibit in exhibits if not (staging / exhibit).exists()]:
        raise ReproError(f"{workspace.notebook} did not make {', '.join(missing)}")
    written = {exhibit.as_posix(): (staging / exhibit).read_bytes() for exhibit in exhibits}
    shutil.rmtree(staging)
    return notebook, written


def executed(source: Path, staging: Path, parameters: Mapping[str, Any], folder: Path) -> bytes:
    """Return a notebook that was executed in `folder`, fit to publish. If it fails, its copy stays in `staging`."""
    copy = staging / source.name
    try:
        notebook = run_papermill(source, copy, parameters, folder)
    except papermill.PapermillExecutionError as error:
        _log.info("\n".join(error.traceback))
        raise ReproError(f"the notebook failed with {error.ename}: {error.evalue}\nSee {copy}") from None
    changed = {name: value for name, value in parameters.items() if name != "output_dir" and value != "full"}
    if changed:
        notebook.cells[0].source += f"\n\n**This copy is not the published run:** it was executed with `{changed}`."
    return _for_reading(notebook, nbformat.read(source, as_version=4).metadata)


def run_papermill(source: Path, target: Path, parameters: Mapping[str, Any], folder: Path) -> Any:
    """Execute `source` in `folder`. Kernels that start together can take the same port, so starts are retried."""
    attempt = 1
    with _own_kernel():
        while True:
            try:
                return papermill.execute_notebook(
                    _literal(source),
                    _literal(target),
                    dict(parameters),
                    kernel_name=KERNEL,
                    cwd=folder,
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                )
            except RuntimeError as error:
                if attempt == START_ATTEMPTS or not str(error).startswith(_START_FAILURES):
                    raise
                _log.warning("%s; starting it again", error)
                attempt += 1


def _literal(path: Path) -> str:
    """Papermill fills in braces in a path as if they named parameters."""
    return str(path).replace("{", "{{").replace("}", "}}")


@contextmanager
def _own_kernel() -> Iterator[None]:
    """Offer Jupyter a kernel that runs this interpreter, without progress bars or the user's start-up files."""
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, JUPYTER_PATH=folder):
        specification = Path(folder, "kernels", KERNEL, "kernel.json")
        specification.parent.mkdir(parents=True)
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"]
        environment = {"IPYTHONDIR": str(Path(folder, "ipython")), "TQDM_DISABLE": "1"}
        environment["PYTHONHASHSEED"] = "0"  # oemof.solph builds its model from sets, whose order steers the solver
        specification.write_text(
            json.dumps({"argv": command, "display_name": KERNEL, "language": "python", "env": environment})
        )
        yield


def _for_reading(notebook: Any, metadata: Any) -> bytes:
    """Drop times, paths, live widgets and the kernel's name, so that a rerun gives the same file.

    Papermill's cell goes too, since it would override the parameters of a reader who runs the copy.
    """
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    notebook.metadata = metadata
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        if cell.cell_type == "code":
            cell.outputs = _steady(cell.outputs)
    return (str(nbformat.writes(notebook)) + "\n").encode()


def _steady(outputs: Sequence[Any]) -> list[Any]:
    """Return a cell's outputs without live widgets, and with printed text in one piece however it was flushed."""
    kept: list[Any] = []
    for output in outputs:
        if output.output_type != "stream":
            kept += [output] * (WIDGET not in output.get("data", {}))
        elif kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept
