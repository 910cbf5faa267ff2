"""Give each method, day by day, the value of its parameter that did best on the days before."""

import numpy as np
import pandas as pd

from repro.site.backtest.scores import tail_mean

AIMS = ("mean", "tail")
FIRST_DAYS = 7
"""On this many first days there is too little evidence, so the site's own value is used."""


def chosen_on_earlier_days(days: pd.DataFrame, aim: str, tail: float, first: int = FIRST_DAYS) -> pd.DataFrame:
    """Return one row for each day and method: that of the value with the lowest mean cost or CVaR so far."""
    picked = []
    for _, own in days.sort_values("day", kind="stable").groupby("method", sort=False):
        rows = own.sort_values(["day", "chosen"], ascending=[True, False], kind="stable")
        costs = rows["cost"].to_numpy().reshape(rows["day"].nunique(), -1)
        for day in range(len(costs)):
            choice = 0
            if day >= first and costs.shape[1] > 1:
                scores = tail_mean(costs[:day].T, tail if aim == "tail" else 1.0)
                choice = int(np.argmax(scores <= scores.min() + 1e-9 * abs(scores.min())))
            picked.append(rows.index[day * costs.shape[1] + choice])
    return days.loc[picked]
