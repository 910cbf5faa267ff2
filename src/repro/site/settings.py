"""The keys of site.yaml. Power is in kW, energy in kWh, and costs are money for each kWh unless noted."""

import datetime
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from repro.devices import specs
from repro.errors import suggest
from repro.reader.options import SeriesOptions, TimeZone
from repro.schema import UNQUOTED, Count, Loss, NonNegative, Number, Positive, PositiveCount, Risk, Share, Strict
from repro.site.equipment import Demand, Device, Grid
from repro.site.references import Kind, OrSeries, references_of
from repro.site.rules import Rules
from repro.solver.options import SolverOptions

MAX_DEVICES, MAX_SCENARIOS, MAX_HORIZON_HOURS, MAX_DAYS = 200, 1000, 336, 3660
CARRIERS = (specs.ELECTRICITY, specs.HEAT, specs.COOLING)
CarrierName = Literal["electricity", "heat", "cooling"]
Name = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$")]
Scenarios = Annotated[PositiveCount, Field(le=MAX_SCENARIOS)]


class Source(SeriesOptions):
    """One series, and how to read it."""

    file: Path | None = None
    """A CSV, TSV or xlsx file, relative to site.yaml."""
    rules: Rules | None = None
    """In place of a file: values by the days and times at which they hold."""
    unit: str | None = None
    """Such as kW, MW, kWh (for each step), mmBTU, W/m2 or USD/MWh. It overrides the header."""
    scale: Number = 1.0
    """A factor on the converted values, such as the panels' area times their efficiency."""
    negative: Literal["refuse", "zero"] | None = None
    """What becomes of a power below zero. By default only a renewable's small draw at night is taken as zero."""
    known: bool = False
    """Whether the values of the planned day are known when it is planned. Otherwise they are forecast."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.file is None) == (self.rules is None):
            raise ValueError("needs either a `file` or `rules`" + ", and not both" * (self.file is not None))
        if self.rules is not None and (unread := self.model_fields_set & SeriesOptions.model_fields.keys()):
            raise ValueError(f"`{min(unread)}` says how to read a file, and contradicts `rules`")
        return self


class Uncertainty(Strict):
    """How forecasts are made."""

    history_days: PositiveCount = Field(28, ge=3, le=MAX_DAYS)
    """Each fit uses at most this many of the latest days."""
    box_coverage: Risk = 0.95
    """The share of each step's errors that the box of `robust`, and a radius of 1 of `igdt`, cover."""
    kl_distance: NonNegative | None = None
    """The radius of the ball of `kl`. By default, how far the history's errors are from normal."""
    seed: Count = 1


class Stochastic(Strict):
    """Least expected cost over sampled days."""

    scenarios: Scenarios = 20
    frontier: tuple[Scenarios, ...] = (4,)
    """Further values that a backtest tries."""


class Chance(Strict):
    """Plan for the net demand that is exceeded with this risk."""

    risk: Risk = 0.1
    frontier: tuple[Risk, ...] = (0.25, 0.4)
    """Further values that a backtest tries."""


class Robust(Strict):
    """Plan for the worst case in the box, when this many of a carrier's series may stray in each step."""

    budget: NonNegative = 1.0
    frontier: tuple[NonNegative, ...] = (0.2, 0.5)
    """Further values that a backtest tries."""


class Igdt(Strict):
    """Plan for the largest error that raises the cost by no more than this share."""

    beta: NonNegative = 0.1
    frontier: tuple[NonNegative, ...] = (0.02, 0.05)
    """Further values that a backtest tries."""


class Interval(Strict):
    """Plan by the two-step method, on intervals that cover this share of each step's values."""

    coverage: Loss = 0.8
    frontier: tuple[Loss, ...] = (0.4, 0.95)
    """Further values that a backtest tries."""


