"""Fit the inputs that the paper leaves out. `split` names them, and the printed results that they are fitted to."""

import pandas as pd

from repro.inputs.recovery import recover
from repro.studies.kl_chp.config import Config
from repro.studies.kl_chp.model import hourly_inputs, solve_strategy
from repro.studies.kl_chp.split import SPLIT


def fit(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the unknown inputs with their fitted values, and the fitted results."""
    return recover(config, SPLIT, measure)


def measure(config: Config) -> dict[str, float]:
    """Return the day's cost without CHP units, and what the full price budget adds to the cost of ROS, in dollars."""
    day = hourly_inputs(config)
    unprotected, protected = (solve_strategy(config, day, budget).cost for budget in (0, len(day)))
    return {
        "no_chp_cost": solve_strategy(config, day, config.budget, "DS0").cost,
        "full_protection_usd": protected - unprotected,
    }
