"""Our variant, in which the chance constraint binds: the panels' size is part of the plan, and the sun is uncertain.

In (3.15) the available solar power becomes s_tn = size x sunshine_tn, and each kW beyond `solar_kw` has a daily price.
(3.32) to (3.40) stay as printed. A scenario can meet them only if the panels reach its *needed size*, so (3.40) asks
for a quantile of those sizes. Panels cost more than they can save, so that quantile is the optimal size.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from repro.errors import InfeasibleError, InputError
from repro.inputs.config import changed
from repro.methods.chance.problem import ScenarioResults, required_quantile
from repro.methods.two_stage.problem import two_stage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.program import Vector
from repro.studies.chance_microgrid.config import Config
from repro.studies.chance_microgrid.demand import sample_sunshine
from repro.studies.chance_microgrid.modes import solve_modes_last
from repro.studies.chance_microgrid.solving import Microgrid

Floats = NDArray[np.float64]


def needed_sizes(loads: Floats, sunshine: Floats, share: float, policy: int) -> Floats:
    """Return the smallest panels, in kW, that meet each group of a policy, by scenario and group.

    `loads` in kW and `sunshine` in kW for a kW of panels are by scenario and solar hour. The direct solar flow is at
    most the load, so under policy 1 the hours whose load is covered first add nothing more.
    """
    if policy != 1:
        hourly = _quotient(share * loads, sunshine)
        return hourly if policy == 2 else hourly.max(axis=1, keepdims=True)
    order = np.argsort(_quotient(loads, sunshine), axis=1)
    loads, sunshine = (np.take_along_axis(each, order, axis=1) for each in (loads, sunshine))
    lacking = share * loads.sum(axis=1, keepdims=True) - (loads.cumsum(axis=1) - loads)
    return np.asarray(_quotient(lacking, sunshine[:, ::-1].cumsum(axis=1)[:, ::-1]).max(axis=1, keepdims=True))


def panel_price(config: Config) -> float:
    """Return the daily price of a further kW of panels, in dollars. It is at least what that kW can save."""
    variant, sunshine = config.sized_panels, changed(config, {"solar_kw": 1}).read_day()["solar"]
    most_saved = max(config.penalty_usd_per_kwh, config.buy_usd_per_kwh) * sunshine.sum() / variant.clearness
    if variant.usd_per_kw_day is None:
        return float(most_saved)
    if variant.usd_per_kw_day < most_saved:
        raise InputError(
            f"sized_panels.usd_per_kw_day = {variant.usd_per_kw_day:g}: the variant needs panels that cannot pay for "
            f"themselves, and on a clear day a kW can save {most_saved:.3f}. Set a higher price, or null for that one"
        )
    return variant.usd_per_kw_day


class SizedPanels:
    """The variant on one sample. A plan is the microgrid's, and then the size in kW for each facility."""

    def __init__(self, microgrid: Microgrid, scenarios: int, label: str = "scenarios") -> None:
        """`microgrid` comes from `with_uncertain_sun`, and one serves any number of samples."""
        self._microgrid, self._config = microgrid, microgrid.config
        self._price = self._config.facilities * panel_price(self._config)
        self._loads = microgrid.distribution.sample(scenarios, label)
        self._sunshine = sample_sunshine(self._config, scenarios, label)

    def needed(self, policy: int) -> Floats:
        """Return `needed_sizes` on this sample, for each facility."""
        steps, share = self._microgrid.solar_steps, self._config.sized_panels.solar_share
        return needed_sizes(self._loads.mean(axis=1)[:, steps], self._sunshine[:, steps], share, policy)

    def size(self, policy: int, risk: float) -> float:
        """Return the optimal size."""
        size = max(self._config.solar_kw, float(required_quantile(self.needed(policy), risk).max()))
        if np.isinf(size):
            raise InfeasibleError(f"no panels meet policy {policy} at a risk of {risk:g}: the solar hours lack sun")
        return size

    def panel_cost(self, size: float) -> float:
        """Return the daily cost of the panels beyond `solar_kw`, in dollars."""
        return self._price * (size - self._config.solar_kw)

    def solve(self, policy: int, risk: float, starts: Sequence[Vector] = ()) -> tuple[Solution, ScenarioResults]:
        """Return the optimum and its outcome. The switches of the plans `starts` are tried first.

        The lower bound keeps only the size of the chance constraint. The cost is that with the flows' margins imposed.
        """
        size = self.size(policy, risk)
        microgrid = self._at(size)
        template = microgrid.problem.template
        program = replace(template.program, offset=template.program.offset + self.panel_cost(size))
        priced = microgrid.problem.with_program(program)
        outcomes: dict[bytes, ScenarioResults] = {}

        def cost_of(switches: Vector) -> float:
            if (key := switches.tobytes()) not in outcomes:
                outcomes[key] = self.outcome(np.append(switches, size), policy, imposed=risk < 1)
            return float(outcomes[key].costs.mean())

        config, first = self._config, [plan[:-1] for plan in starts]
        found = solve_modes_last(microgrid.model, priced, config.solver, config.iteration_limit, first, cost_of)
        search = Search(config.solver)
        search.prove(found.lower_bound)
        search.offer(np.append(found.plan, size), cost_of(found.plan))
        return search.solution(), outcomes[found.plan.tobytes()]

    def outcome(self, plan: Vector, policy: int, *, imposed: bool = True) -> ScenarioResults:
        """Return a plan's audited outcome, with the share `imposed` wherever the panels are large enough."""
        size = float(plan[-1])
        microgrid, attainable = self._at(size), (self.needed(policy) <= size) & imposed
        outcome = microgrid.chance(policy, self._config.sized_panels.solar_share).outcome(plan[:-1], attainable)
        if np.isfinite(outcome.costs[0]):  # minimum rates can leave a plan without recourse
            microgrid.audited(outcome, solar=self._config.facilities * size * self._sunshine[0])
        return replace(outcome, costs=outcome.costs + self.panel_cost(size))

    def utilization(self, outcome: ScenarioResults) -> float:
        """Return the share of the day's load that solar power serves."""
        return self._at(0).utilization(outcome)

    def _at(self, size: float) -> Microgrid:
        solar = self._config.facilities * size * self._sunshine
        return self._microgrid.with_sample(self._loads, np.hstack([self._loads.sum(axis=1), solar]))


def with_uncertain_sun(config: Config) -> Microgrid:
    """Return the pooled model in which a scenario gives the loads, and then the available solar power."""
    microgrid = Microgrid(changed(config, {"solver.gap": config.sized_panels.gap}), 1)
    block = microgrid.model.block
    block.direct.setub(None)
    uncertain = [*block.demand.values(), *block.device["solar"].available.values()]
    microgrid.problem = two_stage(block, microgrid.model.switches(), uncertain, np.zeros((1, len(uncertain))))
    return microgrid


def _quotient(need: Floats, supply: Floats) -> Floats:
    """Return need / supply, which is 0 without a need, and else infinite without a supply."""
    return np.asarray(np.divide(need, supply, out=np.where(need > 1e-9, np.inf, 0), where=supply > 0))
