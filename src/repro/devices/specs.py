"""A plant in plain numbers. The Pyomo blocks and the audit both start from these descriptions.

Flows are rates in their carrier's unit (kW, say), and are constant within a time step. Levels are energies (kWh), costs
are per unit of energy, and losses are per hour. So no value here depends on the length of a step. A `PerStep` is one
number for the whole horizon, or one for each step.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import Discriminator, Field, Tag, model_validator

from repro.devices.polygon import check_simple
from repro.schema import (
    Count,
    Efficiency,
    Loss,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    Share,
    Strict,
    check_order,
)

ELECTRICITY, HEAT, COOLING = "electricity", "heat", "cooling"
EVENTS = ("starts", "stops")
SWITCHES = ("on", *EVENTS, "charging", "discharging")
_Value = TypeVar("_Value")
PerStep = Annotated[
    Annotated[_Value, Tag("steady")] | Annotated[tuple[_Value, ...], Tag("by step")],
    Discriminator(lambda value: "by step" if isinstance(value, tuple) else "steady"),
]


class Carrier(Strict):
    """An energy carrier, such as electricity or heat, with its demand in each step."""

    demand: tuple[Number, ...]
    unit: str = "kW"
    energy_unit: str = "kWh"
    spill: bool = False
    """Whether supply may exceed demand."""
    surplus_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit of energy that is spilled."""
    lost_load_cost: PerStep[NonNegative] | None = None
    """Cost of one unit of energy that is demanded and not supplied; None if all demand must be met."""
    net: bool = False
    """Whether an uncertain demand may be negative, as behind a meter that also counts solar panels."""


class Switched(Strict):
    """The unit-commitment parameters of a generator: the costs and limits of running, starting and stopping."""

    no_load_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit being on for one hour."""
    start_up_cost: PerStep[NonNegative] = 0.0
    shut_down_cost: PerStep[NonNegative] = 0.0
    start_up_heat_loss: NonNegative = 0.0
    """Energy that one start takes from the heat carrier."""
    shut_down_heat_gain: NonNegative = 0.0
    """Energy that one stop gives to the heat carrier."""
    units_on_at_start: Count = 0
    min_up_hours: NonNegative = 0.0
    """How long a unit must run once it has started."""
    min_down_hours: NonNegative = 0.0
    """How long a unit must stay off once it has stopped."""
    hours_in_state_at_start: NonNegative | None = None
    """How long the units have been on or off at the start; None if they may switch at once."""
    ramp_kw_per_hour: PerStep[Positive] | None = None
    """How fast one unit's output may change. It may still start at its minimum output, and stop from there."""
    output_at_start: NonNegative | None = None
    """The output of each running unit just before the first step; None if it is not known."""
    available: PerStep[Share] = 1.0
    """The share of each unit's capacity that is available. At 0 the unit is off."""
    co2_kg_per_kwh: PerStep[NonNegative] | None = None
    """CO2 emitted for each unit of output."""

    @property
    def output_range(self) -> tuple[float, float]:
        """The minimum and maximum output of one running unit."""
        raise NotImplementedError

    @property
    def min_outputs(self) -> PerStep[float]:
        """The minimum output of one running unit, in each step."""
        return self.output_range[0]

    @property
    def running_at_start(self) -> int:
        """The number of units that produce `output_at_start` before the first step."""
        return self.units_on_at_start

    def _check_start(self) -> None:
        low, high = self.output_range
        if self.output_at_start and not self.running_at_start:
            raise ValueError(f"output_at_start = {self.output_at_start:g} contradicts units_on_at_start = 0")
        if self.output_at_start is not None and self.running_at_start and not low <= self.output_at_start <= high:
            limits = "region" if isinstance(self, Cogenerator) else "min_output and capacity"
            raise ValueError(
                f"output_at_start = {self.output_at_start:g} with units_on_at_start = {self.running_at_start} "
                f"contradicts {limits}: a running unit gives {low:g} to {high:g}"
            )


