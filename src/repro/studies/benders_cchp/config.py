"""The keys of config/benders_cchp.yaml, which gives their units and origins, and the files that it names."""

from pathlib import Path
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from repro.errors import InputError
from repro.inputs.config import changed
from repro.pipeline.study import StandInConfig
from repro.schema import (
    Count,
    Efficiency,
    Loss,
    NonNegative,
    Positive,
    PositiveCount,
    Risk,
    Share,
    Strict,
    Sweep,
    check_order,
)
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions

SEASONS = ("summer", "winter")
TARIFFS = ("basic", "ez3", "time_of_use")
STORES = ("battery", "heat_store")
SAVING_SPANS = {"grid": (0, 30), "generator": (10, 30)}
"""The capacities in kW between which section 2.5.2 quotes a saving."""
PAPER_SAVINGS = {
    ("grid", "summer"): 0.01,
    ("grid", "winter"): 0.038,
    ("generator", "summer"): 0.0114,
    ("generator", "winter"): 0.019,
}
LEVEL_SPANS = {
    **{("battery", season): (16, 18) for season in SEASONS},
    **{("heat_store", "summer"): (50, 60), ("heat_store", "winter"): (40, 60)},
    **{("generator", season): (30, 50) for season in SEASONS},
}
"""The capacities between which, by that section, the cost does not vary."""
LOADS = ("electric", "cooling", "heat")
PAPER_VARIANTS = ("pareto", "multicut", "all_cuts")
HOURLY_VARIANTS = {"hourly_multicut": "multicut", "hourly_all_cuts": "all_cuts"}
"""The names in the race of the variants with (2.176) as printed."""
Method = Literal["extensive", "classic", "pareto", "multicut", "all_cuts", "accelerated"]
Exponent = Annotated[Positive, Field(le=20)]
Periods = Annotated[PositiveCount, Field(le=8784)]
Buildings = Annotated[PositiveCount, Field(le=1000)]
Scenarios = Annotated[PositiveCount, Field(le=1_000_000)]


class Tariff(Strict):
    """A price, and another in the peak hours of Monday to Friday."""

    price: NonNegative
    peak_price: NonNegative
    peak_hours: tuple[Annotated[PositiveCount, Field(le=24)], ...]


class SeasonTariffs(Strict):
    """The three plans of section 2.5.2.3."""

    basic: Tariff
    ez3: Tariff
    time_of_use: Tariff


class Tariffs(Strict):
    """The plans of each season."""

    summer: SeasonTariffs
    winter: SeasonTariffs


class PowerUnit(Strict):
    """The power generation unit of (2.3) and (2.4)."""

    capacity_kw: NonNegative
    fuel_per_kwh: Positive
    idle_fuel_kw: NonNegative
    heat_recovery: Share
    start_up_usd: NonNegative


class ThermalLoad(Strict):
    """The cluster's cooling and heating together. Without a season's mean they are scaled as the electric load is."""

    summer_kw: NonNegative | None = None
    winter_kw: NonNegative | None = None
    summer_exponent: Exponent = 1.0
    winter_exponent: Exponent = 1.0


class Efficiencies(Strict):
    """Those of (2.12) to (2.14)."""

    boiler: Efficiency
    cooling: Positive
    heating: Efficiency


class Store(Strict):
    """(2.17) to (2.33), or (2.34) to (2.49)."""

    capacity_kwh: NonNegative
    min_kwh: NonNegative
    initial_kwh: NonNegative
    max_rate_kw: NonNegative
    min_rate_kw: NonNegative
    start_up_usd: NonNegative
    charge_efficiency: Efficiency
    discharge_efficiency: Efficiency

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_order(self, "min_rate_kw", "max_rate_kw")
        return check_order(self, "min_kwh", "initial_kwh", "capacity_kwh")


class Sweeps(Strict):
    """The experiments of section 2.5.2."""

    gap: Loss
    iteration_limit: PositiveCount
    winter_exponents: Sweep[Exponent] = (1.0, 2.0, 3.0, 4.0)
    curve_gap: Loss | None = None
    summer_exponent: Exponent | None = None
    winter_exponent: Exponent | None = None
    storage_grid_kw: NonNegative
    grid_kw: Sweep[NonNegative] = Field(min_length=2)
    battery_kwh: Sweep[NonNegative] = Field(min_length=2)
    heat_store_kwh: Sweep[NonNegative] = Field(min_length=2)
    generator_kw: Sweep[NonNegative] = Field(min_length=2)
    uncertainty: Sweep[Share] = Field(min_length=2)


class Instances(Strict):
    """The instances and limits of section 2.5.3."""

    buildings: Sweep[Buildings]
    scenarios: Sweep[Scenarios]
    periods: Sweep[Periods] = Field(min_length=2, max_length=2)
    time_limit: Positive
    iteration_limit: PositiveCount
    benchmark_time_limit: Positive
    benchmark_seasons: Sweep[Literal["summer", "winter"]] = ("summer", "winter")
    narrow_gap_seasons: Sweep[Literal["summer", "winter"]] | None = None
    narrow_gap_time_limit: Positive | None = None
    stall_iteration_limit: PositiveCount = 30
    stall_node_limit: PositiveCount = Field(50, le=2**31 - 1)


class HardSet(Strict):
    """The plant of the benchmarks, whose thermal loads are scaled as its electric load is."""

    cluster_peak_kw: Positive
    generator_kw: NonNegative
    min_rate_share: Share


