"""The keys of config/robust_trigen.yaml, which gives their units and origins, and the hourly profile."""

from pathlib import Path
from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from repro.pipeline.study import StudyConfig
from repro.reader.cells.study_tables import require
from repro.schema import Efficiency, NonNegative, Positive, PositiveCount, Share, Strict

POWER_COLUMNS = ("electric_kw", "heat_kw", "cooling_kw", "renewable_kw")


class Deviation(Strict):
    """Half-width of the box, as a share of each demand."""

    electric: Share
    heat: Share
    cooling: Share


class Unit(Strict):
    """A device with a capacity and a cost of output."""

    capacity_kw: NonNegative
    cost_won_per_kwh: NonNegative


class Chp(Unit):
    """The CHP unit; capacity and cost are of its electricity."""

    heat_ratio: NonNegative


class CoolingUnit(Unit):
    """The adsorption chiller or the electric heat pump."""

    efficiency: Positive


class Store(Strict):
    """What the battery and the heat store have in common."""

    capacity_kwh: NonNegative
    min_kwh: NonNegative
    initial_kwh: NonNegative
    efficiency: Efficiency

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.min_kwh <= self.initial_kwh <= self.capacity_kwh:
            raise ValueError(
                f"initial_kwh = {self.initial_kwh:g} must lie between min_kwh = {self.min_kwh:g} "
                f"and capacity_kwh = {self.capacity_kwh:g}"
            )
        return self


class HeatStore(Store):
    """The heat store, with the two switches for what the paper leaves open."""

    efficiency_applies_to: Literal["standing", "throughput"]
    equation_12: Literal["as_printed", "corrected"]


class Config(StudyConfig):
    """Every parameter of the study."""

    profile: Path
    deviation: Deviation
    budget: NonNegative
    chp: Chp
    boiler: Unit
    chiller: CoolingUnit
    heat_pump: CoolingUnit
    cooling_limits_on: Literal["output", "input"]
    battery: Store
    heat_store: HeatStore
    row_budgets: tuple[NonNegative, ...] = Field(min_length=2)
    joint_budgets: tuple[NonNegative, ...] = Field(min_length=1)
    samples: PositiveCount

    def read_profile(self) -> pd.DataFrame:
        """Return the hourly demands, renewable output (kW) and prices (won/kWh): the paper's Table 1."""
        table = self.read_hourly("profile", [*POWER_COLUMNS, "buy_price", "sell_price"], non_negative=POWER_COLUMNS)
        no_arbitrage = table["sell_price"] <= table["buy_price"]
        require(self.profile, table, "sell_price", no_arbitrage, "exceeds buy_price, so trade would earn without limit")
        return table.reset_index(drop=True)

    def check_files(self) -> None:
        """Read the profile."""
        self.read_profile()