class Modulating(Switched):
    """Units whose one output lies between a minimum and a capacity."""

    capacity: NonNegative | None
    """Maximum output of one unit; None for no limit."""
    min_output: PerStep[NonNegative] = 0.0

    @property
    def committed(self) -> bool:
        """Whether on and off matter, so that the model needs integers."""
        costs = (self.no_load_cost, self.start_up_cost, self.shut_down_cost)
        heat = (self.start_up_heat_loss, self.shut_down_heat_gain)
        return any((self.min_output, *costs, *heat, self.min_up_hours, self.min_down_hours))

    @property
    def output_range(self) -> tuple[float, float]:
        """The lowest minimum and the maximum output of one running unit."""
        return float(np.min(self.min_output)), math.inf if self.capacity is None else self.capacity

    @property
    def min_outputs(self) -> PerStep[float]:
        """The minimum output of one running unit, in each step."""
        return self.min_output

    @property
    def running_at_start(self) -> int:
        """The number of units that produce `output_at_start`: all of them, unless they are committed."""
        return self.units_on_at_start if self.committed else units_of(self)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.capacity is None and self.committed:
            raise ValueError("a unit that is switched on and off needs a capacity")
        if self.capacity is None and getattr(self, "squared_cost", None):
            raise ValueError("a unit with a squared_cost needs a capacity")
        if self.capacity is None and self.available != 1:
            raise ValueError("`available` is a share of the capacity, so it needs a capacity")
        if self.capacity is not None and np.max(self.min_output) > self.capacity:
            raise ValueError("min_output exceeds capacity")
        if self.units_on_at_start > units_of(self):
            raise ValueError("units_on_at_start exceeds units")
        self._check_start()
        return self


def units_of(spec: Switched) -> int:
    """Return the number of identical units. Only a generator can have several."""
    return getattr(spec, "units", 1)


class Generator(Modulating):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    carrier: str = ELECTRICITY
    marginal_cost: PerStep[Number]
    heat_ratio: PerStep[NonNegative] = 0.0
    """Heat that comes with one unit of output, in the heat carrier's unit."""
    no_load_heat: NonNegative = 0.0
    """Further heat that one running unit produces, whatever its output."""
    units: Count = 1
    squared_cost: PerStep[NonNegative] = 0.0
    """An hour of one unit at the output P costs this coefficient times P², in addition to the marginal cost."""
    segments: PositiveCount = Field(10, le=10_000)
    """The number of equal segments in the piecewise linear approximation of P²."""

    @property
    def segment_length(self) -> float:
        """The range of output that one segment covers."""
        return ((self.capacity or 0) - self.output_range[0]) / self.segments

    @property
    def segment_error(self) -> float:
        """The largest error of the approximation in one unit's hourly cost, reached at the middle of a segment."""
        return float(np.max(self.squared_cost)) * self.segment_length**2 / 4

    @property
    def committed(self) -> bool:
        """Whether on and off matter, so that the model needs integers."""
        return super().committed or bool(self.no_load_heat)

    @property
    def unit_by_unit(self) -> bool:
        """Whether the count of running units is not enough, since each unit ramps from its own output."""
        return self.committed and self.units > 1 and self.ramp_kw_per_hour is not None

    @property
    def makes_heat(self) -> bool:
        """Whether heat comes with its output."""
        return bool(self.heat_ratio or self.no_load_heat)


