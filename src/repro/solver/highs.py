"""Solve linear and mixed-integer Pyomo models with HiGHS.

A model is compiled once to matrices by Pyomo's standard-form compiler and handed to highspy. That skips
Pyomo's solver interfaces, whose output capture can hang in notebooks, and lets one model be re-solved warm.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from numpy.typing import ArrayLike, NDArray
from pyomo.common.collections import ComponentMap
from pyomo.common.errors import InfeasibleConstraintException, InvalidConstraintError, InvalidExpressionError
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat

from repro.errors import InputError, NoSolutionError
from repro.solver.options import SolverOptions
from repro.solver.result import Result, Status, record

DEFAULT_OPTIONS = SolverOptions()
ZERO = 1e-7
"""HiGHS's own feasibility tolerance: a dual or a violation below it counts as zero."""

_State = highspy.HighsModelStatus
_LIMITS = (_State.kTimeLimit, _State.kIterationLimit, _State.kSolutionLimit, _State.kMemoryLimit)
_scheduler_threads = 0


def solve(model: pyo.Block, options: SolverOptions = DEFAULT_OPTIONS) -> Result:
    """Solve `model`. Its variables then hold the solution or, if there is none, no values at all."""
    try:
        compiled = CompiledModel(model, options)
    except NoSolutionError:
        _clear_values(model)
        return record(Result(Status.INFEASIBLE))
    return compiled.solve()


class CompiledModel:
    """A Pyomo model in matrix form. Later changes to the Pyomo model are not seen."""

    def __init__(self, model: pyo.Block, options: SolverOptions = DEFAULT_OPTIONS) -> None:
        form = _standard_form(model)
        self._model = model
        self._options = options
        self._columns = form.columns
        self._rows = form.rows
        self._integer = np.array([variable.is_integer() for variable in form.columns], dtype=bool)
        self._lp = _highs_lp(form, self._integer)

    def solve(self) -> Result:
        """Solve, and load the solution into the Pyomo variables with integers rounded."""
        _clear_values(self._model)
        highs = self._instance()
        result = self._run(highs)
        if result.solved:
            values = _without_noise(highs.getSolution().col_value)
            values[self._integer] = values[self._integer].round()
            for variable, value in zip(self._columns, values.tolist(), strict=True):
                variable.set_value(value, skip_validation=True)
        return record(result)

    def optimal_ranges(self, expressions: Sequence[Any]) -> NDArray[np.float64]:
        """Return the least and greatest value of each linear expression over all optima of an LP.

        By complementary slackness, the optima are the feasible points that keep every variable and row with
        a non-zero dual where it is. No tolerance on the objective is needed, so none leaks into the ranges.
        """
        if self._integer.any():
            raise InputError("ranges over all optima need a model without integer variables")
        highs = self._instance()
        status = record(self._run(highs)).status
        if status != Status.OPTIMAL:
            raise NoSolutionError(f"ranges need an optimum, but the solver's status is: {status}")
        solution = highs.getSolution()
        for duals, values, change_bounds in [
            (solution.col_dual, solution.col_value, highs.changeColBounds),
            (solution.row_dual, solution.row_value, highs.changeRowBounds),
        ]:
            for i in np.flatnonzero(np.abs(duals) > ZERO):
                change_bounds(i, values[i], values[i])
        return _without_noise([self._range(highs, expression) for expression in expressions]).reshape(-1, 2)

    def least_violation(self, constraints: Iterable[Any]) -> list[tuple[Any, float]] | None:
        """Find the smallest total by which `constraints` must give way to make the model feasible.

        Returns each violated constraint with the amount that its body lacks (negative: has too much),
        or None if relaxing them all does not help. Raises `NoSolutionError` if a limit ends the search first.
        """
        row_of = ComponentMap((row.constraint, i) for i, row in enumerate(self._rows))
        relaxed = [constraint for constraint in constraints if constraint in row_of]
        highs = self._instance()
        self._set_objective(highs, np.zeros(len(self._columns)))
        for constraint in relaxed:
            for sign in (1.0, -1.0):
                highs.addCol(1.0, 0.0, math.inf, 1, [row_of[constraint]], [sign])
        status = self._run(highs).status
        if status == Status.INFEASIBLE:
            return None
        if status != Status.OPTIMAL:
            raise NoSolutionError("the least violation was not found within the solver's limits")
        slacks = np.reshape(highs.getSolution().col_value[len(self._columns) :], (-1, 2))
        amounts = (slacks[:, 0] - slacks[:, 1]).tolist()
        return [(row, amount) for row, amount in zip(relaxed, amounts, strict=True) if abs(amount) > ZERO]

    @cached_property
    def _column_of(self) -> ComponentMap:
        return ComponentMap((variable, i) for i, variable in enumerate(self._columns))

    def _instance(self) -> highspy.Highs:
        highs = highspy.Highs()
        settings = {
            "output_flag": False,
            "mip_rel_gap": self._options.gap,
            "presolve": "on" if self._options.presolve else "off",
            "threads": self._options.threads,
        }
        for name, value in settings.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InputError(f"HiGHS refuses the option {name} = {value}")
        if highs.passModel(self._lp) == highspy.HighsStatus.kError:
            raise InputError("HiGHS refuses the model: an input is too large (1e15 or more) to compute with")
        return highs

    def _run(self, highs: highspy.Highs) -> Result:
        _use_threads(self._options.threads)
        if self._options.time_limit is not None:  # an instance's clock runs on over all of its solves
            highs.setOptionValue("time_limit", highs.getRunTime() + self._options.time_limit)
        highs.run()
        state, info = highs.getModelStatus(), highs.getInfo()
        if state == _State.kUnboundedOrInfeasible:
            return self._unbounded_or_infeasible()
        if state in (_State.kInfeasible, _State.kUnbounded):
            return Result(Status.INFEASIBLE if state == _State.kInfeasible else Status.UNBOUNDED)
        if state == _State.kModelEmpty:
            return Result(Status.OPTIMAL, self._lp.offset_, 0.0, self._lp.offset_)
        if state != _State.kOptimal and state not in _LIMITS:
            raise NoSolutionError(f"HiGHS failed: {highs.modelStatusToString(state)}")

        objective = info.objective_function_value
        if self._integer.any():
            bound, gap = _finite(info.mip_dual_bound), _finite(info.mip_gap)
        else:
            bound, gap = (objective, 0.0) if state == _State.kOptimal else (None, None)
        if state == _State.kOptimal:
            return Result(Status.OPTIMAL, bound, gap, objective)
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            return Result(Status.FEASIBLE, bound, gap, objective)
        return Result(Status.NO_SOLUTION, bound)

    def _unbounded_or_infeasible(self) -> Result:
        """Presolve cannot always tell the two apart; a solve without objective can."""
        highs = self._instance()
        self._set_objective(highs, np.zeros(len(self._columns)))
        highs.run()
        if highs.getModelStatus() in _LIMITS:
            return Result(Status.NO_SOLUTION)
        return Result(Status.UNBOUNDED if highs.getModelStatus() == _State.kOptimal else Status.INFEASIBLE)

    def _range(self, highs: highspy.Highs, expression: Any) -> list[float]:
        linear = generate_standard_repn(expression)
        costs = np.zeros(len(self._columns))
        costs[[self._column_of[variable] for variable in linear.linear_vars]] = linear.linear_coefs
        ends = []
        for sign in (1.0, -1.0):
            self._set_objective(highs, sign * costs)
            result = record(self._run(highs))
            least = -math.inf if result.status == Status.UNBOUNDED else result.objective
            ends.append(linear.constant + sign * least)
        return ends

    @staticmethod
    def _set_objective(highs: highspy.Highs, costs: NDArray[np.float64]) -> None:
        highs.changeObjectiveSense(highspy.ObjSense.kMinimize)
        highs.changeObjectiveOffset(0.0)
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)


