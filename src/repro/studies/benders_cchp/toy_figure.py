"""The central idea of Benders decomposition, drawn from the solves of the notebook's toy."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro.reporting.style import BLACK, BLUE, GREY, VERMILION, legend_below, panels, styled

RING: dict[str, Any] = {"color": VERMILION, "markersize": 9, "markerfacecolor": "none", "markeredgewidth": 1.4}


@styled
def cuts_and_bounds(recourse: pd.Series, history: pd.DataFrame, optimum: float, last_iteration: int) -> Figure:
    """Draw the cuts under the recourse function, and beside them the bounds on the optimum. Costs are in dollars.

    `recourse` is the expected recourse cost by the number of units. `history` is indexed by iteration, and has the
    `units` that were tried, their `recourse` cost and `slope`, and the `lower` and the `upper` bound.
    """
    gap = history["upper"].iloc[-1] - history["lower"].iloc[-1]
    title = f"After iteration {history.index[-1]}, the toy's bounds are {gap:z.2f} $ apart"
    figure, (cuts, bounds) = panels(title, 1, 2, height=4.6, width_ratios=[1.4, 1])
    units = np.linspace(recourse.index.min(), recourse.index.max(), 241)
    lines = [cut.recourse + cut.slope * (units - cut.units) for cut in history.itertuples()]
    for line in lines:
        cuts.plot(units, line, color=GREY, linewidth=0.8, label="Cut")
    estimate = np.max(lines, axis=0).clip(min=0)
    cuts.plot(units, estimate, color=BLUE, label="Highest cut: the master's estimate")
    cuts.plot(recourse.index, recourse, "o", color=BLACK, markersize=3.5, label="True recourse cost Q(n)")
    cuts.plot(history["units"], history["recourse"], "o", label="Plan tried, with its iteration", **RING)
    for count, rows in history.groupby("units"):
        label, place = ", ".join(map(str, rows.index)), (count, rows["recourse"].iloc[0])
        cuts.annotate(label, place, xytext=(0, 9), textcoords="offset points", ha="center", color=VERMILION)
    top = 1.12 * max(recourse.max(), history["upper"].max())
    cuts.set(title="(a) The cuts close in from below", xlabel="Committed units n", ylim=(0, top))
    cuts.set_ylabel("Expected recourse cost ($)")
    cuts.locator_params(axis="x", integer=True)

    bounds.axhline(optimum, color=BLACK, linestyle=":", linewidth=1.2, label="Optimum of the extensive form")
    bounds.plot(history.index, history["upper"], color=VERMILION, marker="v", label="Upper bound")
    bounds.plot(history.index, history["lower"], color=BLUE, marker="^", clip_on=False, label="Lower bound")
    bounds.set(title="(b) The bounds on the optimum", xlabel="Iteration", ylabel="Expected total cost ($)")
    bounds.set(xlim=(0.7, last_iteration + 0.3), xticks=range(1, last_iteration + 1), ylim=(0, top))
    legend_below(figure, 3)
    return figure
