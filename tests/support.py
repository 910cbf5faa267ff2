"""Helpers that several test files use."""

from pathlib import Path

import numpy as np
import pandas as pd

from repro.devices.specs import (
    Carrier,
    Converter,
    Generator,
    Grid,
    Plant,
    Renewable,
    Storage,
)
from repro.pipeline.workspace import open_workspace

ROOT = Path(__file__).parents[1]
SHARED_DATA = ROOT.parent / "shared" / "data"


def trigeneration(steps_per_hour):
    """Three hours in which every device works and the optimum is unique."""

    def series(*hourly):
        return tuple(np.repeat(hourly, steps_per_hour).tolist())

    return Plant(
        hours=tuple(np.arange(3 * steps_per_hour) / steps_per_hour),
        step_hours=1 / steps_per_hour,
        carriers={
            "electricity": Carrier(demand=series(100, 200, 300)),
            "heat": Carrier(demand=series(20, 150, 260), spill=True),
            "cooling": Carrier(demand=series(10, 40, 80)),
        },
        devices={
            "chp": Generator(
                units=2, capacity=60, min_output=20, marginal_cost=9, heat_ratio=1.2, no_load_cost=30, start_up_cost=50
            ),
            "boiler": Generator(carrier="heat", capacity=None, marginal_cost=5),
            "chiller": Converter(source="heat", carrier="cooling", efficiency=0.8, capacity=50, marginal_cost=1),
            "heat_pump": Converter(source="electricity", carrier="cooling", efficiency=1.5, capacity=50),
            "battery": Storage(
                carrier="electricity", capacity=100, max_rate=20, charge_efficiency=0.9, discharge_efficiency=0.8
            ),
            "grid": Grid(buy_price=series(2, 12, 20), sell_price=series(1, 6, 10)),
            "renewable": Renewable(output=series(5, 30, 10)),
        },
    )


def config_of(study, overrides=None):
    return open_workspace(study).load_config(overrides)


def published(study, table):
    return pd.read_csv(ROOT / "results" / study / f"{table}.csv")


def table_1():
    return pd.read_csv(ROOT / "data" / "robust_trigen" / "table_1.csv")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
