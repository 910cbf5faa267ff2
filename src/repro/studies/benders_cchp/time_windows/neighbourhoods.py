"""Fix and optimise: improve a schedule by solving a few periods again, with all the others as they are."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Program, Rows, Vector

MARGIN = 4
"""For so many periods on either side, only the leading integers stay fixed, so that the stores can adapt."""


def better_nearby(
    program: Program,
    solution: Vector,
    periods: NDArray[np.intp],
    leading: Indices,
    span: range,
    options: SolverOptions,
    slack: float,
) -> Vector | None:
    """Return a solution that differs only around `span` and costs at least `slack` less, or None if none is found.

    `program` minimises, and `periods` gives the period of each of its columns.
    """
    is_free = (span.start - MARGIN <= periods) & (periods < span.stop + MARGIN)
    is_free[leading] &= (span.start <= periods[leading]) & (periods[leading] < span.stop)
    free = np.flatnonzero(is_free)
    if not program.integer[free].any():
        return None
    touched = np.flatnonzero(abs(program.rows.matrix) @ is_free)
    from_fixed = program.rows.matrix[touched] @ np.where(is_free, 0.0, solution)
    part = program.select(free, touched)
    part = replace(part, rows=Rows(part.rows.matrix, part.rows.lower - from_fixed, part.rows.upper - from_fixed))
    instance = Instance(part, options, lean=True)
    result = instance.solve(start=solution[free], gap=0, slack=slack)
    if not result.solved or result.objective > part.objective(solution[free]) - slack:
        return None
    better = solution.copy()
    better[free] = instance.values
    return better
