"""Bunching (Wets, 1983): test one optimal basis against many scenarios at once, and solve only those that it fails.

Constants of rows and coefficients of the plan move the basic variables, and costs move the reduced costs. Both do so
linearly. Only scenarios with the same coefficients of the recourse can share a basis.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from repro.methods.two_stage.problem import TwoStage
from repro.solver.program import ZERO, Indices, Vector
from repro.solver.vertex import Vertex

Table = NDArray[np.float64]


class Bunching:
    """What differs between the scenarios of a problem. Its tables have a column for each scenario."""

    def __init__(self, problem: TwoStage) -> None:
        (program, variation), entries = problem.second_stage, problem.entries.T
        coefficients, costs, constants, offsets = variation.kinds
        of_plan = variation.columns[coefficients] < len(problem.first)
        self.kinds = (
            np.unique(entries[coefficients[~of_plan]], axis=1, return_inverse=True)[1]
            if not of_plan.all()
            else np.zeros(len(problem), dtype=np.intp)
        )
        """Scenarios of one kind have the same recourse matrix."""
        technology, matrix = coefficients[of_plan], program.rows.matrix
        direct = matrix[:, problem.uncertain]
        self._rows = np.union1d(direct.nonzero()[0], variation.rows[np.append(technology, constants)]).astype(np.intp)
        self._problem, self._entries, self._direct, self._offsets = problem, entries, direct[self._rows], offsets
        self._constants = constants, np.searchsorted(self._rows, variation.rows[constants])
        self._technology = technology, np.searchsorted(self._rows, variation.rows[technology])
        self._planned, self._priced, self._prices = (
            variation.columns[technology],
            variation.columns[costs],
            entries[costs],
        )
        self._coefficients = coefficients, variation.rows[coefficients], variation.columns[coefficients]
        self._transposed = sparse.vstack([matrix.T, sparse.eye_array(len(program.rows))], format="csr")
        self._lower = np.append(program.lower, -program.rows.upper)
        self._upper = np.append(program.upper, -program.rows.lower)

    def effort(self, count: int) -> float:
        """Return the effort of testing a basis against so many scenarios, as `solver.work.effort_of` counts."""
        size, moving = int(self._transposed.shape[1]), len(self._rows) + 3 * len(self._priced)
        return 120 + 0.1 * len(self._lower) + moving * (3 + 0.02 * size) + count * size * (2 + 0.3 * moving) / 1000

    def shifts(self, plan: Vector, scenarios: Indices) -> Table:
        """Return the constant of each row that varies, and last that of the objective."""
        problem, entries = self._problem, self._entries[:, scenarios]
        values = problem.scenarios[scenarios].T
        shifts = np.asarray(self._direct @ values)
        np.add.at(shifts, self._constants[1], entries[self._constants[0]])
        np.add.at(shifts, self._technology[1], entries[self._technology[0]] * plan[self._planned, None])
        constant = np.einsum("k,ks->s", problem.second_stage[0].cost[problem.uncertain], values)
        return np.vstack([shifts, constant + entries[self._offsets].sum(axis=0)])

    def bunch(self, vertex: Vertex, solved: int, others: Indices, shifts: Table) -> tuple[Indices, Vector, Table]:
        """Return which of `others` have the vertex of the scenario `solved`, how much more they cost, and their slopes.

        `shifts` are those of the others, less those of `solved`.
        """
        problem, rows = self._problem, self._rows
        width, values = problem.template.program.width, vertex.values.copy()
        values[width + rows[self._constants[1]]] -= self._entries[self._constants[0], solved]  # HiGHS has moved bounds
        below, above = self._lower - values, self._upper - values
        below[: problem.own.start] = above[: problem.own.start] = 0
        basic = vertex.basic
        found = np.flatnonzero(_within(-vertex.inverse_columns(rows), shifts[:-1], below[basic], above[basic]))
        slopes, duals = vertex.reduced_costs[problem.first, None], -vertex.reduced_costs[width + rows, None]
        extra = shifts[-1, found]
        if len(self._priced) and len(found):
            changes = self._prices[:, others[found]] - self._prices[:, [solved]]
            rises = vertex.inverse_rows(self._priced)
            effects = -(self._transposed @ rises.T).T
            varying, in_rows, in_columns = self._coefficients
            np.subtract.at(effects.T, in_columns, (rises[:, in_rows] * self._entries[varying, solved]).T)
            effects[np.arange(len(effects)), self._priced] += 1
            lowest = np.where(above > ZERO, -vertex.reduced_costs, -np.inf)
            highest = np.where(below < -ZERO, -vertex.reduced_costs, np.inf)
            is_optimal = _within(effects, changes, lowest, highest)
            found, changes = found[is_optimal], changes[:, is_optimal]
            extra = extra[is_optimal] + _times(values[self._priced, None], changes)[0]
            slopes = slopes + _times(effects[:, problem.first], changes)
            duals = duals + _times(rises[:, rows], changes)
        slopes = slopes + np.zeros(len(found))
        if len(self._planned):
            entries = self._entries[self._technology[0]]
            moved = entries[:, others[found]] - entries[:, [solved]]
            np.subtract.at(slopes, self._planned, moved * duals[self._technology[1]])
        return found, extra - (duals * shifts[:-1, found]).sum(axis=0), slopes.T


def _within(effects: Table, changes: Table, lowest: Vector, highest: Vector) -> NDArray[np.bool_]:
    """Return for which columns of `changes` all their effects stay within these limits."""
    moving = np.flatnonzero(effects.any(axis=0))
    moves = _times(effects[:, moving], changes)
    return np.asarray(((moves >= lowest[moving, None] - ZERO) & (moves <= highest[moving, None] + ZERO)).all(axis=0))


def _times(effects: Table, changes: Table) -> Table:
    """Return effects.T @ changes without BLAS, whose threads would not heed `threads`."""
    return np.asarray(np.einsum("km,ks->ms", effects, np.ascontiguousarray(changes)))
