"""The sampled problem of one instance, and its solution."""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.audit import audit
from repro.devices.schedule import by_hour
from repro.devices.specs import ELECTRICITY, Renewable
from repro.errors import InfeasibleError
from repro.methods.chance.forms import solve_binary, solve_if_free
from repro.methods.chance.problem import ChanceProblem, ScenarioResults
from repro.methods.two_stage.problem import TwoStage, two_stage
from repro.methods.two_stage.search import Solution
from repro.solver.program import Vector
from repro.studies.chance_microgrid.config import Config
from repro.studies.chance_microgrid.demand import LoadDistribution, largest_share
from repro.studies.chance_microgrid.model import (
    add_flows,
    add_order,
    add_pooling,
    build_devices,
    describe_plant,
    direct_limits,
    policy_groups,
)
from repro.studies.chance_microgrid.modes import solve_modes_last


class Microgrid:
    """The two-stage problem on one sample of loads: pooled, or with the paper's flows.

    A `solar_price` selects our variant, in which solar power is ordered a day ahead.
    """

    def __init__(
        self,
        config: Config,
        scenarios: int,
        label: str = "scenarios",
        *,
        pooled: bool = True,
        solar_price: float | None = None,
    ) -> None:
        self.config, self.pooled = config, pooled
        self.model = model = build_devices(describe_plant(config, pooled=pooled))
        uncertain = add_pooling(model) if pooled else add_flows(model, config.facilities)
        self.counted_solar = model.block.direct if solar_price is None else add_order(model, solar_price)
        """The solar power that counts towards the share."""
        plan = model.switches()
        if solar_price is not None:
            plan += self.counted_solar.values()
        self.distribution = LoadDistribution(config)
        self.loads = self.distribution.sample(scenarios, label)
        self.problem = two_stage(model.block, plan, uncertain, self.as_scenarios(self.loads))
        self.solar_steps = [model.plant.hours.index(hour) for hour in config.solar_hours]
        self._under_policy: dict[int, tuple[ChanceProblem, ScenarioResults]] = {}
        self._starts: list[Vector] = []

    def resampled(self, label: str) -> "Microgrid":
        """Return this instance on another sample of the same size. Its own optimal plan is tried first there."""
        loads = self.distribution.sample(len(self.loads), label)
        other = self.with_sample(loads, self.as_scenarios(loads))
        other._starts = [self.unconstrained.plan]
        return other

    def with_sample(self, loads: NDArray[np.float64], scenarios: NDArray[np.float64]) -> "Microgrid":
        """Return this instance with other loads and their scenarios, without building its model again."""
        other = copy(self)
        other.__dict__.pop("unconstrained", None)
        other.loads, other.problem, other._under_policy = loads, self.problem.with_scenarios(scenarios), {}
        return other

    def as_scenarios(self, loads: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return sampled loads in the form that this model takes."""
        return np.asarray(loads.sum(axis=1) if self.pooled else loads.reshape(len(loads), -1))

    def chance(self, policy: int, share: float | None = None) -> ChanceProblem:
        """Return the problem under a policy, with the season's solar share unless another is given."""
        gamma, block = self.config.share if share is None else share, self.model.block
        loads = block.demand if self.pooled else block.facility_load
        margins = [self.counted_solar[t] - gamma * sum(loads[:, t]) for t in self.solar_steps]
        return ChanceProblem.of(self.problem, policy_groups(margins, policy))

    def largest_share(self, policy: int, risk: float) -> float:
        """Return the largest solar share that the available solar power can meet on this sample."""
        solar = np.array([self.counted_solar[t].ub for t in self.solar_steps])
        return largest_share(solar, self.loads.sum(axis=1)[:, self.solar_steps], policy, risk)

    def check_share(self, policy: int, risk: float) -> None:
        """Raise `InfeasibleError` with the largest share that can be met, if the configured one cannot."""
        if self.config.share > (largest := self.largest_share(policy, risk)):
            raise InfeasibleError(
                f"solar_share.{self.config.season} = {self.config.share:g} cannot be met under policy {policy} at a "
                f"risk of {risk:g}; the largest share that can be met is {math.floor(largest * 1e4) / 1e4:g}"
            )

    @cached_property
    def unconstrained(self) -> Solution:
        """The optimum without a chance constraint, by Benders decomposition."""
        return self.optimise(self.problem, self._starts)

    def optimise(self, problem: TwoStage, starts: Sequence[Vector] = ()) -> Solution:
        """Solve this model, or one with further first-stage constraints. The plans `starts` are tried first."""
        return solve_modes_last(self.model, problem, self.config.solver, self.config.iteration_limit, starts)

    def fix_switches(self, plan: Vector) -> None:
        """Fix the generators' commitment and the storage modes at their values in `plan`."""
        fixed, template = self.problem.template.columns(self.model.switches()), self.problem.template
        program = template.program.with_bounds(fixed, plan[fixed], plan[fixed])
        self.problem = self.problem.with_program(program)

    def solve(self, policy: int, risk: float) -> tuple[Solution, ScenarioResults]:
        """Try to prove that the chance constraint costs nothing, and solve with its binaries only if that fails."""
        self.check_share(policy, risk)
        chance, outcome = self._unconstrained_under(policy)
        solution = solve_if_free(chance, risk, self.unconstrained, outcome, self.config.solver)
        if solution is None:
            solution = solve_binary(chance, risk, self.config.solver)
            outcome = self.audited(chance.outcome(solution.plan))
        return solution, outcome

    def utilization(self, outcome: ScenarioResults) -> float:
        """Return the share of the day's load that solar power serves, if it is routed to the facilities first."""
        limits = [limit for t in self.model.steps for limit in direct_limits(self.model, t)]
        rows = self.problem.template.non_negative(limits)
        limit_values = outcome.values @ rows.matrix.T - rows.lower
        direct = limit_values.reshape(len(outcome.values), len(self.model.steps), -1).min(axis=2)
        return float(direct.sum() / (self.loads.sum() or 1))

    def mean_schedule(self, outcome: ScenarioResults) -> pd.DataFrame:
        """Return the schedule, averaged over the scenarios."""
        self.problem.template.load(outcome.values.mean(axis=0))
        return self.model.table()

    def audited(self, outcome: ScenarioResults, solar: Vector | None = None) -> ScenarioResults:
        """Return `outcome`, once its first scenario passes the audit. `solar` is the available power, if uncertain."""
        values = outcome.values[0]
        self.problem.template.load(values)
        plant = self.model.plant.with_demand({ELECTRICITY: self.loads[0].sum(axis=0).tolist()})
        if solar is not None:
            panels = Renewable(output=tuple(solar), curtailable=True)
            plant = plant.model_copy(update={"devices": {**plant.devices, "solar": panels}})
        audit(plant, by_hour(self.model.table()), self.problem.template.program.objective(values))
        return outcome

    def _unconstrained_under(self, policy: int) -> tuple[ChanceProblem, ScenarioResults]:
        """Return the problem under a policy, and the outcome of the unconstrained plan. Neither depends on the risk."""
        if policy not in self._under_policy:
            chance = self.chance(policy)
            self._under_policy[policy] = chance, self.audited(chance.outcome(self.unconstrained.plan))
        return self._under_policy[policy]