class Day(Strict):
    """Small instances."""

    periods: Periods
    iteration_limit: PositiveCount
    saa_periods: Periods
    saa_time_limit: Positive
    sample_sizes: Sweep[Scenarios]


class Exact(Strict):
    """The sweeps on a day that repeats."""

    pairs: Scenarios = 2
    gap: Loss = 1e-6
    node_limit: PositiveCount = Field(5000, le=2**31 - 1)


class ColdStart(Strict):
    """Runs that begin with no plan, as in Table 2.2."""

    big_m_margin: Positive | None = 1.0
    iteration_limit: PositiveCount = 5
    node_limit: PositiveCount | None = 1
    """Branch-and-bound nodes for each master problem of Tables 2.4 and 2.5. Its bound stays valid."""


class Race(Strict):
    """The limits and the further instances of the race."""

    time_limit: Positive = 60.0
    patience: Positive = 3.0
    least_seconds: Positive = 10.0
    summer_periods: Sweep[Periods] = (24, 48)
    winter_periods: Sweep[Periods] = (16, 24)
    peaked_periods: Sweep[Periods] = (12, 24)
    hard_periods: Sweep[Periods] = (6, 8)
    settings_seeds: PositiveCount = 8
    core_weights: Sweep[Share] = (0.25, 0.75)
    big_m_margins: Sweep[Positive] = (1.0, 1.1, 1.2)
    control_nodes: Sweep[Annotated[Count, Field(ge=6, le=100)]] = (11, 12, 13)


class Saa(Strict):
    """Step 1 of section 2.4.2."""

    replications: Count = Field(ge=2)
    evaluation_scenarios: Scenarios = Field(ge=2)
    confidence: Risk


class Config(StandInConfig):
    """Every parameter of the study."""

    method: Method
    season: Literal["summer", "winter"]
    periods: Periods
    buildings: Buildings
    scenarios: Scenarios
    gap: Loss
    time_limit: Positive | None
    iteration_limit: PositiveCount
    summer_loads: Path
    winter_loads: Path
    building_types: Sweep[Annotated[str, Field(pattern="^[a-z0-9_]+$")]]
    cluster_peak_kw: Positive | None
    thermal_load: ThermalLoad = ThermalLoad()
    uncertainty: Share
    uncertain_loads: Literal["all", "electric"] = "all"
    lost_load_usd_per_kwh: NonNegative | None = None
    variant_lost_load_usd_per_kwh: NonNegative = 10.0
    fuel_usd_per_kwh: NonNegative
    sell_usd_per_kwh: NonNegative
    tariff: Literal["basic", "ez3", "time_of_use"]
    tariffs: Tariffs
    grid_kw: NonNegative
    generator: PowerUnit
    boiler_kw: NonNegative | None
    efficiencies: Efficiencies
    battery: Store
    heat_store: Store
    battery_charging: Literal["corrected", "printed"]
    heat_release: Literal["corrected", "printed"]
    starting_plan: Literal["always_on", "none"] = "always_on"
    multicut_by: Literal["scenario", "hour"] = "scenario"
    valid_inequalities: bool
    core_weight: Share
    sweeps: Sweeps
    instances: Instances
    cold_start: ColdStart | None = None
    race: Race = Race()
    exact: Exact = Exact()
    hard_set: HardSet | None = None
    day: Day
    saa: Saa
    scaling_scenarios: Sweep[Scenarios]

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("gap", "time_limit"):
            if getattr(self.solver, key) != getattr(DEFAULT_OPTIONS, key):
                raise ValueError(f"solver.{key} has no effect in this study: set {key}")
        return self

    def options(self, gap: float, time_limit: float | None = None) -> SolverOptions:
        """Return the solver's options with the limits of one experiment."""
        return self.solver.model_copy(update={"gap": gap, "time_limit": time_limit})

    def hard(self) -> Self:
        """Return the config of the hard set, if there is one."""
        if self.hard_set is None:
            return self
        sizes = {"cluster_peak_kw": self.hard_set.cluster_peak_kw, "generator.capacity_kw": self.hard_set.generator_kw}
        return changed(self, sizes | {"thermal_load": ThermalLoad()}).with_min_rates(self.hard_set.min_rate_share)

    def with_min_rates(self, share: float) -> Self:
        """Return the config whose stores have this share of their largest rate as their minimum."""
        return changed(self, {f"{name}.min_rate_kw": share * getattr(self, name).max_rate_kw for name in STORES})

    def read_loads(self, season: str) -> pd.DataFrame:
        """Return each building type's mean loads in kW for whole days, which repeat."""
        path = getattr(self, f"{season}_loads")
        names = [f"{kind}_{load}_kw" for kind in self.building_types for load in LOADS]
        table = self.read_hourly(f"{season}_loads", names, non_negative=names)
        if len(table) % 24:
            raise InputError(f"{path}: it has {len(table)} hours, and should have whole days")
        used = [f"{kind}_electric_kw" for kind in self.building_types[: self.buildings]]
        if self.cluster_peak_kw is not None and not table[used].to_numpy().any():
            raise InputError(f"{path}: there is no electric load to scale; set cluster_peak_kw to null")
        return table.set_index("hour")

    def check_files(self) -> None:
        """Read the loads of both seasons."""
        for season in SEASONS:
            self.read_loads(season)