class Methods(Strict):
    """The knob of each method."""

    stochastic: Stochastic = Stochastic()
    chance: Chance = Chance()
    robust: Robust = Robust()
    kl: Chance = Chance()
    igdt: Igdt = Igdt()
    interval: Interval = Interval()

    def knob(self, method: str) -> tuple[str, list[float]]:
        """Return the name of a method's knob, and its values with the chosen one first."""
        if method not in type(self).model_fields:
            return "", [0.0]
        (name, chosen), (_, others) = getattr(self, method)
        return name, list(dict.fromkeys([chosen, *others]))


class Backtest(Strict):
    """Which days are replayed, and how they are scored."""

    days: PositiveCount = Field(14, ge=2, le=MAX_DAYS)
    last_day: datetime.date | None = None
    """By default the last whole day of all the series."""
    tail: Share = Field(0.1, gt=0)
    """CVaR is the mean cost of this share of the days, the dearest."""
    confidence: Risk = 0.95


class Solver(SolverOptions):
    """Limits of each solve."""

    gap: Loss = 5e-3
    """Every plan is sought to a quarter of this. `stochastic` may have proved no more than all of it."""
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
    """How far a schedule reaches. By default one calendar day, as in every backtest."""
    series: dict[Name, Source] = Field(min_length=1, max_length=MAX_DEVICES)
    demands: dict[CarrierName, Demand] = Field(min_length=1)
    devices: dict[Name, Annotated[Device, Field(discriminator="type")]] = Field(min_length=1, max_length=MAX_DEVICES)
    uncertainty: Uncertainty = Uncertainty()
    methods: Methods = Methods()
    backtest: Backtest = Backtest()
    solver: Solver = Solver()

    def references(self) -> dict[str, tuple[str, OrSeries]]:
        """Return, for each key that names a series, that name and what the key accepts."""
        return {
            f"{group}.{name}.{key}": reference
            for group in ("demands", "devices")
            for name, section in getattr(self, group).items()
            for key, reference in references_of(section).items()
        }

    @property
    def kinds(self) -> dict[str, Kind]:
        """What each series is."""
        return {name: accepts.kind for name, accepts in self.references().values()}

    @property
    def prices(self) -> set[str]:
        """The series that are prices."""
        return {name for name, kind in self.kinds.items() if kind == "price"}

    def may_spill(self, carrier: str) -> bool:
        """Return whether a surplus of a carrier may be dumped."""
        demand = next((each for name, each in self.demands.items() if name == carrier), None)
        if demand is not None and demand.spill is not None:
            return demand.spill
        return carrier != specs.ELECTRICITY or bool(demand and demand.surplus_cost)

    @model_validator(mode="after")
    def _check(self) -> Self:
        first_use: dict[str, tuple[str, Kind]] = {}
        for key, (name, accepts) in self.references().items():
            if name not in self.series:
                raise ValueError(f"{key} = {name}: there is no such series; {suggest(name, self.series)}")
            other, kind = first_use.setdefault(name, (key, accepts.kind))
            if kind != accepts.kind:
                raise ValueError(f"series.{name} cannot be a {kind} for {other} and a {accepts.kind} for {key}")
            if key.endswith(".available") and self.series[name].file and not self.series[name].known:
                raise ValueError(f"{key} = {name}: outages are not forecast, so series.{name}.known must be true")
        if unused := self.series.keys() - first_use.keys():
            raise ValueError(f"series.{min(unused)} is used by no demand or device")
        grids = [name for name, each in self.devices.items() if isinstance(each, Grid)]
        reserved = {*CARRIERS, *map(specs.imbalance_of, grids)}
        for name, device in self.devices.items():
            if name in reserved:
                raise ValueError(f"devices.{name}: that name is needed for a carrier or an imbalance; choose another")
            for key in ("carrier", "source"):
                if (carrier := getattr(device, key, specs.HEAT)) not in CARRIERS:
                    raise ValueError(f"devices.{name}.{key} = {carrier}: {suggest(carrier, CARRIERS)}")
        return self
