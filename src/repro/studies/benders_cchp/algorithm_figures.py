"""Figure 2.14, and our own figures of the race and of convergence."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from repro.reporting.style import BLACK, BLUE, GREEN, GREY, ORANGE, PAPER, VERMILION, legend_below, panels, styled
from repro.reporting.summaries import span
from repro.studies.benders_cchp.config import HOURLY_VARIANTS, PAPER_VARIANTS, Config
from repro.studies.benders_cchp.figures import STAND_IN
from repro.studies.benders_cchp.race_claims import TIME_SAVED, Ratio, long_races

METHODS: dict[str, dict[str, Any]] = {
    "extensive": {"color": BLACK, "marker": "s"},
    "classic": {"color": GREY, "marker": "v"},
    "pareto": {"color": ORANGE, "marker": "^"},
    "multicut": {"color": GREEN, "marker": "P"},
    "all_cuts": {"color": BLUE, "marker": "o"},
    "accelerated": {"color": VERMILION, "marker": "D"},
}
STOPPED: dict[str, Any] = {"linestyle": "none", "marker": "x", "color": BLACK, "markersize": 10, "label": "Stopped"}


RIVALS = {
    "multicut": "Cuts by scenario",
    "all_cuts": "Those and Pareto cuts",
    "hourly_multicut": "Cuts by hour (invalid)",
    "hourly_all_cuts": "Those and Pareto cuts (invalid)",
}


@styled
def speed_up(race: pd.DataFrame) -> Figure:
    """Draw each variant's CPU time in each long race, as a multiple of that of Pareto cuts alone."""
    ratios = {method: Ratio.of(long_races(race), method, "pareto", "cpu_seconds") for method in RIVALS}
    faster = {method for method, ratio in ratios.items() if ratio.high.median() < 1}
    title = (
        "Of the paper's variants, only the invalid ones beat Pareto cuts in the median"
        if faster == set(HOURLY_VARIANTS)
        else "The race of the variants"
    )
    hours = span(long_races(race)["periods"], "{:.0f}")
    note = f"{STAND_IN} {len(ratios['multicut'].low)} races of {hours} hours, each from a cold start."
    figure, (axes,) = panels(title, height=3.6, note=note)
    for place, (method, ratio) in enumerate(ratios.items()):
        places, stopped = place + np.linspace(-0.25, 0.25, len(ratio.low)), np.isinf(ratio.high).to_numpy()
        known = ratio.low.where(ratio.low > 0, ratio.high)
        axes.plot(known[~stopped], places[~stopped], "o", color=BLUE, label="One race")
        axes.plot(known[stopped], places[stopped], ">", color=VERMILION, label="Stopped, so slower still")
        axes.plot(1 - TIME_SAVED[HOURLY_VARIANTS.get(method, method)], place, label="Paper", **PAPER)
    axes.axvline(1, color=BLACK, linewidth=1)
    axes.set_yticks(range(len(RIVALS)), RIVALS.values())
    axes.set(xscale="log", xlabel="CPU time (× that of Pareto cuts alone)", ylim=(len(RIVALS) - 0.5, -0.5))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_locator(NullLocator())
    legend_below(figure, 3)
    return figure


@styled
def profiles(race: pd.DataFrame) -> Figure:
    """Draw the performance profiles of Dolan and Moré (2002), against the best variant whose bound is valid."""
    control = race["group"] == "control"
    lost = Ratio.of(race[~control], "multicut", "pareto", "cpu_seconds").low.median() >= 1
    title = "A cut for each scenario does not beat Pareto cuts" if lost else "The race of the variants"
    note = f"{STAND_IN} {race.loc[~control, 'instance'].nunique()} instances, each from a cold start."
    figure, both = panels(title, 1, 2, height=4, note=note, sharey=True)
    for axes, name, measure in zip(
        both, ["(a) CPU time", "(b) Iterations"], ["cpu_seconds", "iterations"], strict=True
    ):
        _profile(axes, race[~control], measure)
        axes.set(title=name, xlabel="Limit (× the best valid run)")
    both[0].set(ylabel="Finished within the limit (%)", ylim=(-0.03, 1.03))
    both[0].yaxis.set_major_formatter(PercentFormatter(1))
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
    last = table[table["scenarios"] == table["scenarios"].max()].set_index("method")["cpu_seconds"]
    message = f"Benders takes {last['all_cuts']:.1f} s, and the extensive form {last['extensive']:.1f} s"
    start = _start((table["starting_plan"] == "none").all())
    note = f"{STAND_IN} {table['periods'].max()} hours. (a) {start} (b) Stored runs, from a cold start."
    title = f"Figure 2.14. On {table['scenarios'].max()} scenarios {message}"
    figure, (by_size, by_big_m) = panels(title, 1, 2, note=note)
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
def convergence(runs: pd.DataFrame, config: Config) -> Figure:
    """Draw how many iterations each method needs on one day."""
    shown = runs[runs["method"] != "extensive"].drop_duplicates("method").set_index("method")
    classic, pareto = shown.loc[["classic", "pareto"], "iterations"]
    title = f"On one day, Pareto cuts take {pareto} iterations, and classic cuts {classic}"
    cold = config.cold_start is not None or config.starting_plan == "none"
    figure, (axes,) = panels(title, height=2.8, note=f"{STAND_IN} {_start(cold)}")
    bars = axes.barh(shown.index, shown["iterations"], 0.6, color=[METHODS[name]["color"] for name in shown.index])
    axes.bar_label(bars, [f"to a gap of {gap:.2%}" for gap in shown["gap"]], padding=4)
    axes.set(xlabel="Iterations (count)", ylim=(len(shown) - 0.5, -0.5))
    axes.margins(x=0.2)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.grid(axis="y", visible=False)
    return figure


def _start(cold: bool) -> str:
    return "From a cold start." if cold else "From a warm start, the always-on plan."
