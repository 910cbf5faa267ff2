"""Each method's plan for a day, from one forecast and one model.

`stochastic` weighs many scenarios. The others plan, as their papers do, for one net demand above the forecast, and
differ in how they choose that margin. Prices are taken at their mean, except by `interval`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from repro.errors import InputError, naming, suggest
from repro.methods.chance.problem import sorted_need
from repro.methods.igdt.radii import Envelope
from repro.methods.interval.program import two_steps
from repro.methods.kl import thresholds as kl
from repro.methods.kl.references import Normal
from repro.methods.robust import budget
from repro.methods.two_stage.extensive import solve_late_integers_last
from repro.site.day import Day
from repro.site.fitting import Floats
from repro.site.forecast import PATHS, Forecast
from repro.site.settings import Settings
from repro.solver.instance import Instance
from repro.solver.program import ZERO, Program, Vector
from repro.solver.result import Result, Status, record, recording_solves

METHODS = ("deterministic", "stochastic", "chance", "robust", "kl", "igdt", "interval")


@dataclass(frozen=True)
class Plan:
    """The day-ahead decisions, the solve that chose them, and what else the method found."""

    decisions: Vector
    result: Result
    details: dict[str, float] = field(default_factory=dict)


class Planner:
    """Plans one horizon."""

    def __init__(self, settings: Settings, forecast: Forecast) -> None:
        self._settings, self._forecast = settings, forecast
        self.day = Day(settings, forecast.mean)
        shape = (PATHS, len(forecast.times))
        self._paths = {
            key: forecast.paths[source] if isinstance(source, str) else np.full(shape, source)
            for key, source in self.day.sources.items()
        }
        self.scenarios = np.hstack(list(self._paths.values()))
        """A row for each path, and a column for each uncertain quantity of the day."""
        self._tight = settings.solver.model_copy(update={"gap": settings.solver.gap / 4})  # as the stages of stochastic
        self._columns = self.day.problem.template.columns

    def plan(self, method: str, knob: float) -> Plan:
        """Return a method's plan at one value of its knob."""
        check_method(method)
        make: Callable[[float], Plan] = getattr(self, f"_{method}")
        with naming(f"{method} for {self._forecast.times[0]:%Y-%m-%d}"):
            return make(knob)

    def _deterministic(self, _: float) -> Plan:
        return self._nominal

    def _stochastic(self, scenarios: float) -> Plan:
        problem = self.day.problem.with_scenarios(self.scenarios[: int(scenarios)])
        stores = [device for device in self.day.model.block.device.values() if hasattr(device, "charging")]
        modes = [mode for store in stores for mode in [*store.charging.values(), *store.discharging.values()]]
        found = solve_late_integers_last(problem, self._columns(modes), self._settings.solver, self._nominal.decisions)
        return Plan(found.plan, found.result)

    def _chance(self, risk: float) -> Plan:
        """Policy 2 of Marino's (3.33) for each carrier's supply, by sorting."""
        return self._for_margin(np.array([sorted_need(errors, risk) for errors in self._net_errors]))

    def _robust(self, strays: float) -> Plan:
        """Hussain et al.: each balance meets its worst case within the budget."""
        margins = []
        for carrier in self._settings.demands:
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
            for carrier in self._settings.demands
        ]
        deviations = np.array([kl.threshold(Normal(0, 1), risk, distance) for distance in distances])
        plan = self._for_margin(deviations[:, None] * self._net_errors.std(axis=1))
        return replace(plan, details={"kl_distance": max(distances)})

    def _igdt(self, beta: float) -> Plan:
        """The radius is a share of the box, so that a series that is forecast well takes little of it."""
        demands = list(self.day.model.block.demand.values())
        sizes, box = np.array([each.lb for each in demands]), self._box * self._net_errors.std(axis=1).ravel()
        harm = np.divide(box, sizes, out=np.zeros(len(box)), where=sizes > ZERO)
        envelope = Envelope.of(self.day.model.block, demands, harm)
        (radius,) = envelope.robustness(self._base_cost, [beta], self._settings.solver)
        return replace(self._for_margin(radius * harm * sizes), details={"radius": radius})

    def _interval(self, coverage: float) -> Plan:
        """The two steps give a box. We take its pessimistic commitment, and the middle of its trades."""
        programs = []
        for share in (0.5 - coverage / 2, 0.5 + coverage / 2):
            prices = self._forecast.quantile(share)[sorted(self._settings.prices)]
            day = Day(self._settings, self._forecast.mean.assign(**prices))
            programs.append(self._program(day, ndtri(share) * self._net_errors.std(axis=1)))
        columns, devices = self._columns, self.day.model.block.device.values()
        running = [on for device in devices if hasattr(device, "on") for on in device.on.values()]
        bought, sold = (columns(self.day.trades[side]) for side in ("buy", "sell"))
        with recording_solves() as results:
            low, high = two_steps(programs[0], programs[1], np.append(columns(running), bought), sold, self._tight)
        decisions, trades = self._decisions(high.values), np.append(bought, sold)
        decisions[trades] = (low.values[trades] + high.values[trades]) / 2
        return Plan(decisions, results[-1], {"cost_lower": low.objective, "cost_upper": high.objective})

    @cached_property
    def _nominal(self) -> Plan:
        return self._for_margin(np.zeros(len(self.day.model.block.demand)))

    @cached_property
    def _base_cost(self) -> float:
        """With the true squares, unlike the nominal plan's objective."""
        return self.day.settle(self._nominal.decisions).cost

    @cached_property
    def _box(self) -> float:
        """The half-width of the box, in deviations."""
        return float(ndtri(0.5 + self._settings.uncertainty.box_coverage / 2))

    @cached_property
    def _net_errors(self) -> Floats:
        """By carrier, path and step: how far demand less renewable output lies above its mean."""
        net = [
            sum((1 if name == carrier else -1) * paths for (of, name), paths in self._paths.items() if of == carrier)
            for carrier in self._settings.demands
        ]
        return np.asarray(np.array(net) - np.array(net).mean(axis=1, keepdims=True))

    def _program(self, day: Day, margin: Floats) -> Program:
        values = day.problem.mean.copy()
        values[: margin.size] += margin.ravel()
        return day.problem.program_at(values.clip(min=0))

    def _for_margin(self, margin: Floats) -> Plan:
        instance = Instance(self._program(self.day, margin), self._tight)
        result = record(instance.solve())
        if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            self.day.model.solve_unaudited(self._settings.solver)  # raises, with the cause in the plant's words
        result.objective  # noqa: B018 - raises if there is no solution
        return Plan(self._decisions(instance.values), result)

    def _decisions(self, values: Vector) -> Vector:
        """Return the plan. Where a store is idle and its mode is free, it is left ready to discharge."""
        values, columns = values.copy(), self._columns
        for name, spec in self._settings.devices.items():
            if getattr(spec, "exclusive", False) and not (spec.min_rate or spec.start_up_cost):  # type: ignore[union-attr]
                store = self.day.model.block.device[name]
                charges = values[columns(store.charge.values())] > ZERO
                values[columns(store.charging.values())], values[columns(store.discharging.values())] = (
                    charges,
                    ~charges,
                )
        return values[self.day.problem.first]


def check_method(method: str) -> None:
    """Refuse an unknown method."""
    if method not in METHODS:
        raise InputError(f"there is no method {method}; {suggest(method, METHODS)}")