class Cogenerator(Switched):
    """One CHP unit whose power P and heat H may be any point of a region.

    An hour costs a P² + b P + c + d H² + e H + f P H, where c is `no_load_cost`.
    """

    region: tuple[tuple[NonNegative, NonNegative], ...]
    """The vertices (P, H) of a simple polygon, in order around its edge."""
    power_cost: PerStep[Number]
    heat_cost: PerStep[Number]
    power_squared_cost: PerStep[NonNegative] = 0.0
    heat_squared_cost: PerStep[NonNegative] = 0.0
    cross_cost: PerStep[Number] = 0.0

    @property
    def output_range(self) -> tuple[float, float]:
        """The minimum and maximum power of the running unit."""
        return min(self.region)[0], max(self.region)[0]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_simple(self.region)
        self._check_start()
        self._check_convexity()
        if self.units_on_at_start > 1:
            raise ValueError("units_on_at_start exceeds 1")
        return self

    def _check_convexity(self) -> None:
        coefficients = (self.power_squared_cost, self.heat_squared_cost, self.cross_cost)
        if any(isinstance(coefficient, str) for coefficient in coefficients):
            return  # a site's settings may name a series here, whose values are checked once they are read
        for power, heat, cross in np.broadcast(*coefficients):
            limit = 2 * math.sqrt(power * heat)
            if abs(cross) > limit * (1 + 1e-12):
                raise ValueError(
                    f"the cost is not convex: cross_cost = {cross:g} must lie within ±{limit:.4g}, "
                    "twice the root of power_squared_cost times heat_squared_cost"
                )


class Converter(Modulating):
    """Turns one carrier into another: a chiller or a heat pump."""

    source: str
    carrier: str
    efficiency: PerStep[Positive]
    """Output for each unit of input; above 1 for a heat pump."""
    marginal_cost: PerStep[Number] = 0.0
    """Cost of one unit of output."""


class Storage(Strict):
    """A battery or a heat store."""

    carrier: str
    capacity: NonNegative
    min_level: PerStep[NonNegative] = 0.0
    initial_level: NonNegative = 0.0
    charge_efficiency: PerStep[Efficiency] = 1.0
    discharge_efficiency: PerStep[Efficiency] = 1.0
    standing_loss: Loss = 0.0
    """Share of the level that is lost in one hour."""
    max_rate: PerStep[NonNegative] | None = None
    """Maximum rate of charge and of discharge; None for no limit."""
    max_charge_rate: PerStep[NonNegative] | None = None
    """In place of `max_rate`, for charging."""
    max_discharge_rate: PerStep[NonNegative] | None = None
    available: PerStep[Share] = 1.0
    """The share of its maximum rates that can be used. At 0 nothing flows."""
    exclusive: bool = False
    """Whether a binary mode forbids charging while discharging, which can pay when prices are negative."""
    min_rate: PerStep[NonNegative] = 0.0
    """Minimum rate of charge or discharge while the store is in that mode."""
    start_up_cost: PerStep[NonNegative] = 0.0
    """Cost of starting to charge or discharge after being idle. The store is idle before the first step."""
    rates_inside: bool = False
    """Whether the rates limit the change of the level, and not the flows at the plant's side."""
    wear_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit of energy that is discharged."""

    @property
    def rate_keys(self) -> list[str]:
        """The key that limits charging, and the key that limits discharging."""
        return ["max_rate" if getattr(self, key) is None else key for key in ("max_charge_rate", "max_discharge_rate")]

    @model_validator(mode="after")
    def _check(self) -> Self:
        limited = [key for key in self.rate_keys if getattr(self, key) is not None]
        if self.exclusive and len(limited) < 2:
            raise ValueError("a store with exclusive modes needs a max_rate")
        if (self.min_rate or self.start_up_cost) and not self.exclusive:
            raise ValueError("min_rate and start_up_cost need exclusive modes")
        for key in limited:
            check_order(self, "min_rate", key)
        self._check_levels()
        return self

    def _check_levels(self) -> None:
        if not np.ravel(self.min_level)[0] <= self.initial_level <= self.capacity:
            raise ValueError("initial_level must lie between min_level and capacity")


class ManagedStorage(Storage):
    """A store with a soft target for its final level, and a penalty for falling short. Idling is always feasible.

    If it begins below `min_level`, its target is to return there as fast as its maximum rate allows.
    """

    final_level: NonNegative
    shortfall_cost: NonNegative
    """Penalty per unit of energy on the final shortfall, and on the deepest earlier dip below `min_level`."""

    @property
    def can_dip(self) -> bool:
        """Whether idling may leave the store below `min_level`."""
        return self.initial_level < float(np.max(self.min_level)) or bool(self.min_level and self.standing_loss)

    def _check_levels(self) -> None:
        for key in ("min_level", "final_level", "initial_level"):
            check_order(self, key, "capacity")


class Grid(Strict):
    """A grid with known prices. Without `sell_price` nothing can be sold."""

    carrier: str = ELECTRICITY
    buy_price: tuple[Number, ...]
    sell_price: tuple[Number, ...] | None = None
    max_buy: NonNegative | None = None
    max_sell: NonNegative | None = None


class Connection(Strict):
    """A metered connection to a market, at which energy is ordered a day ahead or simply drawn.

    Energy and fee are paid on what is drawn, and sales on what is fed in. All the connections of a carrier lie behind
    one meter: in a step the plant draws or feeds, and never both.
    """

    carrier: str = ELECTRICITY
    buy_price: PerStep[Number]
    sell_price: PerStep[Number] = 0.0
    fee: PerStep[NonNegative] = 0.0
    max_buy: PerStep[NonNegative]
    max_sell: PerStep[NonNegative] = 0.0
    day_ahead: bool = True
    imbalance_premium: NonNegative = 0.0
    """Drawing more than was ordered, or feeding less, costs this share of the price's absolute value."""
    imbalance_discount: NonNegative = 0.0
    """The corresponding share for drawing less than was ordered, or feeding more."""
    demand_charge: PerStep[NonNegative] = 0.0
    """Cost of each kW that is drawn above `peak_so_far`. It is paid once in a billing period, where it is highest."""
    peak_so_far: NonNegative = 0.0
    """Of the first billing period. Each later one starts from 0."""
    billing_periods: PerStep[Count] = 0
    """The number of each step's billing period, from 0."""
    co2_kg_per_kwh: PerStep[NonNegative] | None = None
    """CO2 emitted for each unit of energy that is drawn."""


