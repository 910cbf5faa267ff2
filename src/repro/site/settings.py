"""The keys of site.yaml. Power is in kW, energy in kWh, and costs are money for each kWh unless noted."""

import datetime
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from repro.devices import specs
from repro.errors import suggest
from repro.inputs.series_options import SeriesOptions, TimeZone
from repro.schema import Count, Loss, NonNegative, Number, Positive, PositiveCount, Risk, Share, Strict
from repro.solver.options import SolverOptions

MAX_DEVICES, MAX_SCENARIOS, MAX_HORIZON_HOURS, MAX_DAYS = 200, 1000, 336, 3660
CARRIERS = (specs.ELECTRICITY, specs.HEAT, specs.COOLING)
CarrierName = Literal["electricity", "heat", "cooling"]
Name = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$")]
Scenarios = Annotated[PositiveCount, Field(le=MAX_SCENARIOS)]


class Source(SeriesOptions):
    """One series, and how to read it."""

    file: Path
    """A CSV, TSV or xlsx file, relative to site.yaml."""
    unit: str | None = None
    """Such as kW, MW, kWh (for each step), mmBTU, W/m2 or USD/MWh. It is needed if the header gives none."""
    scale: Number = 1.0
    """A factor on the converted values, such as the panels' area times their efficiency."""
    known: bool = False
    """Whether the values of the planned day are known when it is planned. Otherwise they are forecast."""


class Demand(Strict):
    """What one carrier must supply."""

    series: str | Number
    """The name of a series, or a steady demand."""
    lost_load_cost: Positive
    """The value of lost load: what each kWh costs that is not supplied."""
    surplus_cost: NonNegative = 0.0
    """What each kWh costs that is spilled."""


class Generator(specs.Generator):
    """Identical fuel-burning units: a CHP if `heat_ratio` is positive, a boiler if `carrier` is heat."""

    type: Literal["generator"]


class Cogenerator(specs.Cogenerator):
    """One CHP unit whose power and heat may be any point of a region."""

    type: Literal["cogenerator"]


class Converter(specs.Converter):
    """A chiller or a heat pump."""

    type: Literal["converter"]


class Storage(specs.Storage):
    """A store. It must end each day with at least its `initial_level`."""

    type: Literal["storage"]


class DemandResponse(specs.DemandResponse):
    """Demand that can be moved within the day."""

    type: Literal["demand_response"]


class Renewable(Strict):
    """A free source."""

    type: Literal["renewable"]
    carrier: str = specs.ELECTRICITY
    output: str | Number
    """The name of the series of what it can give, or a steady output."""
    curtailable: bool = True


class Grid(Strict):
    """A market. Trades are fixed a day ahead, and what differs on the day is settled at imbalance prices."""

    type: Literal["grid"]
    carrier: str = specs.ELECTRICITY
    buy_price: str | Number
    """The name of a series, or a fixed price."""
    sell_price: str | Number | None = None
    """Likewise. Without it nothing is exported."""
    fee: NonNegative = 0.0
    """Added to the price of each kWh that is bought."""
    max_buy: NonNegative
    max_sell: NonNegative | None = None
    """By default the same as `max_buy`."""
    imbalance_premium: NonNegative = 0.5
    """What is bought on the day costs this share more."""
    imbalance_discount: NonNegative = 0.5
    """What is given back on the day earns this share less than a sale or, without a `sell_price`, than a purchase."""

    @property
    def export_limit(self) -> float:
        """The largest flow into the grid."""
        return 0.0 if self.sell_price is None else self.max_buy if self.max_sell is None else self.max_sell


Device = Generator | Cogenerator | Converter | Storage | DemandResponse | Renewable | Grid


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

    format: Literal[1]
    name: Name = "Site"
    currency: Name = "USD"
    """A label. All prices and costs must be in one currency."""
    timezone: TimeZone
    """The zone of the site's days, and of stamps that have no offset."""
    step_minutes: Literal[5, 10, 15, 20, 30, 60] = 60
    horizon_hours: PositiveCount | None = Field(None, le=MAX_HORIZON_HOURS)
    """How far a schedule reaches. By default one calendar day, as in every backtest."""
    series: dict[Name, Source] = Field(min_length=1, max_length=MAX_DEVICES)
    demands: dict[CarrierName, Demand] = Field(min_length=1)
    devices: dict[Name, Annotated[Device, Field(discriminator="type")]] = Field(min_length=1, max_length=MAX_DEVICES)
    uncertainty: Uncertainty = Uncertainty()
    methods: Methods = Methods()
    backtest: Backtest = Backtest()
    solver: Solver = Solver()

    def references(self) -> dict[str, str | float]:
        """Return each key that names a series or gives a number in its place. Those of prices end in `_price`."""
        found: dict[str, str | float | None] = {f"demands.{name}.series": d.series for name, d in self.demands.items()}
        for name, device in self.devices.items():
            found |= {
                f"devices.{name}.{key}": getattr(device, key, None) for key in ("output", "buy_price", "sell_price")
            }
        return {key: value for key, value in found.items() if value is not None}

    @property
    def prices(self) -> set[str]:
        """The series that are prices."""
        return {name for key, name in self.references().items() if key.endswith("_price") and isinstance(name, str)}

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, name in self.references().items():
            if isinstance(name, str) and name not in self.series:
                raise ValueError(f"{key} = {name}: there is no such series; {suggest(name, self.series)}")
            if not key.endswith("_price") and (name in self.prices if isinstance(name, str) else name < 0):
                raise ValueError(f"{key} = {name}: should be a power, and neither a price nor negative")
        if unused := self.series.keys() - self.references().values():
            raise ValueError(f"series.{min(unused)} is used by no demand or device")
        reserved = {*CARRIERS, *(imbalance_of(name) for name, each in self.devices.items() if isinstance(each, Grid))}
        for name, device in self.devices.items():
            if name in reserved:
                raise ValueError(f"devices.{name}: that name is needed for a carrier or an imbalance; choose another")
            for key in ("carrier", "source"):
                if (carrier := getattr(device, key, specs.HEAT)) not in CARRIERS:
                    raise ValueError(f"devices.{name}.{key} = {carrier}: {suggest(carrier, CARRIERS)}")
        return self


def imbalance_of(grid: str) -> str:
    """Return the name under which a grid's trades on the day appear."""
    return f"{grid} imbalance"
