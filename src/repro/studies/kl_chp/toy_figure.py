"""The figure of the notebook's toy: the worst density in the KL ball, and the schedule that meets the thresholds."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import norm

from repro.reporting.style import BLACK, DEVICE_COLOURS, GREY, INDIGO, legend_below, panels, styled

SHOWN_DEVIATIONS = (-3.5, 5.5)
"""The demand axis is fixed, in standard deviations from the mean, so that only the curves move with the slider."""


@styled
def worst_density(
    *,
    distance: float,
    risk: float,
    mean: float,
    deviation: float,
    plain: Sequence[float],
    robust: Sequence[float],
    chp: Sequence[float],
    bought: Sequence[float],
    cost: float,
) -> Figure:
    """Draw the first hour's electric demand, whose reference is normal, and the supply in all hours.

    `plain` and `robust` are each hour's thresholds without and with the ball. Energy is in MWh, and `cost` in dollars.
    """
    title = f"A KL distance of {distance:g} adds {robust[0] - plain[0]:z.2f} MWh to each of the toy's thresholds"
    figure, (density, supply) = panels(title, 1, 2, height=4.2, width_ratios=[3, 2])
    _draw_densities(density, mean, deviation, risk, robust[0])
    density.axvline(plain[0], color=BLACK, linestyle=":", linewidth=1.4, label="Plain threshold (trusts g)")
    density.axvline(robust[0], color=BLACK, linewidth=1.2, label="Robust threshold")
    density.set_title(f"(a) Hour 1: plain threshold {plain[0]:.2f} MWh, robust {robust[0]:.2f} MWh")

    hours = np.arange(1, len(chp) + 1)
    supply.bar(hours, chp, 0.6, color=DEVICE_COLOURS["chp"], label="CHP unit")
    supply.bar(hours, bought, 0.6, bottom=chp, color=DEVICE_COLOURS["grid"], alpha=0.55, label="Grid")
    supply.hlines(plain, hours - 0.42, hours + 0.42, color=BLACK, linestyle=":", linewidth=1.4)
    supply.hlines(robust, hours - 0.42, hours + 0.42, color=BLACK, linewidth=1.2)
    supply.set(title=f"(b) The schedule costs {cost:,.0f} $", xlabel="Hour", ylabel="Electricity (MWh)", xticks=hours)
    supply.set_ylim(0, max(plain) + 4 * deviation)
    supply.grid(axis="x", visible=False)
    legend_below(figure, 4)
    return figure


def _draw_densities(axes: Axes, mean: float, deviation: float, risk: float, threshold: float) -> None:
    """Draw the reference and (23), which rescales the reference so that `risk` lies above `threshold`."""
    reference = norm(mean, deviation)
    low, high = (mean + shown * deviation for shown in SHOWN_DEVIATIONS)
    below, above = np.linspace(low, threshold, 300), np.linspace(threshold, high, 150)
    worst_below = reference.pdf(below) * (1 - risk) / reference.cdf(threshold)
    worst_above = reference.pdf(above) * risk / reference.sf(threshold)
    demands = np.append(below, above)
    axes.plot(demands, np.append(worst_below, worst_above), color=INDIGO, label="Worst density f")
    axes.plot(demands, reference.pdf(demands), color=GREY, linestyle="--", label="Reference density g")
    axes.fill_between(above, worst_above, color=INDIGO, alpha=0.25, label=f"Shortfall under f: {risk:.0%}")
    axes.set(xlabel="Electric demand (MWh)", ylabel="Probability density (1/MWh)", xlim=(low, high))
    axes.set_ylim(0, 1.08 * reference.pdf(mean))
