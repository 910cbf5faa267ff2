"""Figures 7 to 15, and our own figures on the radii, the fixed commitment and the gain from IGDT."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from repro.devices.schedule import by_hour
from repro.reporting.stacks import stack_flows
from repro.reporting.style import (
    BLACK,
    CARRIER_COLOURS,
    DEVICE_COLOURS,
    FITTED,
    GREEN,
    GREY,
    INDIGO,
    VERMILION,
    hourly_steps,
    legend_below,
    panels,
    styled,
)
from repro.studies.igdt_chp.claims import PAPER_RADII

STAND_IN = "On stand-in demands and prices."
DEMAND = "#bbbbbb"
TIES = {
    "unlimited": ("Unlimited tie", INDIGO, "o"),
    "limited": ("Limited tie", GREEN, "s"),
    "islanded": ("Islanded", VERMILION, "^"),
}
MARKER_SIZES = {"unlimited": 10, "limited": 6.5, "islanded": 4}
"""Each tie's marker is smaller than the one beneath it, so that all show where they coincide."""
PLANTS = {
    "as_configured": "The paper's plant",
    "dear_starts": "Starts ten times dearer",
    "no_battery": "No battery",
    "no_load_cost": "Constant cost only while on",
}
CASES = {1: "As an island", 2: "On the grid", 3: "With demand response", 4: "In IGDT's worst case"}
NO_RADIUS = 1.15
"""The height at which a risk-seeking radius above 1 is marked."""


@styled
def electricity(schedules: pd.DataFrame, day: pd.DataFrame, case: int) -> Figure:
    """Draw Figure 7, 9, 11 or 14. Consumption and sales are below zero, as in the paper."""
    number = {1: 7, 2: 9, 3: 11, 4: 14}[case]
    layers = _electric_layers(schedules, day, case)
    energy = {label: flow.sum() for label, _, flow in layers}
    renewable, available = energy["Wind"] + energy["Solar"], (day["wind_mw"] + day["solar_mw"]).sum()
    trade = f"{'sells' if energy['Market'] < 0 else 'buys'} a net {abs(energy['Market']):.0f} MWh"
    message = trade if case > 1 else f"uses {renewable:.0f} of {available:.0f} MWh of wind and sun"
    title = f"Figure {number}. {CASES[case]}, the plant {message}"
    figure, (axes,) = panels(title, height=4.4, note=f"Case {case}. {STAND_IN}")
    stack_flows(axes, layers)
    if case == 4:  # on the scale of Figure 11, so that the shortfall shows
        flows = pd.concat([flow for _, _, flow in _electric_layers(schedules, day, 3)], axis=1)
        largest = flows.clip(lower=0).sum(axis=1).max()
        axes.update_datalim([(1, -largest), (1, largest)])
        axes.autoscale(axis="y")
    axes.set_ylabel("Used (−) and supplied (+) (MW)")
    legend_below(figure, 5)
    return figure


def _electric_layers(schedules: pd.DataFrame, day: pd.DataFrame, case: int) -> list[tuple[str, str, pd.Series]]:
    hourly = by_hour(schedules[schedules["case"] == case])
    return [
        ("Demand", DEMAND, -day.set_index("hour")["electric_mw"] - hourly["demand_response.shift"]),
        *(
            (label, DEVICE_COLOURS[device], hourly[f"{name}.output"])
            for name, label, device in [
                ("chp2", "CHP2", "chp"),
                ("chp1", "CHP1", "second_chp"),
                ("power_only", "Power-only", "generator"),
                ("fuel_cell", "Fuel cell", "fuel_cell"),
                ("wind", "Wind", "wind"),
                ("solar", "Solar", "renewable"),
            ]
        ),
        ("Battery", DEVICE_COLOURS["battery"], hourly["battery.discharge"] - hourly["battery.charge"]),
        ("Market", DEVICE_COLOURS["grid"], hourly["grid.buy"] - hourly["grid.sell"]),
    ]


@styled
def heat(schedules: pd.DataFrame, day: pd.DataFrame, case: int) -> Figure:
    """Draw Figure 8 or 10."""
    hourly = by_hour(schedules[schedules["case"] == case])
    made = hourly[["chp1.heat", "chp2.heat", "boiler.output"]].sum()
    message = f"{CASES[case]}, the CHP units make {1 - made['boiler.output'] / (made.sum() or 1):.0%} of the heat"
    fitted = " The default heat demand was fitted to the paper's share of 58%." * (case == 1)
    figure, (axes,) = panels(f"Figure {8 if case == 1 else 10}. {message}", note=f"Case {case}. {STAND_IN}{fitted}")
    layers = [
        ("CHP2", DEVICE_COLOURS["chp"], hourly["chp2.heat"]),
        ("CHP1", DEVICE_COLOURS["second_chp"], hourly["chp1.heat"]),
        ("Boiler", DEVICE_COLOURS["boiler"], hourly["boiler.output"]),
        ("Heat storage", DEVICE_COLOURS["heat_store"], hourly["heat_store.discharge"] - hourly["heat_store.charge"]),
        ("Start-ups and shut-downs", GREY, hourly.filter(like="switching_heat").sum(axis=1)),
    ]
    stack_flows(axes, layers)
    hourly_steps(axes, day["hour"], day["heat_mw"], color=BLACK, label="Demand")
    axes.set_ylabel("Used (−) and supplied (+) (MW)")
    legend_below(figure, 6)
    return figure


