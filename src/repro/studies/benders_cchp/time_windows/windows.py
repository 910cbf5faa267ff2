"""Bound and solve a long mixed-integer schedule in short windows of time.

Branch and bound multiplies the alternatives of one day by those of the next, whereas separate windows only add them up.
What a window hands to the next (a storage level, a unit that is on) is copied, and the copy is bought and sold at a
price. That is a Lagrangian relaxation, so at any prices the optimal costs of the windows add up to a lower bound. It is
close if the prices are duals at a good schedule, and if the windows end where the schedule is firmly decided.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Program, Vector
from repro.solver.result import Result, Status
from repro.solver.running import in_threads

LOOK_AHEAD = 6
"""Periods beyond its end that a window sees, relaxed, while a schedule is built."""
BORDER_PENALTY = 0.05
"""A cost for each border, so that of equally good choices the one with the fewest borders wins."""


def row_periods(program: Program, periods: Indices) -> Indices:
    """Return the period of each row, which is that of its latest column."""
    entries, found = program.rows.matrix.tocoo(), np.zeros(len(program.rows), dtype=np.intp)
    np.maximum.at(found, entries.row, periods[entries.col])
    return found


class Windows:
    """A program that minimises, with the period of each column.

    The `leading` integers are those that shape the cost, such as which units run. Bounds branch on them alone.
    """

    def __init__(
        self,
        program: Program,
        periods: NDArray[np.intp],
        leading: Indices,
        options: SolverOptions,
        seconds_left: Callable[[], float],
    ) -> None:
        self.program, self.leading = program, leading
        self._periods, self._seconds_left, self._threads = periods, seconds_left, options.threads
        self._options = options.model_copy(update={"threads": 1, "time_limit": None})
        self._row_periods = row_periods(program, periods)
        self._is_leading = np.isin(np.arange(program.width), leading)

    def borders(self, relaxed: Vector, longest: int) -> list[int]:
        """Return the first period of each window, and the end. They lie where the relaxation has most units on.

        A relaxation runs a unit for just the share of its capacity that it needs, so a low value says little,
        but a high one means that the unit will be on.
        """
        count, periods = self._periods.max() + 1, self._periods[self.leading]
        unsure = 1 - relaxed[self.leading] / np.maximum(self.program.upper[self.leading], 1)
        best: list[tuple[float, list[int]]] = [(0.0, [0])]
        for end in range(1, count + 1):
            doubt = BORDER_PENALTY + float(unsure @ np.exp(-np.abs(periods + 0.5 - end) / 1.5))
            total, borders = min(best[max(0, end - longest) :])
            best.append((round(total + doubt, 6), [*borders, end]))
        return best[-1][1]

    def bound(
        self, borders: Sequence[int], duals: Vector, slack: float, start: Vector | None = None
    ) -> tuple[float, Vector | None]:
        """Return a lower bound, within `slack` of the best at these duals, and the windows' solutions side by side.

        Each window's search begins from its part of the solution `start`, if there is one.
        """

        def solve(span: tuple[int, int]) -> tuple[Result, Indices, Vector]:
            window, columns = self._window(*span, duals)
            relaxed = replace(window, integer=window.integer & self._is_leading[columns])
            share = slack * (span[1] - span[0]) / borders[-1]
            result, values = self._solve(relaxed, share, None if start is None else start[columns])
            own = self._periods[columns] >= span[0]
            return result, columns[own], values[own]

        parts = in_threads(solve, pairwise(borders), self._threads)
        joined = np.zeros(self.program.width)
        for result, columns, values in parts:
            if result.status == Status.INFEASIBLE:
                return np.inf, None
            joined[columns] = values
        total = sum(-np.inf if result.bound is None else result.bound for result, _, _ in parts)
        return self.program.offset + total, joined if all(result.solved for result, _, _ in parts) else None

    def schedule(
        self, borders: Sequence[int], duals: Vector, guide: Vector, slack: float, *, mending: bool = False
    ) -> Vector | None:
        """Build a solution window by window, with the leading integers of `guide` wherever they are feasible.

        When `mending` a solution, all its integers are kept wherever they are feasible.
        A window that the earlier ones have made infeasible is joined to the one before. Returns None if out of time.
        """
        solution, starts, ends = np.zeros(self.program.width), [0], list(borders[1:])
        while ends:
            start, end = starts[-1], ends[0]
            window, columns = self._window(start, end + LOOK_AHEAD, duals)
            past, now = self._periods[columns] < start, self._periods[columns] < end
            window = replace(window, integer=window.integer & ~past & (now | self._is_leading[columns]))
            window = window.with_bounds(past, solution[columns[past]], solution[columns[past]])
            led = self._is_leading[columns] & ~past
            to_keep = [window.integer, led, np.zeros_like(led)]
            for kept in to_keep if mending else to_keep[1:]:
                attempt = window.with_bounds(kept, guide[columns[kept]], guide[columns[kept]])
                result, values = self._solve(attempt, slack * (end - start) / borders[-1])
                if result.status != Status.INFEASIBLE:
                    break
            if result.solved:
                solution[columns[now]] = values[now]
                starts.append(ends.pop(0))
            elif result.status == Status.INFEASIBLE and len(starts) > 1:
                starts.pop()
            else:
                return None
        return solution

    def _window(self, start: int, end: int, duals: Vector) -> tuple[Program, Indices]:
        """Return the rows of these periods, their columns, and the earlier columns that they need, as priced copies."""
        program, matrix = self.program, self.program.rows.matrix
        rows = np.flatnonzero((start <= self._row_periods) & (self._row_periods < end))
        columns = np.union1d(matrix[rows].indices, np.flatnonzero((start <= self._periods) & (self._periods < end)))
        bought = duals[rows] @ matrix[rows]
        sold = np.where(self._row_periods >= end, duals, 0) @ matrix
        cost = np.where(self._periods < start, bought, program.cost - sold)
        return replace(program, cost=cost, offset=0.0).select(columns, rows), columns

    def _solve(self, window: Program, slack: float, start: Vector | None = None) -> tuple[Result, Vector]:
        if (window.lower == window.upper)[window.integer].all():
            window = window.relaxed()
        instance = Instance(window, self._options, lean=True)
        result = instance.solve(start=start, gap=0, slack=slack, seconds=self._seconds_left())
        return result, instance.values if result.solved else np.zeros(window.width)
