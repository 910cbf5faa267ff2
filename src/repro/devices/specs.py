"""A plant in plain numbers. The Pyomo blocks and the audit both start from this, and share nothing else.

Flows are rates in their carrier's unit (kW, say) and hold for a whole step. Levels are energies (kWh), costs
are per unit of energy, and losses are per hour. So no figure here depends on the length of a step. A `PerStep` is one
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
_Value = TypeVar("_Value")
PerStep = Annotated[
    Annotated[_Value, Tag("steady")] | Annotated[tuple[_Value, ...], Tag("by step")],
    Discriminator(lambda value: "by step" if isinstance(value, tuple) else "steady"),
]


class Carrier(Strict):
    """A form of energy, with its demand in each step."""

    demand: tuple[Number, ...]
    unit: str = "kW"
    energy_unit: str = "kWh"
    spill: bool = False
    """Whether supply may exceed demand."""
    surplus_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit of energy that is spilled."""
    lost_load_cost: PerStep[NonNegative] | None = None
    """Cost of one unit of energy that is demanded and not supplied; None if all must be."""


class Switched(Strict):
    """What being on, starting and stopping cost a unit, and what limits them."""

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
    """How long a unit must rest once it has stopped."""
    hours_in_state_at_start: NonNegative | None = None
    """How long the units have been on or off at the start; None for long enough."""
    ramp_kw_per_hour: Positive | None = None
    """How fast one unit's output may change. It may still start at its least output, and stop from there."""
    output_at_start: NonNegative | None = None
    """Of each running unit, just before the first step; None if it is not known."""
    available: PerStep[Share] = 1.0
    """The share of its largest output that each unit can give. At 0 it is off."""
    co2_kg_per_kwh: PerStep[NonNegative] | None = None
    """Emitted for each unit of output."""

    @property
    def output_range(self) -> tuple[float, float]:
        """The least and the largest output of one running unit."""
        raise NotImplementedError

    @property
    def running_at_start(self) -> int:
        """The number of units that give `output_at_start`."""
        return self.units_on_at_start

    def _check_start(self) -> None:
        least, most = self.output_range
        if self.output_at_start and not self.running_at_start:
            raise ValueError(f"output_at_start = {self.output_at_start:g} contradicts units_on_at_start = 0")
        if self.output_at_start is not None and self.running_at_start and not least <= self.output_at_start <= most:
            limits = "region" if isinstance(self, Cogenerator) else "min_output and capacity"
            raise ValueError(
                f"output_at_start = {self.output_at_start:g} with units_on_at_start = {self.running_at_start} "
                f"contradicts {limits}: a running unit gives {least:g} to {most:g}"
            )


class Generator(Switched):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    carrier: str = ELECTRICITY
    capacity: NonNegative | None
    """Largest output of one unit; None for no limit."""
    marginal_cost: PerStep[Number]
    heat_ratio: PerStep[NonNegative] = 0.0
    """Heat that comes with one unit of output, in the heat carrier's unit."""
    no_load_heat: NonNegative = 0.0
    """Heat that one running unit gives at any output, beside that."""
    units: Count = 1
    min_output: NonNegative = 0.0
    squared_cost: PerStep[NonNegative] = 0.0
    """An hour of one unit at the output P costs this times P², beside the marginal cost."""
    segments: PositiveCount = Field(10, le=10_000)
    """The number of equal straight pieces that stand for that square."""

    @property
    def segment_length(self) -> float:
        """The output that one piece spans."""
        return ((self.capacity or 0) - self.min_output) / self.segments

    @property
    def segment_error(self) -> float:
        """The most by which the pieces overstate an hour of one unit: at the middle of each."""
        return float(np.max(self.squared_cost)) * self.segment_length**2 / 4

    @property
    def committed(self) -> bool:
        """Whether on and off matter, so that the model needs integers."""
        costs = (self.no_load_cost, self.start_up_cost, self.shut_down_cost)
        heat = (self.no_load_heat, self.start_up_heat_loss, self.shut_down_heat_gain)
        return any((self.min_output, *costs, *heat, self.min_up_hours, self.min_down_hours))

    @property
    def unit_by_unit(self) -> bool:
        """Whether the count of running units is not enough, since each ramps from its own output."""
        return self.committed and self.units > 1 and self.ramp_kw_per_hour is not None

    @property
    def output_range(self) -> tuple[float, float]:
        """The least and the largest output of one running unit."""
        return self.min_output, math.inf if self.capacity is None else self.capacity

    @property
    def running_at_start(self) -> int:
        """The number of units that give `output_at_start`: all, unless they are switched."""
        return self.units_on_at_start if self.committed else self.units

    @property
    def makes_heat(self) -> bool:
        """Whether heat comes with its output."""
        return bool(self.heat_ratio or self.no_load_heat)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.capacity is None and self.committed:
            raise ValueError("a unit that is switched on and off needs a capacity")
        if self.capacity is None and self.squared_cost:
            raise ValueError("a unit with a squared_cost needs a capacity")
        if self.capacity is None and self.available != 1:
            raise ValueError("`available` is a share of the capacity, so it needs a capacity")
        if self.capacity is not None and self.min_output > self.capacity:
            raise ValueError("min_output exceeds capacity")
        if self.units_on_at_start > self.units:
            raise ValueError("units_on_at_start exceeds units")
        self._check_start()
        return self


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
        """The least and the largest power while it runs."""
        return min(self.region)[0], max(self.region)[0]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_simple(self.region)
        self._check_start()
        curve = (self.power_squared_cost, self.heat_squared_cost, self.cross_cost)
        for power, heat, cross in () if any(isinstance(part, str) for part in curve) else np.broadcast(*curve):
            if abs(cross) > (most := 2 * math.sqrt(power * heat)) * (1 + 1e-12):
                raise ValueError(
                    f"the cost is not convex: cross_cost = {cross:g} must lie within ±{most:.4g}, "
                    "twice the root of power_squared_cost times heat_squared_cost"
                )
        if self.units_on_at_start > 1:
            raise ValueError("units_on_at_start exceeds 1")
        return self


