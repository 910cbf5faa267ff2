"""The recourse of a plan in each scenario. The recourse is solved only when a user asks a result for it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from repro.errors import InputError, NoSolutionError, suggest
from repro.methods.two_stage.problem import TOLERANCE, TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Solution
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Vector
from repro.solver.result import Status


@dataclass(frozen=True)
class Operation:
    """A plan in some labelled scenarios."""

    problem: TwoStage
    labels: Sequence[Hashable]
    solve: Callable[[int], Vector]
    """Returns the value of every variable in one scenario, with NaN for a variable that has none."""
    costs: Callable[[], Vector]
    """Returns the objective in each scenario, in the sense and unit of `problem`."""
    bounds: Callable[[], Vector] | None = None
    """Returns a bound on each of those objectives. It is None unless they are solved only to a gap."""

    @classmethod
    def at_best(
        cls, problem: TwoStage, labels: Sequence[Hashable], plan: Vector, options: SolverOptions
    ) -> "Operation":
        """Return the plan with the best recourse in each scenario."""
        if problem.has_integer_recourse:
            return cls._with_integers(problem, labels, plan, options)
        recourse = cache(lambda: Recourse(problem, options, bounded=False))
        costs = cache(lambda: recourse().evaluate(plan).totals)
        return cls(problem, labels, lambda index: recourse().solution(plan, index), costs)

    @classmethod
    def _with_integers(
        cls, problem: TwoStage, labels: Sequence[Hashable], plan: Vector, options: SolverOptions
    ) -> "Operation":
        """Solve an integer recourse as one mixed-integer program for each scenario, to the gap or the time limit."""

        @cache
        def search(index: int) -> tuple[float, float, Vector | None]:
            program = problem.recourse(index).with_bounds(problem.first, plan, plan)
            instance = Instance(replace(program, offset=program.offset + plan_costs[index]), options)
            if (result := instance.solve()).solved:
                return result.objective, -np.inf if result.bound is None else result.bound, instance.values
            if result.status == Status.NO_SOLUTION:
                raise NoSolutionError(f"no recourse was found in the scenario {labels[index]} within the time limit")
            cost = np.inf if result.status == Status.INFEASIBLE else -np.inf
            return cost, cost, None

        def columns(index: int) -> Vector:
            if (values := search(index)[2]) is None:
                raise NoSolutionError("the recourse is infeasible or unbounded")
            return values

        plan_costs, indices = problem.first_stage_costs(plan), range(len(problem))
        return cls(
            problem,
            labels,
            columns,
            lambda: np.array([search(index)[0] for index in indices]),
            lambda: np.array([search(index)[1] for index in indices]),
        )

    @classmethod
    def as_solved(cls, problem: TwoStage, labels: Sequence[Hashable], solution: Solution) -> "Operation":
        """Return the plan with the recourse that the extensive form chose."""
        start, width = len(problem.first), problem.template.program.width - problem.own.start

        def columns(index: int) -> Vector:
            assert solution.values is not None
            recourse = solution.values[start + index * width :][:width]
            return np.concatenate([solution.plan, problem.scenarios[index], recourse])

        def costs() -> Vector:
            return np.array([problem.program(index).objective(columns(index)) for index in range(len(problem))])

        return cls(problem, labels, columns, costs)

    def duals(self, label: Hashable) -> dict[int, float]:
        """Return the dual of each row that has recourse, in one scenario. A row that `chance` lets fail has none."""
        problem, values = self.problem, self.columns(label)
        if np.isnan(values).any():
            return {}
        program = problem.program_at(values[problem.uncertain])
        held = program.integer | (np.arange(program.width) < len(problem.first))
        rows = np.flatnonzero(problem.is_recourse_row & (program.rows.violation(values) <= 10 * TOLERANCE))
        instance = Instance(replace(program, rows=program.rows[rows]).held_at(values, held))
        return dict(zip(rows.tolist(), instance.duals.tolist(), strict=True)) if instance.solve().solved else {}

    def columns(self, label: Hashable) -> Vector:
        """Return the value of every variable in the scenario with this label."""
        if label not in self.labels:
            known = [str(each) for each in self.labels[:20]]
            raise InputError(f"there is no scenario {label!r}; {suggest(str(label), known)}")
        try:
            return self.solve(self.labels.index(label))
        except NoSolutionError as error:
            raise type(error)(f"the plan has no best recourse in the scenario {label}") from error
