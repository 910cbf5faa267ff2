"""The keys of config/chance_microgrid.yaml, which gives their units and origins, and the files that it names."""

import math
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, model_validator

from repro.errors import InputError
from repro.inputs.distributions import covariance_root
from repro.pipeline.study import StandInConfig
from repro.reader.cells.study_tables import require_same_hours
from repro.schema import Count, Loss, NonNegative, Positive, PositiveCount, Risk, Share, Strict, Sweep, check_order

SEASONS = ("summer", "winter")
POLICIES = (1, 2, 3)
Scenarios = Annotated[PositiveCount, Field(le=100_000)]
Facilities = Annotated[PositiveCount, Field(le=1000)]
Units = Annotated[Count, Field(le=100)]


class Fleet(Strict):
    """The fuel-based generators (FBG) of (3.2) and (3.17) to (3.29)."""

    units: Units
    capacity_kw: NonNegative
    min_output_kw: NonNegative
    no_load_usd_per_hour: Positive
    usd_per_kwh: NonNegative
    usd_per_kw2_hour: NonNegative
    start_up_usd: NonNegative
    shut_down_usd: NonNegative
    segments: PositiveCount = Field(le=10_000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        return check_order(self, "min_output_kw", "capacity_kw")


class Stores(Strict):
    """The distributed energy storage (DES) of (3.6) to (3.14)."""

    units: Units
    capacity_kwh: NonNegative
    initial_share: Share
    max_rate_kw: NonNegative
    min_rate_kw: NonNegative

    @model_validator(mode="after")
    def _check(self) -> Self:
        return check_order(self, "min_rate_kw", "max_rate_kw")


class Shares(Strict):
    """The share gamma of the load that solar power must serve in each season, in (3.32) to (3.34)."""

    summer: Share
    winter: Share


class Sweeps(Strict):
    """The experiments of sections 3.5.1 to 3.5.3."""

    scenarios: Scenarios
    grid_kw: Sweep[NonNegative] = Field(min_length=2)
    store_kwh: Sweep[NonNegative] = Field(min_length=2)
    generator_kw: Sweep[NonNegative] = Field(min_length=2)
    units: Sweep[Units] = Field(min_length=2)
    weak_grid_kw: NonNegative = 150.0


class Saa(Strict):
    """The instances and settings of the combined SAA algorithm in section 3.5.5."""

    facilities: Sweep[Facilities]
    risks: Sweep[Share]
    scenarios: Scenarios
    validation_scenarios: Scenarios = Field(ge=2)
    replications: Count = Field(ge=2)
    confidence: Risk
    gap: Loss
    iteration_limit: PositiveCount
    largest_order: PositiveCount | None = None


class AsPrinted(Strict):
    """Solves of the model with all its flows and binaries."""

    scenarios: Scenarios
    benchmark_time_limit: Positive
    grid_kw: NonNegative | None = None


class DayAhead(Strict):
    """Our variant, in which solar power is ordered a day ahead."""

    solar_usd_per_kwh: NonNegative
    gap: Loss
    scenarios: Scenarios
    validation_scenarios: Scenarios
    risks: Sweep[Share]


class Sizing(Strict):
    """Our variant, in which the panels' size is part of the plan and the sunshine is uncertain."""

    solar_share: Share = 0.2
    usd_per_kw_day: NonNegative | None = None
    clearness: Share = Field(0.82, gt=0)
    clearness_deviation: Share = 0.18
    sun_correlation: Share = 0.88
    scenarios: Scenarios = 200
    validation_scenarios: Scenarios = 10_000
    gap: Loss = 0.01
    saa_iterations: PositiveCount = 20

    @model_validator(mode="after")
    def _check(self) -> Self:
        limit = math.sqrt(self.clearness * (1 - self.clearness))
        if self.clearness_deviation and self.clearness_deviation >= limit:
            raise ValueError(f"at a clearness of {self.clearness:g}, clearness_deviation must be below {limit:.4g}")
        return self


class Config(StandInConfig):
    """Every parameter of the study."""

    season: Literal["summer", "winter"]
    policy: PositiveCount = Field(le=3)
    risk: Share
    risks: Sweep[Share]
    scenarios: Scenarios
    solar_share: Shares
    solar_hours: Sweep[Count]
    days: Path
    facilities: Facilities
    uncertainty: Share
    hour_correlation: Share
    facility_correlation: Share
    covariance: Path | None
    solar_kw: NonNegative
    grid_kw: NonNegative
    buy_usd_per_kwh: NonNegative
    sell_usd_per_kwh: NonNegative
    penalty_usd_per_kwh: NonNegative
    generator: Fleet
    store: Stores
    sweeps: Sweeps
    saa: Saa
    as_printed: AsPrinted
    day_ahead: DayAhead
    sized_panels: Sizing = Sizing()
    iteration_limit: PositiveCount

    @model_validator(mode="after")
    def _check(self) -> Self:
        return check_order(self, "sell_usd_per_kwh", "buy_usd_per_kwh")

    @property
    def share(self) -> float:
        """The solar share gamma in the configured season."""
        return float(getattr(self.solar_share, self.season))

    def read_day(self) -> pd.DataFrame:
        """Return one facility's mean `load` and its `solar` power in this season, in kW by hour."""
        names = [f"{season}_{name}" for season in SEASONS for name in ("load_kw", "sun_w_per_m2")]
        table = self.read_hourly("days", names, non_negative=names).set_index("hour")
        if lacking := set(self.solar_hours) - set(table.index):
            raise InputError(f"solar_hours includes {min(lacking)}, and {self.days} has no such hour")
        solar = self.solar_kw * table[f"{self.season}_sun_w_per_m2"] / 1000
        return pd.DataFrame({"load": table[f"{self.season}_load_kw"], "solar": solar})

    def read_covariance_root(self, day: pd.DataFrame) -> NDArray[np.float64] | None:
        """Return the square root of the covariance matrix of one facility's hourly loads, if a file gives one."""
        if self.covariance is None:
            return None
        table = self.read_hourly("covariance", [f"hour_{hour}" for hour in day.index]).set_index("hour")
        require_same_hours({self.days: day, self.covariance: table})
        try:
            return covariance_root(table.to_numpy())
        except InputError as error:
            raise InputError(f"{self.covariance}: {error}") from None

    def check_files(self) -> None:
        """Read the day and the covariance."""
        self.read_covariance_root(self.read_day())
