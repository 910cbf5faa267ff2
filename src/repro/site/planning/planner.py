"""Each method's plan for a day, from one forecast and one model.

The methods here plan for one net demand, and differ in the margin that they add to the forecast. The methods that weigh
many scenarios are in `recourse`. Prices are taken at their mean, except by the interval methods.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate

import numpy as np
from scipy.special import ndtri

from repro.devices.ledger import TOLERANCE
from repro.errors import InputError, naming
from repro.methods.igdt.radii import Envelope
from repro.methods.interval.program import two_steps
from repro.methods.two_stage.extensive import extensive_form
from repro.site.config.method_settings import LOAD_FOLLOWING, check_method
from repro.site.config.settings import Settings
from repro.site.forecasting.forecast import Forecast
from repro.site.forecasting.timeline import Floats
from repro.site.model.day import Day
from repro.site.model.load_following import with_load_following
from repro.site.model.settlement import Settlement
from repro.site.planning.plan import Plan
from repro.site.planning.recourse import RecourseMethods
from repro.site.planning.tie_breaking import with_idle_storage_ready, with_ties_broken, without_needless_actions
from repro.site.planning.trajectories import Trajectories
from repro.solver.instance import Instance
from repro.solver.program import Program, Vector
from repro.solver.result import record, recording_solves

CHECKED = 50
"""So many of a plan's scenarios are checked for stores that waste energy."""
LEVELS = 3
"""The number of demand levels in the two-stage interval method: low, middle and high."""


