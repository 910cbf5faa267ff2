"""Solve one mixed-integer program many times, with other bounds each time."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Program, Rows, Vector
from repro.solver.result import Result, Status, relative_gap


class WarmSolver:
    """Tries two warm linear solves before branch and bound.

    The relaxation gives a bound. The last solution's integers, held fixed, give a solution. If the two lie within
    the gap, that is a proof, and takes milliseconds. If not, branch and bound starts from that solution.
    """

    def __init__(self, program: Program, options: SolverOptions) -> None:
        self.program = program
        self.values: Vector | None = None
        """The latest solution that was found."""
        self._options = options
        self._integers = np.flatnonzero(program.integer)
        self._instances: list[Instance] = []

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of `columns`."""
        self.program = self.program.with_bounds(columns, lower, upper)
        for instance in self._instances:
            instance.set_bounds(columns, lower, upper)

    def add_rows(self, rows: Rows) -> None:
        """Append constraints."""
        self.program = self.program.with_rows(rows)
        for instance in self._instances:
            instance.add_rows(rows)

    def solve(self, gap: float) -> Result:
        """Solve to the relative `gap`."""
        start = None
        if self.values is not None and len(self._integers):
            relaxation = self._relaxed.solve()
            if relaxation.status == Status.INFEASIBLE:
                return relaxation
            columns = self._integers
            self._fixed.fix(columns, self.values[columns].clip(self.program.lower[columns], self.program.upper[columns]))
            kept = self._fixed.solve()
            if kept.solved:
                start = self._fixed.values
                if relaxation.bound is not None and (left := relative_gap(kept.objective, relaxation.bound)) <= gap:
                    self.values = start
                    return Result(Status.OPTIMAL, relaxation.bound, left, kept.objective)
        result = self._whole.solve(start=start, gap=gap)
        if result.solved:
            self.values = self._whole.values
        return result

    @cached_property
    def _whole(self) -> Instance:
        return self._instance(self.program)

    @cached_property
    def _relaxed(self) -> Instance:
        return self._instance(self.program.relaxed())

    @cached_property
    def _fixed(self) -> Instance:
        return self._instance(self.program.relaxed())

    def _instance(self, program: Program) -> Instance:
        self._instances.append(Instance(program, self._options))
        return self._instances[-1]
