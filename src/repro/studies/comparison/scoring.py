"""Score the metered study and the seeds. Money and CO2 are in per cent of the deterministic plan's."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from repro.site.choosing import AIMS, chosen_on_earlier_days
from repro.site.method_settings import BASE
from repro.site.settings import Backtest
from repro.site.verdict import contrast

OBSERVED = "_observed"
"""Ends the name of a situation that is another one with the weather known."""


def in_per_cent(rows: pd.DataFrame, plant: str) -> pd.DataFrame:
    """Put several plants' rows into one sequence of days, each plant relative to its own deterministic plan."""
    means = rows[rows["method"] == BASE].groupby(plant)[["cost", "co2_kg"]].mean() / 100
    money, co2 = (rows[plant].map(means[column]) for column in means)
    rows = rows.assign(cost=rows["cost"] / money, penalty=rows["penalty"] / money, co2_kg=rows["co2_kg"] / co2)
    return rows.assign(day=rows["day"] + " " + rows[plant].astype(str))


def chosen_days(days: pd.DataFrame, aim: str, tail: float) -> pd.DataFrame:
    """Return one situation's row for each day and method. Each building chooses from its own earlier days."""
    chosen = [chosen_on_earlier_days(own, aim, tail) for _, own in days.groupby("building")]
    return in_per_cent(pd.concat(chosen), "building")


def metered_summary(days: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return a row for each situation, aim and method. A measure's intervals hold for all of one aim together."""
    situations = {name: own for name, own in days.groupby("situation", sort=False) if not str(name).endswith(OBSERVED)}
    confidence = 1 - (1 - scoring.confidence) / len(situations)
    parts = {
        (name, aim): contrast(chosen_days(own, aim, scoring.tail), scoring.tail, confidence)
        for name, own in situations.items()
        for aim in AIMS
    }
    return _joined(parts, ["situation", "aim"])


def weather_worth(days: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return what the deterministic plan gains from observed weather, beside the methods on the same days."""
    parts = {}
    names = [name for name in days["situation"].unique() if name.endswith(OBSERVED)]
    for name in names:
        better = days[(days["situation"] == name) & (days["method"] == BASE)].assign(method="observed_weather")
        usual = days[days["situation"] == name.removesuffix(OBSERVED)]
        chosen = pd.concat(chosen_on_earlier_days(own, "mean", scoring.tail) for _, own in usual.groupby("building"))
        rows = in_per_cent(pd.concat([chosen.merge(better[["building", "day"]]), better]), "building")
        parts[name.removesuffix(OBSERVED)] = contrast(rows, scoring.tail, 1 - (1 - scoring.confidence) / len(names))
    return _joined(parts, ["situation"])


def seeds_summary(days: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return a row for each kind of error and method, with the range of its extra cost over the seeds."""
    kinds, parts = days.groupby("errors", sort=False), {}
    for errors, own in kinds:
        rows = in_per_cent(own, "seed")
        rows["day"] = rows["seed"].astype(str) + " " + rows["day"]  # a block holds neighbouring days of one seed
        table = contrast(rows, scoring.tail, 1 - (1 - scoring.confidence) / len(kinds))
        by_seed = rows.groupby(["method", "seed"])["cost"].mean().unstack().loc[table["method"]].to_numpy() - 100
        parts[errors] = table.assign(least_of_seeds=by_seed.min(axis=1), most_of_seeds=by_seed.max(axis=1))
    return _joined(parts, ["errors"]).dropna(axis=1, how="all")


def _joined(parts: Mapping[Any, pd.DataFrame], names: list[str]) -> pd.DataFrame:
    table = pd.concat(parts, names=names).reset_index(names).reset_index(drop=True)
    return table.rename(columns=lambda column: column.replace("co2_kg", "co2"))
