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
RESERVED: dict[str, Any] = {"overrides": {}, "scale": "full", "output_dir": None}
"""The parameters of a study's notebook that are no config keys, as they are published."""


def read_parameters(required: Collection[str], optional: Collection[str] = ()) -> dict[str, Any]:
    """Return the running notebook's parameters, and refuse any other name."""
    from IPython import get_ipython  # planning need not load Jupyter

    shell, known = get_ipython(), [*optional, *required]
    names = _parameter_names(shell.history_manager.input_hist_raw, required, "run the parameters cell first")
    for name in names:
        if name not in known:
            raise InputError(f"unknown parameter {name}; {suggest(name, known)}")
    return {name: shell.user_ns[name] for name in names if name in shell.user_ns}


def refuse_saved_parameters(notebook: Path, published: Mapping[str, Any]) -> None:
    """Raise `InputError` if any cell of the file gives a parameter another value than `published`, or else None."""
    cells = code_cells(notebook)
    names = _parameter_names(cells, published, f"mend the parameters cell of {notebook}")
    for cell in cells:
        for statement in statements(cell):
            for name in _names_in(statement) if OWN_CELL.search(cell) else _assigned(statement):
                if name in names and ast.unparse(statement) != (wanted := f"{name} = {published.get(name)!r}"):
                    raise InputError(
                        f"{notebook} is saved with `{ast.unparse(statement)}`, but what is published follows config/ "
                        f"alone. Set it back to `{wanted}` or, if you added the line, remove it"
                    )


def _parameter_names(cells: Iterable[str], required: Collection[str], remedy: str) -> list[str]:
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
    if missing := ", ".join(name for name in required if name not in names):
        raise InputError(f"{remedy}: one cell of valid Python must have the comment '# Parameters.' and set {missing}")
    return names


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
