"""Time `repro.simulate` against a rolling horizon in oemof.solph, on a made-up year."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import repro
from repro.inputs.seeds import random_stream
from repro.solver.instance import LEAN
from repro.studies.comparison.config import Config
from repro.studies.comparison.timing import Script, timed

GAP = 0.005 / 4
"""That of each window of `repro.simulate`, by default."""
PLANTS = {
    "flexible": {"min_output": 50, "marginal_cost": 0.19, "min_up_hours": 0},
    "stiff": {"min_output": 80, "marginal_cost": 0.22, "min_up_hours": 4},
}
"""The keys in which the CHP of 100 kW differs. The stiff one is near break-even more often, and so harder to plan."""
CHP = {"type": "generator", "capacity": 100, "heat_ratio": 1.4, "start_up_cost": 5, "no_load_cost": 1}
STORES: dict[str, dict[str, Any]] = {
    "tank": {"carrier": "heat", "capacity": 400, "max_rate": 100, "standing_loss": 0.005},
    "battery": {"carrier": "electricity", "capacity": 100, "max_rate": 50, "charge_efficiency": 0.9},
}
BOILER_COST, SELL_PRICE, GRID_KW, BOILER_KW = 0.07, 0.04, 300, 500
TIME_LIMIT = 3600


def year(config: Config) -> pd.DataFrame:
    """Return the cost, the time and the memory of each library on each plant. No time includes an import."""
    series, rows = _made_up(config.year.days, config.seed), []
    libraries: dict[str, Callable[..., Script]] = {
        "repro": _ours,
        "oemof.solph": partial(_oemof, {}),
        "oemof.solph, lean": partial(_oemof, LEAN),
    }
    for plant, keys in PLANTS.items():
        for library, script in libraries.items():
            imports = ("repro.site.simulating", "repro.site.report.hindsight_report") if library == "repro" else ()
            run = timed(partial(script, series, CHP | keys), 1, TIME_LIMIT, 0, imports)
            row = {"plant": plant, "library": library, "days": config.year.days, "cost": run.objective}
            rows.append(row | {"seconds": run.seconds, "peak_mib": run.peak_mib, "failure": run.failure})
    return pd.DataFrame(rows)


def _made_up(days: int, seed: int) -> pd.DataFrame:
    """Loads in kW and a price for a kWh, which is always above the feed-in tariff."""
    times = pd.date_range("2025-01-01", periods=24 * days, freq="h")
    hour, season = 2 * np.pi * times.hour / 24, np.cos(2 * np.pi * (times.day_of_year - 15) / 365)
    means = {
        "load": 100 - 40 * np.cos(hour - 0.5),
        "heat": (120 + 100 * season) * (1 + 0.3 * np.cos(hour - 1.8)),
        "price": 0.16 - 0.07 * np.cos(hour - 1.3),
    }
    noise = 1 + 0.1 * random_stream(seed, "year").standard_normal((len(times), len(means)))
    return pd.DataFrame(means, times) * noise.clip(min=0.5)


def _ours(series: pd.DataFrame, chp: dict[str, Any]) -> Script:
    grid = {"type": "grid", "market": "retail", "buy_price": "price", "sell_price": SELL_PRICE, "max_buy": GRID_KW}
    boiler = {"type": "generator", "carrier": "heat", "capacity": BOILER_KW, "marginal_cost": BOILER_COST}
    stores = {name: {"type": "storage", **keys} for name, keys in STORES.items()}
    site = {
        "format": 1,
        "timezone": "UTC",
        "series": {name: {"data": series[name], "unit": "/kWh" if name == "price" else "kW"} for name in series},
        "demands": {
            "electricity": {"series": "load", "lost_load_cost": 5},
            "heat": {"series": "heat", "lost_load_cost": 1},
        },
        "devices": {"chp": chp, "boiler": boiler, "grid": grid, **stores},
    }
    return lambda: float(repro.simulate(site)["summary"].at[0, "operating_cost"])


def _oemof(options: dict[str, Any], series: pd.DataFrame, chp: dict[str, Any]) -> Script:
    """Solve two days, keep the first, and carry on its levels and the CHP's state. Values are read from the model."""
    import pyomo.environ as pyo
    from oemof import solph

    def script() -> float:
        cost, levels, history = 0.0, dict.fromkeys(STORES, 0.0), [0] * 24
        for first in range(0, len(series), 24):
            window = series.iloc[first : first + 48]
            model, parts = _window(solph, window, chp, levels, history)
            pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": GAP, "threads": 1, **options})
            on = [round(model.NonConvexFlowBlock.status[*parts["chp"], t].value) for t in range(24)]
            cost += (
                chp["no_load_cost"] * sum(on) + chp["start_up_cost"] * np.diff(on, prepend=history[-1]).clip(0).sum()
            )
            for key, flow in model.flows.items():
                cost += sum(flow.variable_costs[t] * model.flow[*key, t].value for t in range(24))
            levels = {name: model.GenericStorageBlock.storage_content[parts[name], 24].value for name in STORES}
            history = on
        return float(cost)

    return script


