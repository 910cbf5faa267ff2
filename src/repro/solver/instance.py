"""A program inside HiGHS, which can be changed and solved again from its last basis."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from repro.errors import InputError, NumericalError
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Indices, Program, Rows, Vector
from repro.solver.result import SAME, Result, Status, relative_gap
from repro.solver.rounding import mend, survives_rounding
from repro.solver.running import run
from repro.solver.scip import solve_with_scip
from repro.solver.variation import Variation
from repro.solver.vertex import Basis, Vertex
from repro.solver.work import count_work, effort_of

BRIEF_COLD, BRIEF_WARM = 5_000, 200_000
"""With fewer coefficients than this, an LP ends too soon for anyone to interrupt it."""

_State = highspy.HighsModelStatus
_LIMITS = (_State.kTimeLimit, _State.kIterationLimit, _State.kSolutionLimit, _State.kMemoryLimit)
LEAN = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rens", "rins", "root_reduced_cost")},
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,
}


class Instance:
    """One HiGHS object. Its solves are not recorded for provenance: the caller records those that are results."""

    def __init__(self, program: Program, options: SolverOptions = DEFAULT_OPTIONS, *, lean: bool = False) -> None:
        """`lean` says that this program is small or has a good start, and so needs no `options.heuristics`."""
        self._options, self._lean = options, lean or not options.heuristics
        self._integer = program.integer
        self._offset = program.offset
        self._highs = self._new_highs()
        self._found: Vector | None = None
        """A solution that is not the one inside HiGHS."""
        self._mixed = program if program.integer.any() else None
        """The program as it stands, against which rounded solutions are checked. An LP needs none."""
        self._is_warm = False
        self.effort = 0.0
        """Of all its solves: see `effort_of`."""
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
        if self._mixed:
            self._mixed = self._mixed.with_bounds(columns, lower, upper)

    def fix(self, columns: ArrayLike, values: ArrayLike) -> None:
        """Fix `columns` at `values`. Their reduced costs are then a subgradient of the optimum in them."""
        self.set_bounds(columns, values, values)

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of `rows`."""
        self._change(self._highs.changeRowsBounds, rows, lower, upper)
        if self._mixed:
            old, chosen = self._mixed.rows, np.asarray(rows, dtype=np.intp)
            floor, ceiling = old.lower.copy(), old.upper.copy()
            floor[chosen], ceiling[chosen] = lower, upper
            self._mixed = replace(self._mixed, rows=Rows(old.matrix, floor, ceiling))

    def vary(self, program: Program, variation: Variation, entries: Vector) -> None:
        """Give the varying entries of an LP other values. `program` is that LP without them."""
        (coefficients, costs, constants, offsets), rows, columns = variation.kinds, variation.rows, variation.columns
        for entry in coefficients.tolist():
            self._check(self._highs.changeCoeff(rows[entry], columns[entry], entries[entry]))
        if len(costs):
            self._change(self._highs.changeColsCost, columns[costs], entries[costs])
        if len(constants):
            shifted, shift = rows[constants], entries[constants]
            self.set_row_bounds(shifted, program.rows.lower[shifted] - shift, program.rows.upper[shifted] - shift)
        if len(offsets):
            self._highs.changeObjectiveOffset(program.offset + entries[offsets].sum())

    def minimise(self, cost: Vector) -> None:
        """Replace the objective."""
        self._offset = 0.0
        self._highs.changeObjectiveSense(highspy.ObjSense.kMinimize)
        self._highs.changeObjectiveOffset(0.0)
        self._change(self._highs.changeColsCost, np.arange(len(cost)), cost)
        if self._mixed:
            self._mixed = replace(self._mixed, cost=cost, offset=0.0, maximise=False)

    def add_rows(self, rows: Rows) -> None:
        """Append constraints."""
        starts, columns = rows.matrix.indptr[:-1].astype(np.int32), rows.matrix.indices.astype(np.int32)
        self._check(
            self._highs.addRows(len(rows), rows.lower, rows.upper, rows.matrix.nnz, starts, columns, rows.matrix.data)
        )
        if self._mixed:
            self._mixed = self._mixed.with_rows(rows)

    def delete_rows(self, rows: Indices) -> None:
        """Remove constraints from an LP."""
        self._check(self._highs.deleteRows(len(rows), rows.astype(np.int32)))

    def write(self, path: Path) -> None:
        """Write the program for another solver. Its columns are named c0, c1 and so on."""
        self._check(self._highs.writeModel(str(path)))

    def use_interior_point(self, gap: float) -> None:
        """Solve an LP by the interior point method, to this gap. It moves on to a vertex only if it must."""
        for name, value in {"solver": "ipm", "run_crossover": "choose", "ipm_optimality_tolerance": gap}.items():
            self._highs.setOptionValue(name, value)

    def solve(
        self,
        *,
        start: Vector | None = None,
        gap: float | None = None,
        slack: float = 0.0,
        seconds: float | None = None,
        watch: Callable[[float, float], None] | None = None,
    ) -> Result:
        """Solve, from the solution `start` if there are integers. A solution is feasible with its integers rounded.

        `gap` and `seconds` replace the options' limits. `slack` is an absolute gap at which to stop too.
        `watch` is told the bound and the objective as branch and bound goes on.
        """
        limit = (self._options.time_limit or math.inf) if seconds is None else max(seconds, 0.0)
        gap, deadline = self._options.gap if gap is None else gap, time.perf_counter() + limit
        slack = max(slack, gap * self._options.gap_floor, SAME)
        if watch is not None and self._mixed:
            self._highs.cbMipInterrupt.subscribe(
                lambda event: watch(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)
            )
        result = self._solve(start, gap, slack, limit)
        if self._mixed and result.solved and not survives_rounding(self._mixed, self._unrounded):
            return self._mended(self._mixed, result, gap, slack, deadline)
        return result

    @property
    def values(self) -> Vector:
        """The last solution, with integers rounded."""
        values = without_noise(self._unrounded)
        values[self._integer] = values[self._integer].round()
        return values

    @property
    def reduced_costs(self) -> Vector:
        """The dual of each variable's bounds, after a linear program was solved."""
        return np.array(self._dual_solution().col_dual)

    def leading_reduced_costs(self, count: int) -> list[float]:
        """Return the first `reduced_costs` alone, which is quicker."""
        return list(self._dual_solution().col_dual[:count])

    @property
    def duals(self) -> Vector:
        """The dual value of each row, after a linear program was solved."""
        return np.array(self._dual_solution().row_dual)

    @property
    def basis(self) -> Basis | None:
        """The last basis of an LP, if it has one. Setting it makes the next solve start there."""
        return basis if (basis := self._highs.getBasis()).valid else None

    @basis.setter
    def basis(self, basis: Basis) -> None:
        self._highs.setBasis(basis)
        self._is_warm = True

    def vertex(self) -> Vertex | None:
        """Return the optimum of an LP, which can be asked how it changes with the data. HiGHS may not have one."""
        status, basic = self._highs.getBasicVariables()
        return Vertex(self._highs, basic) if status == highspy.HighsStatus.kOk and self._found is None else None

    @property
    def _unrounded(self) -> Vector:
        return np.array(self._highs.getSolution().col_value if self._found is None else self._found, dtype=float)

    def _solve(self, start: Vector | None, gap: float, slack: float, limit: float) -> Result:
        highs, mixed = self._highs, self._mixed is not None
        elapsed = 0.0 if mixed else highs.getRunTime()  # the simplex clock runs on over all of an instance's solves
        highs.setOptionValue("time_limit", elapsed + limit)
        if self._options.name == "scip":
            result, self._found = solve_with_scip(highs, self._options, gap * mixed, slack * mixed, limit)
            return result or self._unbounded_or_infeasible()
        self._found = None
        if mixed:
            highs.setOptionValue("mip_rel_gap", gap)
            highs.setOptionValue("mip_abs_gap", slack)
            if start is not None and self._mixed:  # HiGHS refuses a start that lies a hair outside its bounds
                self._change(highs.setSolution, np.arange(len(start)), start.clip(self._mixed.lower, self._mixed.upper))
        self._run()
        if highs.getModelStatus() in (_State.kUnknown, _State.kSolveError, _State.kNotset):  # a basis that went bad
            highs.clearSolver()
            self._run()
        return self._result(gap)

    def _mended(self, program: Program, result: Result, gap: float, slack: float, deadline: float) -> Result:
        sign, floor = -1 if program.maximise else 1, self._options.gap_floor

        def solve(part: Program) -> tuple[Result, Vector]:
            instance = Instance(part, self._options, lean=self._lean)
            instance._highs.setOptionValue("mip_feasibility_tolerance", ZERO / 100)
            seconds = max(deadline - time.perf_counter(), 0.0) if part.integer.any() else math.inf
            found = instance._solve(None, gap, slack, seconds)
            self.effort += instance.effort
            return found, instance._unrounded

        def is_close(objective: float, bound: float) -> bool:
            return objective - bound <= slack or relative_gap(objective, bound, floor) <= gap

        bound = None if result.bound is None else sign * result.bound
        self._found, bound = mend(program.minimising(), bound, self._unrounded, solve, is_close)
        if self._found is None:
            return Result(Status.INFEASIBLE) if bound == math.inf else Result(Status.NO_SOLUTION, _finite(sign * bound))
        return Result.of_solution(program.objective(self._found), sign * bound, gap, floor)

    def _run(self) -> None:
        rows, entries = self._highs.getNumRow(), self._highs.getNumNz()
        brief = not self._mixed and entries < (BRIEF_WARM if self._is_warm else BRIEF_COLD)
        self._is_warm = True
        run(self._highs, brief=brief)
        iterations = max(self._highs.getInfoValue("simplex_iteration_count")[1], 0)
        self.effort += effort_of(rows + self._highs.getNumCol(), entries, iterations, mixed=bool(self._mixed))
        count_work(rows * (1 + iterations))

    def _dual_solution(self) -> Any:
        if self._found is not None:
            run(self._highs)
        return self._highs.getSolution()

    def _result(self, gap: float) -> Result:
        state = self._highs.getModelStatus()
        if state == _State.kOptimal and not self._mixed:
            objective = self._highs.getObjectiveValue()
            return Result.of_solution(objective, objective)
        if state == _State.kUnboundedOrInfeasible:
            return self._unbounded_or_infeasible()
        if state in (_State.kInfeasible, _State.kUnbounded):
            return Result(Status.INFEASIBLE if state == _State.kInfeasible else Status.UNBOUNDED)
        if state == _State.kModelEmpty:
            return Result.of_solution(self._offset, self._offset)
        if state != _State.kOptimal and state not in _LIMITS:
            raise NumericalError(f"HiGHS failed: {self._highs.modelStatusToString(state)}")
        info = self._highs.getInfo()
        bound = _finite(info.mip_dual_bound) if self._mixed else None
        if info.primal_solution_status != highspy.kSolutionStatusFeasible and state != _State.kOptimal:
            return Result(Status.NO_SOLUTION, bound)
        return Result.of_solution(info.objective_function_value, bound, gap, self._options.gap_floor)

    def _unbounded_or_infeasible(self) -> Result:
        """Presolve cannot always tell the two apart; a solve without objective can."""
        highs, model = self._new_highs(), self._highs.getLp()
        model.col_cost_ = np.zeros(model.num_col_)
        highs.passModel(model)
        highs.setOptionValue("time_limit", self._options.time_limit or math.inf)
        run(highs)
        known = {_State.kOptimal: Status.UNBOUNDED, _State.kInfeasible: Status.INFEASIBLE}
        return Result(known.get(highs.getModelStatus(), Status.NO_SOLUTION))

    def _new_highs(self) -> highspy.Highs:
        highs = highspy.Highs()
        settings = {
            "output_flag": False,
            "presolve": "on" if self._options.presolve else "off",
            "mip_allow_restart": self._options.restarts,
            "threads": self._options.threads if self._integer.any() and not self._lean else 1,
            **({"mip_max_nodes": self._options.node_limit} if self._options.node_limit else {}),
            **(LEAN if self._lean else {}),
        }
        for name, value in settings.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InputError(f"HiGHS refuses the option {name} = {value}")
        return highs

    def _change(self, change: Any, places: ArrayLike, *values: ArrayLike) -> None:
        indices = np.asarray(places, dtype=np.int32)
        arrays = [np.full(len(indices), value, dtype=float) for value in values]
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


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
