"""Each method's plan for a day, from one forecast and one model.

`stochastic` weighs many scenarios. The others plan, as their papers do, for one net demand above the forecast, and
differ in how they choose that margin. Prices are taken at their mean, except by `interval`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from repro.devices.ledger import TOLERANCE
from repro.errors import InputError, naming, suggest
from repro.methods.chance.problem import sorted_need
from repro.methods.igdt.radii import Envelope
from repro.methods.interval.program import two_steps
from repro.methods.kl import thresholds as kl
from repro.methods.kl.references import Normal
from repro.methods.robust import budget
from repro.site.day import Day
from repro.site.describing import at_risk
from repro.site.fitting import Floats
from repro.site.forecast import PATHS, Forecast
from repro.site.settings import Settings
from repro.site.settlement import Settlement
from repro.site.stochastic import least_expected_cost
from repro.site.ties import tidied, without_phantoms
from repro.solver.instance import Instance
from repro.solver.program import Vector
from repro.solver.result import Result, Status, record, recording_solves

METHODS = ("deterministic", "stochastic", "chance", "robust", "kl", "igdt", "interval")


@dataclass(frozen=True)
class Plan:
    """The day-ahead decisions, the solve that chose them, and what else the method found."""

    decisions: Vector
    result: Result
    courses: Sequence[Vector]
    """The scenarios that it was made for."""
    details: dict[str, float] = field(default_factory=dict)


class Planner:
    """Plans one horizon."""

    def __init__(self, settings: Settings, forecast: Forecast, most_surplus: float | None = None) -> None:
        """`most_surplus` is as for `Day`."""
        self._settings, self._forecast, self._most_surplus = settings, forecast, most_surplus
        self.day = Day(settings, forecast.mean, most_surplus)
        self.settlement = Settlement(self.day)
        shape = (PATHS, len(forecast.times))
        self._paths = {
            key: forecast.paths[source] if isinstance(source, str) else np.full(shape, source)
            for key, source in self.day.sources.items()
        }
        self.scenarios = np.hstack(list(self._paths.values()))
        """A row for each path, and a column for each uncertain quantity of the day."""
        self._tight = settings.solver.model_copy(update={"gap": settings.solver.gap / 4})  # as the stages of stochastic

    def plan(self, method: str, knob: float) -> Plan:
        """Return a method's plan at one value of its knob. At the forecast it has no surplus that could be avoided."""
        check_method(method)
        with naming(f"{method} for {self._forecast.times[0]:%Y-%m-%d}"):
            plan = self._make(method, knob)
            surplus = self.settlement.surplus_under(plan.decisions)
            if surplus > TOLERANCE and surplus > self.settlement.least_surplus + TOLERANCE:
                plan = self._without_surplus._make(method, knob)
            decisions = plan.decisions[: len(self.day.decisions)]
            return replace(plan, decisions=without_phantoms(self.settlement, decisions, plan.courses))

    def _make(self, method: str, knob: float) -> Plan:
        make: Callable[[float], Plan] = getattr(self, f"_{method}")
        return make(knob)

    @cached_property
    def _without_surplus(self) -> "Planner":
        """No price rules a surplus out, since a tiny one may let a unit run. A limit does, in a larger model."""
        return Planner(self._settings, self._forecast, self.settlement.least_surplus * (1 + 1e-9))

    def _deterministic(self, _: float) -> Plan:
        return self._nominal

    def _stochastic(self, scenarios: float) -> Plan:
        courses = self.scenarios[: int(scenarios)]
        if np.allclose(courses, self.day.problem.mean, rtol=1e-12, atol=0):
            return self._nominal
        problem = self.day.problem.with_scenarios(courses)
        found = least_expected_cost(self.day, problem, lambda: self._nominal.decisions)
        return Plan(found.plan, found.result, list(courses))

    def _chance(self, risk: float) -> Plan:
        """Policy 2 of Marino's (3.33) for each carrier's supply, by sorting."""
        return self._for_margin(np.array([sorted_need(errors, risk) for errors in self._net_errors]))

    def _robust(self, strays: float) -> Plan:
        """Hussain et al.: each balance meets its worst case within the budget."""
        margins = []
        for carrier in at_risk(self._settings):
            spreads = np.array([paths.std(axis=0) for (of, _), paths in self._paths.items() if of == carrier])
            margins.append([budget.worst_case(self._box * column, strays) for column in spreads.T])
        return self._for_margin(np.array(margins))

    def _kl(self, risk: float) -> Plan:
        """Wang et al.: the threshold that holds for every law near the fitted normal one."""
        fitted, given = (
            self._forecast.diagnostics.set_index("series")["kl_distance"],
            self._settings.uncertainty.kl_distance,
        )
        distances = [
            max(
                fitted.get(name, 0.0) if isinstance(name, str) else 0.0
                for (of, _), name in self.day.sources.items()
                if of == carrier
            )
            if given is None
            else given
            for carrier in at_risk(self._settings)
        ]
        deviations = np.array([kl.threshold(Normal(0, 1), risk, distance) for distance in distances])
        plan = self._for_margin(deviations[:, None] * self._net_errors.std(axis=1))
        return replace(plan, details={"kl_distance": max(distances)})

    def _igdt(self, beta: float) -> Plan:
        """The radius is a share of the box, so that a series that is forecast well takes little of it."""
        demands = list(self.day.model.block.demand.values())
        box, (values, _) = (
            self._box * self._net_errors.std(axis=1).ravel(),
            self.settlement.operate(self._nominal.decisions),
        )
        base = self.day.problem.template.program.objective(values)  # with the true squares, and all penalties
        share = abs(self.settlement.settle(self._nominal.decisions).cost / base) if base else 1.0
        envelope = replace(Envelope.of(self.day.model.block, demands, 1), sizes=box)
        (radius,) = envelope.robustness(base, [beta * share], self._settings.solver)
        return replace(self._for_margin(radius * box), details={"radius": radius})

    def _interval(self, coverage: float) -> Plan:
        """The two steps give a box. We take its pessimistic commitment, and the middle of its trades."""
        programs, courses, devices = [], [], self._settings.devices
        for share in (0.5 - coverage / 2, 0.5 + coverage / 2):
            prices = self._forecast.quantile(share)[sorted(self._settings.prices)]
            day = Day(self._settings, self._forecast.mean.assign(**prices), self._most_surplus)
            courses.append(self._course(ndtri(share) * self._net_errors.std(axis=1)))
            programs.append(day.problem.program_at(courses[-1]))
        bought, sold = (self.day.columns(self.day.markets, side) for side in ("buy", "sell"))
        rising = np.append(self.day.columns(devices, "on"), bought)
        with recording_solves() as results:
            steps = two_steps(programs[0], programs[1], rising, sold, self._tight)
        low, high = (tidied(self.day, step.program, step.values) for step in steps)
        decisions, trades = high[self.day.problem.first], np.append(bought, sold)
        decisions[trades] = (low[trades] + high[trades]) / 2
        return Plan(
            decisions, results[-1], courses, {"cost_lower": steps[0].objective, "cost_upper": steps[1].objective}
        )

    @cached_property
    def _nominal(self) -> Plan:
        return self._for_margin(np.zeros(len(self.day.model.block.demand)))

    @cached_property
    def _box(self) -> float:
        """The half-width of the box, in deviations."""
        return float(ndtri(0.5 + self._settings.uncertainty.box_coverage / 2))

    @cached_property
    def _net_errors(self) -> Floats:
        """By carrier, path and step: how far demand less renewable output lies above its mean."""
        net = [
            sum((1 if name == carrier else -1) * paths for (of, name), paths in self._paths.items() if of == carrier)
            for carrier in at_risk(self._settings)
        ]
        return np.asarray(np.array(net) - np.array(net).mean(axis=1, keepdims=True))

    def _course(self, margin: Floats) -> Vector:
        values = self.day.problem.mean.copy()
        values[: margin.size] += margin.ravel()
        return values.clip(min=0)

    def _for_margin(self, margin: Floats) -> Plan:
        program = self.day.problem.program_at(course := self._course(margin))
        instance = Instance(program, self._tight)
        result = record(instance.solve())
        if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            self.day.model.solve_unaudited(self._settings.solver)  # raises, with the cause in the plant's words
        result.objective  # noqa: B018 - raises if there is no solution
        values = tidied(self.day, program, instance.values)
        return Plan(values[self.day.problem.first], result, [course])


def check_method(method: str) -> None:
    """Refuse an unknown method."""
    if method not in METHODS:
        raise InputError(f"there is no method {method}; {suggest(method, METHODS)}")
