"""A plant in plain numbers. The Pyomo blocks and the audit both start from this, and share nothing else.

Flows are rates in their carrier's unit (kW, say) and hold for a whole step. Levels are energies (kWh), costs
are per unit of energy, and losses are per hour. So no figure here depends on the length of a step.
"""

from collections.abc import Mapping, Sequence
from typing import Self

from pydantic import Field, model_validator

from repro.schema import Count, Efficiency, Loss, NonNegative, Number, Positive, Strict

ELECTRICITY, HEAT, COOLING = "electricity", "heat", "cooling"


class Carrier(Strict):
    """A form of energy, with its demand in each step."""

    demand: tuple[Number, ...]
    unit: str = "kW"
    energy_unit: str = "kWh"
    spill: bool = False
    """Whether supply may exceed demand at no cost."""


class Generator(Strict):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    carrier: str = ELECTRICITY
    capacity: NonNegative | None
    """Largest output of one unit; None for no limit."""
    marginal_cost: Number
    heat_ratio: NonNegative = 0.0
    """Heat that comes with one unit of output, in the heat carrier's unit."""
    units: Count = 1
    min_output: NonNegative = 0.0
    no_load_cost: NonNegative = 0.0
    """Cost of one unit being on for one hour."""
    start_up_cost: NonNegative = 0.0
    units_on_at_start: Count = 0

    @property
    def committed(self) -> bool:
        """Whether on and off matter, so that the model needs integers."""
        return bool(self.min_output or self.no_load_cost or self.start_up_cost)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.capacity is None and self.committed:
            raise ValueError("a unit that is switched on and off needs a capacity")
        if self.capacity is not None and self.min_output > self.capacity:
            raise ValueError("min_output exceeds capacity")
        if self.units_on_at_start > self.units:
            raise ValueError("units_on_at_start exceeds units")
        return self


class Converter(Strict):
    """Turns one carrier into another: a chiller or a heat pump."""

    source: str
    carrier: str
    efficiency: Positive
    """Output for each unit of input; above 1 for a heat pump."""
    capacity: NonNegative
    """Largest output."""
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

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.min_level <= self.initial_level <= self.capacity:
            raise ValueError("initial_level must lie between min_level and capacity")
        return self


class Grid(Strict):
    """An unlimited tie to a market. Without `sell_price` nothing can be sold."""

    carrier: str = ELECTRICITY
    buy_price: tuple[Number, ...]
    sell_price: tuple[Number, ...] | None = None


class Renewable(Strict):
    """A free source whose whole output must be taken."""

    carrier: str = ELECTRICITY
    output: tuple[NonNegative, ...]


Device = Generator | Converter | Storage | Grid | Renewable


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
                if isinstance(value, tuple) and len(value) != len(self.hours):
                    raise ValueError(f"{name}.{field} has {len(value)} values for {len(self.hours)} steps")
                needed = HEAT if field == "heat_ratio" and value else None
                needed = value if field in ("carrier", "source") else needed
                if needed and needed not in self.carriers:
                    raise ValueError(f"{name} needs the carrier {needed}, which the plant lacks")
        if shared := self.carriers.keys() & self.devices.keys():
            raise ValueError(f"{min(shared)} names both a carrier and a device")
        return self
