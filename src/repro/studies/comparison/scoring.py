"""Score the screening on metered buildings, and the seeds.

Money and CO2 are in per cent of the deterministic plan's, for each building or seed by itself. So each counts alike.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from scipy import stats

from repro.site.backtest.choosing import AIMS, chosen_on_earlier_days
from repro.site.backtest.verdict import contrast
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.site.config.settings import Backtest

OBSERVED = "_observed"
"""Ends the name of a situation that is another one with the weather known."""
COSTS = ["cost", "penalty", "unserved_kwh"]
GRIDS = ("strong", "weak", "islanded")
DAY_BY_DAY = "islanded_slow"
TITLES = {
    "strong": "Strong grid",
    "weak": "Weak grid",
    "islanded": "Islanded",
    "low_imbalance": "Strong grid, cheap imbalance",
    "high_imbalance": "Strong grid, expensive imbalance",
    "weak_slow": "Weak grid, no quick start",
    "islanded_slow": "Islanded, no quick start",
    "low_lost_load": "Islanded, no quick start, cheap lost load",
    "high_lost_load": "Islanded, no quick start, expensive lost load",
}


def title_of(situation: str) -> str:
    """Return a situation in words."""
    return TITLES.get(situation, situation)


def situations(summary: pd.DataFrame, aim: str = "mean") -> dict[str, pd.DataFrame]:
    """Return each situation's rows for one aim, in the order of `TITLES`."""
    tables = {str(name): own for name, own in summary[summary["aim"] == aim].groupby("situation")}
    return {name: tables[name] for name in dict.fromkeys([*TITLES, *tables]) if name in tables}


def cheapest(table: pd.DataFrame) -> pd.Series:
    """Return the row of the method that came out best, with hindsight."""
    return table[~table["method"].isin([BASE, FORESIGHT])].sort_values("cost", kind="stable").iloc[0]


def in_per_cent(rows: pd.DataFrame, plant: str) -> pd.DataFrame:
    """Put several plants' rows into one sequence of days, each plant relative to its own deterministic plan."""
    means = rows[rows["method"] == BASE].groupby(plant)[["cost", "co2_kg"]].mean() / 100
    money, co2 = (rows[plant].map(means[column]) for column in means)
    rows = rows.assign(cost=rows["cost"] / money, penalty=rows["penalty"] / money, co2_kg=rows["co2_kg"] / co2)
    return rows.assign(day=rows["day"] + " " + rows[plant].astype(str))


def week_numbers(days: pd.Series) -> pd.Series:
    """Number each building's stretches of consecutive days, from the labels that `in_per_cent` gives the days."""
    dates = days.str.split(" ", n=1, expand=True).set_axis(["date", "building"], axis=1)
    dates = dates.assign(date=pd.to_datetime(dates["date"])).sort_values(["building", "date"])
    return (dates.groupby("building")["date"].diff() != pd.Timedelta(days=1)).cumsum().loc[days.index]


def chosen_days(days: pd.DataFrame, aim: str, tail: float) -> pd.DataFrame:
    """Return one situation's row for each day and method. Each building chooses from its own earlier days."""
    return in_per_cent(_chosen_by_building(days, aim, tail), "building")


def metered_summary(days: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return a row for each situation, aim and method. A measure's intervals hold for all of one aim together."""
    parts_of = {name: own for name, own in days.groupby("situation", sort=False) if not str(name).endswith(OBSERVED)}
    confidence = _bonferroni(scoring, len(parts_of))
    parts = {
        (name, aim): _by_days_and_weeks(chosen_days(own, aim, scoring.tail), scoring, confidence)
        for name, own in parts_of.items()
        for aim in AIMS
    }
    return _joined(parts, ["situation", "aim"])


def by_building(days: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return each method's mean daily cost in each building, in money, at the values that were chosen for the mean."""
    parts = {
        place: chosen_on_earlier_days(own, "mean", scoring.tail).groupby("method", as_index=False)[COSTS].mean()
        for place, own in days.groupby(["situation", "building"])
    }
    return _joined(parts, ["situation", "building"])


def weather_worth(days: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return what the deterministic plan gains from observed weather, beside the methods on the same days."""
    parts = {}
    names = [name for name in days["situation"].unique() if name.endswith(OBSERVED)]
    for name in names:
        better = days[(days["situation"] == name) & (days["method"] == BASE)].assign(method="observed_weather")
        usual = days[days["situation"] == name.removesuffix(OBSERVED)]
        chosen = _chosen_by_building(usual, "mean", scoring.tail)
        rows = in_per_cent(pd.concat([chosen.merge(better[["building", "day"]]), better]), "building")
        parts[name.removesuffix(OBSERVED)] = _by_days_and_weeks(rows, scoring, _bonferroni(scoring, len(names)))
    return _joined(parts, ["situation"])


def seeds_summary(days: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return a row for each kind of error and method, with the range of its extra cost over the seeds."""
    kinds, parts = days.groupby("errors", sort=False), {}
    for errors, own in kinds:
        rows = in_per_cent(own, "seed")
        rows["day"] = rows["seed"].astype(str) + " " + rows["day"]  # a block holds neighbouring days of one seed
        table = contrast(rows, scoring.tail, _bonferroni(scoring, len(kinds)))
        by_seed = rows.groupby(["method", "seed"])["cost"].mean().unstack().loc[table["method"]].to_numpy() - 100
        parts[errors] = table.assign(least_of_seeds=by_seed.min(axis=1), most_of_seeds=by_seed.max(axis=1))
    return _joined(parts, ["errors"]).dropna(axis=1, how="all")


def _chosen_by_building(days: pd.DataFrame, aim: str, tail: float) -> pd.DataFrame:
    return pd.concat(chosen_on_earlier_days(own, aim, tail) for _, own in days.groupby("building"))


def _bonferroni(scoring: Backtest, tables: int) -> float:
    """Return the confidence that each of several tables needs, so that all hold together."""
    return 1 - (1 - scoring.confidence) / tables


def _by_days_and_weeks(rows: pd.DataFrame, scoring: Backtest, joint_confidence: float) -> pd.DataFrame:
    """Add to the design's joint intervals Student's for one comparison, in which each week is one value."""
    table = contrast(rows, scoring.tail, joint_confidence)
    costs = rows.pivot(index="day", columns="method", values="cost")
    extra = costs[table["method"]].sub(costs[BASE], axis=0).groupby(week_numbers(costs.index.to_series())).mean()
    width = stats.t.ppf(0.5 + scoring.confidence / 2, len(extra) - 1) * extra.sem().to_numpy()
    return table.assign(
        single_low=table["extra_cost"] - width,
        single_high=table["extra_cost"] + width,
        weeks=len(extra),
        weeks_cheaper=(extra < -1e-3).sum().to_numpy(),
        extra_cost_without_best_week=((extra.sum() - extra.min()) / (len(extra) - 1)).to_numpy(),
    )


def _joined(parts: Mapping[Any, pd.DataFrame], names: list[str]) -> pd.DataFrame:
    table = pd.concat(parts, names=names).reset_index(names).reset_index(drop=True)
    return table.rename(columns=lambda column: column.replace("co2_kg", "co2"))
