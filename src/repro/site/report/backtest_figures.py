"""The figures of a backtest."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro.reporting import style
from repro.reporting.style import BLACK, GREY, legend_below, panels, styled
from repro.site.config.method_settings import BASE

METHODS: dict[str, dict[str, Any]] = {
    "deterministic": {"color": BLACK, "marker": "D"},
    "stochastic": {"color": style.VERMILION, "marker": "o"},
    "chance": {"color": style.BLUE, "marker": "s"},
    "robust": {"color": style.GREEN, "marker": "^"},
    "kl": {"color": style.PURPLE, "marker": "v"},
    "igdt": {"color": style.ORANGE, "marker": "P"},
    "interval": {"color": style.SKY, "marker": "X"},
    "perfect_foresight": {"color": GREY, "marker": "*"},
}
METHODS |= {
    f"{name}_{form}": METHODS[name] | {"markerfacecolor": "white", "linestyle": "--"}
    for name, form in [("stochastic", "cvar"), *((name, "recourse") for name in ("chance", "robust", "kl", "interval"))]
}
METHODS |= {
    name: {"color": style.INDIGO, "marker": marker}
    for name, marker in [("reserve", "h"), ("heat_led", "<"), ("electricity_led", ">")]
}


@styled
def savings(tables: Mapping[str, pd.DataFrame], unit: str, title: str, note: str = "") -> Figure:
    """Draw what each method saves against `deterministic`, with its interval, in a panel for each comparison.

    Where a table also has the narrower interval of a single comparison, that interval is drawn thick. A loss so large
    that it would squeeze all the other methods is written at the edge of the panel.
    """
    methods = [name for name in dict.fromkeys(pd.concat(tables.values())["method"]) if name != BASE]
    figure, grid = panels(title, 1, len(tables), 1.3 + 0.22 * max(len(methods), 8), note=note, sharey=True)
    for axes, (name, table) in zip(grid, tables.items(), strict=True):
        rows = -table.set_index("method").drop(BASE)[["extra_cost", "extra_cost_low", "extra_cost_high"]]
        single = -table.set_index("method").filter(like="single_")
        far = -2 * max(rows["extra_cost"].max(), 2 * rows["extra_cost"].abs().median(), 1e-9)
        left = min(far, rows.loc[rows["extra_cost"] >= far, "extra_cost_high"].min())  # what the axis shows anyway
        for method, (saving, high, low) in zip(rows.index, rows.to_numpy(), strict=True):
            place, look = methods.index(method), METHODS[method]
            if saving < left:
                label = f"← {saving:,.1f}".replace("-", "−")
                axes.text(0.02, place, label, transform=axes.get_yaxis_transform(), va="center", fontsize="small")
            else:
                axes.plot([low, high], [place, place], color=look["color"], linewidth=0.8)
                axes.plot(single.loc[method], [place] * single.shape[1], color=look["color"], linewidth=3)
                axes.plot(saving, place, markersize=4.5, **look)
        axes.axvline(0, color=BLACK, linewidth=0.6)
        axes.set_yticks(range(len(methods)), [method.replace("_", " ") for method in methods])
        axes.set(title=name, xlabel=f"Saving ({unit})", ylim=(len(methods) - 0.5, -0.5))
        axes.locator_params(axis="x", nbins=5)
    grid[0].set_ylabel("Method\n(against deterministic)")
    return figure


@styled
def daily_savings(chosen: pd.DataFrame, unit: str, title: str, note: str = "") -> Figure:
    """Draw each method's saving on each day as a colour, from one row for each day and method."""
    costs = chosen.pivot(index="day", columns="method", values="cost")
    methods = [name for name in dict.fromkeys(chosen["method"]) if name != BASE]
    saved = costs[methods].rsub(costs[BASE], axis=0).round(6)
    figure, (axes,) = panels(title, height=1.3 + 0.22 * max(len(methods), 6), note=note)
    reach = saved.max(axis=None) if saved.max(axis=None) > 0 else -saved.min(axis=None) or 1
    image = axes.imshow(saved.T, "RdBu", vmin=-reach, vmax=reach, aspect="auto", interpolation="nearest")
    figure.colorbar(image, label=f"Saving ({unit})", extend="min" if saved.min(axis=None) < -reach else "neither")
    marks = np.unique(np.linspace(0, len(costs) - 1, 5).round().astype(int))
    axes.set_xticks(marks, [f"{pd.Timestamp(costs.index[mark][:10]):%d %b}" for mark in marks])
    axes.set_yticks(range(len(methods)), [method.replace("_", " ") for method in methods])
    axes.set_xlabel("Day")
    axes.grid(visible=False)
    return figure


@styled
def frontiers(summaries: dict[str, pd.DataFrame], currency: str, title: str, note: str = "") -> Figure:
    """Draw each method's mean cost against its CVaR as its parameter varies. The chosen value has the large mark."""
    figure, grid = panels(title, 1, len(summaries), 4.2, note=note)
    for axes, (name, summary) in zip(grid, summaries.items(), strict=True):
        for method, rows in summary.sort_values("value").groupby("method"):
            look, label = METHODS[method], method.replace("_", " ")
            axes.plot(rows["mean_cost"], rows["cvar"], linewidth=1, markersize=4, label=label, **look)
            axes.plot(*rows.loc[rows["chosen"], ["mean_cost", "cvar"]].iloc[0], markersize=8, **look)
        axes.set(title=name, xlabel=f"Mean cost ({currency} a day)", ylabel=f"CVaR ({currency} a day)")
        axes.locator_params(nbins=5)
    legend_below(figure, 4)
    return figure
