"""The central idea of IGDT, drawn from the solves of the notebook's toy."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from repro.reporting.style import BLACK, BLUE, GREY, INDIGO, VERMILION, hourly_steps, legend_below, panels, styled


@styled
def growing_envelope(
    forecast: Mapping[int, float], profits: Mapping[float, float], beta: float, target: float, radius: float
) -> Figure:
    """Draw the envelope around the hourly `forecast`, beside the worst-case `profits` for each radius."""
    title = f"Giving up {beta:.0%} of the toy's profit covers a wind shortfall of {radius:.0%}"
    figure, (envelope, curve) = panels(title, 1, 2, height=4.2)

    hours, wind = list(forecast), np.array(list(forecast.values()))
    for step in (1, 2, 3):
        alpha = radius * step / 3
        band = {"baseline": (1 - alpha) * wind, "fill": True, "facecolor": (BLUE, 0.16), "linewidth": 0}
        hourly_steps(envelope, hours, (1 + alpha) * wind, label="Envelopes at ⅓, ⅔ and all of α*", **band)
    hourly_steps(envelope, hours, wind, color=BLACK, label="Forecast")
    hourly_steps(envelope, hours, (1 - radius) * wind, color=VERMILION, linewidth=2.4, label="Worst case at α*")
    envelope.set(title="(a) The envelope around the forecast", ylabel="Available wind power (MW)")
    envelope.set_ylim(0, 2.05 * wind.max())  # has room for a radius of 1, so that the scale stays as the slider moves

    radii = sorted(profits)
    curve.axhline(0, color=GREY, linewidth=0.6)
    curve.axvspan(0, radius, facecolor=(BLUE, 0.1), linewidth=0)
    curve.plot(radii, [profits[alpha] for alpha in radii], color=INDIGO, label="Worst-case profit")
    curve.axhline(target, color=GREY, linestyle="--", label="Profit target")
    curve.plot(0, profits[0], "s", color=BLACK, markersize=7, clip_on=False, label="Nominal profit")
    curve.plot(radius, profits[radius], "o", color=VERMILION, markersize=8, label=f"Largest radius, α* = {radius:.3f}")
    curve.set(title="(b) The profit in the worst case", xlabel="Radius α (share of the forecast)", xlim=(0, 1))
    curve.set_ylabel("Profit ($)")
    legend_below(figure, 4)
    return figure