@styled
def demand_response(schedules: pd.DataFrame, day: pd.DataFrame) -> Figure:
    """Draw Figure 12, with the price that explains it."""
    shift = by_hour(schedules[schedules["case"] == 3])["demand_response.shift"].to_numpy()
    after = day["electric_mw"] + shift
    title = f"Figure 12. Demand response moves {shift.clip(min=0).sum():.1f} MWh to cheaper hours"
    figure, (demand, price) = panels(title, 2, 1, height=4.6, note=f"Case 3. {STAND_IN}", height_ratios=[2, 1])
    hourly_steps(demand, day["hour"], day["electric_mw"], color=GREY, linestyle="--", label="Before")
    hourly_steps(demand, day["hour"], after, color=CARRIER_COLOURS["electricity"], label="After")
    hourly_steps(price, day["hour"], day["price"], color=INDIGO)
    demand.set(ylabel="Demand (MW)", ylim=(0, None))
    price.set_ylabel("Price ($/MWh)")
    _show_zero(price)
    legend_below(figure, 2)
    return figure


@styled
def radius_and_profit(radii: pd.DataFrame) -> Figure:
    """Draw Figure 13."""
    rows = radii[radii["tie"] == "unlimited"]
    beta, alpha = rows.loc[(rows["beta"] - min(PAPER_RADII)).abs().idxmin(), ["beta", "alpha"]]
    title = f"Figure 13. Giving up {beta:.0%} of the profit covers a renewable shortfall of {alpha:.0%}"
    figure, (radius, profit) = panels(title, 1, 2, height=3.6, note=STAND_IN)
    radius.plot(rows["beta"], rows["alpha"], color=INDIGO, marker="o", label="Ours")
    radius.plot(list(PAPER_RADII), list(PAPER_RADII.values()), **FITTED)
    profit.plot(rows["beta"], rows["promised_profit"], color=INDIGO, marker="o")
    radius.set(title="(a) Radius", ylabel="α (share of the forecast)")
    profit.set(title="(b) Profit target (71)", ylabel="OF ($ a day)")
    profit.yaxis.set_major_formatter("{x:,.0f}")
    for axes in (radius, profit):
        axes.set_xlabel("β (share of the nominal profit)")
        _show_zero(axes)
    legend_below(figure, 2)
    return figure


@styled
def monte_carlo(trials: pd.DataFrame, cases: pd.DataFrame) -> Figure:
    """Draw Figure 15."""
    robust = cases.set_index("case").loc[4]
    reached = (trials["profit"] >= robust["profit"]).sum()
    title = f"Figure 15. Of {len(trials):,} sampled days, {reached:,} reach IGDT's profit target"
    figure, (axes,) = panels(title, note=f"{STAND_IN} The hours are independent, and each day is known in advance.")
    axes.scatter(trials["trial"], trials["profit"], 7, color=INDIGO, alpha=0.6, linewidths=0, label="One trial")
    axes.axhline(trials["profit"].mean(), color=BLACK, linewidth=1.2, label="Mean of the trials")
    axes.axhline(
        robust["profit"], color=VERMILION, linestyle="--", label=f"Profit of Case 4 (IGDT), β = {robust['beta']:g}"
    )
    axes.set(xlabel="Trial", ylabel="Profit ($ a day)")
    _show_zero(axes)
    axes.yaxis.set_major_formatter("{x:,.0f}")
    legend_below(figure, 3)
    return figure


@styled
def both_radii(radii: pd.DataFrame) -> Figure:
    """Draw the risk-averse and the risk-seeking radius for each grid tie."""
    beta = min(radii.loc[radii["beta"] > 0, "beta"], default=0)
    covered = radii[radii["beta"] == beta].set_index("tie")["alpha"]
    by_tie = ", ".join(f"{alpha:.0%} {tie}" for tie, alpha in covered.items())
    title = f"At β = {beta:g} the tolerable shortfall is, by grid tie: {by_tie}"
    figure, (averse, seeking) = panels(title, 1, 2, height=4.2, note=STAND_IN)
    for place, (tie, rows) in enumerate(radii.groupby("tie", sort=False)):
        label, colour, marker = TIES[tie]
        style: dict[str, Any] = {
            "color": colour,
            "marker": marker,
            "markersize": MARKER_SIZES[tie],
            "markeredgewidth": 0.9,
        }
        averse.plot(rows["beta"], rows["alpha"], label=label, **style)
        seeking.plot(rows["beta"], rows["opportunity"], **style)
        out_of_reach = rows.loc[rows["opportunity"].isna(), "beta"]
        seeking.plot(
            out_of_reach, np.full(len(out_of_reach), NO_RADIUS + 0.04 * (1.5 - place)), linestyle="none", **style
        )
    averse.set(title="(a) Risk-averse: largest tolerable shortfall", xlabel="Loss β (share of the nominal result)")
    seeking.set(title="(b) Risk-seeking: smallest surplus needed", xlabel="Gain β (share of the nominal result)")
    ticks = {tick: f"{tick:.1f}" for tick in np.linspace(0, 1, 6)}
    for axes, labels in [(averse, ticks), (seeking, ticks | {NO_RADIUS: "none\nup to 1"})]:
        axes.set_yticks(list(labels), list(labels.values()))
        axes.set(ylabel="α (share of the forecast)", ylim=(-0.07, NO_RADIUS + 0.08))
        _show_zero(axes)
    legend_below(figure, 4)
    return figure


