"""Seeded plants with further carriers and with limits, over the turn of a month: against oemof.solph."""

import logging
import os
import warnings

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from oemof import solph
from oemof.solph import Flow, NonConvex
from oemof.solph.components import Converter, GenericStorage, Sink, Source
from small_sites import battery, converter, generator, grid, in_python, oemof_optimum, panels

import repro
from repro.site.config.method_settings import METHODS

SEEDS = int(os.environ.get("REPRO_PLANT_SEEDS", "24"))


def random_plant(seed):
    """The horizon has three hours of January and three of February."""
    rng = np.random.default_rng(seed)
    minutes = int(rng.choice([30, 60]))
    steps, maybe = 360 // minutes, lambda value: value if rng.random() < 0.7 else None
    ranges = {"load": (-20, 60), "warmth": (0, 50), "steam": (0, 20), "sun": (0, 40), "price": (-0.05, 0.4)}
    ranges |= {"cap": (45, 120), "rate": (5, 25), "low": (5, 18), "shared": (12, 40), "kwh": (0, 4)}
    table = pd.DataFrame({name: rng.uniform(*ends, steps) for name, ends in ranges.items()})
    table["run_number"], table["here_number"] = np.arange(steps) == rng.integers(steps), rng.random(steps) < 0.8
    table.index = pd.date_range("2025-01-31 21:00", periods=steps, freq=f"{minutes}min")
    chp = generator(40, rng.uniform(0.1, 0.3), heat_ratio=1.2, min_output="low", must_run="run_number")
    store = battery(30, carrier="dc", initial_level=10, min_level="kwh", available="here_number", charge_efficiency=0.9)
    tie = grid(max_buy="cap", max_sell=70, sell_price=rng.uniform(0, 0.3), sell_from=maybe(["chp", "inverter"]))
    devices = {
        "chp": chp | {"max_starts_per_day": maybe(1), "max_kwh_per_day": maybe(rng.uniform(20, 80))},
        "boiler": generator(99, 0.09, carrier="steam"),
        "exchanger": converter("steam", "heat", 0.95, 99),
        "pump": converter("electricity", "heat", 3, 45, min_output=rng.uniform(5, 25)),
        "panels": panels(carrier="dc", marginal_cost=rng.uniform(-0.1, 0.1)),
        "battery": store | {"max_charge_rate": "rate", "max_discharge_rate": 18},
        "inverter": converter("dc", "electricity", 1, 30),
        "charger": converter("electricity", "dc", 1, 30),
        "grid": tie | {"demand_charge": 0.1, "billing_period": maybe("month"), "peak_so_far": rng.uniform(0, 30)},
    }
    devices["grid"]["market"] = ["retail", "day_ahead"][seed % 2]
    limits = {"cable": {"sum": {"pump.input": 2, "charger.input": 1}, "max": "shared"}}
    demands = {"electricity": {"lost_load_cost": 20}, "heat": {"lost_load_cost": 20, "spill_from": maybe(["chp"])}}
    demands["steam"] = {"series": "steam", "lost_load_cost": 20}
    keys = {"step_minutes": minutes, "horizon_hours": 6, "limits": limits, "series": {"load": {"negative": "keep"}}}
    return table.astype(float), in_python(table, devices, demands, **keys)


