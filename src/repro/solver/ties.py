"""Choose among the alternative optima of a program."""

import numpy as np

from repro.solver.instance import Instance
from repro.solver.program import ZERO, Indices, Program, Vector


def keep_optima(instance: Instance, program: Program) -> None:
    """Restrict a linear program that was just solved to its optima.

    By complementary slackness, they are the feasible points that keep every variable and row with a non-zero dual where
    it is. No tolerance on the objective is needed, so none leaks into what is done with them.
    """
    values = instance.values
    activities = program.rows.matrix @ values
    columns, rows = (np.flatnonzero(np.abs(duals) > ZERO) for duals in (instance.reduced_costs, instance.duals))
    instance.fix(columns, values[columns])
    instance.set_row_bounds(rows, activities[rows], activities[rows])


def break_ties(program: Program, solution: Vector, weights: Vector, held: Indices | None = None) -> Vector:
    """Return the optimum that minimises `weights` @ x, among those with the integers and `held` columns of a solution.

    The solution itself comes back if rounding errors leave no such optimum.
    """
    fixed = np.append(np.flatnonzero(program.integer), [] if held is None else held).astype(np.intp)
    instance = Instance(program.held_at(solution, fixed))
    if not instance.solve().solved:
        return solution
    best = instance.values
    keep_optima(instance, program)
    instance.minimise(weights)
    return instance.values if instance.solve().solved else best
