"""A cost against a capacity, where each point is an optimum known between `lower_bound` and `upper_bound`."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from repro.reporting.checks import Check, ratio
from repro.reporting.style import GREY

NOISE = 1e-9
FLAT = 0.001
"""A cost does not vary if it moves by less than this share."""


def sweep(capacities: pd.DataFrame, device: str, season: str) -> pd.DataFrame:
    """Return one curve, indexed by capacity, without the points that no plan serves."""
    rows = capacities[(capacities["device"] == device) & (capacities["season"] == season)]
    return rows.set_index("capacity").dropna(subset="upper_bound")


def saving(curve: pd.DataFrame, small: float, large: float) -> float:
    """Return the share of the cost that the larger capacity saves; NaN if the curve lacks either."""
    cost = curve["upper_bound"].reindex([small, large])
    return 1 - ratio(cost.iloc[1], cost.iloc[0])


def falls(curve: pd.DataFrame, noise: float = NOISE) -> Check:
    """Return whether the cost falls from the first point to the last. The bounds must prove a fall, or its absence."""
    if len(curve) < 2:
        return Check("falls", "no plan serves the loads", "beyond the solver's gaps", False)
    first, last = curve.iloc[0], curve.iloc[-1]
    least, most = 1 - ratio(last.upper_bound, first.lower_bound), 1 - ratio(last.lower_bound, first.upper_bound)
    ours = f"by {max(least, 0):.2%} to {most:z.2%}"
    return Check("falls", ours, "beyond the solver's gaps", least > noise, decided=least > noise or most <= noise)


def flat(curve: pd.DataFrame, small: float, large: float, tolerance: float = FLAT) -> Check:
    """Return whether the cost levels off between two capacities.

    It must move by less than `tolerance`, and at less than a quarter of its slope until then. A curve that is not
    shown to fall at all cannot level off, and decides nothing.
    """
    words = f"{tolerance:.1%}, and a quarter of the slope before"
    if small not in curve.index[1:] or large not in curve.index or large <= small:
        return Check("no change", "the sweep lacks these capacities", words, False, decided=False)
    first, before, after = curve.iloc[0], curve.loc[small], curve.loc[large]
    fall = saving(curve, curve.index[0], small)
    allowed = min(tolerance, fall / 4 * (large - small) / (small - curve.index[0]))
    least, most = 1 - ratio(after.upper_bound, before.lower_bound), 1 - ratio(after.lower_bound, before.upper_bound)
    fell, agrees = before.upper_bound < first.lower_bound * (1 - NOISE), bool(most < allowed)
    ours = f"{saving(curve, small, large):z.3%}, after {fall:z.3%}"
    return Check("no change", ours, words, agrees, decided=bool(fell and (agrees or least > allowed)))


def with_bounds(axes: Axes, places: Any, rows: pd.DataFrame, **style: Any) -> None:
    """Draw the cost of each plan, and a band down to its lower bound."""
    band: dict[str, Any] = {"color": GREY, "alpha": 0.15, "linewidth": 0, "label": "Down to the lower bound"}
    axes.plot(np.asarray(places), rows["upper_bound"], **style)
    axes.fill_between(places, rows["lower_bound"], rows["upper_bound"], **band)
    axes.set_ylabel("Expected cost ($)")
