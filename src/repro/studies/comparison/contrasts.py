"""The trial's contrasts, as data/comparison/trial.yaml names them. Savings are fractions of the baseline's cost."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from repro.inputs.seeds import random_stream
from repro.site.backtest.choosing import chosen_on_earlier_days
from repro.site.config.method_settings import BASE, FORESIGHT, METHODS
from repro.site.config.settings import Settings
from repro.site.forecasting.timeline import Floats
from repro.studies.comparison.config import LOOK_AHEAD

RESERVE, SIX = "reserve", METHODS[1:]
COMPARED = {BASE: (*SIX, RESERVE, LOOK_AHEAD, FORESIGHT), RESERVE: (*SIX, FORESIGHT)}
"""The methods that are set against each baseline."""
FIRST_WEEKS = 4
"""In so many first weeks a method uses the first value of its parameter, and then the one that was cheapest so far."""
BLOCK = 2
"""So many consecutive weeks of all the buildings make one observation."""
RESAMPLES = 20_000
DAILY = r"^cost_\d$"


def tuned(weeks: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each situation, building, week and method, with the week's `cost`."""
    weeks = weeks.assign(cost=weeks.filter(regex=DAILY).sum(axis=1), day=weeks["week"])
    plants = weeks.groupby(["situation", "building"], sort=False)
    return pd.concat(chosen_on_earlier_days(own, "mean", 1.0, FIRST_WEEKS) for _, own in plants)


def contrasts(samples: Mapping[str, pd.DataFrame], settings: Settings) -> pd.DataFrame:
    """Return a row for each sample, situation, method and baseline, from each sample's `tuned` weeks."""
    rows = []
    for sample, weeks in samples.items():
        for situation, own in weeks.groupby("situation", sort=False):
            for baseline, methods in COMPARED.items():
                for method in methods if baseline in set(own["method"]) else ():
                    if method in set(own["method"]):
                        labels = {"sample": sample, "situation": situation, "method": method, "baseline": baseline}
                        rows.append(labels | _contrast(own, method, baseline, settings))
    return pd.DataFrame(rows).round(6)


def _contrast(weeks: pd.DataFrame, method: str, baseline: str, settings: Settings) -> dict[str, Any]:
    """The intervals of the six papers' methods hold together, by Bonferroni's inequality."""
    risk = (1 - settings.backtest.confidence) / (len(SIX) if method in SIX else 1)
    table = weeks.pivot(index="week", columns=["method", "building"], values=["cost", "penalty", "lost_kwh"])
    counts, own = resampled(len(table)), weeks[weeks["method"] == method]

    def avoided(measure: str, by: str = method, times: Floats = counts) -> Floats:
        """Return a fraction of the baseline's cost, for each row of `times` and each building."""
        gains = (table[measure][baseline] - table[measure][by]).to_numpy()
        return np.asarray(times @ gains / (times @ table["cost"][baseline].to_numpy()))

    saving, lost = avoided("cost").mean(axis=1), avoided("lost_kwh").mean(axis=1)
    price = dict(settings.demands["electricity"])["lost_load_cost"]
    with np.errstate(divide="ignore", invalid="ignore"):
        estimates = {
            "saving": saving,
            "share_of_foresight": saving / avoided("cost", FORESIGHT).mean(axis=1),
            "break_even": np.where(lost > 0, (price - saving / lost).clip(min=0), np.inf if lost[0] > 0 else np.nan),
        }
    row: dict[str, Any] = {"days": own.filter(regex=DAILY).size}
    for name, values in estimates.items():
        row[name], (row[f"{name}_low"], row[f"{name}_high"]) = values[0], interval(values[1:], len(table), risk)
    by_building, without_a_week = avoided("cost")[0], avoided("cost", times=1 - np.eye(len(table)))
    return row | {
        "cash_saving": saving[0] - avoided("penalty")[0].mean(),
        "least_of_buildings": by_building.min(),
        "most_of_buildings": by_building.max(),
        "without_best_week": without_a_week.mean(axis=1).min(),
        "usual_value": own["value"].mode().min(),
    }


@cache
def resampled(weeks: int) -> Floats:
    """Return how often each week counts: once in the first row, and in each other row as blocks are drawn anew."""
    blocks = math.ceil(weeks / BLOCK)
    drawn = random_stream(0, "contrasts").multinomial(blocks, np.full(blocks, 1 / blocks), RESAMPLES)
    return np.vstack([np.ones(weeks), drawn[:, np.arange(weeks) // BLOCK]])


def interval(values: Floats, weeks: int, risk: float) -> Floats:
    """Return the expanded percentile interval of Hesterberg (2015), which is as wide as Student's on normal data.

    Unlike Student's, it is not symmetric: one very good week raises the upper end, and does not lower the other.
    """
    if (blocks := math.ceil(weeks / BLOCK)) < 2:
        return np.full(2, np.nan)
    beyond = stats.norm.sf(np.sqrt(blocks / (blocks - 1)) * stats.t.isf(risk / 2, blocks - 1))
    return np.asarray(np.quantile(values, [beyond, 1 - beyond], method="inverted_cdf"))
