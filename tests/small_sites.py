"""Sites of a few steps, written from a table."""

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import yaml

import repro

UNITS = {"price": "/kWh", "number": None}
QUICK_TO_SOLVE = {"devices.battery.exclusive": False, "solver.gap": 0.02}
"""Changes to the example site, for tests that depend on neither the battery's modes nor a tight gap."""


def write_site(folder, table, **settings):
    """A column is a price if its name ends so, a plain number if it ends in `number`, and otherwise a power."""
    table.rename_axis("time").to_csv(folder / "series.csv")
    series = {
        name: {"file": "series.csv", "column": name, "unit": UNITS.get(name.split("_")[-1], "kW"), "known": True}
        for name in table
    }
    for name, keys in settings.pop("series", {}).items():
        series[name] = series.get(name, {}) | keys
    (folder / "site.yaml").write_text(yaml.safe_dump({"format": 1, "timezone": "UTC", "series": series, **settings}))
    return folder / "site.yaml"


class Planned:
    """Plans hourly columns from a Monday on, at any step. Electricity's `load` is worth 5 and `warmth` is worth 1."""

    def __init__(self, folder, columns, devices, method="deterministic", minutes=60, **settings):
        table = pd.DataFrame(columns)
        table.index = pd.date_range("2024-01-01", periods=len(table), freq="h")
        demands = {
            carrier: {"series": name, "lost_load_cost": worth} | settings.pop(carrier, {})
            for carrier, name, worth in [("electricity", "load", 5), ("heat", "warmth", 1)]
            if name in table
        }
        settings = {"solver": {"gap": 1e-7}, "step_minutes": minutes} | settings
        self.path = write_site(folder, table, demands=demands, devices=devices, **settings)
        self.tables = repro.schedule(self.path, method)
        self.summary = self.tables["summary"].iloc[0]
        self.cost, self.warnings = self.summary["cost_at_forecast"], self.tables["warnings"]["kind"].tolist()

    def __getitem__(self, key):
        rows = self.tables["schedule"].set_index(["device", "quantity"])["value"]
        return np.round(rows[rows.index == key].to_numpy(), 6).tolist()


def generator(capacity, marginal_cost, **keys):
    return {"type": "generator", "capacity": capacity, "marginal_cost": marginal_cost, **keys}


def grid(buy_price="price", **keys):
    return {"type": "grid", "buy_price": buy_price, "max_buy": 200, **keys}


def battery(capacity, **keys):
    return {"type": "storage", "carrier": "electricity", "capacity": capacity, **keys}


def panels(**keys):
    return {"type": "renewable", "output": "sun", **keys}


def in_python(table, devices, demands=None, known=True, **settings):
    """Return a site as a dict. Units are as for `write_site`, and a column that ends in `kwh` is an energy."""
    units = UNITS | {"kwh": "kWh"}
    series = {
        name: {
            "data": table[name],
            "unit": units.get(name.split("_")[-1], "kW"),
            "known": known is True or name in known,
        }
        for name in table
    }
    for name, keys in settings.pop("series", {}).items():
        series[name] = series.get(name, {}) | keys
    usual = {"electricity": ("load", 5), "heat": ("warmth", 1)}
    served = {key: {"series": name, "lost_load_cost": worth} for key, (name, worth) in usual.items() if name in table}
    for carrier, keys in (demands or {}).items():
        served[carrier] = served.get(carrier, {"lost_load_cost": 1}) | keys
    keys = {"format": 1, "timezone": "UTC", "solver": {"gap": 1e-7}}
    return keys | {"series": series, "demands": served, "devices": devices} | settings


def hourly(start="2025-03-04", **columns):
    table = pd.DataFrame(columns)
    return table.set_axis(pd.date_range(start, periods=len(table), freq="h"))


def retail(buy_price="price", **keys):
    return grid(buy_price, market="retail", **keys)


def converter(source, carrier, efficiency, capacity, **keys):
    return {
        "type": "converter",
        "source": source,
        "carrier": carrier,
        "efficiency": efficiency,
        "capacity": capacity,
        **keys,
    }


def oemof_optimum(model):
    """Return the optimum of an oemof.solph model, or None."""
    del model.dual, model.rc
    result = pyo.SolverFactory("highs").solve(model, load_solutions=False, options={"mip_rel_gap": 1e-8})
    if not pyo.check_optimal_termination(result):
        return None
    model.solutions.load_from(result)
    return pyo.value(model.objective)


def flow(tables, device, quantity):
    return tables["schedule"].query("device == @device and quantity == @quantity")["value"].to_numpy()
