"""The keys of site.yaml. Power is in kW, energy in kWh, and costs are money for each kWh unless noted."""

import datetime
import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from repro.devices import specs
from repro.reader.options import TimeZone
from repro.schema import UNQUOTED, Count, Loss, NonNegative, Positive, PositiveCount, Risk, Share, Strict
from repro.site.config.consistency import check_consistency
from repro.site.config.equipment import CARRIERS, Demand, Device, Name, SiteGrid, SiteRenewable, is_absent, supply_of
from repro.site.config.limits import SiteLimit
from repro.site.config.method_settings import (
    ALL_METHODS,
    BASE,
    LOAD_FOLLOWING,
    MAX_HORIZON_HOURS,
    METHODS,
    Methods,
    check_method,
)
from repro.site.config.references import Kind, OrSeries, references_of
from repro.site.config.source import Source
from repro.solver.options import SolverOptions

MAX_DEVICES, MAX_DAYS = 200, 3660


def public_holidays(region: str, years: range = range(0)) -> Any:
    """Return the holidays of a country or a part of one, by its ISO 3166 code, or raise `ValueError`."""
    import holidays  # slow to load, and most sites name no region

    country, _, part = region.upper().partition("-")
    known = holidays.list_supported_countries()
    if country not in known:
        raise ValueError("should be a country's ISO 3166 code, such as DE, or that of a part of one, such as GB-ENG")
    parts = {each.upper(): each for each in known[country]}
    if part and part not in parts:
        raise ValueError(f"{country} has no part {part}; its parts are: {', '.join(known[country]) or 'none'}")
    return holidays.country_holidays(country, subdiv=parts.get(part), years=years)


class Uncertainty(Strict):
    """How forecasts are made."""

    history_days: PositiveCount = Field(28, ge=3, le=MAX_DAYS)
    """Each fit uses at most this many of the latest days."""
    box_coverage: Risk = 0.95
    """The share of each step's errors that the box of `robust`, and a radius of 1 of `igdt`, cover."""
    kl_distance: NonNegative | None = None
    """The radius of the KL ball of `kl`. By default, the divergence of the past errors from a normal distribution."""
    seed: Count = 1
    holidays: Name | None = None
    """The country or region whose public holidays count as Sundays, by its ISO 3166 code, such as DE or GB-ENG."""

    @field_validator("holidays")
    @classmethod
    def _check_region(cls, region: str | None) -> str | None:
        if region is not None:
            public_holidays(region)
        return region


class Backtest(Strict):
    """Which days are replayed, and how they are scored."""

    days: PositiveCount = Field(14, ge=2, le=MAX_DAYS)
    last_day: datetime.date | None = None
    """By default the last whole day of all the series."""
    tail: Share = Field(0.1, gt=0)
    """CVaR is the mean cost of this share of the days, taking the most expensive."""
    confidence: Risk = 0.95
    settlement: Literal["whole_day", "step_by_step"] = "whole_day"
    """Whether each day is operated on its own with hindsight, or consecutive days are simulated step by step."""
    look_ahead_hours: NonNegative | None = Field(None, le=MAX_HORIZON_HOURS)
    """How far past midnight a day is planned step by step. By default, as far as a minimum up or down time reaches."""
    methods: tuple[str, ...] | None = None
    """The methods to compare with `deterministic`: by default the papers' six or, step by step, all that suit."""

    @field_validator("methods")
    @classmethod
    def _check_methods(cls, methods: tuple[str, ...] | None) -> tuple[str, ...] | None:
        for method in methods or ():
            check_method(method)
        return methods


class Solver(SolverOptions):
    """Limits of each solve."""

    gap: Loss = 5e-3
    """Every plan is solved toward a quarter of this relative gap, but `stochastic` may stop at the full gap."""
    time_limit: Positive | None = 60.0
    restarts: bool = False
    heuristics: bool = False


