"""The demands and devices of site.yaml: those of `repro.devices`, where a series may replace a number."""

from typing import Literal, Self

from pydantic import model_validator

from repro.devices import specs
from repro.schema import NonNegative, Number, Strict, check_order
from repro.site.config import references as either

LEVEL_ERROR = 0.1
"""By this share of its capacity, a store's measured level may lie above full or below empty."""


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

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.spill is False and self.surplus_cost:
            raise ValueError(f"spill = false contradicts surplus_cost = {self.surplus_cost}, the price of dumping")
        return self


class Unit(specs.Switched):
    """What generators and cogenerators share."""

    no_load_cost: either.NonNegative = 0.0
    """The cost of one unit being on for one hour."""
    start_up_cost: either.NonNegative = 0.0
    shut_down_cost: either.NonNegative = 0.0
    available: either.Share = 1.0
    """The share of its maximum output that each unit can give. At 0 it is off."""
    co2_kg_per_kwh: either.Co2 | None = None
    """The emissions for each kWh of `output`."""
    quick_start: bool = False
    """Whether it may be started and stopped on the day, whatever the plan says."""


class SiteGenerator(Unit, specs.Generator):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    type: Literal["generator"]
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


class SiteConverter(specs.Converter):
    """A chiller or a heat pump."""

    type: Literal["converter"]
    efficiency: either.Positive
    """Output for each kWh of input: the COP."""
    marginal_cost: either.Price = 0.0
    available: either.Share = 1.0
    """The share of its capacity that can be used."""


class SiteStorage(specs.Storage):
    """A battery, or a store of heat or cooling."""

    type: Literal["storage"]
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

    @property
    def levels(self) -> dict[str, float]:
        """The `initial_level` between empty and full, and the `final_level` as a number."""
        initial = min(max(self.initial_level, 0), self.capacity)
        asked = 0 if self.final_level == "free" else self.final_level
        final = initial if asked is None else asked
        return {"initial_level": initial, "final_level": max(final, self.min_level)}

    def _check_levels(self) -> None:
        final = ["final_level"] if isinstance(self.final_level, float) else []
        check_order(self, "min_level", *final, "capacity")
        if abs(self.initial_level - self.levels["initial_level"]) > LEVEL_ERROR * self.capacity:
            raise ValueError(
                f"initial_level = {self.initial_level:g} lies too far outside 0 to capacity = {self.capacity:g} "
                "for an error of measurement; both are in kWh"
            )


class SiteDemandResponse(specs.DemandResponse):
    """Demand that can be moved within the day."""

    type: Literal["demand_response"]


class SiteRenewable(Strict):
    """A source without a running cost, such as solar panels."""

    type: Literal["renewable"]
    carrier: str = specs.ELECTRICITY
    output: either.Power
    """The name of the series of its available output, or a steady output."""
    curtailable: bool = True


class SiteGrid(Strict):
    """A connection to a market. All those of a carrier lie behind one meter, which either draws or feeds."""

    type: Literal["grid"]
    carrier: str = specs.ELECTRICITY
    market: Literal["day_ahead", "retail"] = "day_ahead"
    """Whether trades are ordered a day ahead, with a charge for imbalance, or simply metered."""
    buy_price: either.MarketPrice
    """The name of a series, or a fixed price."""
    sell_price: either.MarketPrice | None = None
    """The name of a series, or a fixed price. Without it, nothing is exported."""
    fee: either.Cost = 0.0
    """The charge on each kWh that is drawn."""
    max_buy: NonNegative
    max_sell: NonNegative | None = None
    """By default the same as `max_buy`."""
    imbalance_premium: NonNegative = 0.5
    """Drawing more than was ordered, or feeding less, costs this share of the price extra."""
    imbalance_discount: NonNegative = 0.5
    """Drawing less than was ordered, or feeding more, costs this share of the price extra."""
    demand_charge: either.NonNegative = 0.0
    """The charge for each kW by which the highest draw of a step exceeds `peak_so_far`."""
    peak_so_far: NonNegative = 0.0
    """The highest draw of the billing period before the horizon."""
    co2_kg_per_kwh: either.Co2 | None = None
    """The emissions for each kWh that is drawn."""

    @property
    def export_limit(self) -> float:
        """The maximum flow into the grid."""
        if self.sell_price is None:
            return 0.0
        return self.max_buy if self.max_sell is None else self.max_sell

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in sorted({"imbalance_premium", "imbalance_discount"} & self.model_fields_set):
            if self.market == "retail" and getattr(self, key):
                raise ValueError(f"market = retail contradicts {key} = {getattr(self, key):g}: nothing is ordered")
        return self


Device = SiteGenerator | SiteCogenerator | SiteConverter | SiteStorage | SiteDemandResponse | SiteRenewable | SiteGrid
