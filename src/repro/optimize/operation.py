"""How a plan is operated in each scenario. It is solved only when a result is asked for it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from repro.errors import InputError, NoSolutionError, suggest
from repro.methods.two_stage.problem import TwoStage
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
    """Gives every column of one scenario, with NaN for those that have no value."""
    costs: Callable[[], Vector]
    """Gives the objective in each scenario, as `problem` counts it."""
    bounds: Callable[[], Vector] | None = None
    """Gives a bound on each of those, if they are solved only to a gap."""

    @classmethod
    def at_best(
        cls, problem: TwoStage, labels: Sequence[Hashable], plan: Vector, options: SolverOptions
    ) -> "Operation":
        """Return the plan with the best recourse in each scenario."""
        if problem.template.program.integer[problem.own].any():
            return cls._searched(problem, labels, plan, options)
        recourse = cache(lambda: Recourse(problem, options, bounded=False))
        costs = cache(lambda: recourse().evaluate(plan).totals)
        return cls(problem, labels, lambda index: recourse().solution(plan, index), costs)

    @classmethod
    def _searched(
        cls, problem: TwoStage, labels: Sequence[Hashable], plan: Vector, options: SolverOptions
    ) -> "Operation":
        """A recourse with integers is a search for each scenario, which ends at the gap or the time limit."""

        @cache
        def search(index: int) -> tuple[float, float, Vector | None]:
            program = problem.recourse(index).with_bounds(problem.first, plan, plan)
            instance = Instance(replace(program, offset=program.offset + planned[index]), options)
            if (result := instance.solve()).solved:
                return result.objective, -np.inf if result.bound is None else result.bound, instance.values
            if result.status == Status.NO_SOLUTION:
                raise NoSolutionError(f"no recourse was found in the scenario {labels[index]} within the time limit")
            cost = np.inf if result.status == Status.INFEASIBLE else -np.inf
            return cost, cost, None

        def columns(index: int) -> Vector:
            if (values := search(index)[2]) is None:
                raise NoSolutionError("it is infeasible or unbounded")
            return values

        planned, indices = problem.first_stage_costs(plan), range(len(problem))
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
        start, each = len(problem.first), problem.template.program.width - problem.own.start

        def columns(index: int) -> Vector:
            assert solution.values is not None
            recourse = solution.values[start + index * each :][:each]
            return np.concatenate([solution.plan, problem.scenarios[index], recourse])

        def costs() -> Vector:
            return np.array([problem.program(index).objective(columns(index)) for index in range(len(problem))])

        return cls(problem, labels, columns, costs)

    def columns(self, label: Hashable) -> Vector:
        """Return every column in the scenario of this label."""
        if label not in self.labels:
            known = [str(each) for each in self.labels[:20]]
            raise InputError(f"there is no scenario {label!r}; {suggest(str(label), known)}")
        try:
            return self.solve(self.labels.index(label))
        except NoSolutionError as error:
            raise type(error)(f"the plan has no best recourse in the scenario {label}") from error