class Settings(Strict):
    """A site."""

    format: Annotated[Literal[1], UNQUOTED]
    name: Name = "Site"
    currency: Name = "USD"
    """A label. All prices and costs must be in one currency."""
    timezone: TimeZone
    """The zone of the site's days, and of stamps whose file names no zone."""
    step_minutes: Annotated[Literal[5, 10, 15, 20, 30, 60], UNQUOTED] = 60
    horizon_hours: PositiveCount | None = Field(None, le=MAX_HORIZON_HOURS)
    """How far a schedule reaches. By default one calendar day."""
    series: dict[Name, Source] = Field(min_length=1, max_length=MAX_DEVICES)
    demands: dict[Name, Demand] = Field(min_length=1, max_length=MAX_DEVICES)
    devices: dict[Name, Annotated[Device, Field(discriminator="type")]] = Field(min_length=1, max_length=MAX_DEVICES)
    limits: dict[Name, SiteLimit] = Field({}, max_length=MAX_DEVICES)
    uncertainty: Uncertainty = Uncertainty()
    methods: Methods = Methods()
    backtest: Backtest = Backtest()
    solver: Solver = Solver()

    def is_availability(self, name: str) -> bool:
        """Return whether a series says when a device is available."""
        return any(used == name and key.endswith(".available") for key, (used, _) in self.references().items())

    def references(self) -> dict[str, tuple[str, OrSeries]]:
        """Return, for each key that names a series, that name and what the key accepts."""
        return {
            f"{group}.{name}.{key}": reference
            for group in ("demands", "devices", "limits")
            for name, section in getattr(self, group).items()
            for key, reference in (section.references() if group == "limits" else references_of(section)).items()
        }

    def extreme_of(self, name: str) -> str:
        """Return how a step's value follows from its parts: as their `mean` or, for a limit, their `min` or `max`."""
        wanted = {accepts.tightest for used, accepts in self.references().values() if used == name}
        if self.is_availability(name) or wanted == {"min"}:
            return "min"
        return "max" if wanted == {"max"} else "mean"

    def is_one_signed(self, name: str) -> bool:
        """Return whether a series is a power that cannot be negative."""
        return self.kinds[name] == "power" and self.series[name].negative != "keep"

    @property
    def carriers(self) -> list[str]:
        """The carriers that a demand or a device uses, the usual ones first."""
        used = [*self.demands, *(name for each in self.devices.values() for name in sorted(specs.carriers_of(each)))]
        return list(dict.fromkeys([*filter(used.__contains__, CARRIERS), *used]))

    @property
    def kinds(self) -> dict[str, Kind]:
        """The kind of each series. A forecast has the kind of its series, and a driver such as weather is a number."""
        kinds: dict[str, Kind] = dict.fromkeys(self.series, "number")
        kinds |= {name: accepts.kind for name, accepts in self.references().values()}
        return kinds | {source.forecast: kinds[name] for name, source in self.series.items() if source.forecast}

    @property
    def uncertain(self) -> list[str]:
        """The series that are forecast."""
        given = {source.forecast for source in self.series.values()}
        return [name for name, source in self.series.items() if not source.is_known and name not in given]

    @property
    def unused(self) -> list[str]:
        """The series that no key names, and that help to forecast none that is used."""
        used = [name for name, _ in self.references().values()]
        for name in used:
            used += [helper for helper in self.series[name].helpers if helper not in used]
        return [name for name in self.series if name not in used]

    @property
    def renewable_outputs(self) -> set[str]:
        """The series that give a renewable's available output."""
        outputs = [device.output for device in self.devices.values() if isinstance(device, SiteRenewable)]
        return {name for name in outputs if isinstance(name, str)}

    @property
    def natural(self) -> set[str]:
        """The series that follow the sun, and not the clock or the calendar: renewables, and weather."""
        used = {name for name, _ in self.references().values()}
        return self.renewable_outputs | (self.series.keys() - used)

    @property
    def prices(self) -> set[str]:
        """The series that are prices."""
        return {name for name, kind in self.kinds.items() if kind == "price"}

    @property
    def step_by_step(self) -> bool:
        """Whether a backtest runs the plant without knowing the rest of the day."""
        return self.backtest.settlement == "step_by_step"

    @property
    def steps_past_midnight(self) -> int:
        """How far the plans of a step-by-step backtest reach into the next days."""
        hours, per_hour = self.backtest.look_ahead_hours, 60 // self.step_minutes
        if hours is None:
            hours = min(max(self.longest_minimum_hours - 1 / per_hour, 0), MAX_HORIZON_HOURS)
        return math.ceil(hours * per_hour - 1e-9)

    @property
    def longest_minimum_hours(self) -> float:
        """The longest minimum up or down time of any unit."""
        units = [unit for unit in self.devices.values() if isinstance(unit, specs.Switched) and not is_absent(unit)]
        return max((max(unit.min_up_hours, unit.min_down_hours) for unit in units), default=0)

    @property
    def charged_grids(self) -> dict[str, SiteGrid]:
        """The grids that have a demand charge."""
        return {name: grid for name, grid in self.devices.items() if isinstance(grid, SiteGrid) and grid.demand_charge}

    @property
    def chp_units(self) -> list[str]:
        """The devices that make electricity and heat together."""
        both = (specs.ELECTRICITY, specs.HEAT)
        return [name for name, device in self.devices.items() if all(supply_of(device, each) for each in both)]

    @property
    def compared(self) -> list[str]:
        """The methods of a backtest."""
        usual = [each for each in ALL_METHODS if not self.unsuited(each)] if self.step_by_step else METHODS
        return list(dict.fromkeys([BASE, *(usual if self.backtest.methods is None else self.backtest.methods)]))

    def unsuited(self, method: str) -> str | None:
        """Return why a method cannot run this plant, if it cannot."""
        if (carrier := LOAD_FOLLOWING.get(method)) and not (self.chp_units and carrier in self.demands):
            return f"{method} needs a CHP unit, and a demand for {carrier} that it can follow"
        return None

    def may_spill(self, carrier: str) -> bool:
        """Return whether a surplus of a carrier may be dumped."""
        demand = self.demands.get(carrier)
        if demand is not None and demand.spill is not None:
            return demand.spill
        return carrier in (specs.HEAT, specs.COOLING) or bool(demand and (demand.surplus_cost or demand.spill_from))

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_consistency(self)
        return self
