"""The paper's plant and cases, in plain numbers."""

import numpy as np
from numpy.typing import NDArray

from repro.devices.specs import (
    COOLING,
    ELECTRICITY,
    HEAT,
    Carrier,
    Converter,
    Generator,
    Grid,
    Plant,
    Renewable,
    Storage,
)
from repro.studies.robust_trigen.config import Config, CoolingUnit, Store

CASES = {
    "nominal": (),
    "electric": (ELECTRICITY,),
    "heat": (HEAT,),
    "cooling": (COOLING,),
    "all": (ELECTRICITY, HEAT, COOLING),
}
"""The carriers whose demand is uncertain in the nominal case and in the paper's Cases 1 to 4."""
CASE_LABELS = {
    "nominal": "the nominal case",
    "electric": "Case 1",
    "heat": "Case 2",
    "cooling": "Case 3",
    "all": "Case 4",
}
STORES = ("battery", "heat_store")


def describe_plant(config: Config) -> Plant:
    """Return the plant at nominal demand. Only heat may be wasted: (3) is an inequality, (2) and (4) are not."""
    profile = config.read_profile()

    def cooler(unit: CoolingUnit, source: str) -> Converter:
        capacity = unit.capacity_kw
        if config.cooling_limits_on == "input":
            capacity *= unit.efficiency
        return Converter(
            source=source,
            carrier=COOLING,
            efficiency=unit.efficiency,
            capacity=capacity,
            marginal_cost=unit.cost_won_per_kwh,
        )

    def storage(store: Store, carrier: str, standing: bool) -> Storage:
        each_way = 1.0 if standing else store.efficiency
        return Storage(
            carrier=carrier,
            capacity=store.capacity_kwh,
            min_level=store.min_kwh,
            initial_level=store.initial_kwh,
            charge_efficiency=each_way,
            discharge_efficiency=each_way,
            standing_loss=1 - store.efficiency if standing else 0.0,
        )

    chp, boiler = config.chp, config.boiler
    return Plant(
        hours=tuple(profile["hour"]),
        carriers={
            ELECTRICITY: Carrier(demand=tuple(profile["electric_kw"])),
            HEAT: Carrier(demand=tuple(profile["heat_kw"]), spill=True),
            COOLING: Carrier(demand=tuple(profile["cooling_kw"])),
        },
        devices={
            "chp": Generator(capacity=chp.capacity_kw, marginal_cost=chp.cost_won_per_kwh, heat_ratio=chp.heat_ratio),
            "boiler": Generator(carrier=HEAT, capacity=boiler.capacity_kw, marginal_cost=boiler.cost_won_per_kwh),
            "chiller": cooler(config.chiller, HEAT),
            "heat_pump": cooler(config.heat_pump, ELECTRICITY),
            "battery": storage(config.battery, ELECTRICITY, standing=False),
            "heat_store": storage(config.heat_store, HEAT, config.heat_store.efficiency_applies_to == "standing"),
            "grid": Grid(buy_price=tuple(profile["buy_price"]), sell_price=tuple(profile["sell_price"])),
            "renewable": Renewable(output=tuple(profile["renewable_kw"])),
        },
    )


def max_deviations(config: Config, plant: Plant) -> dict[str, NDArray[np.float64]]:
    """Return the half-width of the box in kW, for each carrier and hour."""
    shares = {ELECTRICITY: config.deviation.electric, HEAT: config.deviation.heat, COOLING: config.deviation.cooling}
    return {name: share * np.array(plant.carriers[name].demand) for name, share in shares.items()}


def deviated(config: Config, plant: Plant, scaled: dict[str, float] | dict[str, NDArray[np.float64]]) -> Plant:
    """Return `plant` with each named demand moved by its scaled deviation: a share of the maximum, from -1 to 1."""
    maximum = max_deviations(config, plant)
    return plant.with_demand(
        {name: (share * maximum[name] + plant.carriers[name].demand).tolist() for name, share in scaled.items()}
    )
