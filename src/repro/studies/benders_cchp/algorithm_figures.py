"""Figure 2.14, and our own figures of the race and of convergence."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from repro.reporting.style import BLACK, BLUE, GREEN, GREY, ORANGE, VERMILION, legend_below, panels, styled
from repro.studies.benders_cchp.config import HOURLY_VARIANTS, PAPER_VARIANTS
from repro.studies.benders_cchp.figures import HOLLOW
from repro.studies.benders_cchp.race_claims import Ratio

METHODS: dict[str, dict[str, Any]] = {
    "extensive": {"color": BLACK, "marker": "s"},
    "classic": {"color": GREY, "marker": "v"},
    "pareto": {"color": ORANGE, "marker": "^"},
    "multicut": {"color": GREEN, "marker": "P"},
    "all_cuts": {"color": BLUE, "marker": "o"},
    "accelerated": {"color": VERMILION, "marker": "D"},
}
STOPPED: dict[str, Any] = {"linestyle": "none", "marker": "x", "color": BLACK, "markersize": 10, "label": "Stopped"}


@styled
def profiles(race: pd.DataFrame) -> Figure:
    """Draw the performance profiles of Dolan and Moré (2002), against the best variant whose bound is valid."""
    control = race["group"] == "control"
    lost = Ratio.of(race[~control], "multicut", "pareto", "cpu_seconds").low.median() >= 1
    title = "A cut for each scenario does not beat Pareto cuts" if lost else "The race of the variants"
    figure, three = panels(f"{title} (cold start, stand-in loads)", 1, 3, height=4, sharey=True)
    shown = [("(a) Plant: CPU time", ~control, "cpu_seconds"), ("(b) Plant: iterations", ~control, "iterations")]
    for axes, (name, rows, measure) in zip(
        three, [*shown, ("(c) Control: CPU time", control, "cpu_seconds")], strict=True
    ):
        _profile(axes, race[rows], measure)
        axes.set(
            title=f"{name}\n{race.loc[rows, 'instance'].nunique()} instances", xlabel="Limit (× the best valid run)"
        )
    three[0].set(ylabel="Finished within the limit (%)", ylim=(-0.03, 1.03))
    three[0].yaxis.set_major_formatter(PercentFormatter(1))
    legend_below(figure, 3)
    return figure


def _profile(axes: Axes, runs: pd.DataFrame, measure: str) -> None:
    effort = runs.assign(effort=runs[measure].where(runs["finished"])).pivot(index="instance", columns="method")[
        "effort"
    ]
    ratios = effort.div(effort[list(PAPER_VARIANTS)].min(axis=1), axis=0)
    limits = np.geomspace(0.01, 30, 800)
    for name in runs["method"].unique():
        method, hourly = HOURLY_VARIANTS.get(name, name), name in HOURLY_VARIANTS
        label = f"{method}, hourly cuts (invalid)" if hourly else method
        shares = (ratios[name].to_numpy() <= limits[:, None]).mean(axis=1)
        axes.plot(limits, shares, "--" if hourly else "-", color=METHODS[method]["color"], label=label)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_locator(NullLocator())


@styled
def sample_sizes(table: pd.DataFrame, race_extensive: pd.DataFrame) -> Figure:
    """Draw Figure 2.14, and beside it how the big M changes the order on the largest sample."""
    start = "cold start" if (table["starting_plan"] == "none").all() else "from the always-on plan"
    title = f"Figure 2.14. CPU time of SAA on {table['periods'].max()} hours ({start}, stand-in loads)"
    figure, (by_size, by_big_m) = panels(title, 1, 2)
    largest = race_extensive[race_extensive["scenarios"] == race_extensive["scenarios"].max()]
    for axes, runs, column, stopped in [
        (by_size, table, "scenarios", table["at_limit"]),
        (by_big_m, largest, "big_m_kw", ~largest["finished"]),
    ]:
        for method, rows in runs.groupby("method", sort=False):
            axes.plot(rows[column], rows["cpu_seconds"], label=method, **METHODS[method])
        if stopped.any():
            axes.plot(runs.loc[stopped, column], runs.loc[stopped, "cpu_seconds"], **STOPPED)
        axes.set(ylabel="CPU time (s)", ylim=(0, None))
    by_size.set(title=f"(a) All replications, big M of {table['big_m_kw'].max():.0f} kW", xlabel="Scenarios (count)")
    by_big_m.set(title=f"(b) One replication of {largest['scenarios'].max()} scenarios", xlabel="Big M of (2.4) (kW)")
    legend_below(figure, 4)
    return figure


@styled
def convergence(history: pd.DataFrame) -> Figure:
    """Draw how far each method's bounds lie apart after each iteration."""
    figure, (axes,) = panels("The gap by iteration, on one day (stand-in loads)")
    is_extra_run = (history["method"] == "pareto") & ~history["valid_inequalities"]
    shown = history[(history["method"] != "extensive") & ~is_extra_run]
    for method, rows in shown.groupby("method", sort=False):
        gap = (1 - rows["lower_bound"] / rows["upper_bound"]).clip(lower=0)
        axes.plot(rows["iteration"], gap, label=method, linewidth=1.2, clip_on=False, **HOLLOW, **METHODS[method])
    axes.set_yscale("symlog", linthresh=0.01)
    axes.set(xlabel="Iteration", ylabel="Gap between the bounds (%)", ylim=(0, 1.3))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend_below(figure, 5)
    return figure
