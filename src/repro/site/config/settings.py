"""The keys of site.yaml. Power is in kW, energy in kWh, and costs are money for each kWh unless noted."""

import datetime
import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from repro.devices import specs
from repro.errors import suggest
from repro.reader.options import SeriesOptions, TimeZone
from repro.schema import (
    UNQUOTED,
    Count,
    Loss,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    Risk,
    Share,
    Strict,
    number_hint,
)
from repro.site.config.equipment import (
    Demand,
    Device,
    Name,
    Names,
    SiteDemandResponse,
    SiteGrid,
    SiteRenewable,
    is_absent,
    supply_of,
)
from repro.site.config.limits import Limit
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
from repro.site.config.rules import Rules
from repro.solver.options import SolverOptions

MAX_DEVICES, MAX_DAYS = 200, 3660
CARRIERS = (specs.ELECTRICITY, specs.HEAT, specs.COOLING)


class Source(SeriesOptions):
    """One series, and how to read it."""

    file: Path | None = None
    """A CSV, TSV or xlsx file, relative to site.yaml."""
    data: SkipJsonSchema[Any] = Field(None, exclude=True, repr=False)
    """In place of a file: a pandas Series or DataFrame with a time index. A `Site` holds its values, and not it."""
    rules: Rules | None = None
    """In place of a file: values by the days and times at which they hold."""
    scale: Number = 1.0
    """A factor on the converted values, such as the panels' area times their efficiency."""
    negative: Literal["refuse", "zero", "keep"] | None = None
    """What becomes of a power below zero. By default only a renewable's small draw at night is taken as zero."""
    known: bool = False
    """Whether the values of the planned day are known when it is planned. Otherwise they are forecast."""
    forecast: Name | None = None
    """The series that forecasts this one, on past days too. Its past errors give the band around it."""
    depends_on: Names = ()
    """Series that help to forecast this one, such as the temperature."""

    @property
    def is_known(self) -> bool:
        """Whether it is known ahead, as rules always are."""
        return self.known or self.rules is not None

    @property
    def helpers(self) -> tuple[str, ...]:
        """The other series that its forecast uses."""
        return (self.forecast,) if self.forecast else self.depends_on

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(given := [key for key in ("file", "data", "rules") if getattr(self, key) is not None]) != 1:
            both = f", and not both `{given[0]}` and `{given[1]}`" if given else ""
            raise ValueError(f"needs either a `file` or `rules` or, from Python, `data`{both}")
        unread = self.model_fields_set & (SeriesOptions.model_fields.keys() - {"unit"})
        if self.rules is not None and unread:
            raise ValueError(f"`{min(unread)}` says how to read a file, and contradicts `rules`")
        if self.forecast and self.depends_on:
            raise ValueError("`depends_on` helps to make a forecast, and contradicts `forecast`, which gives one")
        if self.helpers and self.is_known:
            key, other = "forecast" if self.forecast else "depends_on", "known" if self.known else "rules"
            raise ValueError(f"`{key}` is for a series that is not known ahead, and contradicts `{other}`")
        return self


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
    limits: dict[Name, Limit] = Field({}, max_length=MAX_DEVICES)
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
        return "min" if self.is_availability(name) else (len(wanted) == 1 and wanted.pop()) or "mean"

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
        return [
            name
            for name, device in self.devices.items()
            if supply_of(device, specs.ELECTRICITY) and supply_of(device, specs.HEAT) and not is_absent(device)
        ]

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
        first_use: dict[str, tuple[str, Kind]] = {}
        for key, (name, accepts) in self.references().items():
            if name not in self.series:
                hint = number_hint(name) or f"; {suggest(name, self.series)}"
                raise ValueError(f"{key} = {name}: there is no such series{hint}")
            other, kind = first_use.setdefault(name, (key, accepts.kind))
            if kind != accepts.kind:
                raise ValueError(f"series.{name} cannot be a {kind} for {other} and a {accepts.kind} for {key}")
            if accepts.tightest and not self.series[name].is_known:
                what = "outages" if key.endswith(".available") else "limits"
                raise ValueError(f"{key} = {name}: {what} are not forecast, so series.{name}.known must be true")
        self._check_helpers({name: kind for name, (_, kind) in first_use.items()})
        helpers = {helper for source in self.series.values() for helper in source.helpers}
        if unused := self.series.keys() - first_use.keys() - helpers:
            raise ValueError(f"series.{min(unused)} is used by no demand or device")
        if reason := next(filter(None, map(self.unsuited, self.compared)), None):
            raise ValueError(f"backtest.methods: {reason}")
        grids = [name for name, each in self.devices.items() if isinstance(each, SiteGrid)]
        reserved = {*CARRIERS, *self.carriers, *map(specs.imbalance_of, grids)}
        for name, device in self.devices.items():
            if name in reserved:
                raise ValueError(f"devices.{name}: that name is needed for a carrier or an imbalance; choose another")
            if isinstance(device, SiteDemandResponse) and self.step_by_step:
                raise ValueError(
                    f"devices.{name}: what may be shifted depends on the whole day's demand, so it needs "
                    "backtest.settlement = whole_day"
                )
        self._check_carriers()
        self._check_device_names()
        return self

    def _check_carriers(self) -> None:
        """A new carrier that only one demand or device names leads nowhere, and is most likely misspelt."""
        named = {f"demands.{name}": name for name in self.demands} | {
            f"devices.{name}.{key} = {carrier}": carrier
            for name, device in self.devices.items()
            for key, carrier in device
            if key in ("carrier", "source")
        }
        for key, carrier in named.items():
            if carrier not in CARRIERS and list(named.values()).count(carrier) == 1:
                others = [each for each in dict.fromkeys([*CARRIERS, *self.carriers]) if each != carrier]
                raise ValueError(f"{key}: no other demand or device has this carrier; {suggest(carrier, others)}")

    def _check_device_names(self) -> None:
        grids = {name: each for name, each in self.devices.items() if isinstance(each, SiteGrid)}
        lists = [(f"demands.{name}.spill_from", name, each.spill_from) for name, each in self.demands.items()]
        lists += [(f"devices.{name}.sell_from", each.carrier, each.sell_from) for name, each in grids.items()]
        for key, carrier, names in lists:
            suppliers = [name for name, device in self.devices.items() if supply_of(device, carrier)]
            if wrong := [name for name in names or () if name not in suppliers]:
                raise ValueError(
                    f"{key}: {wrong[0]} is no device that supplies {carrier}; {suggest(wrong[0], suppliers)}"
                )
        owners = [*self.devices, *self.carriers]
        for name, limit in self.limits.items():
            for key, (owner, _) in zip(limit.sum, limit.terms, strict=True):
                if owner not in owners:
                    hint = suggest(owner, owners) if owner else "write it like chp.output"
                    raise ValueError(f"limits.{name}.sum: {key} is no quantity of a device or a carrier; {hint}")

    def _check_helpers(self, kinds: dict[str, Kind]) -> None:
        for name, source in self.series.items():
            for helper in source.helpers:
                key = f"series.{name}.{'forecast' if source.forecast else 'depends_on'} = {helper}"
                if helper not in self.series:
                    raise ValueError(f"{key}: there is no such series; {suggest(helper, self.series)}")
                if helper == name:
                    raise ValueError(f"{key}: a series cannot forecast itself; if it is known ahead, set `known: true`")
                if self.series[helper].depends_on or (source.forecast and self.series[helper].forecast):
                    raise ValueError(f"{key}: that series must not be forecast from others in its turn")
                if source.forecast and kinds.setdefault(helper, kind := kinds.get(name, "number")) != kind:
                    raise ValueError(f"{key}: that series is a {kinds[helper]}, and this one a {kind}")
