"""Figures 1 to 6: the plant and its day."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from repro.devices.polygon import Point, convex_pieces
from repro.reporting.schematic import Schematic
from repro.reporting.style import (
    BLACK,
    BLUE,
    CARRIER_COLOURS,
    DEVICE_COLOURS,
    INDIGO,
    hourly_steps,
    legend_below,
    panels,
    styled,
)
from repro.studies.igdt_chp.config import Config


@styled
def region_types(config: Config) -> Figure:
    """Draw Figure 1: each region in its convex pieces, and a magnified view of each non-convex region's dent."""
    units = _regions(config)
    dents = [_largest_dent(region) for _, region, _ in units]
    count = len(units) + sum(dent is not None for dent in dents)
    title = "Figure 1. A non-convex region is modelled as a choice among convex pieces"
    figure, row = panels(title, 1, count, height=3.8, note="Stand-in shapes.")
    details = iter(zip("cd", row[len(units) :], strict=False))
    for axes, (title, region, device), dent in zip(row, units, dents, strict=False):
        _draw_pieces(axes, region, DEVICE_COLOURS[device], numbered=True)
        _label_region(axes, title)
        if dent is not None:
            letter, detail = next(details)
            _draw_pieces(detail, region, DEVICE_COLOURS[device], numbered=False)
            _label_region(detail, f"({letter}) The box of {title.split()[0]}, magnified")
            _magnify(dent, axes, detail)
    if count > len(units):
        legend_below(figure, 2)
    return figure


@styled
def microgrid() -> Figure:
    """Draw Figure 2."""
    figure, (axes,) = panels("Figure 2. Two CHP units link the supply of heat to the electricity market", height=4.2)
    drawing = Schematic(axes, 12.6, 5.4)
    drawing.bus("electricity", 3.9, 0.2, 11.7)
    drawing.bus("heat", 1.5, 1.9, 11.7)
    for x, text, device, direction in [
        (1.0, "Market", "grid", "both"),
        (3.1, "Three wind\nturbines", "wind", "out"),
        (5.2, "Solar farm", "renewable", "out"),
        (7.3, "Battery", "battery", "both"),
    ]:
        drawing.device((x, 4.95), text, device, electricity=direction)
    drawing.device((2.6, 2.7), "CHP1", "second_chp", electricity="out", heat="out")
    drawing.device((4.7, 2.7), "CHP2", "chp", electricity="out", heat="out")
    drawing.device((6.8, 2.7), "Power-only\nunit", "generator", electricity="out")
    drawing.device((8.9, 2.7), "Fuel cell", "fuel_cell", electricity="out")
    drawing.device((3.6, 0.45), "Boiler", "boiler", heat="out")
    drawing.device((7.3, 0.45), "Heat storage", "heat_store", heat="both")
    drawing.box((11.7, 4.95), "Demand\nresponse")
    drawing.arrow((11.7, 4.6), (11.7, 4.25))
    return figure


@styled
def heat_demand(day: pd.DataFrame) -> Figure:
    """Draw Figure 3."""
    figure, (axes,) = panels(f"Figure 3. The heat demand {_peak(day, 'heat_mw', 'MW')}", height=2.8, note="A stand-in.")
    _profile(axes, day, "heat_mw", "Heat (MW)", CARRIER_COLOURS["heat"])
    return figure


@styled
def regions(config: Config) -> Figure:
    """Draw Figure 4, with each vertex's heat and power, in the order of the axes."""
    title = "Figure 4. A CHP unit's heat limits the range of its power"
    figure, both = panels(title, 1, 2, note="Stand-in regions, with their vertices as (H, P).")
    for axes, (title, region, device) in zip(both, _regions(config), strict=True):
        power, heat = np.transpose(region)
        colour = DEVICE_COLOURS[device]
        axes.fill(heat, power, facecolor=(colour, 0.25), edgecolor=colour, linewidth=1.8)
        axes.plot(heat, power, "o", color=colour)
        for p, h in region:
            side, right = (1 if p > power.mean() else -1), h > 0
            place: dict[str, Any] = {"ha": "left" if right else "right", "va": "center", "textcoords": "offset points"}
            axes.annotate(f"({h:g}, {p:g})", (h, p), (4 if right else -4, 11 * side), fontsize=8, **place)
        _label_region(axes, title)
        axes.set(xlim=(-0.3 * heat.max(), 1.4 * heat.max() or 1), ylim=(0, 1.15 * power.max()))
    return figure


