"""Figures 2.5 to 2.13, and our own figure of a plan."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from repro.devices.schedule import by_hour
from repro.reporting.curves import saving, sweep, with_bounds
from repro.reporting.stacks import stack_flows
from repro.reporting.style import (
    DEVICE_COLOURS,
    FITTED,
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
from repro.studies.benders_cchp.split import SPLIT

TARIFFS = {"basic": ("Basic", ORANGE, "s"), "ez3": ("EZ-3", GREEN, "^"), "time_of_use": ("Time of use", INDIGO, "o")}
STAND_IN = "On stand-in loads."
BOUNDS = ["lower_bound", "upper_bound"]
MIN_SPAN = 0.005
MIN_SPAN_IN_GAPS = 10
"""An axis of cost changes spans at least `MIN_SPAN`, and this multiple of the widest gap, so as not to magnify it."""


@styled
def capacity(capacities: pd.DataFrame, device: str, season: str) -> Figure:
    """Draw one of Figures 2.5 to 2.10, 2.12 and 2.13. Both seasons of a device have the same scale."""
    number, subject = FIGURES[device][SEASONS.index(season)].removeprefix("fig_2_"), device.replace("_", " ")
    unit = "kW" if device in SAVING_SPANS else "kWh"
    curves = {each: curve for each in SEASONS if len(curve := sweep(capacities, device, each))}
    if season not in curves:
        figure, (axes,) = panels(f"Figure 2.{number}. In {season} no plan serves the loads, with any such {subject}")
        axes.set_axis_off()
        return figure
    changes = {each: curve[BOUNDS] / curve["upper_bound"].iloc[0] - 1 for each, curve in curves.items()}
    curve, change = curves[season], changes[season]
    first, last = curve.index[[0, -1]]
    saved = f"{saving(curve, first, last):z.2%} against {first:g} {unit}"
    message = f"In {season} a {subject} of {last:g} {unit} saves {saved}"
    note = f"{STAND_IN} Zero is {curve['upper_bound'].iloc[0]:,.0f} $. Both seasons have the same scale."
    figure, (axes,) = panels(f"Figure 2.{number}. {message}", height=3.0, note=note)
    axes.set_xlabel(f"Capacity ({unit})")
    with_bounds(axes, change.index, change, color=INDIGO, marker="o", label="Cost of the plan")
    paper_changes = []
    if device in SAVING_SPANS and SAVING_SPANS[device][0] in curve.index:
        small, large = SAVING_SPANS[device]
        relative_cost = 1 + change.at[small, "upper_bound"]
        by_season = {each: relative_cost * (1 - PAPER_SAVINGS[device, each]) - 1 for each in SEASONS}
        look = FITTED if f"{device}_{season}_saving" in SPLIT.fitted else PAPER | {"label": "Paper"}
        axes.plot([large], [by_season[season]], **look)
        paper_changes = list(by_season.values())
    both = pd.concat(changes.values())
    span = _span(both, -min([both["lower_bound"].min(), *paper_changes]))
    _percent_axis(axes, -span, max(0, both["upper_bound"].max()))
    legend_below(figure, 3)
    return figure


@styled
def tariffs(tariff_plans: pd.DataFrame) -> Figure:
    """Draw Figure 2.11, with each cost relative to the season's cheapest plan."""
    cheapest = tariff_plans.groupby("season")["upper_bound"].transform("min")
    changes = tariff_plans[BOUNDS].div(cheapest, axis=0) - 1
    span = _span(changes, largest := changes["upper_bound"].max())
    title = f"Figure 2.11. Tariff and uncertainty together move the cost by at most {largest:.2%}"
    note = "On stand-in loads and tariffs. A line below a marker reaches down to the lower bound."
    figure, both = panels(title, 1, 2, note=note, sharey=True)
    levels = sorted(tariff_plans["uncertainty"].unique())
    for axes, (season, of_season) in zip(both, tariff_plans.groupby("season"), strict=True):
        for place, (tariff, rows) in enumerate(of_season.groupby("tariff")):
            label, colour, marker = TARIFFS[tariff]
            places, own = rows["uncertainty"].map(levels.index) + 0.18 * (place - 1), changes.loc[rows.index]
            axes.vlines(places, own["lower_bound"], own["upper_bound"], color=colour, linewidth=1)
            axes.plot(places, own["upper_bound"], marker, color=colour, markersize=6, label=label)
        axes.set_title(f"{season.capitalize()}: zero is the lowest cost, {of_season['upper_bound'].min():,.0f} $")
        axes.set_xlabel("Half-width of each load's 95% band (%)")
        axes.set_xticks(range(len(levels)), [f"{level:.0%}" for level in levels])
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
    axes.set(ylabel="Change in cost (%)", ylim=(low - margin, high + margin))
    axes.yaxis.set_major_formatter(lambda share, _: f"{round(100 * share, 6):zg}%".replace("-", "−"))


@styled
def plan(schedule: pd.DataFrame) -> Figure:
    """Draw which devices supply electricity and heat in one scenario."""
    hourly, colours = by_hour(schedule), DEVICE_COLOURS
    running = f"{hourly['generator.on'].sum():.0f} of {len(hourly)} hours"
    title = f"On a winter day of the hard set, the generator runs in {running}"
    figure, (power, heat) = panels(title, 2, 1, height=5.4, note=f"{STAND_IN} The first scenario.")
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
