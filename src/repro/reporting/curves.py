"""A cost against a capacity, where each point is an optimum known between `lower_bound` and `upper_bound`."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from repro.reporting.claims import Finding, ratio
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


def falls(curve: pd.DataFrame) -> Finding:
    """Return whether the cost falls from the first point to the last. A fall counts only if the bounds prove it."""
    if len(curve) < 2:
        return Finding("falls", "no plan serves the loads", "beyond the solver's gaps", False)
    first, last = curve.iloc[0], curve.iloc[-1]
    least, most = 1 - ratio(last.upper_bound, first.lower_bound), 1 - ratio(last.lower_bound, first.upper_bound)
    ours = f"by {max(least, 0):.2%} to {most:z.2%}"
    return Finding("falls", ours, "beyond the solver's gaps", least > NOISE, decided=least > NOISE or most < FLAT)


def flat(curve: pd.DataFrame, small: float, large: float, tolerance: float = FLAT) -> Finding:
    """Return whether the cost is the same at two capacities."""
    moved = saving(curve, small, large)
    return Finding("no change", f"{moved:z.3%}", f"{tolerance:.1%}", abs(moved) < tolerance)


def with_bounds(axes: Axes, places: Any, rows: pd.DataFrame, **style: Any) -> None:
    """Draw the cost of each plan, and a band down to its lower bound."""
    band: dict[str, Any] = {"color": GREY, "alpha": 0.15, "linewidth": 0, "label": "Down to the lower bound"}
    axes.plot(np.asarray(places), rows["upper_bound"], **style)
    axes.fill_between(places, rows["lower_bound"], rows["upper_bound"], **band)
    axes.set_ylabel("Expected cost ($)")