def oemof_cost(table, site):
    """Return the optimum, or None if it needs lost load or a forbidden surplus.

    Where we have a limit, this has buses: the CHP's heat has one with the cooler, and what may be sold has another.
    """
    devices, series, steps, hours = site["devices"], table.to_dict("list"), len(table), site["step_minutes"] / 60
    chp, tie = devices["chp"], devices["grid"]
    times = pd.date_range(table.index[0], periods=steps + 1, freq=f"{site['step_minutes']}min")
    system = solph.EnergySystem(timeindex=times, infer_last_interval=False)
    names = ("power", "own", "dc", "heat", "circuit", "steam", "gas", "line")
    power, own, dc, heat, circuit, steam, gas, line = buses = [solph.Bus(label=name) for name in names]

    def link(name, source, target, factor=1, **keys):
        return Converter(
            name, inputs={source: Flow()}, outputs={target: Flow(**keys)}, conversion_factors={target: factor}
        )

    def fixed(values):
        return Flow(nominal_capacity=1, fix=np.clip(values, 0, None).tolist())

    def rate(values):
        return Flow(nominal_capacity=1, maximum=(table["here_number"] * values).tolist(), nonconvex=NonConvex())

    output = Flow(
        nominal_capacity=40,
        minimum=(table["low"] / 40).tolist(),
        variable_costs=chp["marginal_cost"],
        nonconvex=NonConvex(initial_status=0),
    )
    unit = Converter(
        "chp", inputs={gas: Flow()}, outputs={own: output, circuit: Flow()}, conversion_factors={circuit: 1.2}
    )
    cell = GenericStorage(
        "battery",
        inputs={dc: rate(table["rate"])},
        outputs={dc: rate(18)},
        nominal_capacity=30,
        initial_storage_level=1 / 3,
        min_storage_level=np.r_[0, series["kwh"][:-1], 10] / 30,
        inflow_conversion_factor=0.9,
        balanced=False,
    )
    pump = link(
        "pump", power, heat, 3, nominal_capacity=45, minimum=devices["pump"]["min_output"] / 45, nonconvex=NonConvex()
    )
    charger = link("charger", power, dc, nominal_capacity=30)
    meter = link(
        "meter",
        line,
        power,
        nominal_capacity=1,
        maximum=series["cap"],
        variable_costs=series["price"],
        nonconvex=NonConvex(),
    )
    seller = own if tie["sell_from"] else power
    export = Sink(
        "export", inputs={seller: Flow(nominal_capacity=70, variable_costs=-tie["sell_price"], nonconvex=NonConvex())}
    )
    in_february = (table.index.month == 2) * bool(tie["billing_period"])
    for month, paid_for in enumerate([tie["peak_so_far"], 0]):
        peak = solph.Investment(ep_costs=tie["demand_charge"], existing=paid_for)
        bought = Flow(nominal_capacity=peak, maximum=(1.0 * (in_february == month)).tolist())
        system.add(Source(f"utility {month}", outputs={line: bought}))
    sun = Flow(nominal_capacity=1, maximum=series["sun"], variable_costs=devices["panels"]["marginal_cost"])
    system.add(
        *(*buses, unit, cell, pump, charger, meter, export),
        *(link("inverter", dc, own, nominal_capacity=30), link("use", own, power), link("recover", circuit, heat)),
        link("exchanger", steam, heat, 0.95),
        Source("fuel", outputs={gas: Flow()}),
        Source("boiler", outputs={steam: Flow(nominal_capacity=99, variable_costs=0.09)}),
        Source("panels", outputs={dc: sun}),
        Source("behind the meter", outputs={power: fixed(-table["load"])}),
        *(
            Sink(f"{name} load", inputs={bus: fixed(table[name])})
            for name, bus in [("load", power), ("warmth", heat), ("steam", steam)]
        ),
        Sink("cooler", inputs={circuit if site["demands"]["heat"]["spill_from"] else heat: Flow()}),
    )
    model = solph.Model(system)
    for name, pair in {"meter": [(meter, power), (seller, export)], "modes": [(cell, dc), (dc, cell)]}.items():
        solph.constraints.limit_active_flow_count(model, name, pair, upper_limit=1)
    on = [0, *(model.NonConvexFlowBlock.status[unit, own, t] for t in range(steps))]
    model.started, model.rules = pyo.Var(range(steps), bounds=(0, 1)), pyo.ConstraintList()
    for t in range(steps):
        model.rules.add(on[t + 1] >= series["run_number"][t])
        model.rules.add(model.started[t] >= on[t + 1] - on[t])
        model.rules.add(2 * model.flow[power, pump, t] + model.flow[power, charger, t] <= series["shared"][t])
    for day in np.split(np.arange(steps), 2):
        model.rules.add(sum(model.started[t] for t in day) <= (chp["max_starts_per_day"] or steps))
        model.rules.add(hours * sum(model.flow[unit, own, t] for t in day) <= (chp["max_kwh_per_day"] or 999))
    return oemof_optimum(model)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_plant_costs_what_it_does_in_oemof(seed, caplog):
    table, site = random_plant(seed)
    tables = repro.schedule(site, METHODS[seed % len(METHODS)])
    with warnings.catch_warnings(action="ignore"), caplog.at_level(logging.ERROR, "pyomo.core"):
        expected = oemof_cost(table, site)
    assert tables["warnings"].empty == (expected is not None)
    if expected is not None:
        assert tables["summary"].at[0, "cost_at_forecast"] == pytest.approx(expected, rel=1e-5, abs=1e-5)
