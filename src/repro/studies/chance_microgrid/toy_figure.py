"""The figure of the notebook's toy: the scenarios that a chance constraint gives up, and what that saves."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from repro.reporting.style import BLACK, BLUE, GREY, INDIGO, VERMILION, legend_below, panels, styled


@styled
def given_up_scenarios(
    risk: float,
    required: NDArray[np.float64],
    order: NDArray[np.float64],
    given_up: NDArray[np.bool_],
    curve: pd.DataFrame,
) -> Figure:
    """Draw the order at one risk over the power `required` by scenario and hour, and that risk's place on `curve`.

    `curve` is indexed by risk, and has the columns `added_cost` and `fresh_violation_rate`.
    """
    title = f"At a risk of {risk:.0%}, the toy's order gives up {given_up.sum()} of {len(required)} scenarios"
    figure, (scenarios, cost, rate) = panels(title, 1, 3, height=3.9, width_ratios=[1.7, 1, 1])
    hours = np.arange(1, len(order) + 1)
    for power in required[~given_up]:
        scenarios.plot(hours, power, color=GREY, alpha=0.45, linewidth=0.9, label="Scenario that is covered")
    for power in required[given_up]:
        scenarios.plot(hours, power, color=VERMILION, linewidth=1.1, label="Scenario that is given up")
        short = power > order + 1e-6
        scenarios.plot(hours[short], power[short], "x", color=VERMILION, zorder=4, label="Hour in which it is violated")
    scenarios.plot(hours, order, color=BLUE, linewidth=2.6, marker="s", label="Order (the plan)")
    scenarios.set(title="(a) Required and ordered solar power", xlabel="Hour", ylabel="Power (kW)", xticks=hours)
    scenarios.set_ylim(0, 1.08 * required.max())

    rate.axline((0, 0), slope=1, color=BLACK, linestyle=":", linewidth=1, label="Violation rate equal to the risk")
    for axes, values in [(cost, curve["added_cost"]), (rate, curve["fresh_violation_rate"])]:
        axes.plot(curve.index, values, color=INDIGO, marker="o")
        axes.plot(risk, values[risk], "o", color=BLACK, markersize=11, markerfacecolor="none", label="Chosen risk")
        axes.set(xlabel="Risk (%)", ylim=(0, 1.12 * values.max()))
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    cost.set(title="(b) Cost of the constraint", ylabel="Added cost ($)")
    rate.set(title="(c) Fresh scenarios", ylabel="Violation rate (%)")
    rate.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 3)
    return figure
