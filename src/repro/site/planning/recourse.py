"""The methods with recourse, which count on what can still be done on the day. Each solves many scenarios at once."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from repro.methods.stochastic.cvar import with_cvar
from repro.methods.two_stage.extensive import extensive_form
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.site.forecasting.timeline import Floats
from repro.site.model.settlement import Settlement
from repro.site.planning.plan import Plan
from repro.site.planning.stochastic import solve_day
from repro.site.planning.tie_breaking import with_idle_storage_ready
from repro.site.planning.trajectories import Trajectories
from repro.solver.program import Program
from repro.solver.result import Result, relative_gap

WORST_DAY_WEIGHT = 0.99
"""The weight of a robust plan's worst day. The remaining weight chooses among the plans with the same worst day."""
KL_ROUNDS = 3
MARGIN_PENALTY = 20.0
"""An unserved margin costs this multiple of its lost load. A hard constraint would leave a small plant no plan."""


class RecourseMethods:
    """Each method takes its parameter, and returns a plan."""

    def __init__(
        self, settlement: Settlement, trajectories: Trajectories, for_margin: Callable[[Floats], Plan]
    ) -> None:
        """`for_margin` plans for the forecast plus a margin. Those plans are where the searches here start."""
        self._day, self._settlement, self._trajectories = settlement.day, settlement, trajectories
        self._for_margin = for_margin
        self.started = time.perf_counter()
        """When the method began. All its searches share one time limit."""

    def stochastic(self, scenarios: float) -> Plan:
        """Minimise the mean cost."""
        return self._solved(self._sampled(int(scenarios)))

    def stochastic_cvar(self, weight: float) -> Plan:
        """Minimise a blend of the mean cost and its CVaR."""
        return self._solved(with_cvar(self._sampled(), weight, 1 - self._day.settings.backtest.tail))

    def chance_recourse(self, risk: float) -> Plan:
        """Minimise the mean cost, with each step's chance constraint on top, as in Marino's chapter 3."""
        return self._with_margin_served(self._sampled(), self._trajectories.at_risk_of(risk))

    def reserve(self, share: float) -> Plan:
        """Minimise the cost of the forecast, with a spinning reserve."""
        return self._with_margin_served(self._day.problem, self._trajectories.share_of_demand(share))

    def robust_recourse(self, hours: float) -> Plan:
        """Minimise the worst cost over a budget of hours. Of its vertices, only consecutive blocks are tried."""
        top = self._trajectories.box_margin
        blocks = np.arange(top.shape[1]) // self._day.plant.steps_in(hours)
        days = [self._trajectories.above(top * (blocks == block)) for block in range(blocks[-1] + 1)]
        return self._solved(with_cvar(self._day.with_standby.with_scenarios(days), WORST_DAY_WEIGHT, 1 - 1 / len(days)))

    def kl_recourse(self, distance: float) -> Plan:
        """Alternate between the worst probabilities for a plan and the best plan for their running mean.

        This is fictitious play, and is stopped early. Each round's optimum is a lower bound, which gives the gap.
        """
        from repro.methods.kl.expectation import worst_probabilities  # its root finder is slow to import

        problem, plans, worst_cases = self._sampled(), [self._nominal()], []
        recourse, objectives, bounds = Recourse(problem, self._day.settings.solver), [], [-math.inf]
        for round_ in range(KL_ROUNDS + 1):
            costs = np.nan_to_num(recourse.evaluate(plans[-1].decisions).totals, posinf=1e30)
            worst_cases.append(worst_probabilities(costs, problem.probabilities, distance))
            objectives.append(float(worst_cases[-1] @ costs))
            gap = (
                relative_gap(min(objectives), max(bounds), self._day.settings.solver.gap_floor) if round_ else math.inf
            )
            if round_ == KL_ROUNDS or gap <= self._day.settings.solver.gap or (round_ and self._search().over):
                break
            weights = np.mean(worst_cases, axis=0).clip(min=1e-4)
            plans.append(self._solved(problem.with_scenarios(problem.scenarios, weights / weights.sum())))
            bounds.append(-math.inf if plans[-1].result.bound is None else plans[-1].result.bound)
        options, best = self._day.settings.solver, int(np.argmin(objectives))
        result = Result.of_solution(
            objectives[best], min(max(bounds), objectives[best]), options.gap, options.gap_floor
        )
        return Plan(plans[best].decisions, result, list(problem.scenarios))

    def _sampled(self, count: int | None = None) -> TwoStage:
        trajectories = self._trajectories.sample(count or self._day.settings.methods.stochastic.scenarios)
        return self._day.with_standby.with_scenarios(trajectories)

    def _with_margin_served(self, problem: TwoStage, margin: Floats) -> Plan:
        """Add the forecast plus a margin as a scenario for the committed units. Only its penalties count."""
        trajectories, count = [*problem.scenarios, self._trajectories.above(margin)], len(problem)
        both = problem.with_scenarios(trajectories)
        plain, whole, own = extensive_form(problem), extensive_form(both), problem.own
        without_standby = self._day.problem.template.program
        whole = replace(
            whole,
            cost=np.append(plain.cost, MARGIN_PENALTY * self._day.penalty[own]),
            upper=np.append(plain.upper, without_standby.upper[own]),
            offset=plain.offset,
        )
        return replace(self._solved(both, whole, margin), trajectories=trajectories[:count])

    def _search(self) -> Search:
        return Search(self._day.settings.solver, started=self.started)

    def _nominal(self) -> Plan:
        return self._for_margin(self._trajectories.no_margin)

    def _solved(self, problem: TwoStage, whole: Program | None = None, margin: Floats | None = None) -> Plan:
        """Solve `problem`, or its modified extensive form `whole`. A search starts from the plan for `margin`."""
        if np.allclose(problem.scenarios, self._day.problem.mean, rtol=1e-12, atol=0):
            return self._nominal()
        start_margin = self._trajectories.no_margin if margin is None else margin
        search = self._search()
        found = solve_day(self._day, problem, search, lambda: self._for_margin(start_margin).decisions, whole)
        decisions = found.plan[self._day.problem.first]
        anything = np.ones(self._day.problem.template.program.width)  # once time is up, any store may be charging
        operations = (
            self._settlement.operate(decisions, scenario)[0] if search.seconds_left > 0 else anything
            for scenario in problem.scenarios
        )
        return Plan(with_idle_storage_ready(self._day, decisions, operations), found.result, list(problem.scenarios))
