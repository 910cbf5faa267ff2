"""A notebook's parameters: those that its kernel has run, and those that are saved in its file.

Papermill only warns of a misspelt parameter, and the default then runs. So the names are taken from the
parameter cells as they were executed, and every one of them must be known.
"""

import ast
import json
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from repro.errors import InputError, suggest
from repro.reader.cells.text import read_bytes

OWN_CELL = re.compile(r"^# Parameters\.", re.MULTILINE)
PAPERMILL_CELL = "# Parameters\n"


def read_parameters(known: Collection[str]) -> dict[str, Any]:
    """Return the running notebook's parameters, and refuse any that is not `known`."""
    from IPython import get_ipython  # planning need not load Jupyter

    shell = get_ipython()
    names = [name for name in parameter_names(shell.history_manager.input_hist_raw) if name in shell.user_ns]
    for name in names:
        if name not in known:
            raise InputError(f"unknown parameter {name}; {suggest(name, known)}")
    return {name: shell.user_ns[name] for name in names}


def parameter_names(cells: Iterable[str]) -> list[str]:
    """Return what the last parameters cell among `cells`, and papermill's cell after it, assign."""
    names: list[str] = []
    for cell in cells:
        assigned = [name for statement in statements(cell) for name in _assigned(statement)]
        if OWN_CELL.search(cell):
            names = assigned
        elif cell.startswith(PAPERMILL_CELL):
            names += assigned
        elif 2 * len({*names} & {*assigned}) > len({*names}):  # that cell again, and it has lost its comment
            names = []
    if not names:
        raise InputError("run the parameters cell first; one of its lines must begin with '# Parameters.'")
    return names


def refuse_saved_parameters(notebook: Path, published: Mapping[str, Any]) -> None:
    """Raise `InputError` if any cell of the file gives a parameter another value than `published`, or else None."""
    cells = code_cells(notebook)
    names = parameter_names(cells)
    for cell in cells:
        for statement in statements(cell):
            for name in _names_in(statement) if OWN_CELL.search(cell) else _assigned(statement):
                if name in names and ast.unparse(statement) != (wanted := f"{name} = {published.get(name)!r}"):
                    raise InputError(
                        f"{notebook} is saved with `{ast.unparse(statement)}`, and a notebook's parameters never "
                        f"change what is published. Set it back to `{wanted}`. To publish other values of a study, "
                        "edit its file in config/"
                    )


def code_cells(notebook: Path) -> list[str]:
    """Return the source of each code cell."""
    content = read_bytes(notebook)
    try:
        return ["".join(cell["source"]) for cell in json.loads(content)["cells"] if cell["cell_type"] == "code"]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{notebook} is not a valid notebook: {error!r}") from None


def statements(cell: str) -> list[ast.stmt]:
    """Return a cell's Python, without IPython's magics. A cell that cannot run has none."""
    try:
        return ast.parse(re.sub(r"^[%!].*", "", cell, flags=re.MULTILINE)).body
    except SyntaxError:
        return []


def _assigned(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.Assign):
        return _names_in(*statement.targets)
    return _names_in(statement.target) if isinstance(statement, ast.AnnAssign | ast.AugAssign) else []


def _names_in(*trees: ast.AST) -> list[str]:
    return [node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)]
