"""The figure of the notebook's toy: the two-step box over the feasible region of two decisions."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from repro.reporting.style import BLACK, INDIGO, legend_below, panels, styled
from repro.studies.interval_cchp.figures import ENDS

Point = Sequence[float]
Balances = Sequence[tuple[float, float, float]]
"""Constraints (a1, a2, b) that say a1 x1 + a2 x2 >= b, with a1 > 0."""
LIMITS_KW = (80, 90)


@styled
def box(
    width: float, steps: Sequence[Point], infeasible: Sequence[Point], favourable: Balances, unfavourable: Balances
) -> Figure:
    """Draw the box between the solutions of the two `steps`, and mark its `infeasible` corners."""
    count = {0: "no infeasible corner", 1: "one infeasible corner"}.get(len(infeasible), "several infeasible corners")
    figure, (axes,) = panels(f"With intervals of ±{width:.0%}, the toy's box of decisions has {count}", height=5)
    heights = np.linspace(0, LIMITS_KW[1], 901)
    for balances, colour, label in [
        (favourable, "#dcecf7", "Feasible for some data"),
        (unfavourable, "#a3cbe8", "Feasible for all data"),
    ]:
        left_edge = np.max([(b - a2 * heights) / a1 for a1, a2, b in balances], axis=0).clip(0, LIMITS_KW[0])
        axes.fill_betweenx(heights, left_edge, LIMITS_KW[0], color=colour, linewidth=0, label=label)
    corner, (across, up) = np.min(steps, axis=0), np.ptp(steps, axis=0)
    axes.add_patch(Rectangle(corner, across, up, fill=False, color=INDIGO, linewidth=1.6, label="Box of decisions"))
    for point, (label, colour, marker), size in zip(steps, ENDS.values(), (11, 7), strict=True):
        axes.plot(*point, marker, color=colour, markersize=size, label=label)
    for point in infeasible:
        axes.plot(*point, "X", color=BLACK, markersize=11, label="Corner that is infeasible whatever the data")
    axes.set(xlabel="Electricity from the CHP unit, x₁ (kW)", ylabel="Heat from the heat pump, x₂ (kW)")
    axes.set(xlim=(0, LIMITS_KW[0]), ylim=(0, LIMITS_KW[1]))
    legend_below(figure, 3)
    return figure
