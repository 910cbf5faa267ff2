"""The integer L-shaped cuts of Laporte and Louveaux (1993), for a binary plan.

As Angulo, Ahmed and Dey (2016) advise, a plan is evaluated with its integers only once the cuts of its relaxed recourse
are exhausted.
"""

import math

import numpy as np

from repro.errors import OutOfTimeError, UnboundedError
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.solver.instance import Instance
from repro.solver.program import Rows, Vector
from repro.solver.result import Result, Status
from repro.solver.running import in_waves


class IntegerRecourse:
    """Evaluates plans for a search, with a mixed-integer program for each scenario."""

    def __init__(self, problem: TwoStage, search: Search) -> None:
        self._problem, self._search = problem, search
        self._relaxed = Recourse(problem.with_program(problem.template.program.relaxed()), search.options)
        self._options = search.options.model_copy(update={"threads": 1, "node_limit": None})
        self._tried: set[bytes] = set()
        self.effort = 0.0

    def cut_at(self, plan: Vector, objective: Vector) -> Rows:
        """Offer a plan, and return the cut that lifts a master's `objective` to its cost there, and nowhere else."""
        search, distance = self._search, np.zeros(len(objective))
        distance[: len(plan)] = 1 - 2 * plan  # the entries that differ from the plan, less its sum
        if (key := plan.astype(bool).tobytes()) in self._tried or search.lower == -math.inf:
            return Rows.at_least([distance], 0)[:0]
        self._tried.add(key)
        if (bound := self._evaluate(plan)) == math.inf:
            return Rows.at_least([distance], 1 - plan.sum())
        rise = max(bound - search.lower, 0)
        return Rows.at_least([objective + rise * distance], bound - rise * plan.sum())

    def _evaluate(self, plan: Vector) -> float:
        """Return a bound on the plan's cost. It rises from that of the relaxation until the plan has lost."""
        problem, search = self._problem, self._search
        relaxed = self._relaxed.evaluate(plan, search.deadline)
        bound = cost = relaxed.expected
        if bound == math.inf:
            return bound
        slack = search.options.gap / 4 * abs(bound)

        def solve(index: int) -> tuple[Result, float]:
            instance = Instance(
                problem.recourse(index).with_bounds(problem.first, plan, plan), self._options, lean=True
            )
            return instance.solve(gap=0, slack=slack, seconds=search.seconds_left), instance.effort

        for index, (result, effort) in enumerate(in_waves(solve, range(len(problem)), search.options.threads)):
            self.effort += effort
            if result.status == Status.INFEASIBLE:
                return math.inf
            if result.status == Status.UNBOUNDED:
                raise UnboundedError
            if not result.solved or result.bound is None:
                raise OutOfTimeError
            cost += problem.probabilities[index] * (result.objective - relaxed.costs[index])
            bound += problem.probabilities[index] * max(result.bound - relaxed.costs[index], 0)
            if bound >= search.upper:
                return float(bound)
        search.offer(plan, float(cost))
        return float(bound)
