"""The demands and devices of site.yaml: those of `repro.devices`, where a series may replace a number."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from repro.devices import specs
from repro.schema import NonNegative, Number, Strict, check_order
from repro.site.config import references as either

CARRIERS = (specs.ELECTRICITY, specs.HEAT, specs.COOLING)
"""The usual ones. A site may name others."""
LEVEL_ERROR = 0.1
"""By this share of its capacity, a store's measured level may lie above full or below empty."""
Name = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$")]
Names = Annotated[tuple[Name, ...], BeforeValidator(lambda names: [names] if isinstance(names, str) else names)]


class Demand(Strict):
    """The demand for one carrier."""

    series: either.Power
    """The name of a series, or a steady demand."""
    lost_load_cost: either.Penalty
    """The value of lost load: the cost of each kWh that is not supplied."""
    surplus_cost: either.Cost = 0.0
    """The cost of each kWh that is dumped."""
    spill: bool | None = None
    """Whether a surplus may be dumped. By default heat and cooling may, and whatever has a `surplus_cost`."""
    spill_from: Names | None = None
    """The devices whose output may be dumped, if not that of all."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.spill is False and self.surplus_cost:
            raise ValueError(f"spill = false contradicts surplus_cost = {self.surplus_cost}, the price of dumping")
        if self.spill is False and self.spill_from:
            raise ValueError("spill = false contradicts spill_from, whose output may be dumped")
        return self


class Sized(Strict):
    """A device with a capacity. At 0 it is absent, whatever its other keys say."""

    capacity: Any
    capital_cost: NonNegative = 0.0
    """A year's cost for a kW, or for a store a kWh, of its capacity."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        """Limits that are series are checked against each other once their values are known."""
        if self.capacity is None and self.capital_cost:
            raise ValueError("a capital_cost needs a capacity")
        limits = {key for key, (_, accepts) in either.references_of(self).items() if accepts.tightest}
        return self if self.capacity == 0 or limits - {"available"} else super()._check()  # type: ignore[misc]


def is_absent(device: Any) -> bool:
    """Return whether a device has a capacity of 0."""
    return isinstance(device, Sized) and device.capacity == 0


class Unit(specs.Switched):
    """What generators, cogenerators and converters share."""

    no_load_cost: either.NonNegative = 0.0
    """The cost of one unit being on for one hour."""
    start_up_cost: either.NonNegative = 0.0
    shut_down_cost: either.NonNegative = 0.0
    ramp_kw_per_hour: either.MaxRamp | None = None
    """How fast one unit's output may change."""
    available: either.MaxShare = 1.0
    """The share of its maximum output that each unit can give. At 0 it is off."""
    must_run: either.Switch = 0.0
    """At 1 all its units run, if they are available."""
    max_starts_per_day: either.MaxNumber | None = None
    """For all its units together."""
    max_kwh_per_day: either.MaxEnergy | None = None
    """The `output` of all its units together."""
    co2_kg_per_kwh: either.Co2 | None = None
    """The emissions for each kWh of `output`."""
    quick_start: bool = False
    """Whether it may be started and stopped on the day, whatever the plan says."""


class SiteGenerator(Sized, Unit, specs.Generator):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    type: Literal["generator"]
    carrier: Name = specs.ELECTRICITY
    capacity: either.MaxPower | None
    """Maximum output of one unit; None for no limit."""
    min_output: either.MinPower = 0.0
    marginal_cost: either.Price
    heat_ratio: either.NonNegative = 0.0
    """The heat that comes with a kWh of output."""
    squared_cost: either.NonNegative = 0.0
    """An hour of one unit at the output P costs this times P², beside the marginal cost."""


class SiteCogenerator(Unit, specs.Cogenerator):
    """One CHP unit whose power and heat may be any point of a region."""

    type: Literal["cogenerator"]
    power_cost: either.Price
    heat_cost: either.Price
    power_squared_cost: either.NonNegative = 0.0
    heat_squared_cost: either.NonNegative = 0.0
    cross_cost: either.Number = 0.0


class SiteConverter(Sized, Unit, specs.Converter):
    """A chiller or a heat pump."""

    type: Literal["converter"]
    source: Name
    carrier: Name
    capacity: either.MaxPower | None
    """Maximum output; None for no limit."""
    min_output: either.MinPower = 0.0
    efficiency: either.Positive
    """Output for each kWh of input: the COP."""
    marginal_cost: either.Price = 0.0
    quick_start: bool = True
    """Whether it may be started and stopped on the day, whatever the plan says."""


