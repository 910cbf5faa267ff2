"""Recover the inputs that the paper leaves out. The module `split` lists them, and the results that they fit."""

import pandas as pd

from repro.inputs.recovery import recover
from repro.studies.chance_microgrid.config import Config
from repro.studies.chance_microgrid.solving import Microgrid
from repro.studies.chance_microgrid.split import SPLIT
from repro.studies.chance_microgrid.sweeps import outage


def fit(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the unknown inputs with their fitted values, and the fitted results."""
    return recover(config, SPLIT, measure)


def measure(config: Config) -> dict[str, float]:
    """Return the utilization without the constraint, and the share that four generators save in an outage."""
    microgrid = Microgrid(config, config.scenarios)
    _, unconstrained = microgrid.solve(config.policy, risk=1)
    none, four = (outage(config, "generator", units, solar=False)["upper_bound"] for units in (0, 4))
    return {"low_utilization": microgrid.utilization(unconstrained), "generator_saving": 1 - four / none}