class Renewable(Strict):
    """A source such as wind or solar power. Its whole output must be taken, unless it is `curtailable`."""

    carrier: str = ELECTRICITY
    output: tuple[NonNegative, ...]
    curtailable: bool = False
    marginal_cost: PerStep[Number] = 0.0
    """Cost of one unit of output; negative for a generation tariff."""


class DemandResponse(Strict):
    """Moves demand between the steps of the horizon, by at most these shares of each step's demand."""

    carrier: str = ELECTRICITY
    max_increase: PerStep[NonNegative]
    max_decrease: PerStep[Share]


Device = Generator | Cogenerator | Converter | Storage | Grid | Connection | Renewable | DemandResponse


def is_switch(quantity: str) -> bool:
    """Return whether a quantity of a schedule describes the commitment of units or the mode of a storage."""
    return quantity in SWITCHES or quantity.startswith("on_")


def imbalance_of(connection: str) -> str:
    """Return the name under which a connection's deviations from its orders appear in a schedule."""
    return f"{connection} imbalance"


def carriers_of(device: Any) -> set[str]:
    """Return the carriers that a device supplies or draws on."""
    if isinstance(device, Cogenerator):
        return {ELECTRICITY, HEAT}
    heat = any(getattr(device, key, 0) for key in ("makes_heat", "start_up_heat_loss", "shut_down_heat_gain"))
    return {device.carrier, getattr(device, "source", device.carrier), *[HEAT] * heat}


class Limit(Strict):
    """A linear limit on the quantities of a schedule."""

    terms: Mapping[tuple[str, str], PerStep[Number]]
    """The factor of each (device or carrier, quantity). A connection's `buy` and `sell` are its metered flows."""
    minimum: PerStep[Number] | None = None
    maximum: PerStep[Number] | None = None
    periods: tuple[int, ...] | None = None
    """A label for each step. The total of a period's steps keeps the tightest of their bounds: `EVENTS` are counted,
    and other quantities multiplied by the step's hours. With None, each step has a limit of its own."""
    penalty: Positive | None = None
    """With it, a step's flow may exceed the maximum, at this cost for one unit of energy."""


