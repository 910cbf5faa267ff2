"""Recover the inputs that the paper leaves out. `split` says which, and from which results."""

import pandas as pd

from repro.inputs.recovery import recover
from repro.studies.kl_chp.config import Config
from repro.studies.kl_chp.model import solve_strategy
from repro.studies.kl_chp.split import SPLIT
from repro.studies.kl_chp.uncertainty import robust_supply


def fit(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the unknown inputs with their fitted values, and the fitted results."""
    return recover(config, SPLIT, measure)


def measure(config: Config) -> dict[str, float]:
    """Return the day's cost without CHP units, and what full protection from prices adds to that of ROS, in dollars."""
    supply = robust_supply(config)
    unprotected, protected = (solve_strategy(config, supply, budget).cost for budget in (0, len(supply)))
    return {
        "no_chp_cost": solve_strategy(config, supply, config.budget, "DS0").cost,
        "full_protection_usd": protected - unprotected,
    }
