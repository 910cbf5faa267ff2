"""Figures 2.1 to 2.4: the plant, its loads and their scenarios."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro.reporting.schematic import Schematic
from repro.reporting.style import BLACK, CARRIER_COLOURS, GREY, INDIGO, hourly_steps, legend_below, panels, styled
from repro.studies.benders_cchp.config import LOADS, Config
from repro.studies.benders_cchp.demand import loads as day_loads
from repro.studies.benders_cchp.demand import mean_loads, sample_loads
from repro.studies.benders_cchp.sweeps import swept

SCENARIOS_DRAWN = 20
OURS = "Our stand-in cluster, not the paper's data."


@styled
def cchp() -> Figure:
    """Draw Figure 2.1."""
    figure, (axes,) = panels("Figure 2.1. The generator's heat serves both cooling and heating", height=4.2)
    drawing, heat = Schematic(axes, 12, 5.5), CARRIER_COLOURS["heat"]
    drawing.bus("electricity", 4.0, 0.3, 11.1)
    drawing.bus("heat", 1.6, 0.3, 7.6, end="Heating\ncomponent")
    drawing.device((1.6, 5.05), "Utility grid", "grid", electricity="both")
    drawing.device((5.2, 5.05), "Battery", "battery", electricity="both")
    drawing.device((2.9, 2.8), "Generator\n(PGU), on gas", "chp", electricity="out", heat="out")
    drawing.device((1.6, 0.5), "Boiler, on gas", "boiler", heat="out")
    drawing.device((4.2, 0.5), "Heat store", "heat_store", heat="both")
    drawing.device((5.9, 2.8), "Cooling\ncomponent", "chiller", heat="in")
    for y, start, text, colour in [(2.8, 6.65, "Cooling", CARRIER_COLOURS["cooling"]), (1.6, 8.35, "Heating", heat)]:
        drawing.arrow((start, y), (10.35, y), colour, linewidth=3)
        drawing.box((11.1, y), f"{text}\ndemand")
    return figure


@styled
def seasons(loads: pd.DataFrame, config: Config) -> Figure:
    """Draw our loads, and those of the sweeps, in the manner of Figure 2.2, which shows other people's data."""
    peaks, sharp = loads.groupby(["season", "hour"]).sum(numeric_only=True).max(), day_loads(swept(config))
    message = f"Cooling peaks at {peaks['cooling_kw']:,.0f} kW, and electricity at {peaks['electric_kw']:,.0f} kW"
    figure, both = panels(f"Figure 2.2. {message}", 1, 2, note=f"{OURS} By default its levels are fitted.")
    for axes, (season, rows) in zip(both, loads.groupby("season"), strict=True):
        total = rows.groupby("hour").sum(numeric_only=True)
        for load, colour in zip(LOADS, ("electricity", "cooling", "heat"), strict=True):
            hourly_steps(axes, total.index, total[f"{load}_kw"], color=CARRIER_COLOURS[colour], label=load.capitalize())
        thermal = sharp[sharp["season"] == season].groupby("hour")[["cooling_kw", "heat_kw"]].sum().sum(axis=1)
        hourly_steps(axes, thermal.index, thermal, color=GREY, linestyle="--", label="Cooling and heat in the sweeps")
        axes.set(title=season.capitalize(), ylabel="Mean load (kW)")
    legend_below(figure, 4)
    return figure


@styled
def cooling(loads: pd.DataFrame) -> Figure:
    """Draw our cooling loads in the manner of Figure 2.3, which shows other people's data."""
    summer = loads[loads["season"] == "summer"]
    hour = summer.groupby("hour")["cooling_kw"].sum().idxmax()
    figure, (axes,) = panels(f"Figure 2.3. In summer the buildings need most cooling in hour {hour}", note=OURS)
    for i, (kind, rows) in enumerate(summer.groupby("building_type", sort=False)):
        hourly_steps(axes, rows["hour"], rows["cooling_kw"], color=f"C{i}", label=kind.replace("_", " ").capitalize())
    axes.set(ylabel="Mean cooling load (kW)", ylim=(0, None))
    legend_below(figure, 5)
    return figure


@styled
def scenario_tree(config: Config) -> Figure:
    """Draw Figure 2.4, and beside it the first day of the scenarios."""
    title = "Figure 2.4. One plan must serve every scenario, and the flows adapt to each"
    figure, (tree, fan) = panels(title, 1, 2, height=3.6, width_ratios=[1, 1.1])
    drawing = Schematic(tree, 5.6, 4, box=(2.2, 0.8))
    drawing.box((1.15, 2), "First stage:\nwhat is on, and when")
    for y, name in [(3.5, "1"), (2.4, "2"), (0.5, "N")]:
        drawing.box((4.45, y), f"Scenario {name}:\nall the flows")
        drawing.arrow((2.25, 2), (3.35, y))
    tree.text(4.45, 1.45, "⋮", ha="center", va="center", color=GREY, fontsize=16)
    tree.set_title("(a) One plan, and N equally likely scenarios")
    hours = np.arange(1, min(config.periods, 24) + 1)
    for row in sample_loads(config, min(config.scenarios, SCENARIOS_DRAWN)):
        fan.plot(hours, row[: len(hours)], color=INDIGO, alpha=0.3, linewidth=0.8, label="Scenario")
    mean = mean_loads(config, config.season, len(hours))[0].sum(axis=0)
    fan.plot(hours, mean, color=BLACK, linewidth=1.2, label="Mean")
    fan.set(title="(b) The first day (stand-in)", xlabel="Hour", ylabel="Electric load (kW)", ylim=(0, None))
    legend_below(figure, 2)
    return figure
