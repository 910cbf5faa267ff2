"""The figures of the plant. All are ours, on assumed data, since our copy lacks the paper's."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from repro.devices.schedule import by_hour
from repro.reporting.schematic import Schematic
from repro.reporting.stacks import stack_flows
from repro.reporting.style import (
    BLACK,
    BLUE,
    CARRIER_COLOURS,
    DEVICE_COLOURS,
    GREY,
    INDIGO,
    SAND,
    VERMILION,
    hourly_steps,
    legend_below,
    panels,
    styled,
)
from repro.studies.interval_cchp.claims import cost_minimal, trade_off
from repro.studies.interval_cchp.config import CARRIERS, SEASONS

DEVICES = {
    "prime_mover": ("Prime mover", "chp"),
    "boiler": ("Boiler", "boiler"),
    "absorption_chiller": ("Absorption chiller", "chiller"),
    "electric_chiller": ("Electric chiller", "heat_pump"),
    "pv": ("PV", "renewable"),
    "battery": ("Battery", "battery"),
    "heat_store": ("Heat store", "heat_store"),
    "grid": ("Grid", "grid"),
}
FLOWS = {
    "electricity": "prime_mover.output pv.output grid.buy battery.discharge -battery.charge -electric_chiller.input",
    "heat": "prime_mover.heat boiler.output heat_store.discharge -heat_store.charge -absorption_chiller.input",
    "cooling": "absorption_chiller.output electric_chiller.output",
}
STRATEGIES = {
    "free": "Free dispatch",
    "electric": "Following the\nelectric load",
    "thermal": "Following the\nthermal load",
    "separate": "No prime mover",
}
ENDS = {"lower": ("Optimistic end", BLUE, "o"), "upper": ("Pessimistic end", VERMILION, "s")}
DOLLARS = StrMethodFormatter("{x:,.0f}")
SMALLEST_RISK_AXES = (1e-3, 1e-5)
"""The extra cost and the shortage that the axes of `risk` always reach, so that rounding errors are not magnified."""


@styled
def microgrid() -> Figure:
    """Draw the devices that can be installed."""
    figure, (axes,) = panels("The residential CCHP microgrid (our reconstruction)", height=4.4)
    drawing = Schematic(axes, 12, 6, box=(1.55, 0.75))
    for carrier, y, left, right in [
        ("electricity", 4.4, 0.4, 11.1),
        ("heat", 2.6, 0.4, 8.0),
        ("cooling", 0.6, 4.6, 11.1),
    ]:
        drawing.bus(carrier, y, left, right)
    for name, centre, flows in [
        ("grid", (1.2, 5.5), {"electricity": "out"}),
        ("pv", (3.4, 5.5), {"electricity": "out"}),
        ("battery", (5.6, 5.5), {"electricity": "both"}),
        ("prime_mover", (2.3, 3.5), {"electricity": "out", "heat": "out"}),
        ("boiler", (1.2, 1.6), {"heat": "out"}),
        ("heat_store", (3.4, 1.6), {"heat": "both"}),
        ("absorption_chiller", (5.6, 1.6), {"heat": "in", "cooling": "out"}),
        ("electric_chiller", (9.8, 2.6), {"electricity": "in", "cooling": "out"}),
    ]:
        drawing.device(centre, DEVICES[name][0].replace(" chiller", "\nchiller"), DEVICES[name][1], **flows)
    return figure


@styled
def days(typical: pd.DataFrame) -> Figure:
    """Draw the loads of `Config.read_days`."""
    figure, seasons = panels("The typical days at the demand level 1 (stand-ins)", 1, 3, 3.2, sharey=True)
    for axes, season in zip(seasons, SEASONS, strict=True):
        for name in CARRIERS:
            hourly_steps(
                axes, typical.index, typical[season, name], color=CARRIER_COLOURS[name], label=name.capitalize()
            )
        axes.set_title(season.capitalize())
    seasons[0].set_ylabel("Load (kW)")
    legend_below(figure, 3)
    return figure


@styled
def capacities(table: pd.DataFrame) -> Figure:
    """Draw each device's interval against the robustness level."""
    figure, grid = panels("Installed capacity against the robustness level (assumed data)", 2, 4, 4.8)
    for axes, (name, rows) in zip(grid, table.groupby("device", sort=False), strict=False):
        _ends(axes, rows, "")
        top = 1.15 * max(rows["upper"].max(), 10)
        axes.set(title=DEVICES[name][0], ylabel=f"Capacity ({rows['unit'].iloc[0]})", ylim=(-0.04 * top, top))
    grid[-1].set_axis_off()
    legend_below(figure, 2)
    return figure


@styled
def costs(levels: pd.DataFrame) -> Figure:
    """Draw the cost interval and its deviation against the robustness level."""
    figure, both = panels("Cost against the robustness level (assumed data)", 1, 2)
    for axes, measure, title in zip(
        both,
        ("cost_", "deviation_"),
        ("(a) Expected cost", "(b) Mean absolute deviation"),
        strict=True,
    ):
        _ends(axes, levels, measure)
        for level in levels["robustness"].drop(cost_minimal(levels).index):
            axes.axvline(level, color=GREY, alpha=0.25, linewidth=7, zorder=1, label="A level with wasteful recourse")
        top = 1.08 * max(levels[f"{measure}lower"].max(), levels[f"{measure}upper"].max(), 1)
        axes.set(title=title, ylabel="Cost ($ a year)", ylim=(-0.04 * top, top))
        axes.yaxis.set_major_formatter(DOLLARS)
    legend_below(figure, 3)
    return figure


