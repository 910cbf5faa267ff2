"""Seeded plants with the limits of real ones: against oemof.solph, and against themselves with one option more."""

import logging
import math
import os
import warnings

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from oemof import solph
from oemof.solph import Flow, NonConvex
from oemof.solph.components import Converter, GenericStorage, Sink, Source
from small_sites import battery, generator, grid, oemof_optimum, panels, write_site

import repro
from repro.inputs.config import with_overrides
from repro.site.config.method_settings import METHODS

STEPS, SEEDS = 8, int(os.environ.get("REPRO_PLANT_SEEDS", "24"))


def random_plant(seed):
    rng = np.random.default_rng(seed)
    minutes = int(rng.choice([15, 30, 60]))
    hours, maybe = minutes / 60, lambda value: value * bool(rng.random() < 0.6)
    ranges = {"load": (15, 70), "warmth": (0, 60), "sun": (0, 50), "price": (-0.08, 0.4), "gas_price": (0.05, 0.25)}
    ranges |= {"feed_price": (-0.05, 0.2), "cop_number": (1.5, 4.5), "keep_number": (0.8, 1)}
    table = pd.DataFrame({name: rng.uniform(*ends, STEPS) for name, ends in ranges.items()})
    table["up_number"] = [1, 1, 1, 1, *rng.choice([1, 1, 0.6, 0.2, 0], STEPS - 4)]
    table.index = pd.date_range("2024-01-01", periods=STEPS, freq=f"{minutes}min")
    units = int(rng.integers(1, 4))
    chp = generator(30, "gas_price", units=units, min_output=rng.uniform(3, 14), heat_ratio=1.3, available="up_number")
    chp |= {"start_up_cost": maybe(1.5 * hours), "shut_down_cost": maybe(0.3 * hours), "no_load_cost": maybe(0.5)}
    chp |= {key: maybe(hours * rng.uniform(1, 4)) for key in ("min_up_hours", "min_down_hours")}
    chp |= {"units_on_at_start": int(rng.integers(units + 1)), "hours_in_state_at_start": hours * rng.uniform(0, 3)}
    if maybe(1):
        chp["ramp_kw_per_hour"] = rng.uniform(6, 16) / hours
        chp["output_at_start"] = rng.uniform(14, 20) if chp["units_on_at_start"] and maybe(1) else None
    store = battery(40 * hours, max_rate=15, initial_level=20 * hours, min_level=maybe(5 * hours))
    store |= {"charge_efficiency": "keep_number", "discharge_efficiency": 0.9, "wear_cost": maybe(0.03)}
    store |= {"final_level": ["free", None, 30 * hours][rng.integers(3)], "exclusive": bool(maybe(1))}
    tie = grid(max_buy=120, max_sell=maybe(40), sell_price="feed_price", fee=maybe(0.04), peak_so_far=maybe(25))
    devices = {
        "chp": chp,
        "battery": store,
        "pump": {"type": "converter", "source": "electricity", "carrier": "heat", "efficiency": "cop_number"}
        | {"capacity": 25},
        "boiler": generator(70, 0.09, carrier="heat"),
        "panels": panels(curtailable=bool(rng.random() < 0.7)),
        "grid": tie | {"demand_charge": maybe(0.3 * hours), "market": ["retail", "day_ahead"][rng.integers(2)]},
    }
    demands = {
        "electricity": {"series": "load", "lost_load_cost": 20},
        "heat": {"series": "warmth", "lost_load_cost": 9},
    }
    return table, {"step_minutes": minutes, "demands": demands, "devices": devices, "solver": {"gap": 1e-7}}


