"""Who supplies each step, and who takes: stacked bars above and below zero."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from repro.reporting.style import BLACK, hourly_steps

NEGLIGIBLE = 1e-6


def stack_flows(axes: Axes, layers: Iterable[tuple[str, str, pd.Series]]) -> None:
    """Stack each (label, colour, flow by hour). A flow that is always zero is left out of picture and legend."""
    above = below = np.zeros(1)
    for label, colour, flow in layers:
        values = flow.to_numpy(dtype=float)
        if np.abs(values).max() > NEGLIGIBLE:
            bottom = np.where(values >= 0, above, below)
            axes.bar(flow.index, values, 0.9, bottom, color=colour, label=label, linewidth=0)
            above, below = above + values.clip(min=0), below + values.clip(max=0)
        hourly_steps(axes, flow.index, 0 * values, color=BLACK, linewidth=0.6)
    axes.use_sticky_edges = False
    axes.autoscale(axis="y")
    axes.grid(axis="x", visible=False)