@styled
def temperature(day: pd.DataFrame) -> Figure:
    """Draw Figure 5."""
    title = f"Figure 5. The air temperature {_peak(day, 'temperature_c', '°C')}"
    figure, (axes,) = panels(title, height=2.8, note="A stand-in.")
    _profile(axes, day, "temperature_c", "Temperature (°C)", INDIGO)
    return figure


@styled
def sample_day(day: pd.DataFrame) -> Figure:
    """Draw Figure 6."""
    supply, demand = (day["wind_mw"] + day["solar_mw"]).sum(), day["electric_mw"].sum()
    title = f"Figure 6. Wind and sun are forecast to give {supply:.0f} MWh, against a demand of {demand:.0f} MWh"
    figure, four = panels(title, 2, 2, height=5)
    for axes, (title, column, label, colour) in zip(
        four,
        [
            ("(a) Electric demand (stand-in)", "electric_mw", "Power (MW)", CARRIER_COLOURS["electricity"]),
            ("(b) Market price (stand-in)", "price", "Price ($/MWh)", INDIGO),
            ("(c) Available wind power, from Table 4", "wind_mw", "Power (MW)", DEVICE_COLOURS["wind"]),
            ("(d) Available solar power, from Table 5", "solar_mw", "Power (MW)", DEVICE_COLOURS["renewable"]),
        ],
        strict=True,
    ):
        _profile(axes, day, column, label, colour)
        axes.set_title(title)
    return figure


def _peak(day: pd.DataFrame, column: str, unit: str) -> str:
    return f"peaks at {day[column].max():.1f} {unit}, in hour {day.at[day[column].idxmax(), 'hour']}"


def _regions(config: Config) -> list[tuple[str, Sequence[Point], str]]:
    """Return each CHP unit's panel title, its region, and the device whose colour it has."""
    units: list[tuple[str, Sequence[Point], str]] = []
    for letter, name, region, device in [
        ("a", "CHP2", config.chp2.region, "chp"),
        ("b", "CHP1", config.chp1.region, "second_chp"),
    ]:
        kind = "type I, convex" if _largest_dent(region) is None else "type II, non-convex"
        units.append((f"({letter}) {name}: {kind}", region, device))
    return units


def _largest_dent(region: Sequence[Point]) -> shapely.Polygon | None:
    """Return the largest area that the region's convex hull adds to it, or None if the region is convex."""
    if len(convex_pieces(region)) == 1:
        return None
    polygon = shapely.Polygon(region)
    return max(shapely.get_parts(polygon.convex_hull - polygon), key=shapely.area)


def _draw_pieces(axes: Axes, region: Sequence[Point], colour: str, *, numbered: bool) -> None:
    for number, piece in enumerate(convex_pieces(region), 1):
        power, heat = np.transpose(piece)
        axes.fill(heat, power, facecolor=(colour, 0.45 if number % 2 else 0.15), edgecolor=BLACK)
        if numbered:
            axes.text(heat.mean(), power.mean(), f"{number}", ha="center", va="center", fontweight="bold")


def _magnify(dent: shapely.Polygon, whole: Axes, detail: Axes) -> None:
    """Hatch the dent in `detail`, zoom in on it there, and frame that view in `whole`."""
    power, heat = np.transpose(dent.exterior.coords)
    label = "Inside the convex hull, but outside the region"
    detail.fill(heat, power, facecolor="white", edgecolor=BLUE, hatch="/////", linewidth=1.2, label=label)
    left, right = heat.min() - 0.05 * np.ptp(heat), heat.max() + 0.1 * np.ptp(heat)
    bottom, top = power.min() - 0.25 * np.ptp(power), power.max() + 0.5 * np.ptp(power)
    detail.set(xlim=(left, right), ylim=(bottom, top))
    whole.plot([left, right, right, left, left], [bottom, bottom, top, top, bottom], color=BLUE, linewidth=1)


def _label_region(axes: Axes, title: str) -> None:
    axes.set(title=title, xlabel="Heat H (MW)", ylabel="Power P (MW)", ylim=(0, None))


def _profile(axes: Axes, day: pd.DataFrame, column: str, label: str, colour: str) -> None:
    hourly_steps(axes, day["hour"], day[column], baseline=0, fill=True, facecolor=(colour, 0.6), linewidth=0)
    hourly_steps(axes, day["hour"], day[column], color=BLACK, linewidth=0.8)
    axes.set(ylabel=label, ylim=(min(0, 1.05 * day[column].min()), 1.08 * max(day[column].max(), 0) or 1))
