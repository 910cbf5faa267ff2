"""Solve one mixed-integer program many times, with other bounds each time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Program, Rows, Vector
from repro.solver.result import Result, Status


class WarmSolver:
    """Tries to prove the last solution's integers good enough before it turns to branch and bound.

    With the integers fixed, one warm LP gives a solution. The warm relaxation gives a bound, and so may a plane
    (see `expect`). If solution and bound lie within the gap, that is a proof, and it takes milliseconds.
    """

    def __init__(self, program: Program, options: SolverOptions) -> None:
        self.program = program
        self.values: Vector | None = None
        """The latest solution that was found."""
        self._options = options
        self._integers = np.flatnonzero(program.integer)
        self._instances: list[Instance] = []
        self._box: tuple[Indices, Vector, Vector] | None = None
        self._plane: tuple[float, Vector] | None = None

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of `columns`."""
        self.program = self.program.with_bounds(columns, lower, upper)
        for instance in self._instances:
            instance.set_bounds(columns, lower, upper)
        if self._box is not None:
            expected, least, greatest = self._box
            held = self.program.lower[expected]
            within = (least <= held) & (held <= greatest) & (held == self.program.upper[expected])
            if not (np.array_equal(columns, expected) and within.all()):
                self._box = self._plane = None

    def expect(self, columns: Indices, least: Vector, greatest: Vector) -> None:
        """Announce that `columns` will be fixed at many points of a box, and that no other bounds will change.

        One solve with those columns free in the box, and priced at their slopes, then gives a plane that bounds the
        optimum at every point: a Lagrangian bound. It is exact where the optimum is linear in them.
        """
        self._box, self._plane = (columns, least, greatest), None

    def add_rows(self, rows: Rows) -> None:
        """Append constraints."""
        self.program, self._plane = self.program.with_rows(rows), None
        for instance in self._instances:
            instance.add_rows(rows)

    def solve(self, gap: float) -> Result:
        """Solve to the relative `gap`."""
        start = None
        if self.values is not None and len(self._integers) and (start := self._complete(self.values)) is not None:
            proof = self._proof(start, gap)
            if proof is None and self._box is not None and self._plane is None:
                start = self._find_plane(self._box, start, gap)
                proof = self._proof(start, gap)
            if proof is not None:
                self.values = start
                return proof
        result = self._whole.solve(start=start, gap=gap)
        if result.solved:
            self.values = self._whole.values
        return result

    def _complete(self, values: Vector) -> Vector | None:
        """Return the best solution that has the integers of `values`."""
        columns, program = self._integers, self.program
        self._fixed.fix(columns, values[columns].clip(program.lower[columns], program.upper[columns]))
        return self._fixed.values if self._fixed.solve().solved else None

    def _proof(self, solution: Vector, gap: float) -> Result | None:
        objective = self.program.objective(solution)
        for bound in self._bounds(solution):
            if (result := Result.of_solution(objective, bound, gap, self._options.gap_floor)).status == Status.OPTIMAL:
                return result
        return None

    def _bounds(self, solution: Vector) -> Iterator[float | None]:
        """Yield bounds on the optimum, the cheapest first."""
        if self._box is not None and self._plane is not None:
            height, slopes = self._plane
            yield height + float(slopes @ solution[self._box[0]])
        yield self._relaxed.solve().bound

    def _find_plane(self, box: tuple[Indices, Vector, Vector], solution: Vector, gap: float) -> Vector:
        """Find the plane with the slopes at `solution`. Return that solution, or a better one met on the way."""
        columns = box[0]
        slopes, cost = self._fixed.reduced_costs[columns], self.program.cost.copy()
        cost[columns] -= slopes
        shift = float(slopes @ solution[columns])  # keeps the objective's size, to which the gap is relative
        priced = Instance(
            replace(self.program.with_bounds(*box), cost=cost, offset=self.program.offset + shift), self._options
        )
        result = priced.solve(start=solution, gap=gap / 10)
        self._plane = (np.inf if result.bound is None else result.bound - shift, slopes)
        other = self._complete(priced.values) if result.solved else None
        best = max if self.program.maximise else min
        return solution if other is None else best(solution, other, key=self.program.objective)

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
