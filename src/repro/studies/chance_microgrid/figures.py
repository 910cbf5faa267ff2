"""Figures 3.1 to 3.8, and ours of the paper's tables and of cost against risk."""

import pandas as pd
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
from repro.studies.chance_microgrid.claims import FIGURES, KNEES, OUTAGES
from repro.studies.chance_microgrid.config import SEASONS

SUBJECTS = {"grid": "grid's", "store": "stores' (DES)", "generator": "generators' (FBG)"}
POLICIES = {1: ("the day's total", BLUE, "s"), 2: ("each hour", GREEN, "^"), 3: ("all hours at once", VERMILION, "o")}


@styled
def microgrid() -> Figure:
    """Draw Figure 3.1."""
    figure, (axes,) = panels("Figure 3.1. The microgrid", height=3.0)
    drawing = Schematic(axes, 11, 3.6, box=(1.9, 0.8))
    drawing.bus("electricity", 1.8, 0.3, 9.9, end="Facilities, with\nuncertain loads")
    drawing.device((1.6, 3.1), "Utility grid", "grid", electricity="both")
    drawing.device((4.4, 3.1), "Solar panels", "renewable", electricity="out")
    drawing.device((3.0, 0.5), "Generators\n(FBG)", "generator", electricity="out")
    drawing.device((5.8, 0.5), "Stores\n(DES)", "battery", electricity="both")
    drawing.box((9.9, 3.1), "Unmet load,\nat a penalty")
    drawing.arrow((9.9, 2.7), (9.9, 2.2), linestyle="--")
    return figure


@styled
def capacity(capacities: pd.DataFrame, device: str, weak_grid: pd.DataFrame) -> Figure:
    """Draw one of Figures 3.2 to 3.4. The last two are also drawn from the table `weak_grid`."""
    title = f"Figure 3.{FIGURES[device][-1]}. Cost against the {SUBJECTS[device]} capacity (stand-in loads)"
    tables = {"(a) As configured": capacities, "(b) Behind a grid that cannot carry the peak (ours)": weak_grid}
    tables = {"": capacities} if device == "grid" else tables
    figure, row = panels(title, 1, len(tables), height=3.4, sharey=True)
    for axes, (heading, table) in zip(row, tables.items(), strict=True):
        for season, colour, marker in zip(SEASONS, (VERMILION, BLUE), "os", strict=True):
            curve = sweep(table, device, season)
            with_bounds(axes, curve.index, curve, color=colour, marker=marker, label=season.capitalize())
        axes.axvline(KNEES[device], color=BLACK, linestyle=":", linewidth=1, label="Where the paper's curves level off")
        axes.set(title=heading, xlabel=f"Total capacity ({'kWh' if device == 'store' else 'kW'})")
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
            ("Stores", DEVICE_COLOURS["battery"], stored),
            ("Solar", DEVICE_COLOURS["renewable"], hourly["solar.output"]),
            ("Unmet", GREY, hourly["electricity.lost_load"]),
        ],
    )
    axes.set_ylabel("Power (kW)")
    legend_below(figure, 5)
    return figure


@styled
def outage(outages: pd.DataFrame, device: str, full_stores: pd.DataFrame) -> Figure:
    """Draw Figure 3.7 or 3.8. The second is also drawn from the table `full_stores`."""
    title = (
        f"Figure 3.{OUTAGES[device][0][-1]}. A day without the grid, against the number of {device}s (stand-in loads)"
    )
    tables = {"(a) As configured": outages, "(b) With stores that start full (ours)": full_stores}
    tables = tables if device == "store" else {"": outages}
    figure, row = panels(title, 1, len(tables), height=3.4, sharey=True)
    for axes, (heading, table) in zip(row, tables.items(), strict=True):
        for solar, label, colour, marker in [
            (False, "Without panels", INDIGO, "s"),
            (True, "With panels", ORANGE, "o"),
        ]:
            rows = table[(table["device"] == device) & (table["solar"] == solar)]
            with_bounds(axes, rows["units"], rows, color=colour, marker=marker, label=label)
        axes.set(title=heading, xlabel=f"{device.capitalize()}s")
        axes.locator_params(axis="x", integer=True)
    legend_below(figure, 3)
    return figure


@styled
def relation(table: pd.DataFrame) -> Figure:
    """Draw the paper's costs against its utilizations, and the line that its first row alone gives."""
    figure, (axes,) = panels(
        "The paper's Tables 3.3 to 3.5 against one line (its printed numbers, not ours)", height=3.4
    )
    line, base = table.sort_values("paper_utilization"), table.iloc[:1]
    axes.plot(line["paper_utilization"], line["paper_cost_by_relation"], color=GREY, label="k × (1 − utilization)")
    axes.plot(base["paper_utilization"], base["paper_cost"], label="No constraint, which sets k", **PAPER)
    for policy, rows in table.iloc[1:].groupby("policy"):
        _, colour, marker = POLICIES[policy]
        axes.plot(rows["paper_utilization"], rows["paper_cost"], marker, color=colour, label=f"Policy {policy}")
    axes.set(xlabel="Utilization (%)", ylabel="Cost ($ a day)")
    axes.xaxis.set_major_locator(MultipleLocator(0.05))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 5)
    return figure


@styled
def cost_of_risk(day_ahead: pd.DataFrame) -> Figure:
    """Draw what our variant pays for each risk, and the risk that it really runs."""
    figure, (cost, rate) = panels("Cost against risk when solar power is ordered a day ahead (our variant)", 1, 2, 4.0)
    shown = day_ahead[day_ahead["risk"] < 1].dropna(subset="upper_bound")
    for policy, rows in shown.groupby("policy"):
        meaning, colour, marker = POLICIES[policy]
        with_bounds(cost, rows["risk"], rows, color=colour, marker=marker, label=f"Policy {policy}: {meaning}")
        rate.plot(rows["risk"], rows["violation_rate"], color=colour, marker=marker)
    rate.axline((0, 0), slope=1, color=BLACK, linestyle=":", linewidth=1, label="As promised")
    cost.set_title("(a) What the share costs")
    rate.set(title="(b) How often it is missed on fresh days", ylabel="Violation rate (%)", ylim=(0, None))
    rate.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    for axes in (cost, rate):
        axes.set_xlabel("Risk that the plan was made for (%)")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 3)
    return figure
