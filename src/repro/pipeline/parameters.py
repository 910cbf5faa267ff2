"""Find the parameters of a running notebook.

Papermill only warns of a misspelt parameter, and the default then runs. So the names are taken from the
parameter cells as they were executed, and every one of them must be known.
"""

import ast
from collections.abc import Mapping, Sequence
from typing import Any

from repro.errors import InputError

OWN_CELL = "# Parameters."
PAPERMILL_CELL = "# Parameters\n"


def notebook_parameters(cells: Sequence[str], namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Return what the latest run of the parameters cell, and papermill's cell after it, assigned.

    `cells` are the sources executed so far, oldest first.
    """
    starts = [i for i, cell in enumerate(cells) if cell.startswith(OWN_CELL)]
    if not starts:
        raise InputError(f"run the parameters cell first; its first line must begin with '{OWN_CELL}'")
    assigning = [cell for cell in cells[starts[-1] :] if cell.startswith((OWN_CELL, PAPERMILL_CELL))]
    statements = [statement for cell in assigning for statement in ast.parse(cell).body]
    targets = [
        target
        for statement in statements
        if isinstance(statement, ast.Assign | ast.AnnAssign)
        for target in (statement.targets if isinstance(statement, ast.Assign) else [statement.target])
    ]
    names = [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
    return {name: namespace[name] for name in names if name in namespace}
