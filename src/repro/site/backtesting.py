"""Replay a site's history with every method, and describe the outcome in tables."""

import datetime
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from repro.site.backtest.replay import judge_forecasts, replay
from repro.site.backtest.scores import summarise
from repro.site.backtest.verdict import compare
from repro.site.config.loading import Site
from repro.site.forecasting.skill import summarise_skill
from repro.site.model.accounts import OPERATION, days_table, schedule_table
from repro.site.report.operating import cost_items


def backtest(site: Site, days: Sequence[datetime.date], folder: Path | None, workers: int) -> dict[str, pd.DataFrame]:
    """Return the tables `summary`, `days`, `comparison`, `forecasts`, `operation` and `costs`.

    The last two are for each method at the site's own value of its parameter.
    """
    rows, scoring = replay(site, days, folder, workers), site.settings.backtest
    played, times = days_table(rows), {str(day): site.steps_of(day) for day in days}
    runs = {(row["method"], row["day"]): row[OPERATION] for row in rows if row["chosen"]}
    flows = {key: schedule_table(each["flows"], times[key[1]]) for key, each in runs.items()}
    costs = {key: cost_items(each["cash"], each["penalties"]) for key, each in runs.items()}
    return {
        "summary": summarise(played, scoring),
        "days": played,
        "comparison": compare(played, scoring),
        "forecasts": summarise_skill(judge_forecasts(site, days, folder)),
        "operation": _stacked(flows).drop(columns="day"),
        "costs": _stacked(costs).astype({"cost": float}),
    }


def _stacked(tables: dict[tuple[str, str], pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["method", "day"]).reset_index(["method", "day"]).reset_index(drop=True)
