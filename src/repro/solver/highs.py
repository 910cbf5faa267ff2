"""Solve Pyomo models with HiGHS.

A model is compiled once to matrices and handed to highspy. That skips Pyomo's solver interfaces, whose output
capture can hang in notebooks, and lets a model be solved again from its last basis (a warm start).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike

from repro.errors import InfeasibleError, InputError, NoSolutionError
from repro.solver.compiler import compile_model
from repro.solver.instance import Instance, without_noise
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Vector
from repro.solver.result import Result, Status, record
from repro.solver.squares import Squares, SquaresSolver
from repro.solver.ties import keep_optima


def solve(model: pyo.Block, options: SolverOptions = DEFAULT_OPTIONS) -> Result:
    """Solve `model`. Its variables then hold the solution or, if there is none, no values at all."""
    try:
        compiled = CompiledModel(model, options)
    except InfeasibleError:
        _clear_values(model)
        return record(Result(Status.INFEASIBLE))
    return compiled.solve()


class CompiledModel:
    """A Pyomo model in matrix form. Later changes to the Pyomo model are not seen; use `fix`."""

    def __init__(self, model: pyo.Block, options: SolverOptions = DEFAULT_OPTIONS) -> None:
        self._model = model
        self._options = options
        self._compilation = compile_model(model, only_used=True)
        squares = Squares(self._compilation)
        self._solver = SquaresSolver(self._compilation.program, squares, options)

    def fix(self, variables: Iterable[Any], values: ArrayLike) -> None:
        """Fix `variables` at `values` in the solves that follow."""
        self._solver.set_bounds(self._compilation.columns(variables), values, values)

    def solve_each(self, variables: Iterable[Any], cases: ArrayLike) -> Iterator[Result]:
        """Solve warm with `variables` fixed at each row of `cases` in turn. No solution is loaded."""
        return self._solver.solve_each(self._compilation.columns(variables), cases)

    def solve(self, *, load: bool = True) -> Result:
        """Solve and, if `load`, put the solution into the Pyomo variables with integers rounded.

        With squares, the solution and the objective have their true values, and the gap is the true one.
        """
        result = self._solver.solve_exactly()
        if load:
            _clear_values(self._model)
            if result.solved and self._solver.values is not None:
                self._compilation.load(self._solver.squares.lifted(self._solver.values))
        return result

    def optimal_ranges(self, expressions: Sequence[Any]) -> Vector:
        """Return the minimum and the maximum of each linear expression over all optima of an LP."""
        program = self._solver.program
        if program.integer.any() or len(self._solver.squares):
            raise InputError("ranges over all optima need a linear model without integer variables")
        instance = Instance(program, self._options)
        status = record(instance.solve()).status
        if status != Status.OPTIMAL:
            raise NoSolutionError(f"ranges need an optimum, but the solver's status is: {status}")
        keep_optima(instance, program)
        linear = self._compilation.non_negative(expressions)
        ranges = [_range(instance, costs.toarray()) for costs in linear.matrix]
        return without_noise(np.reshape(ranges, (-1, 2)) - linear.lower[:, None])

    def least_violation(self, constraints: Iterable[Any]) -> list[tuple[Any, float]] | None:
        """Find the smallest total by which `constraints` must be relaxed to make the model feasible.

        Returns each violated constraint with the amount that its body lacks (negative: has too much),
        or None if relaxing them all does not help. Raises `NoSolutionError` if a limit ends the search first.
        """
        program, rows = self._solver.program, self._compilation.rows(constraints)
        instance = Instance(program.elastic(rows), self._options)
        status = instance.solve().status
        if status == Status.INFEASIBLE:
            return None
        if status != Status.OPTIMAL:
            raise NoSolutionError("the least violation was not found within the solver's limits")
        lacking, excess = instance.values[program.width :].reshape(2, -1)
        amounts = zip(rows, (lacking - excess).tolist(), strict=True)
        return [(self._compilation.constraints[row], amount) for row, amount in amounts if abs(amount) > ZERO]


def _range(instance: Instance, costs: Vector) -> list[float]:
    """Return the minimum and the maximum of costs @ x."""
    ends = []
    for sign in (1.0, -1.0):
        instance.minimise(sign * costs)
        result = record(instance.solve())
        minimum = -math.inf if result.status == Status.UNBOUNDED else result.objective
        ends.append(sign * minimum)
    return ends


def _clear_values(model: pyo.Block) -> None:
    for variable in model.component_data_objects(pyo.Var):
        if not variable.fixed:
            variable.set_value(None)