def _standard_form(model: pyo.Block) -> Any:
    try:
        form = LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM, set_sense=None
        )
    except InfeasibleConstraintException as error:
        raise NoSolutionError(str(error)) from None
    except (InvalidConstraintError, InvalidExpressionError) as error:
        raise InputError(f"only linear models can be solved. {error}") from None
    if len(form.objectives) != 1:
        raise InputError(f"a model needs one active objective, and this one has {len(form.objectives)}")
    return form


def _highs_lp(form: Any, integer: NDArray[np.bool_]) -> highspy.HighsLp:
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(form.columns), len(form.rows)
    lp.sense_ = highspy.ObjSense.kMinimize if form.objectives[0].is_minimizing() else highspy.ObjSense.kMaximize
    lp.offset_ = float(form.c_offset[0])
    lp.col_cost_ = form.c.toarray()[0]
    bounds = [variable.bounds for variable in form.columns]
    lp.col_lower_ = [-math.inf if lower is None else lower for lower, _ in bounds]
    lp.col_upper_ = [math.inf if upper is None else upper for _, upper in bounds]
    rhs = np.asarray(form.rhs, dtype=float)
    at_least = np.array([row.bound_type == BoundType.LOWER for row in form.rows], dtype=bool)
    lp.row_lower_ = np.where(at_least, rhs, rhs - np.asarray(form.rhs_range, dtype=float))
    lp.row_upper_ = np.where(at_least, math.inf, rhs)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = form.A.indptr, form.A.indices, form.A.data
    if integer.any():
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if flag else kinds.kContinuous for flag in integer]
    return lp


def _use_threads(threads: int) -> None:
    """HiGHS keeps one thread pool a process, and fails if a solve asks for another size."""
    global _scheduler_threads
    if threads != _scheduler_threads:
        highspy.Highs.resetGlobalScheduler(True)
        _scheduler_threads = threads


def _clear_values(model: pyo.Block) -> None:
    for variable in model.component_data_objects(pyo.Var):
        if not variable.fixed:
            variable.set_value(None)


def _without_noise(values: ArrayLike) -> NDArray[np.float64]:
    """Return a solver's 1e-14 as the zero that it is."""
    return np.where(np.abs(values) < ZERO / 1000, 0.0, values)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
