"""The keys of config/interval_cchp.yaml, which gives their units, and the file that it names."""

from pathlib import Path
from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from repro.errors import InputError
from repro.methods.two_stage.probabilities import checked_probabilities
from repro.pipeline.study import StandInConfig
from repro.schema import Count, Efficiency, Interval, NonNegative, Positive, PositiveCount, Share, Strict, Sweep

SEASONS = ("winter", "mild", "summer")
CARRIERS = ("electricity", "heat", "cooling")
STRATEGIES = ("free", "electric", "thermal", "separate")
PRICES = ("gas_usd_per_kwh", "off_peak_usd_per_kwh", "peak_usd_per_kwh", "shortage_usd_per_kwh")
MACHINES = ("prime_mover", "boiler", "absorption_chiller", "electric_chiller", "pv")
STORES = {"battery": "electricity", "heat_store": "heat"}
DEVICES = (*MACHINES, *STORES)


class Investment(Strict):
    """A device that can be installed."""

    price: Interval[Positive]
    years: Positive
    max_size: NonNegative


class Machine(Investment):
    """A device whose size is its maximum output."""

    efficiency: Interval[Positive]


class Store(Investment):
    """Storage, whose size is its energy capacity. Its efficiency is in an equality, so it cannot be an interval."""

    efficiency: Efficiency
    hours: Positive


class DaysAYear(Strict):
    """How many days of a year each typical day represents."""

    winter: Positive
    mild: Positive
    summer: Positive


class Config(StandInConfig):
    """Every parameter of the study."""

    days: Path
    days_a_year: DaysAYear
    demand_levels: Sweep[NonNegative] = Field(max_length=100)
    probabilities: tuple[Share, ...]
    strategy: Literal["free", "electric", "thermal", "separate"]
    robustness: NonNegative
    robustness_levels: Sweep[NonNegative]
    gas_usd_per_kwh: Interval[NonNegative]
    off_peak_usd_per_kwh: Interval[NonNegative]
    peak_usd_per_kwh: Interval[NonNegative]
    peak_hours: tuple[Count, ...]
    shortage_usd_per_kwh: Interval[Positive]
    grid_kw: NonNegative
    interest: Share
    heat_ratio: Interval[Positive]
    prime_mover: Machine
    boiler: Machine
    absorption_chiller: Machine
    electric_chiller: Machine
    pv: Machine
    battery: Store
    heat_store: Store
    draws: PositiveCount = Field(le=100_000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        checked_probabilities(self.probabilities, len(self.demand_levels))
        if self.pv.efficiency[1] > 1:
            raise ValueError("pv.efficiency is a share of the rating, so it may not exceed 1")
        return self

    def read_days(self) -> pd.DataFrame:
        """Return the loads and the sunshine by hour, with the columns (season, carrier or `sun`)."""
        units = dict.fromkeys(CARRIERS, "kw") | {"sun": "w_per_m2"}
        names = {f"{season}_{name}_{unit}": (season, name) for season in SEASONS for name, unit in units.items()}
        table = self.read_hourly("days", list(names), non_negative=names).set_index("hour")
        if lacking := set(self.peak_hours) - set(table.index):
            raise InputError(f"peak_hours contains {min(lacking)}, and {self.days} has no such hour")
        return table.set_axis(pd.MultiIndex.from_tuples(names.values()), axis=1)

    def check_files(self) -> None:
        """Raise `InputError` if the file of typical days cannot be used."""
        self.read_days()
