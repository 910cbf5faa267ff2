"""The price-robust commitment (29), and the strategies of section 5.2.3 as restrictions of it."""

import pandas as pd
import pyomo.environ as pyo

from repro.devices.generator import add_generator
from repro.devices.grid import add_grid
from repro.devices.plant import PlantModel
from repro.devices.schedule import Schedule
from repro.devices.specs import ELECTRICITY, HEAT, Carrier, Generator, Grid, Plant
from repro.methods.robust.budget import worst_case
from repro.methods.robust.counterpart import protect
from repro.studies.kl_chp.config import Config
from repro.studies.kl_chp.uncertainty import robust_supply

ALWAYS_ON = {"DS0": 0, "DS4": 4, "DS8": 8}
STRATEGIES = ("ROS", "FCS", *ALWAYS_ON)


def hourly_inputs(config: Config) -> pd.DataFrame:
    """Return each hour's two thresholds, its solar output, the low end of its price and the width of its price band."""
    prices = config.read_prices()
    return robust_supply(config).assign(
        solar_mwh=config.read_solar(), low_price=prices["low"], price_band=prices["high"] - prices["low"]
    )


def describe_plant(config: Config, day: pd.DataFrame, *, solar: bool = True) -> Plant:
    """Return the plant that must deliver the thresholds of `day`, a table of `hourly_inputs`, at its low prices.

    Solar output is a negative demand (section 2.3), and is taken as certain: it shifts the threshold.
    """
    chp = config.chp
    electric = day["electric_threshold_mwh"] - (day["solar_mwh"] if solar else 0)
    return Plant(
        hours=tuple(day.index),
        carriers={
            ELECTRICITY: Carrier(demand=tuple(electric), unit="MW", energy_unit="MWh", spill=True),
            HEAT: Carrier(demand=tuple(day["heat_threshold_mmbtu"]), unit="mmBTU/h", energy_unit="mmBTU", spill=True),
        },
        devices={
            "chp": Generator(
                units=chp.units,
                units_on_at_start=chp.units_on_at_start,
                capacity=chp.capacity_mw,
                min_output=chp.min_output_mw,
                marginal_cost=chp.cost_usd_per_mwh,
                no_load_cost=chp.no_load_usd_per_hour,
                start_up_cost=chp.start_up_usd,
                heat_ratio=chp.heat_mmbtu_per_mwh,
            ),
            "boiler": Generator(carrier=HEAT, capacity=None, marginal_cost=config.gas_usd_per_mmbtu),
            "grid": Grid(buy_price=tuple(day["low_price"])),
        },
    )


def build_model(plant: Plant) -> PlantModel:
    """Return (6) with (27) and (28), in dollars."""
    model = PlantModel(plant)
    add_generator(model, "chp")  # (2), and the start-ups of (6)
    add_generator(model, "boiler")  # U
    add_grid(model, "grid")  # V
    model.add_balances()  # (27), (28)
    return model


def with_chp(config: Config, **changes: object) -> Config:
    """Return `config` with another fleet. No more units can be on at the start than there are."""
    chp = config.chp.model_copy(update=changes)
    chp = chp.model_copy(update={"units_on_at_start": min(chp.units_on_at_start, chp.units)})
    return config.model_copy(update={"chp": chp})


def with_always_on(config: Config, units: int) -> Config:
    """Return `config` with the fleet of a deterministic strategy, as `always_on` reads it."""
    changes: dict[str, float] = {"units": units}
    if units and config.always_on.free_start:
        changes["units_on_at_start"] = units
    if units and config.always_on.full_output:
        changes["min_output_mw"] = config.chp.capacity_mw
    return with_chp(config, **changes)


def solve_strategy(
    config: Config, day: pd.DataFrame, budget: float, strategy: str = "ROS", *, solar: bool = True
) -> Schedule:
    """Solve (29) for a table of `hourly_inputs`, with high prices in at most `budget` hours, and audit the schedule.

    The robust optimal strategy, ROS, has no further constraint. The fixed choice strategy, FCS, fixes each unit at one
    output all day. The deterministic strategy DSk has a fleet of k units that are on all day.
    """
    if strategy in ALWAYS_ON:
        config = with_always_on(config, ALWAYS_ON[strategy])
    model = build_model(describe_plant(config, day, solar=solar))
    fleet = model.block.device["chp"]
    commitment = getattr(fleet, "on", {})  # a fleet with no minimum output or commitment cost has no `on`
    if strategy == "FCS":
        fleet.one_level = pyo.ConstraintList()
        for series in (fleet.output, commitment):
            for t in list(series)[1:]:
                fleet.one_level.add(series[t] == series[0])
    elif strategy in ALWAYS_ON:
        for on in commitment.values():
            on.setlb(ALWAYS_ON[strategy])
    elif strategy != "ROS":
        raise ValueError(f"there is no strategy {strategy}")

    band, bought = day["price_band"].to_numpy(), model.block.device["grid"].buy
    protect(model.block.cost, [band[t] * bought[t] for t in model.steps], budget)

    def price_risk(hourly: pd.DataFrame) -> dict[str, float]:
        return {"price_risk": worst_case(band * hourly["grid.buy"], budget)}

    return model.solve(config.solver, extra_costs=price_risk)
