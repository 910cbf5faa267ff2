"""The four Benders decompositions of Marino (2016), for any two-stage problem with continuous recourse."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from repro.errors import InfeasibleError, OutOfTimeError, UnboundedError
from repro.methods.stochastic.engine import minimise
from repro.methods.two_stage.problem import NO_PLAN, TwoStage
from repro.methods.two_stage.recourse import Evaluation, Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Program, Rows, Vector
from repro.solver.result import Result, Status

FEASIBILITY_SCENARIOS = 30
"""How many of the scenarios that a plan cannot serve give cuts in one iteration of a multi-cut variant."""
BOXES = (1e3, 1e4, 1e5, 1e6)
CUTS_IN_A_BOX = 15
"""An unbounded master gets its first cuts from plans within growing boxes. These prove no bound."""


@dataclass(frozen=True)
class Variant:
    """Which cuts are made, and what the master knows beforehand."""

    multicut: bool = False
    """One cut for each scenario, (2.175) and (2.176), in place of one for their mean, (2.143)."""
    pareto: bool = False
    """A further cut at a core point, (2.150), which follows the plans by (2.174)."""
    core_weight: float = 0.5
    """tau of (2.174)."""
    floor: float | None = None
    """A known lower bound on every recourse cost, as in (2.142). With None one is computed."""


VARIANTS = {
    "classic": Variant(),
    "pareto": Variant(pareto=True),
    "multicut": Variant(multicut=True),
    "all_cuts": Variant(multicut=True, pareto=True),
}


def solve_benders(
    problem: TwoStage,
    variant: Variant,
    options: SolverOptions = DEFAULT_OPTIONS,
    iteration_limit: int | None = None,
    start: Vector | None = None,
) -> Solution:
    """Run Table 2.2 with feasibility cuts, until the gap or a limit is reached. `start` is a first plan to try."""
    problem.require_continuous_recourse("Benders decomposition as printed", ", or use the default algorithm")
    return Benders(problem, variant, Search(options, iteration_limit)).run(start)


class Benders:
    """The master problem (2.140), and the cuts that are added to it.

    Its columns are the plan and an estimate theta of each weighted recourse cost.
    """

    def __init__(self, problem: TwoStage, variant: Variant, search: Search) -> None:
        self._problem, self._variant, self._search = problem, variant, search
        self._recourse = Recourse(problem, search.options, plain=True)
        self._estimates = self._count_estimates()
        self._core: Vector | None = None

    def run(self, start: Vector | None = None) -> Solution:
        """Iterate until the search is over. Where cuts fail to close the gap, the extensive form decides."""
        return minimise(self._problem, self._search, [lambda *_: self._iterate(start)])

    def _iterate(self, start: Vector | None) -> None:
        self._program = self._master()
        self._instance = master = Instance(self._program, self._search.options, lean=True)
        search, gap, tried = self._search, self._search.options.gap / 2, set()
        if start is not None and self._problem.allows(start):
            start = self._problem.snapped(start)
            search.offer(start, self._cut_at(start, np.inf).expected)
        while not search.over:
            result = self._solve_master(master, gap, search.seconds_left)
            search.prove(result.bound)  # the dual bound: the master's own objective bounds nothing unless it is optimal
            if result.solved and search.gap > search.options.gap:
                plan = master.values[self._problem.first]
                key = plan.round(9).tobytes()
                is_final = result.status == Status.OPTIMAL or not search.options.node_limit
                if key in tried and is_final:  # its cuts are all there
                    if gap < ZERO:
                        return
                    gap /= 10
                else:
                    tried.add(key)
                    search.offer(plan, self._cut_at(plan, search.deadline).expected)
                    if self._variant.pareto:
                        self._cut_at(self._moved_core(plan), search.deadline)
            elif not (result.solved or search.options.node_limit or search.over):
                return
            search.end_iteration()

    def _solve_master(self, master: Instance, gap: float | None, seconds: float) -> Result:
        for size in np.repeat(BOXES, CUTS_IN_A_BOX):
            if (result := master.solve(gap=gap, seconds=seconds)).status == Status.INFEASIBLE:
                raise InfeasibleError(NO_PLAN)
            if result.status != Status.UNBOUNDED:
                return result
            program = self._program.relaxed()
            lower, upper = (np.nan_to_num(end, posinf=size, neginf=-size) for end in (program.lower, program.upper))
            boxed = Instance(replace(program, lower=lower, upper=upper))
            if boxed.solve().solved:
                self._cut_at(boxed.values[self._problem.first], self._search.deadline)
        raise UnboundedError("the master problem stays unbounded")

    def _count_estimates(self) -> int:
        return len(self._problem) if self._variant.multicut else 1

    def _master(self) -> Program:
        problem, variant = self._problem, self._variant
        ones = np.ones(self._estimates)
        floors = self._floors() if variant.floor is None else np.full(len(problem), variant.floor)
        weighted = problem.probabilities * floors
        return problem.first_stage.with_columns(ones, weighted if variant.multicut else weighted.sum(), np.inf)

    def _floors(self) -> Vector:
        """Return each scenario's minimum recourse cost under any plan, integers relaxed."""
        problem, floors = self._problem, []
        for index in range(len(problem)):
            program = problem.recourse(index)
            result = Instance(program.with_rows(problem.first_stage.rows.widened(program.width)).relaxed()).solve()
            if result.status == Status.INFEASIBLE:
                raise InfeasibleError(NO_PLAN)
            if self._search.seconds_left < -self._search.grace:
                raise OutOfTimeError
            floors.append(result.objective if result.solved else -np.inf)
        return np.array(floors)

    def _cut_at(self, plan: Vector, deadline: float) -> Evaluation:
        """Evaluate a plan, and add its cuts to the master: theta >= height + slopes @ (y - plan)."""
        evaluation, heights = self._evaluate(plan, deadline)
        for index in evaluation.infeasible[: FEASIBILITY_SCENARIOS if self._variant.multicut else 1]:
            self._add(self._recourse.feasibility_cuts(plan, index, deadline).widened(self._program.width))

        on_plan, on_theta = sparse.csr_array(-evaluation.slopes), sparse.eye_array(self._estimates)
        cuts = Rows.at_least(sparse.hstack([on_plan, on_theta]), heights - evaluation.slopes @ plan)
        self._add(cuts[np.flatnonzero(np.isfinite(heights))])  # an infeasible scenario has no optimality cut
        return evaluation

    def _evaluate(self, plan: Vector, deadline: float) -> tuple[Evaluation, Vector]:
        """Return a plan's evaluation, with a row of slopes for each theta, and the height of each theta's cut."""
        evaluation = self._recourse.evaluate(plan, deadline, slopes=True)
        weighted_costs = self._problem.probabilities * evaluation.costs
        if self._variant.multicut:
            return evaluation, weighted_costs
        summed = replace(evaluation, slopes=evaluation.slopes.sum(axis=0, keepdims=True))
        return summed, weighted_costs.sum(keepdims=True)

    def _moved_core(self, plan: Vector) -> Vector:
        """Return (2.174). The first core point lies midway between each decision's bounds."""
        first, weight = self._problem.first_stage, self._variant.core_weight
        if self._core is None:
            bounded = np.isfinite(first.lower) & np.isfinite(first.upper)
            self._core = (np.where(bounded, first.lower, plan) + np.where(bounded, first.upper, plan)) / 2
        self._core = weight * self._core + (1 - weight) * plan
        return self._core

    def _add(self, rows: Rows) -> None:
        if len(rows):
            self._program = self._program.with_rows(rows)
            self._instance.add_rows(rows)