@styled
def risk(levels: pd.DataFrame) -> Figure:
    """Draw the spread and the shortage against the expected cost, at the levels without waste."""
    figure, both = panels(trade_off(levels), 1, 2)
    rows, lowest = cost_minimal(levels), levels.iloc[0]
    spread, unmet = both
    for side, (label, colour, marker) in ENDS.items():
        extra = rows[f"cost_{side}"] / lowest[f"cost_{side}"] - 1
        change = (rows[f"deviation_{side}"] - lowest[f"deviation_{side}"]) / (lowest[f"deviation_{side}"] or 1)
        spread.plot(extra, change, marker, color=colour, label=label)
        unmet.plot(extra, rows[f"shortage_{side}"], marker, color=colour, label=label)
    spread.set(title="(a) Spread (assumed data)", ylabel="Change of the mean\nabsolute deviation (%)")
    unmet.set(title="(b) Unmet energy (assumed data)", ylabel="Share of the demand (%)")
    for axes in both:
        axes.set_xlabel("Expected cost above the lowest level's (%)")
        axes.update_datalim([(0, 0), SMALLEST_RISK_AXES])
        axes.autoscale_view()
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda share, _: f"{round(100 * share, 8):zg}%")
        axes.locator_params(nbins=5)
    legend_below(figure, 2)
    return figure


@styled
def dispatch(schedules: pd.DataFrame, level: float) -> Figure:
    """Draw the pessimistic schedule of each season and carrier. Consumption by devices is drawn below zero."""
    title = f"Seasonal dispatch at the demand level {level:g}, pessimistic end (assumed data)"
    figure, grid = panels(title, 3, 3, 7.4, sharey="row")
    chosen = schedules[(schedules["end"] == "upper") & np.isclose(schedules["level"], level)]
    for column, season in enumerate(SEASONS):
        hourly = by_hour(chosen[chosen["season"] == season])
        for axes, (carrier, flows) in zip(grid[column::3], FLOWS.items(), strict=True):
            net: dict[str, Any] = {}
            for flow in flows.split():
                name, sign = flow.lstrip("-").partition(".")[0], -1 if flow.startswith("-") else 1
                net[name] = net.get(name, 0) + sign * hourly[flow.lstrip("-")]
            layers = [(DEVICES[name][0], DEVICE_COLOURS[DEVICES[name][1]], flow) for name, flow in net.items()]
            others = [
                ("Unmet", BLACK, hourly[f"{carrier}.lost_load"]),
                ("Spilled", GREY, -hourly[f"{carrier}.surplus"]),
            ]
            stack_flows(axes, [*layers, *others])
            axes.set(title=season.capitalize(), ylabel=f"{carrier.capitalize()} (kW)" if column == 0 else "")
    legend_below(figure, 5)
    return figure


@styled
def strategies(table: pd.DataFrame) -> Figure:
    """Draw each strategy's two-step interval beside the true range of its optima."""
    figure, (axes,) = panels("Cost of each operating strategy, without a robustness term (assumed data)", height=3.4)
    places = np.arange(len(table))
    for shift, low, high, colour, label in [
        (-0.15, "cost_lower", "cost_upper", INDIGO, "Two-step interval"),
        (0.15, "best_case", "worst_case", GREY, "Best-case to worst-case optimum"),
    ]:
        axes.bar(places + shift, table[high] - table[low], 0.26, table[low], color=colour, label=label)
    axes.set_ylim(0, 1.08 * max(table["cost_upper"].max(), 1))
    axes.set_xticks(places, table["strategy"].map(STRATEGIES))
    axes.set(xlabel="Strategy", ylabel="Expected cost ($ a year)")
    axes.yaxis.set_major_formatter(DOLLARS)
    legend_below(figure, 2)
    return figure


@styled
def coverage(table: pd.DataFrame) -> Figure:
    """Draw a histogram of the middle design's realised costs, and the ends of the cost interval."""
    figure, (axes,) = panels("Realised cost of the middle design, on data drawn from the intervals", height=3.2)
    rows, ends = table[table["design"] == "middle"], table[["cost_lower", "cost_upper"]].iloc[0]
    lowest, highest = min(ends.min(), rows["cost"].min()), max(ends.max(), rows["cost"].max())
    bins = np.linspace(lowest - 1, highest + 1, 21).tolist()
    labels = {"independent": "Independent quantities", "together": "Quantities that move together"}
    samples = [rows.loc[rows["law"] == distribution, "cost"] for distribution in labels]
    axes.hist(samples, bins, color=[INDIGO, SAND], label=list(labels.values()))
    axes.locator_params(axis="y", integer=True)
    for end, (label, colour, _) in zip(ends, ENDS.values(), strict=True):
        axes.axvline(end, color=colour, label=label)
    axes.set(xlabel="Expected cost ($ a year)", ylabel="Draws (count)")
    axes.xaxis.set_major_formatter(DOLLARS)
    legend_below(figure, 4)
    return figure


def _ends(axes: Axes, rows: pd.DataFrame, prefix: str) -> None:
    """Draw both ends of an interval against the weight. The results jump between levels, so no line joins them."""
    weights = rows["robustness"]
    axes.vlines(weights, rows[f"{prefix}lower"], rows[f"{prefix}upper"], color=INDIGO, alpha=0.35, linewidth=1.5)
    for side, (label, colour, marker) in reversed(ENDS.items()):
        size = 4.5 if side == "upper" else 2.8
        axes.plot(weights, rows[prefix + side], marker, color=colour, markersize=size, label=label)
    axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10])
    axes.set_xlabel("Robustness level ρ")