class SiteStorage(Sized, specs.Storage):
    """A battery, or a store of heat or cooling."""

    type: Literal["storage"]
    carrier: Name
    capacity: either.MaxEnergy
    min_level: either.MinEnergy = 0.0
    max_rate: either.MaxPower | None = None
    """Maximum rate of charge and of discharge; None for no limit."""
    max_charge_rate: either.MaxPower | None = None
    """In place of `max_rate`, for charging."""
    max_discharge_rate: either.MaxPower | None = None
    min_rate: either.MinPower = 0.0
    """Minimum rate of charge or discharge while an exclusive store is in that mode."""
    available: either.MaxShare = 1.0
    """The share of its maximum rates that can be used. At 0 nothing flows."""
    initial_level: Number = 0.0
    """As measured: it may lie below `min_level`, and a little above `capacity`."""
    final_level: NonNegative | Literal["free"] | None = None
    """The minimum level at the end, unless reaching it would shed load. By default the level at the start."""
    charge_efficiency: either.Efficiency = 1.0
    discharge_efficiency: either.Efficiency = 1.0
    start_up_cost: either.NonNegative = 0.0
    """The cost of starting to charge or to discharge."""
    wear_cost: either.Cost = 0.0
    """The cost of each kWh that is discharged."""

    def levels(self, capacity: float) -> dict[str, float]:
        """Return the `initial_level` between empty and full, and the `final_level` as a number."""
        initial = min(max(self.initial_level, 0), capacity)
        asked = 0 if self.final_level == "free" else self.final_level
        return {"initial_level": initial, "final_level": initial if asked is None else asked}

    def _check_levels(self) -> None:
        final = ["final_level"] if isinstance(self.final_level, float) else []
        check_order(self, "min_level", *final, "capacity")
        if abs(self.initial_level - self.levels(self.capacity)["initial_level"]) > LEVEL_ERROR * self.capacity:
            raise ValueError(
                f"initial_level = {self.initial_level:g} lies too far outside 0 to capacity = {self.capacity:g} "
                "for an error of measurement; both are in kWh"
            )


class SiteDemandResponse(specs.DemandResponse):
    """Demand that can be moved within the day."""

    type: Literal["demand_response"]
    carrier: Name = specs.ELECTRICITY
    max_increase: either.MaxNumber
    max_decrease: either.MaxShare


class SiteRenewable(Strict):
    """A source such as solar panels."""

    type: Literal["renewable"]
    carrier: Name = specs.ELECTRICITY
    output: either.Power
    """The name of the series of its available output, or a steady output."""
    curtailable: bool = True
    marginal_cost: either.Price = 0.0
    """The cost of each kWh that it makes; negative for a generation tariff."""


class SiteGrid(Strict):
    """A connection to a market. All those of a carrier lie behind one meter, which either draws or feeds."""

    type: Literal["grid"]
    carrier: Name = specs.ELECTRICITY
    market: Literal["day_ahead", "retail"] = "day_ahead"
    """Whether trades are ordered a day ahead, with a charge for imbalance, or simply metered."""
    buy_price: either.MarketPrice
    """The name of a series, or a fixed price."""
    sell_price: either.MarketPrice | None = None
    """The name of a series, or a fixed price. Without it, nothing is exported."""
    fee: either.Cost = 0.0
    """The charge on each kWh that is drawn."""
    max_buy: either.MaxPower
    max_sell: either.MaxPower | None = None
    """By default the same as `max_buy`."""
    sell_from: Names | None = None
    """The devices whose output may be sold, if not that of all."""
    imbalance_premium: NonNegative = 0.5
    """Drawing more than was ordered, or feeding less, costs this share of the price extra."""
    imbalance_discount: NonNegative = 0.5
    """Drawing less than was ordered, or feeding more, costs this share of the price extra."""
    demand_charge: either.NonNegative = 0.0
    """The charge for each kW by which the highest draw of a step exceeds `peak_so_far`."""
    peak_so_far: NonNegative = 0.0
    """The highest draw of the billing period before the horizon."""
    billing_period: Literal["month"] | None = None
    """With `month`, the peak starts from 0 in each calendar month. Otherwise a run is one billing period."""
    co2_kg_per_kwh: either.Co2 | None = None
    """The emissions for each kWh that is drawn."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in sorted({"imbalance_premium", "imbalance_discount"} & self.model_fields_set):
            if self.market == "retail" and getattr(self, key):
                raise ValueError(f"market = retail contradicts {key} = {getattr(self, key):g}: nothing is ordered")
        if self.sell_from and self.sell_price is None:
            raise ValueError("sell_from needs a sell_price, without which nothing is exported")
        return self


Device = SiteGenerator | SiteCogenerator | SiteConverter | SiteStorage | SiteDemandResponse | SiteRenewable | SiteGrid


def supply_of(device: Any, carrier: str) -> str | None:
    """Return the quantity of a schedule by which a device supplies a carrier, if it does."""
    if carrier == getattr(device, "carrier", specs.ELECTRICITY):
        return {"storage": "discharge", "grid": "buy", "demand_response": None}.get(device.type, "output")
    makes_heat = isinstance(device, SiteCogenerator) or getattr(device, "makes_heat", False)
    return "heat" if makes_heat and carrier == specs.HEAT else None
