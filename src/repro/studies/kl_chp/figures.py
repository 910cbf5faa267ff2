"""Figures 1 to 6, and the robust schedule."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from repro.devices.schedule import by_hour
from repro.reporting.schematic import Schematic
from repro.reporting.style import (
    BLACK,
    CARRIER_COLOURS,
    DEVICE_COLOURS,
    FITTED,
    GREY,
    INDIGO,
    PAPER,
    hourly_steps,
    legend_below,
    panels,
    styled,
)
from repro.reporting.summaries import moves, span
from repro.studies.kl_chp.claims import PAPER_CHP_SAVING, PAPER_PRICE_PREMIUM, PAPER_ROS_SAVINGS, sufficient_units
from repro.studies.kl_chp.config import Config

STAND_IN = "On stand-in prices."
MIN_COST_RANGE = 0.02
"""A cost axis spans at least this share of the cost, so that it never magnifies the solver's gap."""
SOLAR: dict[bool, dict[str, Any]] = {
    False: {"label": "Without solar panels", "color": GREY},
    True: {"label": "With solar panels", "color": INDIGO},
}


@styled
def microgrid() -> Figure:
    """Draw Figure 1."""
    figure, (axes,) = panels("Figure 1. CHP units link the supply of electricity to that of heat", height=3.3)
    drawing = Schematic(axes, 11.5, 4.0)
    drawing.bus("electricity", 2.55, 0.4, 10.6)
    drawing.bus("heat", 0.45, 3.2, 10.6)
    drawing.device((1.5, 3.6), "Utility grid\n(purchases V)", "grid", electricity="out")
    drawing.device((7.3, 3.6), "Solar panels", "renewable", electricity="out")
    drawing.device((4.4, 1.5), "CHP units\n(x, heat η x)", "chp", electricity="out", heat="out")
    drawing.device((7.3, 1.5), "Gas heaters\n(U)", "boiler", heat="out")
    return figure


@styled
def fleet_sizes(sweep: pd.DataFrame) -> Figure:
    """Draw Figure 2."""
    cost, (saving, share) = _with_solar(sweep, "units"), PAPER_CHP_SAVING
    enough = sufficient_units(sweep)
    saved = 1 - cost[enough] / cost.iloc[0]
    growth = "more units may save more" if enough == cost.index[-1] else f"{enough} units are enough for that"
    title = (
        f"Figure 2. CHP saves {saved:.1%}, and {growth}"
        if enough > cost.index[0]
        else "Figure 2. More CHP units save nothing"
    )
    marks = [(0, saving / share, FITTED), (8, saving / share - saving, PAPER | {"label": "Paper"})]
    figure = _cost_curves(sweep, "units", title, "Installed CHP units (number)", marks=marks)
    figure.axes[0].locator_params(axis="x", integer=True, nbins=12)
    return figure


@styled
def strategies(table: pd.DataFrame) -> Figure:
    """Draw Figure 3, and beside it the savings that the paper quotes."""
    cost = table.pivot(index="strategy", columns="solar", values="cost").loc[table["strategy"].unique()]
    extra = (cost[True] - cost.at["ROS", True]).drop("ROS")
    saved = span(extra, "{:z,.0f}")
    title = f"Figure 3. The robust schedule saves {saved} $ against simpler ones"
    figure, (costs, savings) = panels(title, 1, 2, note=STAND_IN)
    places = np.arange(len(cost))
    for offset, (solar, style) in zip([-0.2, 0.2], SOLAR.items(), strict=True):
        bars = costs.bar(places + offset, cost[solar], 0.4, **style)
        costs.bar_label(bars, fmt="{:,.0f}", rotation=90, padding=-34, color="white", fontsize=8)
    costs.set_xticks(places, cost.index)
    costs.set(title="(a) Cost", ylabel="Cost ($ a day)")

    savings.bar(extra.index, extra, 0.55, color=SOLAR[True]["color"])
    quoted = [PAPER_ROS_SAVINGS[name][0] for name in extra.index]
    savings.plot(extra.index, quoted, label="Quoted in the paper", **PAPER)
    savings.set(title="(b) What ROS saves, with solar panels", ylabel="Saving ($ a day)")
    for axes in (costs, savings):
        axes.set_xlabel("Strategy")
        axes.grid(axis="x", visible=False)
        axes.yaxis.set_major_formatter("{x:,.0f}")
    legend_below(figure, 3)
    return figure


@styled
def price_budgets(sweep: pd.DataFrame) -> Figure:
    """Draw Figure 4, with the difference between its curves."""
    label = "Budget Γ (hours at the top of the price band)"
    own = _with_solar(sweep, "budget")
    title = (
        f"Figure 4. Protection from high prices in {own.index[-1]:g} hours adds {own.iloc[-1] / own.iloc[0] - 1:.1%}"
    )
    premium, share = PAPER_PRICE_PREMIUM
    marks = [(0, premium / share, FITTED), (24, premium / share + premium, FITTED)]
    figure = _cost_curves(sweep, "budget", f"{title} to the cost", label, columns=2, marks=marks)
    costs, gap = figure.axes
    cost = sweep.pivot(index="budget", columns="solar", values="cost")
    gap.plot(cost.index, cost[False] - cost[True], color=BLACK, marker="o")
    costs.set_title("(a) Cost")
    gap.set(title="(b) Difference between the two curves", xlabel=label, ylabel="Saving from solar ($ a day)")
    gap.update_datalim([(cost.index[0], 0)])
    gap.autoscale(axis="y")
    gap.yaxis.set_major_formatter("{x:,.0f}")
    return figure


