"""A plant in plain numbers. The Pyomo blocks and the audit both start from this, and share nothing else.

Flows are rates in their carrier's unit (kW, say) and hold for a whole step. Levels are energies (kWh), costs
are per unit of energy, and losses are per hour. So no figure here depends on the length of a step.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Self

from pydantic import Field, model_validator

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


class Carrier(Strict):
    """A form of energy, with its demand in each step."""

    demand: tuple[Number, ...]
    unit: str = "kW"
    energy_unit: str = "kWh"
    spill: bool = False
    """Whether supply may exceed demand."""
    surplus_cost: NonNegative = 0.0
    """Cost of one unit of energy that is spilled."""
    lost_load_cost: NonNegative | None = None
    """Cost of one unit of energy that is demanded and not supplied; None if all must be."""


class Switched(Strict):
    """What being on, starting and stopping cost a unit."""

    no_load_cost: NonNegative = 0.0
    """Cost of one unit being on for one hour."""
    start_up_cost: NonNegative = 0.0
    shut_down_cost: NonNegative = 0.0
    start_up_heat_loss: NonNegative = 0.0
    """Energy that one start takes from the heat carrier."""
    shut_down_heat_gain: NonNegative = 0.0
    """Energy that one stop gives to the heat carrier."""
    units_on_at_start: Count = 0


class Generator(Switched):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    carrier: str = ELECTRICITY
    capacity: NonNegative | None
    """Largest output of one unit; None for no limit."""
    marginal_cost: Number
    heat_ratio: NonNegative = 0.0
    """Heat that comes with one unit of output, in the heat carrier's unit."""
    no_load_heat: NonNegative = 0.0
    """Heat that one running unit gives at any output, beside that."""
    units: Count = 1
    min_output: NonNegative = 0.0
    squared_cost: NonNegative = 0.0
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
        return self.squared_cost * self.segment_length**2 / 4

    @property
    def committed(self) -> bool:
        """Whether on and off matter, so that the model needs integers."""
        costs = (self.no_load_cost, self.start_up_cost, self.shut_down_cost)
        return any((self.min_output, *costs, self.no_load_heat, self.start_up_heat_loss, self.shut_down_heat_gain))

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
        if self.capacity is not None and self.min_output > self.capacity:
            raise ValueError("min_output exceeds capacity")
        if self.units_on_at_start > self.units:
            raise ValueError("units_on_at_start exceeds units")
        return self


class Cogenerator(Switched):
    """One CHP unit whose power P and heat H may be any point of a region.

    An hour costs a P² + b P + c + d H² + e H + f P H, where c is `no_load_cost`.
    """

    region: tuple[tuple[NonNegative, NonNegative], ...]
    """The vertices (P, H) of a simple polygon, in order around its edge."""
    power_cost: Number
    heat_cost: Number
    power_squared_cost: NonNegative = 0.0
    heat_squared_cost: NonNegative = 0.0
    cross_cost: Number = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_simple(self.region)
        most = 2 * math.sqrt(self.power_squared_cost * self.heat_squared_cost)
        if abs(self.cross_cost) > most * (1 + 1e-12):
            raise ValueError(
                f"the cost is not convex: cross_cost = {self.cross_cost:g} must lie within ±{most:.4g}, "
                "twice the root of power_squared_cost times heat_squared_cost"
            )
        if self.units_on_at_start > 1:
            raise ValueError("units_on_at_start exceeds 1")
        return self


class Converter(Strict):
    """Turns one carrier into another: a chiller or a heat pump."""

    source: str
    carrier: str
    efficiency: Positive
    """Output for each unit of input; above 1 for a heat pump."""
    capacity: NonNegative | None
    """Largest output; None for no limit."""
    marginal_cost: Number = 0.0
    """Cost of one unit of output."""


class Storage(Strict):
    """A battery or a heat store. The level at the end of the horizon is free."""

    carrier: str
    capacity: NonNegative
    min_level: NonNegative = 0.0
    initial_level: NonNegative = 0.0
    charge_efficiency: Efficiency = 1.0
    discharge_efficiency: Efficiency = 1.0
    standing_loss: Loss = 0.0
    """Share of the level that is lost in one hour."""
    max_rate: NonNegative | None = None
    """Largest charge and largest discharge; None for no limit."""
    exclusive: bool = False
    """Whether a binary mode forbids charging while discharging, which can pay when prices are negative."""
    min_rate: NonNegative = 0.0
    """Least charge or discharge in its mode."""
    start_up_cost: NonNegative = 0.0
    """Cost of entering a mode from rest, in which the store begins."""
    rates_inside: bool = False
    """Whether the rates limit the change of the level, and not the flows at the plant's side."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exclusive and self.max_rate is None:
            raise ValueError("a store with exclusive modes needs a max_rate")
        if (self.min_rate or self.start_up_cost) and not self.exclusive:
            raise ValueError("min_rate and start_up_cost need exclusive modes")
        if self.max_rate is not None:
            check_order(self, "min_rate", "max_rate")
        if not self.min_level <= self.initial_level <= self.capacity:
            raise ValueError("initial_level must lie between min_level and capacity")
        return self


class Grid(Strict):
    """A tie to a market. Without `sell_price` nothing can be sold."""

    carrier: str = ELECTRICITY
    buy_price: tuple[Number, ...]
    sell_price: tuple[Number, ...] | None = None
    max_buy: NonNegative | None = None
    max_sell: NonNegative | None = None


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


Device = Generator | Cogenerator | Converter | Storage | Grid | Renewable | DemandResponse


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
        if shared := self.carriers.keys() & self.devices.keys():
            raise ValueError(f"{min(shared)} names both a carrier and a device")
        return self
