"""Figures 2.5 to 2.13, and our own figure of a plan."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from repro.devices.schedule import by_hour
from repro.reporting.curves import sweep, with_bounds
from repro.reporting.stacks import stack_flows
from repro.reporting.style import (
    DEVICE_COLOURS,
    GREEN,
    GREY,
    INDIGO,
    ORANGE,
    PAPER,
    legend_below,
    panels,
    styled,
)
from repro.studies.benders_cchp.claims import FIGURES
from repro.studies.benders_cchp.config import PAPER_SAVINGS, SAVING_SPANS, SEASONS

TARIFFS = {"basic": ("Basic", ORANGE, "s"), "ez3": ("EZ-3", GREEN, "^"), "time_of_use": ("Time of use", INDIGO, "o")}
HOLLOW: dict[str, Any] = {"markersize": 7, "markerfacecolor": "none"}
"""Markers that stay visible where curves coincide."""
BOUNDS = ["lower_bound", "upper_bound"]
MIN_SPAN = 0.005
MIN_SPAN_IN_GAPS = 10
"""An axis of cost changes spans at least `MIN_SPAN`, and this multiple of the widest gap, so as not to magnify it."""


@styled
def capacity(capacities: pd.DataFrame, device: str, season: str) -> Figure:
    """Draw one of Figures 2.5 to 2.10, 2.12 and 2.13. Both seasons of a device have the same scale."""
    number, subject = FIGURES[device][SEASONS.index(season)].removeprefix("fig_2_"), device.replace("_", " ")
    figure, (axes,) = panels(
        f"Figure 2.{number}. Cost against the {subject}'s capacity, {season} (stand-in loads)", height=3.3
    )
    unit = "kW" if device in SAVING_SPANS else "kWh"
    axes.set_xlabel(f"Capacity ({unit})")
    curves = {each: curve for each in SEASONS if len(curve := sweep(capacities, device, each))}
    if season not in curves:
        axes.set(title="No plan serves the loads at any of these capacities", ylabel="Change in expected cost (%)")
        return figure
    changes = {each: curve[BOUNDS] / curve["upper_bound"].iloc[0] - 1 for each, curve in curves.items()}
    curve, change = curves[season], changes[season]
    with_bounds(axes, change.index, change, color=INDIGO, marker="o", label="Cost of the plan")
    axes.set_title(f"Zero is the cost at {curve.index[0]:g} {unit}, which is {curve['upper_bound'].iloc[0]:,.0f} $")
    paper_changes = []
    if device in SAVING_SPANS and SAVING_SPANS[device][0] in curve.index:
        small, large = SAVING_SPANS[device]
        relative_cost = 1 + change.at[small, "upper_bound"]
        by_season = {each: relative_cost * (1 - PAPER_SAVINGS[device, each]) - 1 for each in SEASONS}
        axes.plot([large], [by_season[season]], label=f"With the paper's saving from {small} kW", **PAPER)
        paper_changes = list(by_season.values())
    both = pd.concat(changes.values())
    span = _span(both, -min([both["lower_bound"].min(), *paper_changes]))
    _percent_axis(axes, -span, max(0, both["upper_bound"].max()))
    legend_below(figure, 3)
    return figure


@styled
def tariffs(tariff_plans: pd.DataFrame) -> Figure:
    """Draw Figure 2.11, with each cost relative to the season's cheapest plan."""
    title = "Figure 2.11. Cost by tariff and uncertainty (stand-in loads and tariffs)"
    figure, both = panels(title, 1, 2, sharey=True)
    cheapest = tariff_plans.groupby("season")["upper_bound"].transform("min")
    changes = tariff_plans[BOUNDS].div(cheapest, axis=0) - 1
    span = _span(changes, changes["upper_bound"].max())
    for axes, (season, of_season) in zip(both, tariff_plans.groupby("season"), strict=True):
        for tariff, rows in of_season.groupby("tariff"):
            label, colour, marker = TARIFFS[tariff]
            style = {"color": colour, "marker": marker, "label": label, **HOLLOW}
            with_bounds(axes, rows["uncertainty"], changes.loc[rows.index], **style)
        axes.set_title(f"{season.capitalize()}: zero is the lowest cost, {of_season['upper_bound'].min():,.0f} $")
        axes.set_xlabel("Half-width of each load's 95% band (%)")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        _percent_axis(axes, min(0, changes["lower_bound"].min()), span)
    both[1].set_ylabel("")
    legend_below(figure, 4)
    return figure


def _span(changes: pd.DataFrame, largest_change: float) -> float:
    """Return how far from zero an axis of relative cost changes must reach."""
    widest_gap = (changes["upper_bound"] - changes["lower_bound"]).max()
    return float(max(MIN_SPAN, largest_change, MIN_SPAN_IN_GAPS * widest_gap))


def _percent_axis(axes: Axes, low: float, high: float) -> None:
    margin = (high - low) / 15
    axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    axes.set(ylabel="Change in expected cost (%)", ylim=(low - margin, high + margin))
    axes.yaxis.set_major_formatter(lambda share, _: f"{round(100 * share, 6):zg}%".replace("-", "−"))


@styled
def plan(schedule: pd.DataFrame, title: str) -> Figure:
    """Draw which devices supply electricity and heat in one scenario."""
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