class Converter(Strict):
    """Turns one carrier into another: a chiller or a heat pump."""

    source: str
    carrier: str
    efficiency: PerStep[Positive]
    """Output for each unit of input; above 1 for a heat pump."""
    capacity: NonNegative | None
    """Largest output; None for no limit."""
    marginal_cost: PerStep[Number] = 0.0
    """Cost of one unit of output."""
    available: PerStep[Share] = 1.0
    """The share of its capacity that can be used."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.capacity is None and self.available != 1:
            raise ValueError("`available` is a share of the capacity, so it needs a capacity")
        return self


class Storage(Strict):
    """A battery or a heat store."""

    carrier: str
    capacity: NonNegative
    min_level: NonNegative = 0.0
    initial_level: NonNegative = 0.0
    charge_efficiency: PerStep[Efficiency] = 1.0
    discharge_efficiency: PerStep[Efficiency] = 1.0
    standing_loss: Loss = 0.0
    """Share of the level that is lost in one hour."""
    max_rate: NonNegative | None = None
    """Largest charge and largest discharge; None for no limit."""
    exclusive: bool = False
    """Whether a binary mode forbids charging while discharging, which can pay when prices are negative."""
    min_rate: NonNegative = 0.0
    """Least charge or discharge in its mode."""
    start_up_cost: PerStep[NonNegative] = 0.0
    """Cost of entering a mode from rest, in which the store begins."""
    rates_inside: bool = False
    """Whether the rates limit the change of the level, and not the flows at the plant's side."""
    wear_cost: PerStep[NonNegative] = 0.0
    """Cost of one unit of energy that is discharged."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exclusive and self.max_rate is None:
            raise ValueError("a store with exclusive modes needs a max_rate")
        if (self.min_rate or self.start_up_cost) and not self.exclusive:
            raise ValueError("min_rate and start_up_cost need exclusive modes")
        if self.max_rate is not None:
            check_order(self, "min_rate", "max_rate")
        self._check_levels()
        return self

    def _check_levels(self) -> None:
        if not self.min_level <= self.initial_level <= self.capacity:
            raise ValueError("initial_level must lie between min_level and capacity")


class ManagedStorage(Storage):
    """A store that is asked to end at a level, and pays for falling short. It can always stand idle.

    If it begins below `min_level`, it is asked to return as fast as its rate allows.
    """

    final_level: NonNegative
    shortfall_cost: NonNegative
    """Cost of one unit of energy that it lacks at the end, and of one in its deepest dip below `min_level` before."""

    @property
    def can_dip(self) -> bool:
        """Whether standing idle may leave it below `min_level`."""
        return self.initial_level < self.min_level or bool(self.min_level and self.standing_loss)

    def _check_levels(self) -> None:
        check_order(self, "min_level", "final_level", "capacity")
        check_order(self, "initial_level", "capacity")


class Grid(Strict):
    """A tie to a market. Without `sell_price` nothing can be sold."""

    carrier: str = ELECTRICITY
    buy_price: tuple[Number, ...]
    sell_price: tuple[Number, ...] | None = None
    max_buy: NonNegative | None = None
    max_sell: NonNegative | None = None


class Connection(Strict):
    """A metered tie to a market, at which energy is ordered a day ahead or simply drawn.

    Energy and fee are paid on what is drawn, and sales on what is fed in. All the connections of a carrier lie behind
    one meter: in a step the plant draws or feeds, and never both.
    """

    carrier: str = ELECTRICITY
    buy_price: PerStep[Number]
    sell_price: PerStep[Number] = 0.0
    fee: PerStep[NonNegative] = 0.0
    max_buy: NonNegative
    max_sell: NonNegative = 0.0
    day_ahead: bool = True
    imbalance_premium: NonNegative = 0.0
    """Drawing more than was ordered, or feeding less, costs this share of the price's size."""
    imbalance_discount: NonNegative = 0.0
    """Likewise for drawing less, or feeding more."""
    demand_charge: PerStep[NonNegative] = 0.0
    """Cost of one unit of the rate drawn above `peak_so_far`. It is paid once, for the step in which it is most."""
    peak_so_far: NonNegative = 0.0
    co2_kg_per_kwh: PerStep[NonNegative] | None = None
    """Emitted for each unit that is drawn."""


