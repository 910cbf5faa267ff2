"""Figures 3.1 to 3.8, and our own figures of the paper's tables and of cost against risk."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator, PercentFormatter

from repro.devices.schedule import by_hour
from repro.reporting.curves import sweep, with_bounds
from repro.reporting.schematic import Schematic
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
    VERMILION,
    legend_below,
    panels,
    styled,
)
from repro.studies.chance_microgrid.claims import FIGURES, KNEES, OUTAGES, UNITS
from repro.studies.chance_microgrid.config import SEASONS

SUBJECTS = {"grid": "grid's", "store": "storage (DES)", "generator": "generators' (FBG)"}
POLICIES = {1: ("the day's total", BLUE, "s"), 2: ("each hour", GREEN, "^"), 3: ("all hours at once", VERMILION, "o")}
SEASON_STYLES: dict[str, dict[str, Any]] = {
    "summer": {"color": VERMILION, "marker": "o"},
    "winter": {"color": BLUE, "marker": "s", "markersize": 7, "markerfacecolor": "none", "linestyle": "--"},
}
MINIMUM_SCALE = 0.05
"""An axis of relative changes reaches at least this far, so that a solver's gap never fills a panel."""


@styled
def microgrid() -> Figure:
    """Draw Figure 3.1."""
    figure, (axes,) = panels("Figure 3.1. The microgrid", height=3.0)
    drawing = Schematic(axes, 11, 3.6, box=(1.9, 0.8))
    drawing.bus("electricity", 1.8, 0.3, 9.9, end="Facilities, with\nuncertain loads")
    drawing.device((1.6, 3.1), "Utility grid", "grid", electricity="both")
    drawing.device((4.4, 3.1), "Solar panels", "renewable", electricity="out")
    drawing.device((3.0, 0.5), "Generators\n(FBG)", "generator", electricity="out")
    drawing.device((5.8, 0.5), "Storage\n(DES)", "battery", electricity="both")
    drawing.box((9.9, 3.1), "Unmet load,\nat a penalty")
    drawing.arrow((9.9, 2.7), (9.9, 2.2), linestyle="--")
    return figure


@styled
def capacity(capacities: pd.DataFrame, device: str, weak_grid: pd.DataFrame) -> Figure:
    """Draw one of Figures 3.2 to 3.4.

    Figures 3.3 and 3.4 have a second panel, from the table `weak_grid`. Their costs may differ by little more than the
    solver's gap, so they show the change from the smallest capacity.
    """
    title = f"Figure 3.{FIGURES[device][-1]}. Cost against the {SUBJECTS[device]} capacity (stand-in loads)"
    relative = device != "grid"
    tables = {"": capacities}
    if relative:
        tables = {"(a) As configured": capacities, "(b) Behind a weak grid (ours)": weak_grid}
    figure, row = panels(title, 1, len(tables), height=3.4, sharey=True)
    for axes, (heading, table) in zip(row, tables.items(), strict=True):
        for season, style in SEASON_STYLES.items():
            curve = sweep(table, device, season)[["lower_bound", "upper_bound"]]
            if relative:
                curve = curve / (curve["upper_bound"].iloc[0] or 1) - 1
            with_bounds(axes, curve.index, curve, label=season.capitalize(), **style)
        axes.axvline(KNEES[device], color=BLACK, linestyle=":", linewidth=1, label="Where the paper's curves level off")
        axes.set(title=heading, xlabel=f"Total capacity ({'kWh' if device == 'store' else 'kW'})")
        if relative:
            axes.set_ylabel("Change in cost (%)")
            axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    if relative:
        bottom, top = row[0].get_ylim()
        row[0].set_ylim(min(bottom, -MINIMUM_SCALE), max(top, MINIMUM_SCALE / 5))
        row[0].locator_params(axis="y", nbins=7, steps=[1, 2, 5, 10])
    else:
        _from_zero(row[0])
    legend_below(figure, 4)
    return figure


