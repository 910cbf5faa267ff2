"""A program inside HiGHS, which can be changed and solved again from its last basis."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from repro.errors import InputError, NoSolutionError
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Program, Rows, Vector
from repro.solver.result import Result, Status, relative_gap
from repro.solver.scip import solve_with_scip

ZERO = 1e-7
"""HiGHS's own feasibility tolerance: a dual or a violation below it counts as zero."""

_State = highspy.HighsModelStatus
_LIMITS = (_State.kTimeLimit, _State.kIterationLimit, _State.kSolutionLimit, _State.kMemoryLimit)
_LEAN = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rens", "rins", "root_reduced_cost")},
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,
}
_scheduler = threading.local()


@dataclass(eq=False)
class Work:
    """What HiGHS has done, by a count that does not depend on the machine's speed.

    A solve counts its rows once, and once more for each simplex iteration, also within branch and bound. That is not
    proportional to time: HiGHS exploits sparsity, and its cuts and heuristics count only by their iterations.
    """

    units: int = 0


_meters: list[Work] = []
_meter_lock = threading.Lock()


@contextmanager
def counting_work() -> Iterator[Work]:
    """Count the work of every solve that this process makes inside the `with` block, in any thread."""
    _meters.append(meter := Work())
    try:
        yield meter
    finally:
        _meters.remove(meter)


