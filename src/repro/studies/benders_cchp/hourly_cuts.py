"""(2.176) as printed: a cut for each hour, summed over the scenarios. With storage its bound is not valid."""

from dataclasses import dataclass, replace

import numpy as np

from repro.methods.stochastic.benders import Benders, Variant
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Evaluation
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Program, Vector
from repro.studies.benders_cchp.time_windows.windows import row_periods


def solve_by_hour(
    problem: TwoStage,
    hours: Indices,
    variant: Variant,
    options: SolverOptions,
    iteration_limit: int | None = None,
    start: Vector | None = None,
) -> Solution:
    """Run Table 2.2 with hourly cuts. `hours` has the hour of each column.

    The plan's cost is true. The lower bound is the master's as it stands, even if that is above the plan's cost.
    """
    search = _Trusting(options, iteration_limit)
    solution = HourlyCuts(problem, variant, search, hours).run(start)
    return replace(solution, result=replace(solution.result, bound=search.lower))


@dataclass
class _Trusting(Search):
    """Table 2.2 does not check whether its bounds cross."""

    def prove(self, bound: float | None) -> None:
        self.lower = self.lower if bound is None else max(self.lower, bound)


class HourlyCuts(Benders):
    """A master with one theta for each hour. An hour's cut has the terms of the dual objective (2.116) of that hour."""

    def __init__(self, problem: TwoStage, variant: Variant, search: Search, hours: Indices) -> None:
        self._hours, self._second = hours, problem.recourse(0).relaxed()
        self._row_hours, self._lp = row_periods(self._second, hours), Instance(self._second)
        super().__init__(problem, variant, search)

    def _count_estimates(self) -> int:
        return int(self._hours.max()) + 1

    def _master(self) -> Program:
        floor = -np.inf if self._variant.floor is None else self._variant.floor
        return self._problem.first_stage.with_columns(np.ones(self._estimates), floor, np.inf)

    def _evaluate(self, plan: Vector, deadline: float) -> tuple[Evaluation, Vector]:
        problem, lp, count = self._problem, self._lp, self._estimates
        costs, heights, slopes = np.full(len(problem), np.inf), np.zeros(count), np.zeros((count, len(plan)))
        lp.fix(problem.first, plan)
        for index, (scenario, weight) in enumerate(zip(problem.scenarios, problem.probabilities, strict=True)):
            lp.fix(problem.uncertain, scenario)
            if not (result := lp.solve()).solved:
                heights[:] = np.inf
                continue
            costs[index], values, reduced_costs = result.objective, lp.values, lp.reduced_costs
            heights += weight * np.bincount(self._row_hours, lp.duals * (self._second.rows.matrix @ values), count)
            heights += weight * np.bincount(self._hours, reduced_costs * values, count)
            slopes[self._hours[problem.first], problem.first] += weight * reduced_costs[problem.first]
        totals = problem.first_stage_costs(plan) + costs
        return Evaluation(costs, slopes, float(problem.probabilities @ totals), totals), heights
