"""Recover the inputs that the paper leaves out. `split` lists them, and the results that they are fitted to."""

from functools import partial

import pandas as pd

from repro.inputs.config import changed
from repro.inputs.recovery import recover
from repro.studies.benders_cchp.config import SEASONS, Config
from repro.studies.benders_cchp.solving import Cchp
from repro.studies.benders_cchp.split import SPLIT
from repro.studies.benders_cchp.sweeps import saving, solve_point, swept

PRECISION = {name: 0.02 for name in SPLIT.fitted if name.endswith("saving")}
"""The savings are about 1 % of the cost, so a gap of 0.02 % leaves them this much relative error."""


def fit(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the unknown inputs with their fitted values, and the fitted results."""
    return recover(config, SPLIT, partial(measure, {}), PRECISION)


def measure(solved: dict[str, float], config: Config) -> dict[str, float]:
    """Return the cost of Table 2.6 in dollars, and three savings of section 2.5.2 as shares.

    `solved` caches each instance's cost. One season's load does not affect the other, so many instances recur.
    """

    def cost(settings: Config) -> float:
        unused = [f"thermal_load.{key}" for key, _ in settings.thermal_load if not key.startswith(settings.season)]
        relevant = changed(settings, dict.fromkeys([*unused, "sweeps"]))
        key = repr(relevant)
        if key not in solved:
            solved[key] = solve_point(Cchp(settings)).upper_bound
        return solved[key]

    summer, winter = (changed(swept(config), {"season": season}) for season in SEASONS)
    return {
        "stochastic_cost_5": cost(changed(config, {"periods": max(config.instances.periods), "buildings": 5})),
        "generator_summer_saving": saving(summer, "generator", cost),
        "generator_winter_saving": saving(winter, "generator", cost),
        "grid_summer_saving": saving(summer, "grid", cost),
    }