@styled
def sources(dispatch: pd.DataFrame, season: str) -> Figure:
    """Draw Figure 3.5 or 3.6."""
    title = f"Figure 3.{5 + SEASONS.index(season)}. Sources on a {season} day, mean of the scenarios (stand-in loads)"
    figure, (axes,) = panels(title)
    hourly = by_hour(dispatch[dispatch["season"] == season])
    stored = hourly.filter(like=".discharge").sum(axis=1) - hourly.filter(like=".charge").sum(axis=1)
    stack_flows(
        axes,
        [
            ("Grid", DEVICE_COLOURS["grid"], hourly["grid.buy"] - hourly["grid.sell"]),
            ("Generators", DEVICE_COLOURS["generator"], hourly["generator_1.output"]),
            ("Storage", DEVICE_COLOURS["battery"], stored),
            ("Solar", DEVICE_COLOURS["renewable"], hourly["solar.output"]),
            ("Unmet", GREY, hourly["electricity.lost_load"]),
        ],
    )
    axes.set_ylabel("Power (kW)")
    legend_below(figure, 5)
    return figure


@styled
def outage(outages: pd.DataFrame, device: str, full_stores: pd.DataFrame) -> Figure:
    """Draw Figure 3.7 or 3.8. Figure 3.8 has a second panel, from the table `full_stores`."""
    title = f"Figure 3.{OUTAGES[device][0][-1]}. A grid outage, against the number of {UNITS[device]} (stand-in loads)"
    tables = {"(a) As configured": outages, "(b) With storage that starts full (ours)": full_stores}
    tables = tables if device == "store" else {"": outages}
    figure, row = panels(title, 1, len(tables), height=3.4, sharey=True)
    for axes, (heading, table) in zip(row, tables.items(), strict=True):
        for solar, label, colour, marker in [
            (False, "Without panels", INDIGO, "s"),
            (True, "With panels", ORANGE, "o"),
        ]:
            rows = table[(table["device"] == device) & (table["solar"] == solar)]
            with_bounds(axes, rows["units"], rows, color=colour, marker=marker, label=label)
        axes.set(title=heading, xlabel=f"Number of {UNITS[device]}")
        axes.locator_params(axis="x", integer=True)
    _from_zero(row[0])
    legend_below(figure, 3)
    return figure


@styled
def relation(table: pd.DataFrame) -> Figure:
    """Draw the paper's costs against its utilizations, and the line that its unconstrained case alone determines."""
    figure, (axes,) = panels(
        "The paper's Tables 3.3 to 3.5 against one line (its printed numbers, not ours)", height=3.4
    )
    line, base = table.sort_values("paper_utilization"), table.iloc[:1]
    axes.plot(line["paper_utilization"], line["paper_cost_by_relation"], color=GREY, label="k × (1 − utilization)")
    axes.plot(base["paper_utilization"], base["paper_cost"], label="No constraint, which sets k", **PAPER)
    for policy, rows in table.iloc[1:].groupby("policy"):
        _, colour, marker = POLICIES[policy]
        axes.plot(rows["paper_utilization"], rows["paper_cost"], marker, color=colour, label=f"Policy {policy}")
    axes.set(xlabel="Utilization (%)", ylabel="Cost ($ a day; axis not from 0)")
    axes.xaxis.set_major_locator(MultipleLocator(0.05))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 5)
    return figure


@styled
def cost_of_risk(day_ahead: pd.DataFrame) -> Figure:
    """Draw the cost of our variant at each risk, and the violation rate of its plans on fresh days.

    The cost is drawn as the excess over a day without the chance constraint, if that day was solved.
    """
    figure, (cost, rate) = panels("Cost against risk when solar power is ordered a day ahead (our variant)", 1, 2, 4.0)
    solved = day_ahead.dropna(subset="upper_bound")
    unconstrained = solved.loc[solved["risk"] == 1, "upper_bound"]
    baseline = unconstrained.min() if len(unconstrained) else 0
    for policy, rows in solved[solved["risk"] < 1].groupby("policy"):
        meaning, colour, marker = POLICIES[policy]
        excess = rows[["lower_bound", "upper_bound"]] - baseline
        with_bounds(cost, rows["risk"], excess, color=colour, marker=marker, label=f"Policy {policy}: {meaning}")
        rate.plot(rows["risk"], rows["violation_rate"], color=colour, marker=marker)
    rate.axline((0, 0), slope=1, color=BLACK, linestyle=":", linewidth=1, label="Violation rate equal to the risk")
    cost.set_title("(a) Cost")
    cost.set_ylabel("Cost added by the constraint ($)" if len(unconstrained) else "Expected cost ($)")
    rate.set(title="(b) Violations on fresh days", ylabel="Violation rate (%)")
    rate.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    for axes in (cost, rate):
        _from_zero(axes)
        axes.set_xlabel("Risk that the plan was made for (%)")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 3)
    return figure


def _from_zero(axes: Axes) -> None:
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom if axes.dataLim.ymin < 0 else 0, 1.05 * top)
