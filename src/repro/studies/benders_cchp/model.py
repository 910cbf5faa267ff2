"""One scenario of the model [CCHP], (2.1) to (2.51), with the buildings pooled or with flows to each building."""

from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from repro.devices.converter import add_converter
from repro.devices.generator import add_generator
from repro.devices.grid import add_grid
from repro.devices.plant import PlantModel
from repro.devices.routing import routing_block
from repro.devices.specs import COOLING, ELECTRICITY, HEAT, Carrier, Converter, Generator, Grid, Plant, Storage
from repro.devices.storage import add_storage
from repro.studies.benders_cchp.config import STORES, Config, Store
from repro.studies.benders_cchp.demand import prices

HEATING = "heating"
DEMANDS = (ELECTRICITY, COOLING, HEATING)
"""The loads of the buildings. Cooling and heating are made from `heat`, which the generator and the boiler supply."""


def describe_plant(config: Config, loads: NDArray[np.float64]) -> Plant:
    """Return the plant for one scenario's pooled loads. The fuel F = a E + b S of (2.3) is substituted out."""
    unit, fuel, efficiency = config.generator, config.fuel_usd_per_kwh, config.efficiencies
    demands = dict(zip(DEMANDS, loads.reshape(len(DEMANDS), -1).tolist(), strict=True))
    return Plant(
        hours=tuple(range(1, config.periods + 1)),
        carriers={
            **{
                name: Carrier(demand=demand, spill=name == ELECTRICITY, lost_load_cost=config.lost_load_usd_per_kwh)
                for name, demand in demands.items()
            },
            HEAT: Carrier(demand=(0,) * config.periods, spill=True),
        },
        devices={
            "generator": Generator(
                capacity=unit.capacity_kw,
                marginal_cost=fuel * unit.fuel_per_kwh,
                no_load_cost=fuel * unit.idle_fuel_kw,
                heat_ratio=unit.heat_recovery * unit.fuel_per_kwh,
                no_load_heat=unit.heat_recovery * unit.idle_fuel_kw,
                start_up_cost=unit.start_up_usd,
            ),
            "boiler": Generator(carrier=HEAT, capacity=config.boiler_kw, marginal_cost=fuel / efficiency.boiler),
            "chiller": Converter(source=HEAT, carrier=COOLING, efficiency=efficiency.cooling, capacity=None),
            "heater": Converter(source=HEAT, carrier=HEATING, efficiency=efficiency.heating, capacity=None),
            "battery": _storage(ELECTRICITY, config.battery),
            "heat_store": _storage(HEAT, config.heat_store),
            "grid": Grid(
                buy_price=tuple(prices(config)),
                sell_price=(config.sell_usd_per_kwh,) * config.periods,
                max_buy=config.grid_kw,
            ),
        },
    )


def build_pooled(config: Config, loads: NDArray[np.float64]) -> PlantModel:
    """Return the model with one balance for each carrier, whose `demand` is uncertain.

    Nothing limits the flow to one building, so any supply that meets the total can be shared out. Only the sale
    must still be traced: it comes from the generator alone.
    """
    model = PlantModel(describe_plant(config, loads))
    generator = add_generator(model, "generator")  # (2.3), (2.4), (2.6) to (2.11)
    boiler = add_generator(model, "boiler")
    add_converter(model, "chiller")  # (2.13)
    add_converter(model, "heater")  # (2.14)
    store = add_storage(model, "heat_store")  # (2.17) to (2.32)
    battery = add_storage(model, "battery")  # (2.34) to (2.49)
    grid = add_grid(model, "grid")  # (2.2)
    model.add_balances(uncertain=DEMANDS)  # (2.1), (2.5), (2.12), (2.15), (2.16)

    def from_generator(_: pyo.Block, t: int) -> Any:
        charged = battery.charge[t] if config.battery_charging == "printed" else 0  # (2.41)
        return grid.sell[t] + charged <= generator.output[t]

    def same_hour(_: pyo.Block, t: int) -> Any:  # (2.33): heat that is sent but not stored counts as surplus
        released = store.discharge[t] / config.heat_store.discharge_efficiency
        return released <= store.charge[t] + model.block.surplus[HEAT, t]

    def made_that_hour(_: pyo.Block, t: int) -> Any:
        made = boiler.output[t] + (generator.heat[t] if hasattr(generator, "heat") else 0)
        return store.charge[t] + model.block.surplus[HEAT, t] <= made

    model.block.from_generator = pyo.Constraint(model.steps, rule=from_generator)
    if config.heat_release == "printed":
        model.block.same_hour = pyo.Constraint(model.steps, rule=same_hour)
        model.block.made_that_hour = pyo.Constraint(model.steps, rule=made_that_hour)
    return model


