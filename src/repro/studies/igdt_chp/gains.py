"""A search for where IGDT's commitment reaches the profit target more often than the deterministic commitment.

With unlimited trade the two are the same, so the search is over weak ties. For each plant and tie, every beta and
correlation is tried on the same days. The setting with the largest gain, if any has one, is then tested on fresh days.
"""

import itertools
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from repro.devices.schedule import Schedule
from repro.errors import InfeasibleError
from repro.inputs.config import changed
from repro.inputs.distributions import NORMAL_95
from repro.pipeline.study import Shard
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.model import UNITS, Microgrid, commitment_of, profit_target
from repro.studies.igdt_chp.trials import profits_of, solve_days
from repro.studies.igdt_chp.weather import forecast_day, sample_days

SIGNIFICANCE = 0.05
"""The chance of confirming any gain where there is none. Bonferroni's correction shares it among plants and ties."""
DEARER = 10
"""The factor on the start-up and shut-down costs of the plant `dear_starts`."""


def gain_search(config: Config, shard: Shard) -> pd.DataFrame:
    """Return a paired comparison for each setting of the search, and one on fresh days for each winner."""
    places, tables = list(itertools.product(config.gain_search.plants, config.gain_search.ties_mw)), []
    for plant, tie_mw in shard.of(places):
        settings = changed(config, plant_changes(config, plant))
        grid = Microgrid(settings, forecast_day(settings), tie_mw)
        try:
            base = grid.schedule()
        except InfeasibleError:  # a plant that cannot serve the forecast has no plan to compare
            continue
        rows = search(grid, base).assign(plant=plant, tie_mw=tie_mw)
        rows["confirmed"] = (rows["sample"] == "confirmation") & (rows["p_value"] <= SIGNIFICANCE / len(places))
        tables.append(rows.set_index(["plant", "tie_mw"]).reset_index())
    return pd.concat(tables) if tables else pd.DataFrame()


def plant_changes(config: Config, plant: str) -> dict[str, Any]:
    """Return the config keys in which a plant of the search differs from the configured one."""
    costs = list(itertools.product(UNITS, ("start_up_cost", "shut_down_cost")))
    changes: dict[str, dict[str, Any]] = {
        "as_configured": {},
        "dear_starts": {f"{unit}.{key}": DEARER * getattr(getattr(config, unit), key) for unit, key in costs},
        "no_battery": {"battery.max_rate_mw": 0.0},
        "no_load_cost": {"constant_cost": "while_on"},
    }
    return changes[plant]


def search(grid: Microgrid, base: Schedule) -> pd.DataFrame:
    """Return the rows of one plant and tie. `base` is its deterministic schedule."""
    config, design = grid.config, grid.config.gain_search
    alphas = dict(zip(design.betas, grid.robustness(base, design.betas), strict=True))
    by_alpha = {alpha: grid.schedule(1 - alpha) for alpha in dict.fromkeys(alphas.values())}
    solved: dict[tuple[bytes, str, float], NDArray[np.float64]] = {}

    def profits(schedule: Schedule, sample: str, correlation: float) -> NDArray[np.float64]:
        """Equal commitments share their solves, so that no solver's gap sets them apart."""
        if (key := (commitment_of(schedule).tobytes(), sample, correlation)) not in solved:
            count = design.search_days if sample == "search" else design.confirmation_days
            days = sample_days(changed(config, {"trials": count}), correlation, sample)
            solved[key] = profits_of(solve_days(grid, days, schedule))
        return solved[key]

    def row(sample: str, beta: float, correlation: float) -> dict[str, Any]:
        robust, target = by_alpha[alphas[beta]], profit_target(base, beta)
        return {
            "sample": sample,
            "beta": beta,
            "hour_correlation": correlation,
            "alpha": alphas[beta],
            "promised_profit": target,
            "unit_hours_changed": int((commitment_of(robust) != commitment_of(base)).sum()),
            **paired(profits(robust, sample, correlation), profits(base, sample, correlation), target),
        }

    rows = [row("search", *setting) for setting in itertools.product(design.betas, config.hour_correlations)]
    best = max(rows, key=lambda each: each["gain"])
    if best["gain"] > 0:
        rows.append(row("confirmation", best["beta"], best["hour_correlation"]))
    return pd.DataFrame(rows)


def paired(igdt: NDArray[np.float64], deterministic: NDArray[np.float64], target: float) -> dict[str, Any]:
    """Compare two commitments' profits in $ on the same days. A day that is not served is NaN, and misses the target.

    `gain` is the difference of the shares of days that reach the target, and `p_value` is that of the exact one-sided
    sign test (McNemar's). `forgone` is the mean profit that IGDT gives up on the days that both serve.
    """
    ahead = (igdt >= target).astype(int) - (deterministic >= target)
    row: dict[str, Any] = {"days": len(igdt)}
    for name, profits in [("igdt", igdt), ("deterministic", deterministic)]:
        row |= {f"{name}_reached": (profits >= target).mean(), f"{name}_not_served": np.isnan(profits).mean()}
    p_value = stats.binom.cdf((ahead < 0).sum(), np.count_nonzero(ahead), 0.5)
    return row | _mean("gain", ahead) | {"p_value": p_value} | _mean("forgone", deterministic - igdt)


def _mean(name: str, differences: NDArray[Any]) -> dict[str, float]:
    """Return the mean of the differences that exist, and its normal 95 % interval."""
    values = pd.Series(differences)
    mean, error = values.mean(), NORMAL_95 * values.sem()
    return {name: mean, f"{name}_low": mean - error, f"{name}_high": mean + error}