class Renewable(Strict):
    """A free source. Its whole output must be taken, unless it is `curtailable`."""

    carrier: str = ELECTRICITY
    output: tuple[NonNegative, ...]
    curtailable: bool = False


class DemandResponse(Strict):
    """Moves demand between the steps of the horizon, by at most these shares of each step's demand."""

    carrier: str = ELECTRICITY
    max_increase: NonNegative
    max_decrease: Share


Device = Generator | Cogenerator | Converter | Storage | Grid | Connection | Renewable | DemandResponse


def imbalance_of(connection: str) -> str:
    """Return the name under which a connection's deviations from its orders appear in a schedule."""
    return f"{connection} imbalance"


def carriers_of(device: Device) -> set[str]:
    """Return the carriers that a device supplies or draws on."""
    if isinstance(device, Cogenerator):
        return {ELECTRICITY, HEAT}
    if isinstance(device, Converter):
        return {device.source, device.carrier}
    if isinstance(device, Generator) and (device.makes_heat or device.start_up_heat_loss or device.shut_down_heat_gain):
        return {device.carrier, HEAT}
    return {device.carrier}


class Plant(Strict):
    """Devices and demands over a horizon."""

    hours: tuple[int, ...] | tuple[float, ...] = Field(min_length=1)
    """The label of each step, used in schedules and messages."""
    step_hours: Positive = 1.0
    carriers: Mapping[str, Carrier]
    devices: Mapping[str, Device]

    def per_step(self, value: Any) -> NDArray[np.float64]:
        """Return a `PerStep` with a value for each step."""
        return np.broadcast_to(np.asarray(value, dtype=float), len(self.hours))

    def steps_in(self, hours: float) -> int:
        """Return the least number of steps that last so long."""
        return max(0, math.ceil(hours / self.step_hours - 1e-9))

    def steps_held(self, spec: Switched, hours: float) -> int:
        """Return for how many steps a least time up or down still holds the state at the start."""
        return 0 if spec.hours_in_state_at_start is None else self.steps_in(hours - spec.hours_in_state_at_start)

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
            if isinstance(device, Switched) and device.running_at_start and device.available != 1:
                self._check_outage(name, device)
        if shared := self.carriers.keys() & self.devices.keys():
            raise ValueError(f"{min(shared)} names both a carrier and a device")
        return self

    def _check_outage(self, name: str, spec: Switched) -> None:
        """Follow a running unit down as fast as it may go, and refuse a step in which it is not available for that."""
        (least, most), held = spec.output_range, self.steps_held(spec, spec.min_up_hours)
        fall, output = (spec.ramp_kw_per_hour or math.inf) * self.step_hours, spec.output_at_start or least
        for t, share in enumerate(self.per_step(spec.available)):
            if t >= held and output <= max(least, fall) * (1 + 1e-9):
                return
            output = max(least, output - fall)
            if not share or share * most < output * (1 - 1e-9):
                forced = t < held and (not share or output == least)
                keys = (
                    ("min_up_hours", "hours_in_state_at_start") if forced else ("ramp_kw_per_hour", "output_at_start")
                )
                cause = " with ".join(f"{key} = {getattr(spec, key):g}" for key in keys)
                raise ValueError(
                    f"{name}: available = {share:g} after {t * self.step_hours:g} h contradicts {cause}, "
                    f"by which the unit still runs then, at {output:g} or more"
                )