def add_buildings(model: PlantModel, count: int) -> list[Any]:
    """Replace the three pooled balances by the paper's flows to each building. Return the buildings' loads."""
    block, device, names = model.block, model.block.device, [f"building {i + 1}" for i in range(count)]
    block.building_load = pyo.Var(DEMANDS, names, model.steps)
    unsold = [device["generator"].output[t] - device["grid"].sell[t] for t in model.steps]
    sources = {
        ELECTRICITY: {"generator": unsold, "grid": device["grid"].buy, "battery": device["battery"].discharge},
        COOLING: {"chiller": device["chiller"].output},
        HEATING: {"heater": device["heater"].output},
    }
    block.lost_at_most.deactivate()

    def allowed(source: str, sink: str) -> bool:
        return sink in names or source not in (sink, "lost")

    for carrier in DEMANDS:
        block.balance[carrier, :].deactivate()
        if (carrier, 0) in block.lost_load:
            sources[carrier]["lost"] = [block.lost_load[carrier, t] for t in model.steps]
        sinks = {name: [block.building_load[carrier, name, t] for t in model.steps] for name in names}
        if carrier == ELECTRICITY:
            sinks["battery"] = device["battery"].charge
        flows = routing_block(model.steps, sources[carrier], sinks, allowed, names)
        block.add_component(f"{carrier}_flows", flows)  # (2.5), (2.13) to (2.16), (2.41), (2.42)
    return list(block.building_load.values())


def add_valid_inequalities(model: PlantModel) -> None:
    """Add (2.144) to (2.148).

    The first three say that no device has stopped more often than it started. Summing (2.8) shows that this means
    S >= 0. The storage units have no variables for stopping, so (2.145) and (2.146) are left implied. The last two
    forbid a discharge before any charge, and are added only for a storage unit that starts at its minimum level.
    """
    inequalities = model.block.valid_inequalities = pyo.ConstraintList()
    generator = model.block.device["generator"]
    for t in model.steps:
        if "generator" in model.switched:
            inequalities.add(sum(generator.starts[k] - generator.stops[k] for k in range(t + 1)) >= 0)
        for name in STORES:
            store, spec = model.block.device[name], model.plant.devices[name]
            if isinstance(spec, Storage) and spec.initial_level == spec.min_level:
                inequalities.add(sum(store.charging[k] for k in range(t)) >= store.discharging[t])


def shortfall_when_off(model: PlantModel, loads: NDArray[np.float64], config: Config) -> list[Any]:
    """Return expressions that are never negative at these loads: while the generator is off, other devices supply.

    The LP relaxation commits just the fraction of the generator that it needs, and pays only that fraction of the
    idle fuel. These valid inequalities cut off most such solutions. They multiply a load by a decision, so they are
    valid for one scenario only.
    """
    block, device, efficiency = model.block, model.block.device, config.efficiencies
    demands = dict(zip(DEMANDS, loads.reshape(len(DEMANDS), -1, config.periods).sum(axis=1).tolist(), strict=True))
    heat_for = {COOLING: 1 / efficiency.cooling, HEATING: 1 / efficiency.heating}

    def lacking(carrier: str, t: int, on: Any) -> Any:
        lost = 0 if config.lost_load_usd_per_kwh is None else block.lost_load[carrier, t]
        return demands[carrier][t] * (1 - on) - lost

    backups = [
        (device["grid"].buy, device["battery"].discharge, {ELECTRICITY: 1.0}),
        (device["boiler"].output, device["heat_store"].discharge, heat_for),
    ]
    margins = []
    for t, on in getattr(device["generator"], "on", {}).items():
        for supply, discharge, factors in backups:
            needed = sum(factor * lacking(carrier, t, on) for carrier, factor in factors.items())
            margins.append(supply[t] + discharge[t] - needed)
    return margins


def _storage(carrier: str, store: Store) -> Storage:
    return Storage(
        carrier=carrier,
        capacity=store.capacity_kwh,
        min_level=store.min_kwh,
        initial_level=store.initial_kwh,
        charge_efficiency=store.charge_efficiency,
        discharge_efficiency=store.discharge_efficiency,
        max_rate=store.max_rate_kw,
        min_rate=store.min_rate_kw,
        start_up_cost=store.start_up_usd,
        exclusive=True,
        rates_inside=True,
    )
