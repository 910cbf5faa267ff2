"""Figures 3.1 to 3.8, and our own figures of the paper's tables and of cost against risk."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator, PercentFormatter

from repro.devices.schedule import by_hour
from repro.reporting.curves import saving, sweep, with_bounds
from repro.reporting.schematic import Schematic
from repro.reporting.stacks import stack_flows
from repro.reporting.style import (
    BLACK,
    BLUE,
    DEVICE_COLOURS,
    FITTED,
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

SUBJECTS = {"grid": "grid connection", "store": "storage (DES)", "generator": "fleet of generators (FBG)"}
POLICIES = {1: ("the day's total", BLUE, "s"), 2: ("each hour", GREEN, "^"), 3: ("all hours at once", VERMILION, "o")}
SEASON_STYLES: dict[str, dict[str, Any]] = {
    "summer": {"color": VERMILION, "marker": "o"},
    "winter": {"color": BLUE, "marker": "s", "markersize": 7, "markerfacecolor": "none", "linestyle": "--"},
}
STAND_IN = "On stand-in loads."
MINIMUM_SCALE = 0.05
"""An axis of costs spans at least this share of them, so that a solver's gap never fills a panel."""


@styled
def microgrid() -> Figure:
    """Draw Figure 3.1."""
    figure, (axes,) = panels("Figure 3.1. Four sources share one uncertain electric load", height=3.0)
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
def capacity(capacities: pd.DataFrame, device: str) -> Figure:
    """Draw one of Figures 3.2 to 3.4."""
    summer = sweep(capacities, device, "summer")
    message = f"The largest {SUBJECTS[device]} saves {saving(summer, summer.index.min(), summer.index.max()):z.0%}"
    note = f"{STAND_IN} The default inputs were fitted so that this curve falls, as the paper's does."
    figure, (axes,) = panels(f"Figure 3.{FIGURES[device][-1]}. {message} in summer", height=3.4, note=note)
    for season, style in SEASON_STYLES.items():
        curve = sweep(capacities, device, season)
        with_bounds(axes, curve.index, curve, label=season.capitalize(), **style)
    axes.axvline(KNEES[device], color=BLACK, linestyle=":", linewidth=1, label="Where the paper's curves level off")
    axes.set_xlabel(f"Total capacity ({'kWh' if device == 'store' else 'kW'})")
    bottom, top = axes.get_ylim()
    axes.set_ylim(min(bottom, top - MINIMUM_SCALE * abs(top)), top)
    axes.set_ylabel("Cost ($; axis not from 0)")
    legend_below(figure, 4)
    return figure


@styled
def sources(dispatch: pd.DataFrame, season: str) -> Figure:
    """Draw Figure 3.5 or 3.6."""
    hourly = by_hour(dispatch[dispatch["season"] == season])
    message = f"On a mean {season} day the generators give {hourly['generator_1.output'].sum():z,.0f} kWh"
    figure, (axes,) = panels(f"Figure 3.{5 + SEASONS.index(season)}. {message}", note=STAND_IN)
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
def outage(outages: pd.DataFrame, device: str) -> Figure:
    """Draw Figure 3.7 or 3.8."""
    own = outages[outages["device"] == device].set_index("units")
    dark = own[~own["solar"]]
    most = own.index.max()
    message = f"In an outage {most} {UNITS[device]} save {saving(dark, own.index.min(), most):z.0%}"
    figure, (axes,) = panels(f"Figure 3.{OUTAGES[device][0][-1]}. {message}", height=3.4, note=STAND_IN)
    for solar, label, colour, marker in [(False, "Without panels", INDIGO, "s"), (True, "With panels", ORANGE, "o")]:
        rows = own[own["solar"] == solar]
        with_bounds(axes, rows.index, rows, color=colour, marker=marker, label=label)
    if 0 in dark.index:
        axes.plot(4, dark.at[0, "upper_bound"] * (1 - OUTAGES[device][1]), **FITTED)
    axes.set(xlabel=f"Number of {UNITS[device]}", ylabel="Cost ($; axis not from 0)")
    axes.locator_params(axis="x", integer=True)
    legend_below(figure, 4)
    return figure


@styled
def relation(table: pd.DataFrame, sized_panels: pd.DataFrame) -> Figure:
    """Draw the paper's costs against its utilizations, beside one line and our variant's costs with free panels."""
    figure, (axes,) = panels("The paper's costs fall as if the constraint brought free solar power", height=3.8)
    line, base = table.sort_values("paper_utilization"), table.iloc[:1]
    axes.plot(base["paper_utilization"], base["paper_cost"], label="Paper: no constraint", **PAPER)
    for policy, rows in table.iloc[1:].groupby("policy"):
        _, colour, marker = POLICIES[policy]
        axes.plot(rows["paper_utilization"], rows["paper_cost"], marker, color=colour, label=f"Paper: policy {policy}")
    axes.plot(line["paper_utilization"], line["paper_cost_by_relation"], color=GREY, label="k × (1 − utilization)")
    ours = sized_panels.sort_values("utilization")
    axes.plot(ours["utilization"], ours["operating_cost"], "--", color=INDIGO, label="Our variant, panels unpaid")
    axes.set(xlabel="Utilization (%)", ylabel="Cost ($ a day; axis not from 0)")
    axes.xaxis.set_major_locator(MultipleLocator(0.05))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 3)
    return figure


@styled
def cost_of_risk(sized_panels: pd.DataFrame) -> Figure:
    """Draw our variant at each risk: its cost, its panels, and their violation rate on fresh days."""
    solved = sized_panels.dropna(subset="cost").rename(columns={"cost": "upper_bound"})
    binds = solved["lower_bound"].max() > solved["upper_bound"].min()
    message = "a lower risk costs more" if binds else "the risk has no clear price"
    figure, (cost, size, rate) = panels(f"With panels to pay for, {message} (our variant)", 1, 3, 4.0)
    for policy, rows in solved.groupby("policy"):
        meaning, colour, marker = POLICIES[policy]
        style: dict[str, Any] = {"color": colour, "marker": marker}
        with_bounds(cost, rows["risk"], rows, label=f"Policy {policy}: {meaning}", **style)
        size.plot(rows["risk"], rows["panel_kw"], **style)
        excess = rows[["violation_low", "violation_rate", "violation_high"]].sub(rows["risk"], axis=0) * 100
        bars = excess.diff(axis=1).iloc[:, 1:].T
        rate.errorbar(rows["risk"], excess["violation_rate"], bars, capsize=2, linewidth=1.2, **style)
    rate.axhline(0, color=BLACK, linestyle=":", linewidth=1, label="Violation rate equal to the risk")
    cost.set(title="(a) Cost", ylabel="Cost ($; axis not from 0)")
    size.set(title="(b) Panels", ylabel="Size (kW)")
    rate.set(title="(c) Fresh days, 95% intervals", ylabel="Violations less risk (% points)")
    _from_zero(size)
    for axes in (cost, size, rate):
        axes.set_xlabel("Planned risk (%)")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure, 3)
    return figure


def _from_zero(axes: Axes) -> None:
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom if axes.dataLim.ymin < 0 else 0, 1.05 * top)
