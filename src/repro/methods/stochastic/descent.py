"""The L-shaped method within a trust region (Linderoth and Wright, 2003), for the continuous entries of a plan.

A pass over the scenarios stops once its batches show that the plan is no better than the best one. That is the idea
of Benders by batch (Blanchot et al., 2023).
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from repro.errors import OutOfTimeError
from repro.methods.stochastic.master import Ambiguity, Master
from repro.methods.two_stage.recourse import Batch, Recourse
from repro.methods.two_stage.search import Search
from repro.solver.program import ZERO, Program, Vector, stack
from repro.solver.result import SAME, Status

FEASIBILITY_SCENARIOS = 10
"""How many of the scenarios that a plan cannot serve give cuts."""
FIRST_RADIUS, SHRINK, GROW, WIDEN = 0.4, 0.7, 2.0, 2.0
"""The region's first radius, as a share of the plan over the root of the number of scenarios, since that is how the
optimum of a sample errs. It shrinks after a step that fails, grows after one that keeps half its promise, and widens
while it holds no plan that would leave the gap open."""
FAR = 1e12
"""A region that has widened this much has found no end of the master."""
STEP_EFFORT = 2000
"""Of the Python in one step, as `solver.work.effort_of` counts."""


class Descent:
    """A master, and the passes that give its cuts. The recourse is continuous."""

    def __init__(self, recourse: Recourse, search: Search, ambiguity: Ambiguity | None, groups: int) -> None:
        self._recourse, self._problem, self._search, self._ambiguity = recourse, recourse.problem, search, ambiguity
        self.master = Master(recourse, search.options, ambiguity, groups)
        self._effort, self._next_batch = 0.0, 0

    @property
    def effort(self) -> float:
        """Of all its solves."""
        return self._effort + self.master.relaxation.effort + self._recourse.cutting_effort

    def bound(self, seconds: float) -> float | None:
        """Return the optimum of the master without a region or integers, if that is a lower bound."""
        first = self._problem.first_stage
        self.master.relaxation.set_bounds(self._problem.first, first.lower, first.upper)
        return self.master.relaxation.solve(seconds=seconds).bound if self.master.is_bound else None

    def steps(
        self, start: Vector, domain: Program, gap: float, cutoff: float = math.inf, values: Vector | None = None
    ) -> Iterator[tuple[Vector, float, float]]:
        """Yield the best plan within the bounds of `domain`, its cost, and a lower bound there, after each step.

        It ends when the bound is within `gap` of that cost or of the `cutoff`, or when cuts can do no more. The bound
        is infinite if no such plan serves every scenario. `values` is the master's solution, if `start` is its plan.
        """
        master, first = self.master, self._problem.first
        centre, cost, bound = start, self.cut_at(start, values), -math.inf
        size = np.abs(start)
        typical = np.median(size[size > ZERO]) if (size > ZERO).any() else 1.0
        radius = FIRST_RADIUS / math.sqrt(len(self._problem)) * np.maximum(size, typical)
        limit = FAR * radius.max(initial=0)
        yield centre, cost, bound
        while radius.max(initial=0) <= limit:
            lower, upper = np.maximum(domain.lower, centre - radius), np.minimum(domain.upper, centre + radius)
            master.relaxation.set_bounds(first, lower, upper)
            result = master.relaxation.solve(seconds=self._search.seconds_left)
            if self._search.seconds_left <= 0:
                raise OutOfTimeError
            if result.status == Status.INFEASIBLE:
                master.relaxation.set_bounds(first, domain.lower, domain.upper)
                if master.relaxation.solve(seconds=self._search.seconds_left).status == Status.INFEASIBLE:
                    yield centre, cost, math.inf if cost == math.inf else bound
                    return
                radius *= WIDEN**2
                continue
            if result.status != Status.OPTIMAL:
                return
            values, slopes = master.relaxation.values, master.relaxation.reduced_costs[first]
            plan, added = values[first].clip(lower, upper), master.added
            beyond = np.where(slopes > 0, domain.lower - lower, domain.upper - upper) * 1.0
            is_held = (np.abs(slopes) > ZERO / 100) & (beyond != 0)
            if master.is_bound:
                bound = max(bound, result.objective + float(slopes[is_held] @ beyond[is_held]))
            best = min(cost, cutoff)
            enough = (
                best - max(gap * max(abs(best), self._search.options.gap_floor), SAME / 2) if best < math.inf else best
            )
            if bound >= enough:
                yield centre, cost, bound
                return
            if result.objective >= enough and master.is_bound:
                radius *= WIDEN
                continue
            master.age()
            found = self.cut_at(plan, values, cost - result.objective)
            if found < cost:
                if cost - found >= (cost - result.objective) / 2:
                    radius[is_held] *= GROW
                centre, cost = plan, found
                if domain is self._problem.first_stage:
                    master.drop_idle_cuts()
            elif master.added == added:
                return
            elif cost < math.inf:
                radius *= SHRINK
            yield centre, cost, bound

    def cut_at(self, plan: Vector, values: Vector | None = None, promise: float = math.inf) -> float:
        """Add the cuts at a plan that the master's solution `values` violates, and return the plan's cost.

        The cost is infinite if the plan fails in a scenario, or once it exceeds the master's estimate by `promise`.
        """
        problem, master, batches, cuts, excess = self._problem, self.master, [], [], 0.0
        self._effort += STEP_EFFORT
        for batch in self._recourse.solve(plan, self._search.deadline, self._next_batch):
            batches.append(batch)
            self._effort += batch.effort
            if self._ambiguity is None:
                cuts.append(master.cuts_of(batch, plan))
                excess += 0 if values is None else master.shortfall(*cuts[-1], values).sum()
            if promise < math.inf and (excess >= promise or np.isinf(batch.costs).any()):
                self._next_batch = (batch.number + 1) % len(self._recourse.batches)
                break
        scenarios, costs = (
            np.concatenate([getattr(each, name) for each in batches]) for name in ("scenarios", "costs")
        )
        if len(failed := scenarios[np.isinf(costs)]):
            for index in failed[:: math.ceil(len(failed) / FEASIBILITY_SCENARIOS)].tolist():
                master.add(self._recourse.feasibility_cuts(plan, index, self._search.deadline))
                self._effort += STEP_EFFORT
        is_whole, weights = len(scenarios) == len(problem) and not len(failed), problem.probabilities[scenarios]
        if self._ambiguity is not None and is_whole:
            return self._cut_worst(self._ambiguity, plan, batches, values)
        if cuts:
            rows, groups = zip(*cuts, strict=True)
            master.add_optimality_cuts(stack(*rows), np.concatenate(groups), values)
        return float(problem.first_stage.cost @ plan + (weights * costs).sum()) if is_whole else math.inf

    def _cut_worst(self, ambiguity: Ambiguity, plan: Vector, batches: list[Batch], values: Vector | None) -> float:
        """Cut at the worst probabilities. A first cut at the given ones keeps lambda bounded."""
        problem, totals = self._problem, self._problem.first_stage_costs(plan)
        dearer = problem.first_stage_prices - problem.first_stage.cost
        for batch in batches:
            totals[batch.scenarios] += batch.costs
        recourse = totals - problem.first_stage.cost @ plan
        batches = [replace(b, costs=recourse[b.scenarios], slopes=b.slopes + dearer[b.scenarios]) for b in batches]
        worst, given = ambiguity.worst(totals, problem.probabilities), (problem.probabilities, np.zeros(len(problem)))
        for weights, spent in [worst, given] if values is None or not self.master.is_bound else [worst]:
            parts = (self.master.cuts_of(b, plan, weights[b.scenarios], spent[b.scenarios]) for b in batches)
            rows, groups = zip(*parts, strict=True)
            self.master.add_optimality_cuts(stack(*rows), np.concatenate(groups), values)
        return float((worst[0] * totals).sum())
