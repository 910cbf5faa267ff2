"""Convex quadratic terms in a mixed-integer model, which HiGHS cannot solve, as tangent cuts.

A model states value >= argument². It starts with a few tangents to that parabola, and gets another wherever a
solution lies below it. The tangents cut off no true solution, so every bound stays valid.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike
from scipy import sparse

from repro.solver.compiler import Compilation
from repro.solver.options import SolverOptions
from repro.solver.program import ZERO, Indices, Program, Rows, Vector
from repro.solver.result import Result, Status, record
from repro.solver.warm import WarmSolver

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

    def __init__(self, compilation: Compilation) -> None:
        blocks = [each for each in compilation.model.block_data_objects(active=True) if hasattr(each, "holds_squares")]
        self.arguments = compilation.columns(variable for block in blocks for variable in block.argument.values())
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
        lifted[self._values] = solution[self.arguments] ** 2
        return lifted

    def tangents(self, solution: Vector) -> Rows:
        """Return the tangents that cut off `solution`."""
        below = np.flatnonzero(solution[self.arguments] ** 2 - solution[self._values] > 2 * ZERO)
        at, rows = solution[self.arguments[below]], np.arange(len(below))
        places = (np.append(rows, rows), np.append(self._values[below], self.arguments[below]))
        matrix = sparse.coo_array((np.append(np.ones(len(at)), -2 * at), places), shape=(len(at), len(solution)))
        return Rows.at_least(matrix, -(at**2))


class SquaresSolver(WarmSolver):
    """Solves a program that may have squares. Its results are recorded for provenance."""

    def __init__(self, program: Program, squares: Squares, options: SolverOptions) -> None:
        super().__init__(program, options)
        self.squares, self._rows_with_squares = squares, squares.rows_affected(program)

    def solve_each(self, columns: Indices, cases: ArrayLike) -> Iterator[Result]:
        """Solve warm with `columns` fixed at each row of `cases` in turn."""
        rows = np.asarray(cases, dtype=float)
        if len(rows) > 2:
            self.expect(columns, rows.min(axis=0), rows.max(axis=0))
        for row in rows:
            self.set_bounds(columns, row, row)
            yield self.solve_exactly()

    def solve_exactly(self) -> Result:
        """Add tangents until the solution, with true squares, is within the gap of the bound and of every row."""
        gap, floor, rows = self._options.gap, self._options.gap_floor, self._rows_with_squares
        if not len(self.squares):
            return record(self.solve(gap))
        while True:
            linear = self.solve(gap / 2)
            if not linear.solved or self.values is None:
                return record(linear)
            lifted = self.squares.lifted(self.values)
            result = Result.of_solution(self.program.objective(lifted), linear.bound, gap, floor)
            holds = (rows.violation(lifted) <= gap * np.maximum(max(floor, 1), np.abs(rows.matrix @ lifted))).all()
            tangents = self.squares.tangents(self.values)
            if not len(tangents) or (holds and (linear.status != Status.OPTIMAL or result.status == Status.OPTIMAL)):
                return record(result)
            self.add_rows(tangents)
