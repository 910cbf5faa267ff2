"""Figures 2.5 to 2.14, and ours of a plan and of convergence."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, PercentFormatter

from repro.devices.schedule import by_hour
from repro.reporting.curves import sweep, with_bounds
from repro.reporting.stacks import stack_flows
from repro.reporting.style import (
    BLACK,
    BLUE,
    DEVICE_COLOURS,
    GREEN,
    GREY,
    INDIGO,
    ORANGE,
    PAPER,
    PURPLE,
    VERMILION,
    legend_below,
    panels,
    styled,
)
from repro.studies.benders_cchp.claims import FIGURES, PAPER_SAVINGS
from repro.studies.benders_cchp.config import SAVING_SPANS, SEASONS

METHODS: dict[str, dict[str, Any]] = {
    "extensive": {"color": BLACK, "marker": "s"},
    "classic": {"color": GREY, "marker": "v"},
    "pareto": {"color": ORANGE, "marker": "^"},
    "multicut": {"color": GREEN, "marker": "P"},
    "all_cuts": {"color": BLUE, "marker": "o"},
    "accelerated": {"color": VERMILION, "marker": "D"},
}
LEAST_SPAN = 0.003
"""A cost axis spans at least this share, so that it does not magnify a solver's gap."""
TARIFFS = {"basic": ("Basic", GREY, "s"), "ez3": ("EZ-3", PURPLE, "^"), "time_of_use": ("Time of use", INDIGO, "o")}


@styled
def capacity(capacities: pd.DataFrame, device: str, season: str) -> Figure:
    """Draw one of Figures 2.5 to 2.10, 2.12 and 2.13."""
    number, subject = FIGURES[device][SEASONS.index(season)].removeprefix("fig_2_"), device.replace("_", " ")
    figure, (axes,) = panels(
        f"Figure 2.{number}. Cost against the {subject}'s capacity, {season} (stand-in loads)", height=3.3
    )
    curve = sweep(capacities, device, season)
    with_bounds(axes, curve.index, curve, color=INDIGO, marker="o", label="Cost of the plan")
    if device in SAVING_SPANS and SAVING_SPANS[device][0] in curve.index:
        small, large = SAVING_SPANS[device]
        implied = curve.at[small, "upper_bound"] * (1 - PAPER_SAVINGS[device, season])
        axes.plot([large], [implied], label=f"With the paper's saving from {small} kW", **PAPER)
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, high * (1 - LEAST_SPAN)), high + LEAST_SPAN * abs(high) / 20)
    axes.set_xlabel(f"Capacity ({'kW' if device in SAVING_SPANS else 'kWh'})")
    legend_below(figure, 3)
    return figure


@styled
def tariffs(tariff_plans: pd.DataFrame) -> Figure:
    """Draw Figure 2.11."""
    figure, both = panels("Figure 2.11. Cost by tariff and uncertainty (stand-in loads and tariffs)", 1, 2)
    for axes, (season, of_season) in zip(both, tariff_plans.groupby("season"), strict=True):
        for tariff, rows in of_season.groupby("tariff"):
            label, colour, marker = TARIFFS[tariff]
            with_bounds(axes, rows["uncertainty"], rows, color=colour, marker=marker, label=label)
        axes.set(title=season.capitalize(), xlabel="Half-width of each load's 95% band (%)")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 4)
    return figure


@styled
def sample_sizes(table: pd.DataFrame) -> Figure:
    """Draw Figure 2.14."""
    title = f"Figure 2.14. Effort of SAA against the sample size, on {table['periods'].max()} hours (stand-in loads)"
    figure, (seconds, work) = panels(title, 1, 2)
    for axes, column in [(seconds, "solve_seconds"), (work, "work")]:
        for method, rows in table.groupby("method", sort=False):
            axes.plot(rows["scenarios"], rows[column], label=f"SAA over {method}", **METHODS[method])
        if len(stopped := table[table["at_limit"]]):
            axes.plot(stopped["scenarios"], stopped[column], "x", color=BLACK, markersize=11, label="Hit its limit")
        axes.set_xlabel("Scenarios in a replication")
    seconds.set(title="(a) Time, which depends on the machine", ylabel="Time of the replications (s)", ylim=(0, None))
    work.set(title="(b) Work, which does not", ylabel="Work (rows × simplex iterations)", yscale="log")
    work.yaxis.set_major_formatter("{x:.0e}")
    work.yaxis.set_minor_locator(NullLocator())
    legend_below(figure, 4)
    return figure


@styled
def convergence(history: pd.DataFrame) -> Figure:
    """Draw how far each method's bounds lie apart after each iteration."""
    figure, (axes,) = panels("The gap by iteration, on one day (stand-in loads)")
    shown = history[
        (history["method"] != "extensive") & (history["valid_inequalities"] | (history["method"] != "pareto"))
    ]
    for method, rows in shown.groupby("method", sort=False):
        gap = (1 - rows["lower_bound"] / rows["upper_bound"]).clip(lower=1e-4)
        axes.plot(rows["iteration"], gap, label=method, linewidth=1.2, **METHODS[method])
    axes.set(xlabel="Iteration", ylabel="Gap (%)", yscale="log")
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.locator_params(axis="x", integer=True)
    legend_below(figure, 5)
    return figure


@styled
def plan(schedule: pd.DataFrame, title: str) -> Figure:
    """Draw who supplies electricity and heat in one scenario."""
    figure, (power, heat) = panels(title + " (stand-in loads)", 2, 1, height=5.4)
    hourly, colours = by_hour(schedule), DEVICE_COLOURS
    nothing = 0 * hourly["generator.output"]
    stack_flows(
        power,
        [
            ("Generator", colours["chp"], hourly["generator.output"]),
            ("Grid", colours["grid"], hourly["grid.buy"] - hourly["grid.sell"]),
            ("Battery", colours["battery"], hourly["battery.discharge"] - hourly["battery.charge"]),
        ],
    )
    stack_flows(
        heat,
        [
            ("Generator", colours["chp"], hourly.get("generator.heat", nothing)),
            ("Boiler", colours["boiler"], hourly["boiler.output"]),
            ("Heat store", colours["heat_store"], hourly["heat_store.discharge"] - hourly["heat_store.charge"]),
            ("Wasted", GREY, -hourly["heat.surplus"]),
        ],
    )
    power.set_ylabel("Electricity (kW)")
    heat.set_ylabel("Heat (kW)")
    legend_below(figure, 6)
    return figure
