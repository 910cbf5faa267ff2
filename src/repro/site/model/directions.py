"""No store charges while it discharges. That pays only at a negative price or with a surplus to be rid of.

So the binaries that forbid it are relaxed, which keeps the recourse linear, until a solution does both.
"""

from dataclasses import dataclass, replace

import numpy as np

from repro.errors import NoSolutionError
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Program, Vector
from repro.solver.result import Result
from repro.solver.squares import SquaresSolver
from repro.solver.ties import break_ties

FLOW_TOLERANCE = 1e-6
"""A flow below this many kW counts as zero."""


@dataclass(frozen=True)
class Directions:
    """The columns of the stores that have losses and no modes, each with a row for each store."""

    charge: Indices
    discharge: Indices
    filling: Indices

    def enforced(self, program: Program, solution: Vector) -> Program | None:
        """Return a program with the binaries of each store that does both in a solution, or None if no store does."""
        does_both = (np.minimum(solution[self.charge], solution[self.discharge]) > FLOW_TOLERANCE).any(axis=1)
        integer = program.integer | np.isin(np.arange(program.width), self.filling[does_both])
        return None if np.array_equal(integer, program.integer) else replace(program, integer=integer)

    def one_way(
        self, solver: SquaresSolver, result: Result, weights: Vector, options: SolverOptions
    ) -> tuple[Vector, Result]:
        """Break the ties of a solver's solution by `weights`, and solve again while a store still does both."""
        assert solver.values is not None
        values = break_ties(solver.program, solver.values, weights, solver.squares.arguments)
        if (stricter := self.enforced(solver.program, values)) is None:
            return values, result
        solver = SquaresSolver(stricter, solver.squares, options)
        if not (result := solver.solve_exactly()).solved:
            raise NoSolutionError(f"with each store flowing one way, the solve ended with the status: {result.status}")
        return self.one_way(solver, result, weights, options)
