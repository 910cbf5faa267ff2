"""Benders decomposition, for any two-stage problem with continuous recourse. Equations are Marino's."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from repro.errors import InfeasibleError, UnboundedError
from repro.methods.two_stage.extensive import extensive_form, solve_whole
from repro.methods.two_stage.problem import NO_PLAN, TwoStage
from repro.methods.two_stage.recourse import Evaluation, Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Program, Rows, Vector
from repro.solver.result import Result, Status

FEASIBILITY_SCENARIOS = 30
"""How many of the scenarios that a plan cannot serve give cuts in one iteration of a multi-cut variant."""
RELAXED_ITERATIONS = 50
STALLED_ITERATIONS = 4
"""The relaxed master is left once its bound has hardly risen in this many iterations."""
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
    mean_scenario: bool = False
    """Put the mean scenario in the master, if that is a valid bound, and cut the relaxed master first."""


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
    search = Search(options, iteration_limit)
    return Benders(continuous_recourse(problem, options), variant, search).run(start)


def continuous_recourse(problem: TwoStage, options: SolverOptions) -> Recourse:
    """Return the recourse of a problem that Benders decomposition can solve, or raise `InputError`."""
    problem.require_continuous_recourse("Benders decomposition", ", or use the algorithm extensive")
    return Recourse(problem, options)


class Benders:
    """The master problem (2.140), and the cuts that are added to it.

    Its columns are the plan, the mean scenario if it has one, and an estimate theta of each weighted recourse cost.
    """

    def __init__(self, recourse: Recourse, variant: Variant, search: Search) -> None:
        self._recourse, self._variant, self._search = recourse, variant, search
        self._problem = recourse.problem
        self._estimates = self._count_estimates()
        self._program = self._master()
        self._instances = [Instance(self._program, search.options, lean=True)]
        self._core: Vector | None = None

    def add_plan_rows(self, rows: Rows) -> None:
        """Add constraints on the plan to the master."""
        self._add(rows.widened(self._program.width))

    def run(self, start: Vector | None = None) -> Solution:
        """Iterate until the search is over.

        Cuts may fail to bound the master, or to close the last of the gap within the solver's tolerances. The
        extensive form then decides.
        """
        search, problem = self._search, self._problem
        with suppress(UnboundedError):
            self._iterate(start)
        if not search.over:
            return solve_whole(problem, extensive_form(problem), search)
        if search.lower == -np.inf:
            search.prove(problem.rough_bound())
        return search.solution()

    def _iterate(self, start: Vector | None) -> None:
        search, master, tried = self._search, self._instances[0], set()
        if start is not None and self._problem.allows(start):
            start = self._problem.snapped(start)
            search.offer(start, self._cut_at(start).expected)
        gap, relax = search.options.gap / 2, self._variant.mean_scenario and bool(self._program.integer.any())
        hopeful = search.plan is not None and not search.history  # one master solve may certify a given plan
        while not search.over:
            if relax and not hopeful:
                self._cut_relaxation()
            relax, hopeful = relax and hopeful, False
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
                    search.offer(plan, self._cut_at(plan).expected)
                    if self._variant.pareto:
                        self._cut_at(self._moved_core(plan))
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
                self._cut_at(boxed.values[self._problem.first])
        raise UnboundedError("the master problem stays unbounded")

    def _count_estimates(self) -> int:
        return len(self._problem) if self._variant.multicut else 1

    def _master(self) -> Program:
        problem, variant = self._problem, self._variant
        ones = np.ones(self._estimates)
        if variant.mean_scenario and problem.only_right_hand_sides:
            mean = problem.program_at(problem.mean)
            first_cost = np.append(problem.first_stage.cost, np.zeros(mean.width - len(problem.first)))
            jensen = Rows.at_least([np.append(first_cost - mean.cost, ones)], mean.offset)
            return replace(mean, cost=first_cost, offset=0.0).with_columns(ones, -np.inf, np.inf).with_rows(jensen)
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
            floors.append(result.objective if result.solved else -np.inf)
        return np.array(floors)

    def _cut_relaxation(self) -> None:
        """Gather cuts at the relaxed master's fractional plans, which are far cheaper to find than integer ones."""
        search, relaxed, best = self._search, Instance(self._program.relaxed(), self._search.options), np.inf
        self._instances.append(relaxed)
        bounds, close = [-np.inf] * STALLED_ITERATIONS, search.options.gap / 4
        for _ in range(RELAXED_ITERATIONS):
            result = self._solve_master(relaxed, None, np.inf)
            search.prove(result.bound)
            bounds.append(result.objective)
            left = min(best - bounds[-1], bounds[-1] - bounds[-1 - STALLED_ITERATIONS])
            if search.over or (best < np.inf and left <= close * abs(best)):
                break
            best = min(best, self._cut_at(relaxed.values[self._problem.first]).expected)
        self._instances.pop()

    def _cut_at(self, plan: Vector) -> Evaluation:
        """Evaluate a plan, and add its cuts to the master: theta >= height + slopes @ (y - plan)."""
        evaluation, heights = self._evaluate(plan)
        for index in evaluation.infeasible[: FEASIBILITY_SCENARIOS if self._variant.multicut else 1]:
            self.add_plan_rows(self._recourse.feasibility_cuts(plan, index))

        on_plan = sparse.csr_array(-evaluation.slopes)
        on_other_columns = sparse.csr_array((self._estimates, self._program.width - len(plan) - self._estimates))
        on_theta = sparse.eye_array(self._estimates)
        cuts = Rows.at_least(sparse.hstack([on_plan, on_other_columns, on_theta]), heights - evaluation.slopes @ plan)
        self._add(cuts[np.flatnonzero(np.isfinite(heights))])  # an infeasible scenario has no optimality cut
        return evaluation

    def _evaluate(self, plan: Vector) -> tuple[Evaluation, Vector]:
        """Return a plan's evaluation, with a row of slopes for each theta, and the height of each theta's cut."""
        evaluation = self._recourse.evaluate(plan, "each" if self._variant.multicut else "sum")
        weighted_costs = self._problem.probabilities * evaluation.costs
        return evaluation, weighted_costs if self._variant.multicut else weighted_costs.sum(keepdims=True)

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
            for instance in self._instances:
                instance.add_rows(rows)
