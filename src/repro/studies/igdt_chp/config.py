"""The keys of config/igdt_chp.yaml, which gives their units and origins, and the files that it names."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from repro.devices.specs import Cogenerator
from repro.errors import InputError
from repro.inputs.profiles import sharpened
from repro.pipeline.study import StandInConfig
from repro.reader.cells.study_tables import require_same_hours
from repro.schema import (
    Count,
    Efficiency,
    Loss,
    NonNegative,
    Positive,
    PositiveCount,
    Share,
    Strict,
    Sweep,
    check_order,
)


class Chp(Cogenerator):
    """A CHP unit with the cost (28)."""

    power_cost: NonNegative
    heat_cost: NonNegative


class Unit(Strict):
    """A unit with a linear cost and the limits (48) to (50)."""

    min_output: NonNegative
    capacity: NonNegative
    marginal_cost: NonNegative
    start_up_cost: NonNegative
    shut_down_cost: NonNegative
    start_up_heat_loss: NonNegative = 0.0
    shut_down_heat_gain: NonNegative = 0.0
    units_on_at_start: Count = Field(0, le=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        return check_order(self, "min_output", "capacity")


class StorageLevels(Strict):
    """The limits of a storage unit's energy level."""

    capacity_mwh: NonNegative
    min_mwh: NonNegative
    initial_mwh: NonNegative

    @model_validator(mode="after")
    def _check(self) -> Self:
        return check_order(self, "min_mwh", "initial_mwh", "capacity_mwh")


class Battery(StorageLevels):
    """The battery of (55) to (59)."""

    max_rate_mw: NonNegative
    exclusive: bool
    charge_efficiency: Efficiency
    discharge_efficiency: Efficiency


class HeatStore(StorageLevels):
    """The heat storage of (62) to (65)."""

    max_rise_mw: NonNegative
    max_fall_mw: NonNegative
    standing_loss: Loss


class Wind(Strict):
    """The turbines of (51), which share one wind speed."""

    rated_mw: tuple[NonNegative, ...]
    cut_in: NonNegative
    rated: Positive
    cut_out: Positive

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.cut_in == self.rated:
            raise ValueError("cut_in should lie below rated")
        return check_order(self, "cut_in", "rated", "cut_out")


class Solar(Strict):
    """The solar farm of (53)."""

    area_m2: NonNegative
    efficiency: Share
    loss_per_kelvin: Share


class Shifting(Strict):
    """The limits (24) and (25) of demand response."""

    max_increase: NonNegative
    max_decrease: Share


class Levels(Strict):
    """The daily mean to which each profile is scaled. None leaves a profile as it is."""

    price: NonNegative | None
    electric: NonNegative | None
    heat: NonNegative | None


class GainSearch(Strict):
    """Where the experiment `gain_search` looks for a gain over the deterministic plan, and on how many days."""

    plants: Sweep[Literal["as_configured", "dear_starts", "no_battery", "no_load_cost"]] = ("as_configured",)
    ties_mw: Sweep[NonNegative] = (1.0,)
    betas: Sweep[Share] = (0.4,)
    search_days: Count = Field(150, ge=2, le=1_000_000)
    confirmation_days: Count = Field(1000, ge=2, le=1_000_000)


class Config(StandInConfig):
    """Every parameter of the study."""

    beta: Share
    betas: Sweep[Share] = Field(min_length=2)
    trials: Count = Field(ge=2, le=1_000_000)
    benchmark_trials: PositiveCount = Field(le=1_000_000)
    limited_tie_mw: NonNegative
    wind_speed: Path
    radiation: Path
    forecast: Literal["expected", "at_mean"]
    beta_distribution: Literal["corrected", "printed"]
    weibull_shape: Literal["printed", "exact"]
    shapes: Path
    levels: Levels
    price_peak_hour: PositiveCount | None
    price_exponent: Positive = Field(1.0, le=20)
    constant_cost: Literal["every_hour", "while_on"] = "while_on"
    hour_correlations: Sweep[Share] = (0.0, 0.8, 1.0)
    gain_search: GainSearch = GainSearch()
    temperature_deviation: NonNegative
    wind: Wind
    solar: Solar
    demand_response: Shifting
    chp1: Chp
    chp2: Chp
    power_only: Unit
    fuel_cell: Unit
    boiler: Unit
    battery: Battery
    heat_store: HeatStore

    def read_wind_speed(self) -> pd.DataFrame:
        """Return each hour's `mean` and standard `deviation` in m/s, and its Weibull `distribution`."""
        from repro.inputs.distributions import weibull  # scipy.stats is slow to import

        return _read_distributions(self, "wind_speed", "m_per_s", partial(weibull, exact=self.weibull_shape == "exact"))

    def read_radiation(self) -> pd.DataFrame:
        """Return each hour's `mean` and standard `deviation` in kW/m², and its Beta `distribution`."""
        from repro.inputs.distributions import beta

        as_printed = self.beta_distribution == "printed"
        return _read_distributions(self, "radiation", "kw_per_m2", partial(beta, as_printed=as_printed))

    def read_shapes(self) -> pd.DataFrame:
        """Return the columns of `shapes` as they are in the file, indexed by hour."""
        names = ["electric", "heat", "price", "temperature_c"]
        return self.read_hourly("shapes", names, non_negative=names[:2]).set_index("hour")

    def read_day(self) -> pd.DataFrame:
        """Return the `electric` and `heat` demand in MW, the `price` in $/MWh and `temperature_c`, by hour."""
        day = self.read_shapes()
        if self.price_peak_hour is not None:
            if self.price_peak_hour not in day.index:
                raise InputError(f"price_peak_hour = {self.price_peak_hour}: {self.shapes} has no such hour")
            day.loc[self.price_peak_hour, "price"] = day["price"].max()
        if self.levels.price is not None:
            day["price"] = sharpened(day["price"], self.price_exponent)
        for name, level in self.levels:
            if level is not None:
                if day[name].mean() <= 0:
                    raise InputError(
                        f"{self.shapes}, column {name}: its mean is not positive, so it cannot be scaled; "
                        f"set levels.{name} to null"
                    )
                day[name] *= level / day[name].mean()
        return day

    def check_files(self) -> None:
        """Read every file, and check that all have the same hours."""
        require_same_hours(
            {
                self.wind_speed: self.read_wind_speed(),
                self.radiation: self.read_radiation(),
                self.shapes: self.read_day(),
            }
        )


def _read_distributions(
    config: Config, key: str, unit: str, from_moments: Callable[[float, float], Any]
) -> pd.DataFrame:
    names = [f"mean_{unit}", f"deviation_{unit}"]
    table = config.read_hourly(key, names, non_negative=names).set_axis(["hour", "mean", "deviation"], axis=1)
    distributions = []
    for line, row in table.iterrows():
        try:
            distributions.append(from_moments(row["mean"], row["deviation"]))
        except InputError as error:
            raise InputError(f"{getattr(config, key)}, row {line}: {error}") from None
    return table.assign(distribution=distributions).set_index("hour")