@styled
def heat_ratios(sweep: pd.DataFrame) -> Figure:
    """Draw Figure 5."""
    cost = _with_solar(sweep, "heat_ratio")
    change = moves(cost.iloc[-1] / cost.iloc[0] - 1, "{:.0%}")
    title = f"Figure 5. From a heat ratio of {cost.index[0]:g} to {cost.index[-1]:g}, the cost {change}"
    return _cost_curves(sweep, "heat_ratio", title, "Heat ratio η (heat for each unit of electricity)")


@styled
def sensitivity(sweep: pd.DataFrame) -> Figure:
    """Draw Figure 6."""
    ends = sweep.groupby("threshold")[["change", "cost"]].agg(lambda values: values.iloc[-1] - values.iloc[0])
    slope = ends["cost"] / ends["change"] / 100
    electric, heat = (f"{slope[kind]:z,.0f} $" for kind in ("electric", "heat"))
    title = f"Figure 6. Supplying 1% more costs {electric} in electricity, and {heat} in heat"
    figure, (axes,) = panels(title, note=STAND_IN)
    for kind, carrier, label, marker in [
        ("electric", "electricity", "Electric threshold L*", "o"),
        ("heat", "heat", "Heat threshold S*", "s"),
    ]:
        rows = sweep[sweep["threshold"] == kind]
        axes.plot(rows["change"], rows["cost"], color=CARRIER_COLOURS[carrier], marker=marker, label=label)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _label_costs(axes, "Change of the threshold in every hour (%)")
    legend_below(figure, 2)
    return figure


@styled
def schedule(schedules: pd.DataFrame, config: Config) -> Figure:
    """Draw the price band, and how ROS meets the two thresholds."""
    hourly, prices = by_hour(schedules[schedules["strategy"] == "ROS"]), config.read_prices()
    own, bought = hourly["chp.output"].sum(), hourly["grid.buy"].sum()
    title = f"In the robust schedule, the CHP units give {own / (own + bought or 1):z.0%} of the electricity"
    figure, (band, power, heat) = panels(title, 1, 3, height=3.5, note=f"{STAND_IN} With solar panels.")
    hourly_steps(
        band,
        prices.index,
        prices["high"],
        baseline=prices["low"],
        fill=True,
        color=DEVICE_COLOURS["grid"],
        alpha=0.4,
        linewidth=0,
    )
    band.set(title="(a) Price band", ylabel="Price ($/MWh)", ylim=(0, None))
    for axes, own, other, label in [
        (power, "chp.output", "grid.buy", "Grid"),
        (heat, "chp.heat", "boiler.output", "Gas heaters"),
    ]:
        below = hourly.get(own, 0 * hourly[other])
        colour = DEVICE_COLOURS[other.partition(".")[0]]
        hourly_steps(
            axes,
            hourly.index,
            below,
            baseline=0,
            fill=True,
            color=DEVICE_COLOURS["chp"],
            linewidth=0,
            label="CHP units",
        )
        hourly_steps(
            axes, hourly.index, below + hourly[other], baseline=below, fill=True, color=colour, linewidth=0, label=label
        )
    power.set(title="(b) Electricity", ylabel="Supply (MW)", ylim=(0, None))
    heat.set(title="(c) Heat", ylabel="Supply (mmBTU/h)", ylim=(0, None))
    legend_below(figure, 3)
    return figure


def _with_solar(sweep: pd.DataFrame, column: str) -> pd.Series:
    return sweep[sweep["solar"]].set_index(column)["cost"].sort_index()


def _cost_curves(
    sweep: pd.DataFrame, column: str, title: str, label: str, columns: int = 1, marks: Sequence[Any] = ()
) -> Figure:
    """Each of `marks` is a place, the cost with solar panels that the paper's text implies there, and a style."""
    figure, (axes, *_) = panels(title, 1, columns, note=STAND_IN)
    for (solar, style), marker in zip(SOLAR.items(), "so", strict=True):
        rows = sweep[sweep["solar"] == solar]
        axes.plot(rows[column], rows["cost"], marker=marker, **style)
    for place, cost, look in marks:
        axes.plot(place, cost, **look)
    _label_costs(axes, label)
    legend_below(figure, 4)
    return figure


def _label_costs(axes: Axes, label: str) -> None:
    low, high = axes.get_ylim()
    padding = max(0.0, MIN_COST_RANGE * high - (high - low)) / 2
    axes.set(xlabel=label, ylabel="Cost ($ a day; axis not from 0)", ylim=(low - padding, high + padding))
    axes.yaxis.set_major_formatter("{x:,.0f}")
