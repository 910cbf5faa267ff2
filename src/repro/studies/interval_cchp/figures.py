"""The figures of the plant. All are ours, on assumed data, since our copy lacks the paper's."""

from itertools import product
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
from repro.reporting.summaries import span
from repro.studies.interval_cchp.claims import cost_minimal, trade_off
from repro.studies.interval_cchp.config import CARRIERS, SEASONS, Config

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
ASSUMED = "Our reconstruction, on assumed data."
DOLLARS = StrMethodFormatter("{x:,.0f}")
SMALLEST_RISK_AXES = (1e-3, 1e-5)
"""The extra cost and the shortage that the axes of `risk` always reach, so that rounding errors are not magnified."""


@styled
def microgrid() -> Figure:
    """Draw the devices that can be installed."""
    figure, (axes,) = panels("The prime mover's heat serves heating, or cooling", height=4.4, note=ASSUMED)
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
def days(config: Config) -> Figure:
    """Draw the loads of the typical days."""
    typical = config.read_days()
    season, carrier = max(product(SEASONS, CARRIERS), key=lambda load: typical[load].max())
    title = f"The largest load is {typical[season, carrier].max():.0f} kW of {carrier}, in {season}"
    figure, seasons = panels(title, 1, 3, 3.2, note="Stand-in loads, at the demand level 1.", sharey=True)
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
def capacities(table: pd.DataFrame, levels: pd.DataFrame) -> Figure:
    """Draw each device's interval at the lowest robustness level, and at the highest without waste."""
    sound = cost_minimal(levels)["robustness"].tolist() or levels["robustness"].tolist()
    shown = {level: table[table["robustness"] == level].set_index("device") for level in (sound[0], sound[-1])}
    first, last = shown[sound[0]], shown[sound[-1]]
    growth = (last["upper"] - first["upper"])[first["unit"] == "kW"]
    device = growth.abs().idxmax()
    message = f"the largest change is {growth[device]:+z.0f} kW ({DEVICES[device][0]})"
    figure, (axes,) = panels(f"From ρ = {sound[0]:g} to {sound[-1]:g}, {message}", note=ASSUMED)
    places = np.arange(len(first))
    for shift, colour, (level, rows) in zip([-0.17, 0.17], [SAND, INDIGO], shown.items(), strict=False):
        axes.barh(places + shift, rows["lower"], 0.3, color=colour, label=f"ρ = {level:g}: optimistic end")
        width, label = rows["upper"] - rows["lower"], f"ρ = {level:g}: up to the pessimistic end"
        axes.barh(places + shift, width, 0.3, rows["lower"], color=colour, alpha=0.4, label=label)
    axes.set_yticks(places, [DEVICES[name][0] for name in first.index])
    axes.set(xlabel="Capacity (kW; kWh for storage)", ylim=(len(first) - 0.5, -0.5))
    axes.set_xlim(0, 1.05 * max(first["upper"].max(), last["upper"].max(), 1))
    axes.grid(axis="y", visible=False)
    legend_below(figure, 2)
    return figure


@styled
def costs(levels: pd.DataFrame) -> Figure:
    """Draw the cost interval and its deviation against the robustness level."""
    low, high = levels[["cost_lower", "cost_upper"]].iloc[0]
    title = f"The intervals of the data leave the cost open by ±{(high - low) / (high + low or 1):.0%}"
    figure, both = panels(title, 1, 2, note=ASSUMED)
    for axes, measure, title in zip(
        both,
        ("cost_", "deviation_"),
        ("(a) Expected cost", "(b) Mean absolute deviation"),
        strict=True,
    ):
        _ends(axes, levels, measure)
        wasteful = levels.drop(cost_minimal(levels).index)
        look: dict[str, Any] = {"color": BLACK, "markersize": 11, "markerfacecolor": "none"}
        axes.plot(wasteful["robustness"], wasteful[f"{measure}upper"], "o", label="Wastes energy on purpose", **look)
        top = 1.08 * max(levels[f"{measure}lower"].max(), levels[f"{measure}upper"].max(), 1)
        axes.set(title=title, ylabel="Cost ($ a year)", ylim=(-0.06 * top, top))
        axes.yaxis.set_major_formatter(DOLLARS)
    legend_below(figure, 3)
    return figure


@styled
def risk(levels: pd.DataFrame) -> Figure:
    """Draw the spread and the shortage against the expected cost, at the levels without waste."""
    figure, both = panels(trade_off(levels), 1, 2, note=f"{ASSUMED} The title takes the middle of each interval.")
    rows, lowest = cost_minimal(levels), levels.iloc[0]
    spread, unmet = both
    for side, (label, colour, marker) in ENDS.items():
        extra = rows[f"cost_{side}"] / lowest[f"cost_{side}"] - 1
        change = (rows[f"deviation_{side}"] - lowest[f"deviation_{side}"]) / (lowest[f"deviation_{side}"] or 1)
        spread.plot(extra, change, marker, color=colour, label=label)
        unmet.plot(extra, rows[f"shortage_{side}"], marker, color=colour, label=label)
    spread.set(title="(a) Spread", ylabel="Change of the mean\nabsolute deviation (%)")
    unmet.set(title="(b) Unmet energy", ylabel="Share of the demand (%)")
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
def dispatch(schedules: pd.DataFrame, config: Config) -> Figure:
    """Draw the pessimistic schedule of each season and carrier. Consumption by devices is drawn below zero."""
    level = sorted(config.demand_levels)[len(config.demand_levels) // 2]
    chosen = schedules[(schedules["end"] == "upper") & np.isclose(schedules["level"], level)]
    made = chosen.pivot_table("value", "season", ["device", "quantity"], "sum")
    supplied = made["prime_mover", "output"] + made["pv", "output"] + made["grid", "buy"]
    share = span((made["prime_mover", "output"] / supplied).fillna(0), "{:z.0%}")
    note = f"{ASSUMED} The pessimistic end, at ρ = {config.robustness:g} and the demand level {level:g}."
    title = f"The prime mover makes {share} of the electricity, by season"
    figure, grid = panels(title, 3, 3, 7.4, note=note, sharey="row")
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
    cost = table.set_index("strategy")["cost_upper"]
    title = f"A prime mover saves {1 - cost['free'] / (cost['separate'] or 1):z.0%} against having none"
    figure, (axes,) = panels(title, height=3.4, note=f"{ASSUMED} At the pessimistic end, without a robustness term.")
    places = np.arange(len(table))
    for shift, low, high, colour, label in [
        (-0.15, "cost_lower", "cost_upper", INDIGO, "Two-step interval"),
        (0.15, "best_case", "worst_case", SAND, "Best-case to worst-case optimum"),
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
    title = f"The cost interval contains {table['inside'].mean():.0%} of the sampled costs"
    note = f"{ASSUMED} The title counts three designs, and the bars the middle one."
    figure, (axes,) = panels(title, height=3.2, note=note)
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