def _window(solph: Any, series: pd.DataFrame, chp: dict[str, Any], levels: dict[str, float], history: list[int]) -> Any:
    """Return the model, with its stores and the CHP's flow by name."""
    flow, parts, steps = solph.Flow, solph.components, len(series)
    system = solph.EnergySystem(timeindex=pd.date_range(series.index[0], periods=steps + 1, freq="h"))
    bus = {name: solph.Bus(label=name) for name in ("electricity", "heat", "gas")}
    power, heat, gas = bus.values()
    up = np.minimum(chp["min_up_hours"], np.arange(steps, 0, -1))
    up[0] = max(chp["min_up_hours"] - [*reversed(history), 0].index(0), 0) * history[-1]
    costs = {"startup_costs": chp["start_up_cost"], "activity_costs": chp["no_load_cost"]}
    switched = solph.NonConvex(initial_status=history[-1], minimum_uptime=up.tolist(), **costs)
    sizes = {"nominal_capacity": chp["capacity"], "minimum": chp["min_output"] / chp["capacity"]}
    outputs = {power: flow(**sizes, variable_costs=chp["marginal_cost"], nonconvex=switched), heat: flow()}
    unit = parts.Converter("chp", inputs={gas: flow()}, outputs=outputs, conversion_factors={heat: chp["heat_ratio"]})
    stores = {
        name: parts.GenericStorage(
            name,
            inputs={bus[keys["carrier"]]: flow(nominal_capacity=keys["max_rate"])},
            outputs={bus[keys["carrier"]]: flow(nominal_capacity=keys["max_rate"])},
            nominal_capacity=keys["capacity"],
            initial_storage_level=float(np.clip(levels[name] / keys["capacity"], 0, 1)),
            loss_rate=keys.get("standing_loss", 0),
            inflow_conversion_factor=keys.get("charge_efficiency", 1),
            balanced=False,
        )
        for name, keys in STORES.items()
    }
    system.add(
        *(*bus.values(), unit, *stores.values()),
        parts.Source("fuel", outputs={gas: flow()}),
        parts.Source("boiler", outputs={heat: flow(nominal_capacity=BOILER_KW, variable_costs=BOILER_COST)}),
        parts.Source("grid", outputs={power: flow(nominal_capacity=GRID_KW, variable_costs=series["price"].tolist())}),
        parts.Sink("export", inputs={power: flow(nominal_capacity=GRID_KW, variable_costs=-SELL_PRICE)}),
        parts.Sink("load", inputs={power: flow(nominal_capacity=1, fix=series["load"].tolist())}),
        parts.Sink("warmth", inputs={heat: flow(nominal_capacity=1, fix=series["heat"].tolist())}),
        parts.Sink("cooler", inputs={heat: flow()}),
    )
    model = solph.Model(system)
    del model.dual, model.rc  # Pyomo's interface to HiGHS would ask for duals
    return model, {"chp": (unit, power), **stores}
