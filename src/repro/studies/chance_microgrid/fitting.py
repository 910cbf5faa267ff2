"""Recover the inputs that the paper leaves out. The module `split` lists them, and the results that they fit."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from repro.inputs.config import changed
from repro.inputs.recovery import recover
from repro.studies.chance_microgrid.config import Config
from repro.studies.chance_microgrid.solving import Microgrid
from repro.studies.chance_microgrid.split import SPLIT
from repro.studies.chance_microgrid.sweeps import outage


def fit(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the unknown inputs with their fitted values, and the fitted results."""
    return recover(config, SPLIT, measuring())


def measuring() -> Callable[[Config], dict[str, float]]:
    """Return a function that gives our value of each fitted result, and solves no outage twice."""
    saving = cache(_saving_of_four)

    def measure(config: Config) -> dict[str, float]:
        microgrid = Microgrid(config, config.scenarios)
        solution, outcome = microgrid.solve(config.policy, risk=1)
        island = changed(config, {"grid_kw": 0, "solar_kw": 0})
        return {
            "low_utilization": microgrid.utilization(outcome),
            "base_cost": solution.upper_bound,
            "generator_saving": saving(changed(island, {"store.initial_share": 0}), "generator"),
            "store_saving": saving(island, "store"),
        }

    return measure


def _saving_of_four(config: Config, device: str) -> float:
    none, four = (outage(config, device, units, solar=False)["upper_bound"] for units in (0, 4))
    return float(1 - four / none)
