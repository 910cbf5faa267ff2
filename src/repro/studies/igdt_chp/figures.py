"""Figures 7 to 15, and ours on the radii and on the held commitment."""

import pandas as pd
from matplotlib.figure import Figure

from repro.devices.schedule import by_hour
from repro.reporting.stacks import stack_flows
from repro.reporting.style import (
    BLACK,
    CARRIER_COLOURS,
    DEVICE_COLOURS,
    GREEN,
    GREY,
    INDIGO,
    PAPER,
    VERMILION,
    hourly_steps,
    legend_below,
    panels,
    styled,
)
from repro.studies.igdt_chp.claims import PAPER_RADII

STAND_IN = " (stand-in demands and price)"
DEMAND = "#bbbbbb"
TIES = {
    "unlimited": ("Unlimited tie", INDIGO, "o"),
    "limited": ("Limited tie", GREEN, "s"),
    "islanded": ("Islanded", VERMILION, "^"),
}


@styled
def electricity(schedules: pd.DataFrame, day: pd.DataFrame, case: int) -> Figure:
    """Draw Figure 7, 9, 11 or 14. Below zero is what takes power, as in the paper."""
    number = {1: 7, 2: 9, 3: 11, 4: 14}[case]
    figure, (axes,) = panels(f"Figure {number}. Electricity in Case {case}" + STAND_IN, height=4.4)
    hourly = by_hour(schedules[schedules["case"] == case])
    layers = [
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
    stack_flows(axes, layers)
    axes.set_ylabel("Taken (−) and supplied (+) (MW)")
    legend_below(figure, 5)
    return figure


@styled
def heat(schedules: pd.DataFrame, day: pd.DataFrame, case: int) -> Figure:
    """Draw Figure 8 or 10."""
    figure, (axes,) = panels(f"Figure {8 if case == 1 else 10}. Heat in Case {case}" + STAND_IN)
    hourly = by_hour(schedules[schedules["case"] == case])
    layers = [
        ("CHP2", DEVICE_COLOURS["chp"], hourly["chp2.heat"]),
        ("CHP1", DEVICE_COLOURS["second_chp"], hourly["chp1.heat"]),
        ("Boiler", DEVICE_COLOURS["boiler"], hourly["boiler.output"]),
        ("Heat store", DEVICE_COLOURS["heat_store"], hourly["heat_store.discharge"] - hourly["heat_store.charge"]),
        ("Starts and stops", GREY, hourly.filter(like="switching_heat").sum(axis=1)),
    ]
    stack_flows(axes, layers)
    hourly_steps(axes, day["hour"], day["heat_mw"], color=BLACK, label="Demand")
    axes.set_ylabel("Taken (−) and supplied (+) (MW)")
    legend_below(figure, 6)
    return figure


@styled
def demand_response(schedules: pd.DataFrame, day: pd.DataFrame) -> Figure:
    """Draw Figure 12, with the price that explains it."""
    title = "Figure 12. Demand before and after demand response in Case 3 (stand-ins)"
    figure, (demand, price) = panels(title, 2, 1, height=4.6, height_ratios=[2, 1])
    after = day["electric_mw"] + by_hour(schedules[schedules["case"] == 3])["demand_response.shift"].to_numpy()
    hourly_steps(demand, day["hour"], day["electric_mw"], color=GREY, linestyle="--", label="Before")
    hourly_steps(demand, day["hour"], after, color=CARRIER_COLOURS["electricity"], label="After")
    hourly_steps(price, day["hour"], day["price"], color=INDIGO)
    demand.set(ylabel="Demand (MW)", ylim=(0, None))
    price.set_ylabel("Price ($/MWh)")
    legend_below(figure, 2)
    return figure


@styled
def radius_and_profit(radii: pd.DataFrame) -> Figure:
    """Draw Figure 13."""
    figure, (radius, profit) = panels("Figure 13. Radius and profit against β" + STAND_IN, 1, 2, height=3.6)
    rows = radii[radii["tie"] == "unlimited"]
    radius.plot(rows["beta"], rows["alpha"], color=INDIGO, marker="o", label="Ours")
    radius.plot(
        list(PAPER_RADII),
        list(PAPER_RADII.values()),
        label="Quoted in the paper (the last sets our price level)",
        **PAPER,
    )
    profit.plot(rows["beta"], rows["promised_profit"], color=INDIGO, marker="o")
    radius.set(title="(a) Radius", ylabel="α (share of the forecast)")
    profit.set(title="(b) Profit that is kept, (71)", ylabel="OF ($ a day)")
    profit.yaxis.set_major_formatter("{x:,.0f}")
    for axes in (radius, profit):
        axes.set_xlabel("β (share of the base profit)")
    legend_below(figure, 2)
    return figure


@styled
def monte_carlo(trials: pd.DataFrame, cases: pd.DataFrame) -> Figure:
    """Draw Figure 15."""
    figure, (axes,) = panels("Figure 15. Monte Carlo profits against IGDT" + STAND_IN)
    robust = cases.set_index("case").loc[4]
    axes.scatter(trials["trial"], trials["profit"], 7, color=INDIGO, alpha=0.6, linewidths=0, label="One trial")
    axes.axhline(trials["profit"].mean(), color=BLACK, linewidth=1.2, label="Their mean")
    axes.axhline(robust["profit"], color=VERMILION, linestyle="--", label=f"IGDT at β = {robust['beta']:g}")
    axes.set(xlabel="Trial", ylabel="Profit ($ a day)")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    legend_below(figure, 3)
    return figure


@styled
def both_radii(radii: pd.DataFrame) -> Figure:
    """Draw the risk-averse and the risk-seeking radius for each grid tie."""
    figure, (averse, seeking) = panels("Both radii, for three grid ties" + STAND_IN, 1, 2, sharey=True)
    for tie, rows in radii.groupby("tie", sort=False):
        label, colour, marker = TIES[tie]
        averse.plot(rows["beta"], rows["alpha"], color=colour, marker=marker, label=label)
        seeking.plot(rows["beta"], rows["opportunity"], color=colour, marker=marker)
    averse.set(title="(a) Shortfall that can be borne", xlabel="Loss β (share of the base result)")
    seeking.set(title="(b) Windfall that is needed, if at most 1", xlabel="Gain β (share of the base result)")
    averse.set_ylabel("α (share of the forecast)")
    legend_below(figure, 3)
    return figure


@styled
def held_commitment(held: pd.DataFrame) -> Figure:
    """Draw the profits of the held commitment beside its promise."""
    ties = held["tie"].unique()
    figure, row = panels("Profit with the IGDT commitment held" + STAND_IN, 1, len(ties), height=3.4)
    for axes, tie in zip(row, ties, strict=True):
        trials = held[held["tie"] == tie]
        shown = trials[["profit", "promised_profit"]]
        span = (shown.min().min(), shown.max().max())
        axes.hist(trials["profit"].dropna(), 30, range=span, color=INDIGO, alpha=0.75, linewidth=0, label="Trials")
        axes.axvline(trials["promised_profit"].iloc[0], color=VERMILION, linestyle="--", label="Promised profit")
        axes.set(title=f"{TIES[tie][0]}, α = {trials['alpha'].iloc[0]:.2f}", xlabel="Profit ($ a day)")
        axes.set_ylabel("Trials (number)")
        axes.locator_params(axis="x", nbins=3)
        axes.xaxis.set_major_formatter("{x:,.0f}")
    legend_below(figure, 2)
    return figure


@styled
def promise_controls(controls: pd.DataFrame) -> Figure:
    """Draw how often each commitment reaches the promise, with exact intervals, against the hours' correlation."""
    ties = controls["tie"].unique()
    figure, row = panels("How often the promise is reached" + STAND_IN, 1, len(ties), height=3.4, sharey=True)
    for axes, tie in zip(row, ties, strict=True):
        of_tie = controls[controls["tie"] == tie]
        for shift, commitment, label, colour, marker in [
            (-0.015, "igdt", "IGDT commitment", VERMILION, "o"),
            (0.015, "deterministic", "Deterministic commitment", INDIGO, "s"),
        ]:
            rows = of_tie[of_tie["commitment"] == commitment]
            spans = [rows["reached"] - rows["reached_low"], rows["reached_high"] - rows["reached"]]
            axes.errorbar(
                rows["hour_correlation"] + shift, rows["reached"], spans, color=colour, marker=marker, label=label
            )
        safe = not of_tie.loc[of_tie["commitment"] == "igdt", "can_fail"].any()
        axes.set(title=TIES[tie][0] + " (IGDT cannot fail)" * safe, xlabel="Correlation of the hours", ylim=(0, 1.05))
        axes.yaxis.set_major_formatter("{x:.0%}")
    row[0].set_ylabel("Days that reach it (%)")
    legend_below(figure, 2)
    return figure