class Plant(Strict):
    """Devices and demands over a horizon."""

    hours: tuple[int, ...] | tuple[float, ...] = Field(min_length=1)
    """The label of each step, used in schedules and messages."""
    step_hours: Positive = 1.0
    carriers: Mapping[str, Carrier]
    devices: Mapping[str, Device]
    limits: Mapping[str, Limit] = {}

    def per_step(self, value: Any) -> NDArray[np.float64]:
        """Return a `PerStep` with a value for each step."""
        return np.broadcast_to(np.asarray(value, dtype=float), len(self.hours))

    def steps_in(self, hours: float) -> int:
        """Return a duration as a number of steps, rounded up."""
        return max(0, math.ceil(hours / self.step_hours - 1e-9))

    def steps_locked(self, spec: Switched, hours: float) -> int:
        """Return the number of steps for which a minimum up or down time of `hours` keeps the initial state."""
        return 0 if spec.hours_in_state_at_start is None else self.steps_in(hours - spec.hours_in_state_at_start)

    def can_run(self, spec: Switched) -> NDArray[np.bool_]:
        """Return the steps in which enough of a unit is available for its minimum output."""
        min_output, available = self.per_step(spec.min_outputs), self.per_step(spec.available)
        return (available > 0) & (available * spec.output_range[1] >= min_output * (1 - 1e-9))

    def is_limited(self, device: str, *quantities: str) -> bool:
        """Return whether one of `limits` holds one of these quantities of a device."""
        return any((device, quantity) in limit.terms for limit in self.limits.values() for quantity in quantities)

    def with_demand(self, demand: Mapping[str, Sequence[float]]) -> "Plant":
        """Return this plant with another demand for the carriers named."""
        carriers = {
            name: Carrier(**{**dict(carrier), "demand": tuple(demand.get(name, carrier.demand))})
            for name, carrier in self.carriers.items()
        }
        return Plant(**{**dict(self), "carriers": carriers})

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, part in [*self.carriers.items(), *self.devices.items()]:
            for field, value in part:
                if isinstance(value, tuple) and field != "region" and len(value) != len(self.hours):
                    raise ValueError(f"{name}.{field} has {len(value)} values for {len(self.hours)} steps")
        for name, device in self.devices.items():
            if lacking := carriers_of(device) - self.carriers.keys():
                raise ValueError(f"{name} needs the carrier {min(lacking)}, which the plant lacks")
            if isinstance(device, Switched) and (conflict := self.outage_conflict(device)):
                raise ValueError(f"{name}: {conflict}")
        if shared := self.carriers.keys() & self.devices.keys():
            raise ValueError(f"{min(shared)} names both a carrier and a device")
        return self

    def outage_conflict(self, spec: Switched) -> str | None:
        """Describe an outage that comes before an initially running unit can have ramped down or stopped."""
        if not spec.running_at_start or spec.available == 1:
            return None
        max_output, locked_steps = spec.output_range[1], self.steps_locked(spec, spec.min_up_hours)
        minima, ramps = self.per_step(spec.min_outputs), self.per_step(spec.ramp_kw_per_hour or math.inf)
        output = spec.output_at_start or minima[0]
        for t, share in enumerate(self.per_step(spec.available)):
            min_output, ramp = minima[t], ramps[t] * self.step_hours
            can_stop = t >= locked_steps and output <= max(min_output, ramp) * (1 + 1e-9)
            if can_stop:
                break
            output = max(min_output, output - ramp)
            if not share or share * max_output < output * (1 - 1e-9):
                if t < locked_steps and (not share or output == min_output):
                    keys = ("min_up_hours", "hours_in_state_at_start")
                else:
                    keys = ("ramp_kw_per_hour", "output_at_start")
                cause = " with ".join(f"{key} = {self.per_step(getattr(spec, key))[t]:g}" for key in keys)
                return (
                    f"available = {share:g} after {t * self.step_hours:g} h contradicts {cause}, "
                    f"by which the unit still runs then, at {output:g} or more"
                )
        return None