class Planner:
    """Plans one horizon."""

    def __init__(
        self,
        settings: Settings,
        forecast: Forecast,
        surplus_limit: float | None = None,
        *,
        carries_over: bool = False,
        one_way: bool = False,
    ) -> None:
        """`surplus_limit`, `carries_over` and `one_way` are as for `Day`."""
        self._settings, self._forecast, self._carries_over = settings, forecast, carries_over
        self._day_for = partial(Day, settings, surplus_limit=surplus_limit, carries_over=carries_over, one_way=one_way)
        self.day = self._day_for(forecast.mean)
        self.settlement, self.trajectories = Settlement(self.day), Trajectories(self.day, forecast)
        self._by_trajectory: dict[bytes, Plan] = {}
        # The stochastic search also solves its parts to a quarter of the gap.
        self._tight = settings.solver.model_copy(update={"gap": settings.solver.gap / 4})
        self._recourse = recourse = RecourseMethods(self.settlement, self.trajectories, self._for_margin)
        self.methods: dict[str, Callable[[float], Plan]] = {
            "deterministic": lambda _: self._nominal,
            "stochastic": recourse.stochastic,
            "chance": lambda risk: self._for_margin(self.trajectories.at_risk_of(risk)),
            "robust": lambda budget: self._for_margin(self.trajectories.worst_in_box(budget)),
            "kl": self._kl,
            "igdt": self._igdt,
            "interval": self._interval,
            "stochastic_cvar": recourse.stochastic_cvar,
            "chance_recourse": recourse.chance_recourse,
            "robust_recourse": recourse.robust_recourse,
            "kl_recourse": recourse.kl_recourse,
            "interval_recourse": self._interval_recourse,
            "reserve": recourse.reserve,
            **{rule: partial(self._following, carrier) for rule, carrier in LOAD_FOLLOWING.items()},
        }
        """How each of `ALL_METHODS` plans, from the value of its parameter."""

    def plan(self, method: str, parameter: float) -> Plan:
        """Return a method's plan at one value of its parameter. At the forecast, the plan has no avoidable surplus."""
        check_method(method)
        if reason := self._settings.unsuited(method):
            raise InputError(reason)
        with naming(f"{method} for {self._forecast.times[0]:%Y-%m-%d}"):
            planner, started = self, time.perf_counter()
            plan = self._by_method(method, parameter, started)
            if self._rests_on_waste(plan):
                planner = self._one_way
                plan = planner._by_method(method, parameter, started)
            surplus = self.settlement.surplus_under(plan.decisions)
            if surplus > TOLERANCE and surplus > self.settlement.minimum_surplus + TOLERANCE:
                plan = planner._without_surplus._by_method(method, parameter, started)
            decisions = plan.decisions[: len(self.day.decisions)]
            return replace(plan, decisions=without_needless_actions(self.settlement, decisions, plan.trajectories))

    def _by_method(self, method: str, parameter: float, started: float) -> Plan:
        self._recourse.started = started
        return self.methods[method](parameter)

    def _rests_on_waste(self, plan: Plan) -> bool:
        """Return whether a plan's cost is off by more than its gap, since its stores charge while they discharge."""
        if not self.day.directions.filling.size:
            return False
        allowed, scenarios = self._tight.gap * abs(plan.result.objective), plan.trajectories[:CHECKED]
        gains = accumulate(self.settlement.wastes(plan.decisions, scenarios))
        return any(gain > len(scenarios) * allowed + TOLERANCE for gain in gains)

    @cached_property
    def _one_way(self) -> "Planner":
        """A harder model, with binaries in its recourse."""
        return Planner(self._settings, self._forecast, carries_over=self._carries_over, one_way=True)

    @cached_property
    def _without_surplus(self) -> "Planner":
        """A larger model that limits the surplus. No penalty can do that, since a tiny surplus may let a unit run."""
        limit = self.settlement.minimum_surplus * (1 + 1e-9)
        return Planner(self._settings, self._forecast, limit, carries_over=self._carries_over, one_way=self.day.one_way)

    def _following(self, carrier: str, _: float) -> Plan:
        """The rule's weights inflate the objective, so the relative gap is narrowed to allow the usual cash error."""
        trajectory = self.day.problem.mean
        program = with_load_following(self.day, self.day.problem.program_at(trajectory), carrier)
        plan, cash = self._solved(program, trajectory), abs(self._nominal.result.objective)
        inflated = abs(plan.result.objective)
        if inflated > 2 * cash:
            narrow_gap = max(self._tight.gap * cash / inflated, 1e-9)
            if plan.result.gap is None or plan.result.gap > narrow_gap:
                plan = self._solved(program, trajectory, narrow_gap)
        return replace(plan, follows=carrier)

    def _kl(self, risk: float) -> Plan:
        """Wang et al.: the threshold that holds for every distribution near the fitted normal one."""
        from repro.methods.kl import thresholds as kl  # its root finders are slow to import
        from repro.methods.kl.references import Normal

        distances = self.trajectories.kl_distances()
        deviations = np.array([kl.threshold(Normal(0, 1), risk, distance) for distance in distances])
        plan = self._for_margin(deviations[:, None] * self.trajectories.net_errors.std(axis=1))
        return replace(plan, details={"kl_distance": max(distances)})

    def _igdt(self, beta: float) -> Plan:
        """The radius is a share of the box, so a series that is forecast well deviates only a little."""
        envelope, base, counted_share = self._igdt_model
        (radius,) = envelope.robustness(base, [beta * counted_share], self._settings.solver)
        return replace(self._for_margin(radius * self.trajectories.box_margin.ravel()), details={"radius": radius})

    @cached_property
    def _igdt_model(self) -> tuple[Envelope, float, float]:
        """The envelope, the deterministic plan's objective, and the share of that objective which counts as cost."""
        values, result = self.settlement.operate(self._nominal.decisions)
        base = self.day.problem.template.program.objective(values)  # with the exact quadratic costs, and all penalties
        counted_share = abs(self.settlement.outcome(values, result).cost / base) if base else 1.0
        envelope = Envelope.of(self.day.model.block, list(self.day.model.block.demand.values()), 1)
        return replace(envelope, sizes=self.trajectories.box_margin.ravel()), base, counted_share

    def _interval(self, coverage: float) -> Plan:
        spreads = self.trajectories.net_errors.std(axis=1)
        return self._in_two_steps(coverage, lambda share: [ndtri(share) * spreads])

    def _interval_recourse(self, coverage: float) -> Plan:
        """Ji et al.: each level of demand is a scenario, and has an interval of its own."""
        errors = self.trajectories.net_errors
        levels = np.array_split(errors.sum(axis=(0, 2)).argsort(kind="stable"), LEVELS)
        return self._in_two_steps(
            coverage, lambda share: [np.quantile(errors[:, each], share, axis=1) for each in levels]
        )

    def _in_two_steps(self, coverage: float, margins_at: Callable[[float], list[Floats]]) -> Plan:
        """The two steps give a box. We take its pessimistic commitment, and the middle of its trades."""
        programs, trajectories, forecast = [], [], self._forecast
        for share in (0.5 - coverage / 2, 0.5 + coverage / 2):
            day, ends = self.day, [self.trajectories.above(margin) for margin in margins_at(share)]
            if prices := sorted(self._settings.prices.intersection(forecast.diagnostics["series"])):
                values = forecast.mean.assign(**forecast.quantile(share)[prices])
                day = self._day_for(values)
            is_single = len(ends) == 1
            if is_single:
                programs.append(day.problem.program_at(ends[0]))
            else:
                programs.append(extensive_form(day.with_standby.with_scenarios(ends)))
            trajectories += ends
        bought, sold = (self.day.columns(self.day.markets, side) for side in ("buy", "sell"))
        rising = np.append(self.day.columns(self._settings.devices, "on"), bought)
        with recording_solves() as results:
            steps = two_steps(programs[0], programs[1], rising, sold, self._tight)
        low, high = (
            with_ties_broken(self.day, step.program, step.values) if is_single else step.values for step in steps
        )
        decisions, trades = high[self.day.problem.first], np.append(bought, sold)
        decisions[trades] = (low[trades] + high[trades]) / 2
        if not is_single:
            decisions = with_idle_storage_ready(
                self.day, decisions, self.settlement.operations(decisions, trajectories)
            )
        return Plan(
            decisions, results[-1], trajectories, {"cost_lower": steps[0].objective, "cost_upper": steps[1].objective}
        )

    @property
    def _nominal(self) -> Plan:
        return self._for_margin(self.trajectories.no_margin)

    def _for_margin(self, margin: Floats) -> Plan:
        """Plan for the forecast plus a margin. Several methods ask for the same margin, which is solved once."""
        trajectory = self.trajectories.above(margin)
        key = trajectory.tobytes()
        if key not in self._by_trajectory:
            self._by_trajectory[key] = self._solved(self.day.problem.program_at(trajectory), trajectory)
        return self._by_trajectory[key]

    def _solved(self, program: Program, trajectory: Vector, gap: float | None = None) -> Plan:
        instance = Instance(program, self._tight)
        result = record(instance.solve(gap=gap))
        self.day.require_solution(result)
        values = with_ties_broken(self.day, program, instance.values)
        return Plan(values[self.day.problem.first], result, [trajectory])
