"""The keys of config/comparison.yaml."""

from pathlib import Path

from pydantic import Field

from repro.errors import InputError
from repro.pipeline.study import StudyConfig
from repro.schema import Loss, NonNegative, Positive, PositiveCount, Strict
from repro.site.example import SPREADS, read_typical_day
from repro.site.loading import read_settings
from repro.site.method_settings import MAX_HORIZON_HOURS, Scenarios
from repro.site.settings import MAX_DAYS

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


class Speed(Strict):
    """The benchmark of `repro schedule`."""

    days: PositiveCount = Field(5, le=30)
    scenarios: Scenarios = 20
    horizon_hours: PositiveCount = Field(168, le=MAX_HORIZON_HOURS)
    copies: PositiveCount = Field(10, le=30)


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
    peers: Peers = Peers()
    speed: Speed = Speed()

    def check_files(self) -> None:
        """Read the site and the day."""
        read_typical_day(self.day)
        settings = read_settings(self.site)
        if settings.series.keys() - SPREADS.keys() or settings.step_minutes != 60:
            raise InputError(
                f"{self.site}: this study makes up hourly series called {', '.join(SPREADS)}. "
                "For a site with series of its own, use `repro backtest`"
            )
