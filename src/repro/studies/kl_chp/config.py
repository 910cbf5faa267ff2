"""The keys of config/kl_chp.yaml, which gives their units and origins, and the files that it names."""

from pathlib import Path
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from repro.errors import InputError
from repro.pipeline.study import StandInConfig
from repro.reader.cells.study_tables import read_numbers, require, require_same_hours
from repro.schema import Count, NonNegative, Number, Positive, PositiveCount, Risk, Strict, Sweep, check_order

MMBTU_PER_MWH = 3.412142
SUFFIXES = {"electric": "mwh", "heat": "mmbtu"}
"""The two uncertain demands, and the unit in the names of their columns."""


class Chp(Strict):
    """The fleet of identical CHP units."""

    units: Count
    units_on_at_start: Count
    capacity_mw: NonNegative
    min_output_mw: NonNegative
    cost_usd_per_mwh: NonNegative
    no_load_usd_per_hour: NonNegative
    start_up_usd: NonNegative
    heat_ratio: NonNegative
    heat_ratio_unit: Literal["mwh_per_mwh", "mmbtu_per_mwh"]

    @property
    def heat_mmbtu_per_mwh(self) -> float:
        """The heat ratio in the units of (4)."""
        return self.heat_ratio * (MMBTU_PER_MWH if self.heat_ratio_unit == "mwh_per_mwh" else 1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_order(self, "min_output_mw", "capacity_mw")
        return check_order(self, "units_on_at_start", "units")


class AlwaysOn(Strict):
    """How to read DS4 and DS8 of section 5.2.3. The defaults follow its definition of them."""

    free_start: bool = False
    full_output: bool = False


class Config(StandInConfig):
    """Every parameter of the study."""

    demand: Path
    distance: NonNegative
    electric_risk: Risk
    heat_risk: Risk
    reference: Literal["normal", "kernel_density"]
    history: Path | None
    history_days: Annotated[Count, Field(ge=2)]
    paper_thresholds: Path
    solar: Path
    prices: Path
    price_scale: Positive
    price_band: NonNegative
    budget: NonNegative
    gas_usd_per_mmbtu: NonNegative
    chp: Chp
    always_on: AlwaysOn = AlwaysOn()
    fleet_sizes: Sweep[Count] = Field(min_length=2)
    price_budgets: Sweep[NonNegative] = Field(min_length=3)
    heat_ratios: Sweep[NonNegative] = Field(min_length=3)
    threshold_changes: Sweep[Annotated[Number, Field(ge=-1)]] = Field(min_length=3)
    samples: PositiveCount

    def read_demand(self) -> pd.DataFrame:
        """Return the mean and standard deviation of each hour's demands, indexed by hour."""
        names = [f"{kind}_{moment}_{unit}" for kind, unit in SUFFIXES.items() for moment in ("mean", "deviation")]
        table = self.read_hourly("demand", names, non_negative=["heat_mean_mmbtu"])
        for name in names[1::2]:
            require(self.demand, table, name, table[name] > 0, "is not positive")
        return table.set_index("hour")

    def read_history(self, path: Path) -> pd.DataFrame:
        """Return observed demands, with several rows for each hour."""
        table = read_numbers(path, ["hour", "electric_mwh", "heat_mmbtu"], non_negative=["heat_mmbtu"])
        hours = self.read_demand().index
        require(path, table, "hour", table["hour"].isin(hours), f"is not an hour of {self.demand.name}")
        variety = table.groupby("hour").nunique().reindex(hours, fill_value=0)
        for name in variety:
            if variety[name].min() < 2:
                raise InputError(
                    f"{path}, column {name}: hour {variety[name].idxmin()} needs two or more different values"
                )
        return table

    def read_solar(self) -> pd.Series:
        """Return the solar output in MWh, indexed by hour."""
        return self.read_hourly("solar", ["solar_mwh"], non_negative=["solar_mwh"]).set_index("hour")["solar_mwh"]

    def read_prices(self) -> pd.DataFrame:
        """Return the `low` and `high` end of each hour's price in $/MWh: p-hat and p-hat + d of section 2.2."""
        table = self.read_hourly("prices", ["mean", "deviation"], non_negative=["deviation"]).set_index("hour")
        high = self.price_scale * table["mean"]
        low = high - self.price_scale * self.price_band * table["deviation"]
        if low.min() < 0:
            raise InputError(
                f"{self.prices}, hour {low.idxmin()}: with price_band = {self.price_band:g} the lowest price is "
                f"{low.min():.2f} $/MWh. Since (27) allows waste, a negative price would make the cost unbounded"
            )
        return pd.DataFrame({"low": low, "high": high})

    def read_paper_thresholds(self) -> pd.DataFrame:
        """Return the thresholds that Table 2 prints, indexed by hour. They are for comparison only."""
        names = [f"paper_{kind}_threshold_{unit}" for kind, unit in SUFFIXES.items()]
        return self.read_hourly("paper_thresholds", names).set_index("hour")

    def check_files(self) -> None:
        """Read every file, and check that the demand, solar and price files have the same hours."""
        require_same_hours(
            {self.demand: self.read_demand(), self.solar: self.read_solar(), self.prices: self.read_prices()}
        )
        self.read_paper_thresholds()
        if self.history is not None:
            self.read_history(self.history)