def oemof_cost(table, settings):
    """Return the optimum with a component for each unit, or None if it needs a surplus of power or a store's shortfall.

    oemof's ramps of a switched flow are not linear, so those constraints are ours, in another form than in the model.
    """
    hours, devices = settings["step_minutes"] / 60, settings["devices"]
    chp, store, tie, series = devices["chp"], devices["battery"], devices["grid"], table.to_dict("list")
    times = pd.date_range(table.index[0], periods=STEPS + 1, freq=f"{settings['step_minutes']}min")
    system = solph.EnergySystem(timeindex=times, infer_last_interval=False)
    power, heat, gas, line = buses = [solph.Bus(label=name) for name in ("power", "heat", "gas", "line")]

    def minimum_times(key, holds_at_start):
        steps = np.minimum(math.ceil(chp[key] / hours), np.arange(STEPS, 0, -1))
        if holds_at_start:
            steps[0] = max(0, math.ceil((chp[key] - chp["hours_in_state_at_start"]) / hours))
        return steps.tolist()

    units = []
    for number in range(chp["units"]):
        on = number < chp["units_on_at_start"]
        costs = {"startup_costs": chp["start_up_cost"], "shutdown_costs": chp["shut_down_cost"]}
        limits = {
            "minimum_uptime": minimum_times("min_up_hours", on),
            "minimum_downtime": minimum_times("min_down_hours", not on),
        }
        switched = NonConvex(initial_status=int(on), activity_costs=chp["no_load_cost"] * hours, **costs, **limits)
        shares = {"minimum": chp["min_output"] / 30, "maximum": series["up_number"]}
        output = Flow(nominal_capacity=30, variable_costs=series["gas_price"], nonconvex=switched, **shares)
        outputs = {power: output, heat: Flow()}
        units.append(Converter(f"chp{number}", inputs={gas: Flow()}, outputs=outputs, conversion_factors={heat: 1.3}))
    final = {"free": store["min_level"], None: store["initial_level"]}.get(store["final_level"], store["final_level"])
    cell = GenericStorage(
        "battery",
        inputs={power: Flow(nominal_capacity=15, nonconvex=NonConvex())},
        outputs={power: Flow(nominal_capacity=15, nonconvex=NonConvex(), variable_costs=store["wear_cost"])},
        nominal_capacity=store["capacity"],
        initial_storage_level=store["initial_level"] / store["capacity"],
        min_storage_level=np.append(np.full(STEPS, store["min_level"]), final) / store["capacity"],
        inflow_conversion_factor=series["keep_number"],
        outflow_conversion_factor=0.9,
        balanced=False,
    )
    peak = solph.Investment(ep_costs=tie["demand_charge"], existing=tie["peak_so_far"])
    bought = Flow(nominal_capacity=120, nonconvex=NonConvex(), variable_costs=table["price"].to_numpy() + tie["fee"])
    sold = Flow(nominal_capacity=tie["max_sell"], nonconvex=NonConvex(), variable_costs=-table["feed_price"].to_numpy())
    meter, export = (
        Converter("meter", inputs={line: Flow()}, outputs={power: bought}),
        Sink("export", inputs={power: sold}),
    )
    sun = {"maximum" if devices["panels"]["curtailable"] else "fix": series["sun"]}
    pumped = {"outputs": {heat: Flow(nominal_capacity=25)}, "conversion_factors": {heat: series["cop_number"]}}
    system.add(
        *(*buses, *units, cell, meter, export),
        Source("utility", outputs={line: Flow(nominal_capacity=peak)}),
        Source("fuel", outputs={gas: Flow()}),
        Source("panels", outputs={power: Flow(nominal_capacity=1, **sun)}),
        Source("boiler", outputs={heat: Flow(nominal_capacity=70, variable_costs=0.09)}),
        Converter("pump", inputs={power: Flow()}, **pumped),
        Sink("load", inputs={power: Flow(nominal_capacity=1, fix=series["load"])}),
        Sink("warmth", inputs={heat: Flow(nominal_capacity=1, fix=series["warmth"])}),
        Sink("cooler", inputs={heat: Flow()}),
    )
    model = solph.Model(system)
    pairs = {"meter": [(meter, power), (power, export)], "modes": [(cell, power), (power, cell)]}
    for name in ["meter", *["modes"] * store["exclusive"]]:
        solph.constraints.limit_active_flow_count(model, name, pairs[name], upper_limit=1)
    model.ramps = pyo.ConstraintList()
    for number, unit in enumerate(units if "ramp_kw_per_hour" in chp else []):
        ramp, was_on = chp["ramp_kw_per_hour"] * hours, int(number < chp["units_on_at_start"])
        rates = [chp["output_at_start"] if was_on else 0, *(model.flow[unit, power, t] for t in range(STEPS))]
        on = [was_on, *(model.NonConvexFlowBlock.status[unit, power, t] for t in range(STEPS))]
        for t in range(rates[0] is None, STEPS):
            limit = ramp + max(0, chp["min_output"] - ramp) * (2 - on[t] - on[t + 1])
            model.ramps.add(rates[t + 1] - rates[t] <= limit)
            model.ramps.add(rates[t] - rates[t + 1] <= limit)
    return oemof_optimum(model)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_plant_costs_what_it_does_in_oemof(tmp_path, seed, caplog):
    table, settings = random_plant(seed)
    tables = repro.schedule(write_site(tmp_path, table, **settings), METHODS[seed % len(METHODS)])
    with warnings.catch_warnings(action="ignore"), caplog.at_level(logging.ERROR, "pyomo.core"):
        expected = oemof_cost(table, settings)
    impossible = set(tables["warnings"]["kind"]) & {"surplus", "final_level", "min_level", "lost_load"}
    assert bool(impossible) == (expected is None)
    if expected is not None:
        assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(expected, rel=1e-5, abs=1e-5)


OPTIONS = [
    {"devices.grid.max_sell": 90},
    {"devices.other": grid(0.12, sell_price=0.14, max_buy=10)},
    {"devices.spare": generator(20, 0.15, min_output=5, min_up_hours=1)},
    {"devices.tank": {"type": "storage", "carrier": "heat", "capacity": 20, "standing_loss": 0.05}},
    {"devices.shift": {"type": "demand_response", "max_increase": 0.2, "max_decrease": 0.2}},
    {"devices.battery": {"final_level": "free", "exclusive": False}},
    {"devices.chp": {"min_up_hours": 0, "min_down_hours": 0, "ramp_kw_per_hour": None}},
    {"devices.chp.quick_start": True, "devices.panels.curtailable": True},
    {"demands.electricity.spill": True},
]


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_an_added_option_never_raises_the_cost(tmp_path, seed):
    table, settings = random_plant(1000 + seed)

    def cost(changes):
        path = write_site(tmp_path, table, **with_overrides(settings, changes))
        return repro.schedule(path, "deterministic")["summary"].at[0, "cost_at_forecast"]

    base, costs = cost({}), [cost(option) for option in OPTIONS]
    assert max(costs) <= base + 1e-5 * max(1, abs(base))
    assert min(costs) < base - 1e-3
