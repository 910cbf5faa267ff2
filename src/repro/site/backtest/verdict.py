"""Compare each method with `deterministic`, at parameters chosen on earlier days, with simultaneous intervals."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from repro.site.backtest.bootstrap import half_widths
from repro.site.backtest.choosing import AIMS, chosen_on_earlier_days
from repro.site.backtest.scores import tail_mean
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.site.config.settings import Backtest
from repro.site.forecasting.timeline import Floats

MEASURES = ("cost", "cash", "penalty", "unserved_kwh", "co2_kg", "cvar")
FEW_DAYS = 3


def compare(days: pd.DataFrame, backtest: Backtest) -> pd.DataFrame:
    """Return a row for each aim and method, from the days of a backtest."""
    parts = {
        aim: contrast(chosen_on_earlier_days(days, aim, backtest.tail), backtest.tail, backtest.confidence)
        for aim in AIMS
    }
    return pd.concat(parts, names=["aim"]).reset_index("aim").reset_index(drop=True)


def contrast(chosen: pd.DataFrame, tail: float, confidence: float) -> pd.DataFrame:
    """Return each method's measures, and by how much they exceed those of `deterministic`, from one row for each day.

    The intervals of one measure hold for all the methods together.
    """
    methods = list(dict.fromkeys([BASE, *chosen["method"]]))
    chosen = chosen.assign(cash=chosen["cost"] - chosen["penalty"], cvar=chosen["cost"]).astype({"co2_kg": float})
    groups, count = chosen.groupby("method", sort=False), chosen["day"].nunique()
    usual = groups["value"].agg(lambda values: values.mode().iloc[0] if values.notna().any() else np.nan)
    labels = {"knob": groups["knob"].first(), "usual_value": usual.astype(float), "days": count}
    table = pd.DataFrame(labels).loc[methods]
    by_day = chosen.pivot(index="method", columns="day", values=list(MEASURES)).loc[methods].astype(float)
    for measure in MEASURES:
        daily = by_day[measure].to_numpy()
        score: Callable[..., Any] = partial(tail_mean, tail=tail) if measure == "cvar" else partial(np.mean, axis=-1)
        extra = _beyond_the_first(score, daily)
        widths = (
            half_widths(daily, partial(_beyond_the_first, score), confidence) if np.isfinite(daily).all() else np.nan
        )
        table[measure], table[f"extra_{measure}"] = score(daily), extra
        table[f"extra_{measure}_low"], table[f"extra_{measure}_high"] = extra - widths, extra + widths
    savings = np.sort(by_day["cost"].to_numpy()[0] - by_day["cost"].to_numpy(), axis=1)
    table["saving_on_best_days"] = savings[:, -FEW_DAYS:].sum(axis=1) / count
    return table.rename_axis("method").reset_index()


def row_of(table: pd.DataFrame, method: str) -> pd.Series:
    """Return a method's row."""
    return table[table["method"] == method].iloc[0]


def shown_to_pay(table: pd.DataFrame, measure: str = "cost") -> pd.DataFrame:
    """Return the methods whose whole interval lies below zero, the best first."""
    noise = 1e-9 * table[measure].abs().max()
    paying = table[(table[f"extra_{measure}_high"] < -noise) & (table["method"] != FORESIGHT)]
    return paying.sort_values(f"extra_{measure}", kind="stable")


def verdict(comparison: pd.DataFrame, currency: str) -> str:
    """Return the outcome of a backtest in one sentence."""
    table = comparison[comparison["aim"] == "mean"]
    base, best = row_of(table, BASE), row_of(table, FORESIGHT)
    opening = f"Over {base['days']} days, on which the deterministic plan costs {base['cost']:z,.2f} {currency} a day,"
    closing = f"perfect foresight would save {-best['extra_cost']:z,.2f}"
    paying = shown_to_pay(table)
    if paying.empty:
        if best["extra_cost"] < 0 < best["extra_cost_high"]:
            closing += ", and the days are too few to show even that"
        return f"{opening} no method is shown to be cheaper; {closing}."
    first = paying.iloc[0]
    interval = f"{-first['extra_cost_high']:z,.2f} to {-first['extra_cost_low']:z,.2f}"
    saving = f"{first['method']} saves {-first['extra_cost']:z,.2f} a day ({interval})"
    if first["extra_penalty"] <= -0.005:
        saving += f", {-first['extra_penalty']:z,.2f} of it in assumed penalties"
    if len(paying) > 1:
        saving += f", the most of {len(paying)} methods that are shown to pay"
    return f"{opening} {saving}; {closing}."


def _beyond_the_first(score: Callable[[Floats], Floats], daily: Floats) -> Floats:
    scores = score(daily)
    return np.asarray(scores - scores[0])
