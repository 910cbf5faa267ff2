"""Convex quadratic terms in a mixed-integer model, which HiGHS cannot solve, as tangent cuts.

A model states value >= argument². It starts with a few tangents to that parabola, and gets another wherever a
solution lies below it. The tangents cut off no true solution, so every bound stays valid.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from repro.solver.compiler import Compilation
from repro.solver.instance import ZERO
from repro.solver.program import Program, Rows, Vector

FIRST_TANGENTS = 5


def square_block(arguments: Sequence[Any], least: float, greatest: float) -> pyo.Block:
    """Return a block with value[i] >= arguments[i]², for linear arguments between `least` and `greatest`."""
    block, places = pyo.Block(concrete=True), range(len(arguments))
    block.holds_squares = True
    block.argument = pyo.Var(places, bounds=(least, greatest))
    block.value = pyo.Var(places, bounds=(0, None))
    block.definition = pyo.Constraint(places, rule=lambda b, i: b.argument[i] == arguments[i])
    points = [point for point in np.unique(np.linspace(least, greatest, FIRST_TANGENTS)).tolist() if point]
    block.tangent = pyo.Constraint(places, points, rule=lambda b, i, at: b.value[i] >= 2 * at * b.argument[i] - at**2)
    return block


class Squares:
    """The columns of all the squares in a compiled model."""

    def __init__(self, model: pyo.Block, compilation: Compilation) -> None:
        blocks = [block for block in model.block_data_objects(active=True) if hasattr(block, "holds_squares")]
        self._arguments = compilation.columns(variable for block in blocks for variable in block.argument.values())
        self._values = compilation.columns(variable for block in blocks for variable in block.value.values())

    def __len__(self) -> int:
        return len(self._values)

    def rows_affected(self, program: Program) -> Rows:
        """Return the rows that `lifted` can break: those that limit a square from above."""
        entries, rows = program.rows.matrix[:, self._values], program.rows
        rising, falling = (entries > 0).sum(axis=1) > 0, (entries < 0).sum(axis=1) > 0
        return rows[np.flatnonzero((rising & np.isfinite(rows.upper)) | (falling & np.isfinite(rows.lower)))]

    def lifted(self, solution: Vector) -> Vector:
        """Return `solution` with the true value of every square."""
        lifted = solution.copy()
        lifted[self._values] = solution[self._arguments] ** 2
        return lifted

    def tangents(self, solution: Vector) -> Rows:
        """Return the tangents that cut off `solution`."""
        below = np.flatnonzero(solution[self._arguments] ** 2 - solution[self._values] > 2 * ZERO)
        at, rows = solution[self._arguments[below]], np.arange(len(below))
        places = (np.append(rows, rows), np.append(self._values[below], self._arguments[below]))
        matrix = sparse.coo_array((np.append(np.ones(len(at)), -2 * at), places), shape=(len(at), len(solution)))
        return Rows.at_least(matrix, -(at**2))