class Instance:
    """One HiGHS object. Its solves are not recorded for provenance: the caller records those that are results."""

    def __init__(self, program: Program, options: SolverOptions = DEFAULT_OPTIONS, *, lean: bool = False) -> None:
        """`lean` says that this program is small or has a good start, and so needs no `options.heuristics`."""
        self._options, self._lean = options, lean or not options.heuristics
        self._integer = program.integer
        self._offset = program.offset
        self._highs = self._new_highs()
        self._from_scip: Vector | None = None
        matrix = program.rows.matrix
        self._check(
            self._highs.passModel(
                program.width,
                len(program.rows),
                matrix.nnz,
                highspy.MatrixFormat.kRowwise,
                highspy.ObjSense.kMaximize if program.maximise else highspy.ObjSense.kMinimize,
                program.offset,
                program.cost,
                program.lower,
                program.upper,
                program.rows.lower,
                program.rows.upper,
                matrix.indptr.astype(np.int32),
                matrix.indices.astype(np.int32),
                matrix.data,
                program.integer.astype(np.int32),
            )
        )

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of `columns`."""
        self._change(self._highs.changeColsBounds, columns, lower, upper)

    def fix(self, columns: ArrayLike, values: ArrayLike) -> None:
        """Hold `columns` at `values`. Their reduced costs are then the slopes of the optimum in them."""
        self.set_bounds(columns, values, values)

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of `rows`."""
        self._change(self._highs.changeRowsBounds, rows, lower, upper)

    def minimise(self, cost: Vector) -> None:
        """Replace the objective."""
        self._offset = 0.0
        self._highs.changeObjectiveSense(highspy.ObjSense.kMinimize)
        self._highs.changeObjectiveOffset(0.0)
        self._change(self._highs.changeColsCost, np.arange(len(cost)), cost)

    def add_rows(self, rows: Rows) -> None:
        """Append constraints."""
        starts, columns = rows.matrix.indptr[:-1].astype(np.int32), rows.matrix.indices.astype(np.int32)
        self._check(
            self._highs.addRows(len(rows), rows.lower, rows.upper, rows.matrix.nnz, starts, columns, rows.matrix.data)
        )

    def solve(
        self, *, start: Vector | None = None, gap: float | None = None, slack: float = 0.0, seconds: float | None = None
    ) -> Result:
        """Solve, from the solution `start` if there are integers.

        `gap` and `seconds` replace the options' limits. `slack` is a distance from the bound that is also enough.
        """
        highs, mixed = self._highs, bool(self._integer.any())
        _use_threads(self._options.threads)
        limit = self._options.time_limit if seconds is None else max(seconds, 0.0)
        elapsed = 0.0 if mixed else highs.getRunTime()  # the simplex clock runs on over all of an instance's solves
        highs.setOptionValue("time_limit", math.inf if limit is None else elapsed + limit)
        gap = self._options.gap if gap is None else gap
        slack = max(slack, gap * self._options.gap_floor, 10 * ZERO)
        if self._options.name == "scip":
            result, self._from_scip = solve_with_scip(highs, self._options, gap * mixed, slack * mixed, limit)
            return result
        if mixed:
            highs.setOptionValue("mip_rel_gap", gap)
            highs.setOptionValue("mip_abs_gap", slack)
            if start is not None:
                self._change(highs.setSolution, np.arange(len(start)), start)
        self._run()
        if highs.getModelStatus() in (_State.kUnknown, _State.kSolveError, _State.kNotset):  # a basis that went bad
            highs.clearSolver()
            self._run()
        return self._result(mixed)

    @property
    def values(self) -> Vector:
        """The last solution, with integers rounded."""
        values = without_noise(self._highs.getSolution().col_value if self._from_scip is None else self._from_scip)
        values[self._integer] = values[self._integer].round()
        return values

    @property
    def reduced_costs(self) -> Vector:
        """The dual of each variable's bounds, after a linear program was solved."""
        return np.array(self._dual_solution().col_dual)

    @property
    def duals(self) -> Vector:
        """The slope of the optimum in each row's bound, after a linear program was solved."""
        return np.array(self._dual_solution().row_dual)

    def _run(self) -> None:
        self._highs.run()
        if _meters:
            units = self._highs.getNumRow() * (1 + max(self._highs.getInfoValue("simplex_iteration_count")[1], 0))
            with _meter_lock:
                for meter in _meters:
                    meter.units += units

    def _dual_solution(self) -> Any:
        if self._from_scip is not None:
            self._highs.run()
        return self._highs.getSolution()

    def _result(self, mixed: bool) -> Result:
        state = self._highs.getModelStatus()
        if state == _State.kOptimal and not mixed:
            objective = self._highs.getObjectiveValue()
            return Result(Status.OPTIMAL, objective, 0.0, objective)
        if state == _State.kUnboundedOrInfeasible:
            return self._unbounded_or_infeasible()
        if state in (_State.kInfeasible, _State.kUnbounded):
            return Result(Status.INFEASIBLE if state == _State.kInfeasible else Status.UNBOUNDED)
        if state == _State.kModelEmpty:
            return Result(Status.OPTIMAL, self._offset, 0.0, self._offset)
        if state != _State.kOptimal and state not in _LIMITS:
            raise NoSolutionError(f"HiGHS failed: {self._highs.modelStatusToString(state)}")
        info = self._highs.getInfo()
        bound = _finite(info.mip_dual_bound) if mixed else None
        if info.primal_solution_status != highspy.kSolutionStatusFeasible and state != _State.kOptimal:
            return Result(Status.NO_SOLUTION, bound)
        objective = info.objective_function_value
        gap = None if bound is None else _finite(relative_gap(objective, bound, self._options.gap_floor))
        return Result(Status.OPTIMAL if state == _State.kOptimal else Status.FEASIBLE, bound, gap, objective)

    def _unbounded_or_infeasible(self) -> Result:
        """Presolve cannot always tell the two apart; a solve without objective can."""
        highs, model = self._new_highs(), self._highs.getLp()
        model.col_cost_ = np.zeros(model.num_col_)
        highs.passModel(model)
        highs.setOptionValue("time_limit", self._options.time_limit or math.inf)
        highs.run()
        if highs.getModelStatus() in _LIMITS:
            return Result(Status.NO_SOLUTION)
        return Result(Status.UNBOUNDED if highs.getModelStatus() == _State.kOptimal else Status.INFEASIBLE)

    def _new_highs(self) -> highspy.Highs:
        highs = highspy.Highs()
        settings = {
            "output_flag": False,
            "presolve": "on" if self._options.presolve else "off",
            "mip_allow_restart": self._options.restarts,
            "threads": self._options.threads,
            **({"mip_max_nodes": self._options.node_limit} if self._options.node_limit else {}),
            **(_LEAN if self._lean else {}),
        }
        for name, value in settings.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InputError(f"HiGHS refuses the option {name} = {value}")
        return highs

    def _change(self, change: Any, places: ArrayLike, *values: ArrayLike) -> None:
        indices = np.asarray(places, dtype=np.int32)
        arrays = [np.ascontiguousarray(np.broadcast_to(value, indices.shape), dtype=float) for value in values]
        if len(indices):
            self._check(change(len(indices), indices, *arrays))

    @staticmethod
    def _check(status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise InputError("HiGHS refuses the model: an input is too large (1e15 or more) to compute with")


def without_noise(values: ArrayLike) -> Vector:
    """Return a solver's 1e-14 as the zero that it is."""
    numbers = np.asarray(values, dtype=float)
    return np.where(np.abs(numbers) < ZERO / 1000, 0.0, numbers)


def _use_threads(threads: int) -> None:
    """HiGHS keeps one thread pool for each calling thread, and fails if a solve asks for another size."""
    if threads != getattr(_scheduler, "threads", None):
        highspy.Highs.resetGlobalScheduler(True)
        _scheduler.threads = threads


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