@styled
def held_commitment(profits: pd.DataFrame) -> Figure:
    """Draw how far the profits under the fixed commitment lie above the profit target."""
    above = (profits["profit"] - profits["promised_profit"]).groupby(profits["tie"], sort=False)
    reached = (profits["profit"] >= profits["promised_profit"]).mean()
    title = f"With IGDT's commitment fixed, {reached:.1%} of the sampled days reach the target"
    figure, (axes,) = panels(title, height=2.9, note=f"{STAND_IN} The hours are independent.")
    for place, (_, margins) in enumerate(above):
        spread = np.linspace(-0.3, 0.3, len(margins))
        axes.scatter(margins, place + spread, 5, color=INDIGO, alpha=0.5, linewidths=0, label="One day")
    axes.axvline(0, color=VERMILION, linestyle="--", label="Profit target")
    axes.set_yticks(range(len(above)), [TIES[tie][0] for tie, _ in above])
    axes.set(xlabel="Profit above the target ($ a day)", ylim=(len(above) - 0.5, -0.5))
    legend_below(figure, 2)
    return figure


@styled
def promise_controls(controls: pd.DataFrame) -> Figure:
    """Draw how often each commitment misses the target with unlimited trade, against the hours' correlation."""
    missed = 1 - controls.set_index(["tie", "commitment", "hour_correlation"]).sort_index()["reached"]
    own, other = missed["unlimited", "igdt"], missed["unlimited", "deterministic"]
    title = f"IGDT misses its target on up to {own.max():.1%} of days, and a plain plan on {other.max():.1%}"
    note = f"{STAND_IN} With unlimited trade."
    figure, (axes,) = panels(title, height=3.5, note=note)
    places = np.arange(len(own))
    for shift, shares, label, colour in [(-0.2, own, "IGDT", VERMILION), (0.2, other, "Deterministic", INDIGO)]:
        bars = axes.bar(places + shift, shares, 0.36, color=colour, label=f"{label} commitment")
        axes.bar_label(bars, fmt="{:.1%}", padding=2)
    axes.set_xticks(places, [f"{each:g}" + " (independent, as in the paper)" * (each == 0) for each in own.index])
    axes.set(xlabel="Correlation of the weather from hour to hour", ylabel="Days below the target (%)")
    axes.margins(y=0.15)
    axes.yaxis.set_major_formatter("{x:.0%}")
    axes.grid(axis="x", visible=False)
    legend_below(figure, 2)
    return figure


@styled
def gain_search(search: pd.DataFrame) -> Figure:
    """Draw the gain and the cost of IGDT in every setting of the search, and of each winner on fresh days."""
    labels = search["plant"].map(PLANTS) + search["tie_mw"].map(lambda mw: f", {mw:g} MW" if mw else ", island")
    rows = search.assign(place=pd.factorize(labels)[0])
    tried, fresh = (rows[rows["sample"] == sample] for sample in ("search", "confirmation"))
    gain = 100 * rows["gain"].where(rows["confirmed"], 0)
    own = gain.where(rows["plant"] == "as_configured", 0).max()
    title = f"At best, IGDT gains {own:.1f} days in 100 on the paper's plant, and {gain.max():.0f} on a variant"
    figure, (gains, costs) = panels(title, 1, 2, height=4.8, note=STAND_IN, sharey=True)
    for axes, column, scale in [(gains, "gain", 100), (costs, "forgone", 1)]:
        axes.axvline(0, color=GREY, linewidth=0.6, zorder=1)
        label = f"One β and correlation, on {tried['days'].max():,} days"
        axes.scatter(scale * tried[column], tried["place"], 14, color=GREY, alpha=0.4, linewidths=0, label=label)
        error = scale * (fresh[f"{column}_high"] - fresh[column])
        label = f"The setting with the largest gain, on {fresh['days'].max():,} fresh days (95% interval)"
        axes.errorbar(scale * fresh[column], fresh["place"], xerr=error, fmt="o", color=VERMILION, label=label)
    gains.set_yticks(range(labels.nunique()), labels.unique())
    gains.invert_yaxis()
    gains.set(title="(a) Gain", xlabel="More days on target (in 100)", ylabel="Plant and tie (MW)")
    costs.set(title="(b) Cost", xlabel="Mean profit given up ($ a day)")
    legend_below(figure, 2)
    return figure


def _show_zero(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.6, zorder=1)
