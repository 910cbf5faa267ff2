"""The keys of config/comparison.yaml."""

import datetime
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from repro.errors import InputError
from repro.files import shipped
from repro.inputs.config import read_yaml, validate, with_overrides
from repro.pipeline.study import StudyConfig
from repro.schema import Loss, NonNegative, Positive, PositiveCount, Strict
from repro.site.config.loading import read_settings
from repro.site.config.method_settings import MAX_HORIZON_HOURS, Scenarios
from repro.site.config.settings import MAX_DAYS, Settings
from repro.site.example import SPREADS, read_typical_day

GridName = Literal["strong", "weak", "islanded"]
LOOK_AHEAD = "look_ahead"
"""In the trial, the name of the deterministic plan that also looks at the next day."""
ERRORS = {"normal": "Errors as assumed", "heavy_tailed": "Heavy-tailed errors", "shifted": "Shifted errors"}


class Spreads(Strict):
    """The standard deviation of each series, as a share of its mean."""

    electricity: NonNegative
    heat: NonNegative
    cooling: NonNegative
    sun: NonNegative
    price: NonNegative


class Peers(Strict):
    """The benchmark against other libraries."""

    farmer: PositiveCount = 1000
    facility: PositiveCount = 50
    repeats: PositiveCount = 3
    time_limit: Positive = 120


class PublicProblem(Strict):
    """A .sto file of the SMPS collection, or a .txt file of OR-Library."""

    file: str
    sample: PositiveCount | None = None
    """So many scenarios are drawn. None takes all that the file defines."""
    maximise: bool = False
    tuning: bool = False
    """Whether the default algorithm was tuned on it."""
    published: float | None = None
    """The published optimum."""


class TestSets(Strict):
    """The benchmark on public two-stage problems."""

    folder: str = "data/testsets"
    """It holds smps/ and orlib/. Only `snakemake benchmarks` reads it."""
    gap: Loss = 1e-4
    time_limit: Positive = 60
    problems: dict[str, PublicProblem] = Field(default_factory=dict)


class Speed(Strict):
    """The benchmark of `repro schedule`."""

    days: PositiveCount = Field(5, le=30)
    scenarios: Scenarios = 20
    horizon_hours: PositiveCount = Field(168, le=MAX_HORIZON_HOURS)
    copies: PositiveCount = Field(10, le=30)


class Year(Strict):
    """The benchmark of `repro.simulate`."""

    days: PositiveCount = Field(365, le=MAX_DAYS)


class Variant(Strict):
    """The study again on one grid, with some keys of the site changed."""

    grid: GridName
    changes: dict[str, Any]


class Metered(Strict):
    """The study on metered buildings."""

    archive: str = "data/cambridge"
    """The folder of the public archive. Only `snakemake extended` reads it."""
    heat_per_gas: dict[str, Positive] = Field({"b0": 9.35, "b40": 9.35, "b57": 0.85}, min_length=1)
    """For each building, the kWh of heat for a unit on its gas meter."""
    firm: Positive = 1.1
    """The CHP and the generator together, and a strong grid, carry this multiple of the peak load."""
    weak: Positive = 1.0
    """A weak grid carries this multiple of the mean load."""
    grids: tuple[GridName, ...] = Field(("strong", "weak", "islanded"), min_length=1)
    first_day: datetime.date = datetime.date(2019, 1, 29)
    weeks: PositiveCount = Field(48, le=52)
    days_a_week: PositiveCount = Field(7, ge=2, le=7)
    every: PositiveCount = 6
    """A building on a grid is run in one of so many weeks."""
    variants: dict[str, Variant] = Field(default_factory=dict)
    variants_every: PositiveCount = 2
    """A variant is run in one of so many of its grid's weeks."""
    variant_methods: tuple[str, ...] = ("stochastic", "chance", "reserve")
    """The methods that a variant compares, unless it changes `backtest.methods`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, variant in self.variants.items():
            if variant.grid not in self.grids or name in self.grids:
                raise ValueError(f"variants.{name} needs one of the grids, and a name that none of them has")
        return self


class Sample(Strict):
    """Some buildings in one year. These keys take the place of those of `Metered`."""

    first_day: datetime.date
    heat_per_gas: dict[str, Positive] = Field(min_length=1)


class Trial(Strict):
    """The keys of the trial's design file."""

    development: Sample
    confirmation: Sample
    mean_price: Positive
    """Each year's power prices are scaled to this mean import price."""
    every: PositiveCount = 1
    """One of so many weeks is run."""
    methods: tuple[str, ...]
    situations: dict[str, Variant] = Field(min_length=1)
    look_ahead: dict[str, Any]
    """The keys of the site that make the deterministic plan look further ahead."""


class Config(StudyConfig):
    """Every parameter of the study."""

    site: Path
    day: Path
    days: PositiveCount = Field(ge=2, le=MAX_DAYS)
    spreads: Spreads
    memory: Loss
    degrees: Positive = Field(gt=2)
    shift: NonNegative
    frontiers: bool
    seeds: PositiveCount = Field(5, le=100)
    metered_site: Path = Field(default_factory=lambda: shipped() / "data" / "comparison" / "metered_site.yaml")
    metered: Metered = Metered()
    trial: Path = Field(default_factory=lambda: shipped() / "data" / "comparison" / "trial.yaml")
    peers: Peers = Peers()
    speed: Speed = Speed()
    year: Year = Year()
    test_sets: TestSets = TestSets()

    def read_trial(self) -> Trial:
        """Return the trial's design."""
        return validate(Trial, read_yaml(self.trial), str(self.trial))

    def check_files(self) -> None:
        """Read the sites, the day and the trial, and check what each variant and situation changes."""
        read_typical_day(self.day, self.replaced("day"))
        read_settings(self.metered_site)
        unchanged, trial = read_yaml(self.metered_site), self.read_trial()
        changes = {f"metered.variants.{name}.changes": each.changes for name, each in self.metered.variants.items()}
        changes |= {f"{self.trial}: situations.{name}": each.changes for name, each in trial.situations.items()}
        changes[str(self.trial)] = {"backtest.methods": trial.methods} | trial.look_ahead
        for place, keys in changes.items():
            validate(Settings, with_overrides(unchanged, keys), place)
        settings = read_settings(self.site)
        if settings.series.keys() - SPREADS.keys() or settings.step_minutes != 60:
            raise InputError(
                f"{self.site}: this study makes up hourly series called {', '.join(SPREADS)}. "
                "For a site with series of its own, use `repro backtest`"
            )
