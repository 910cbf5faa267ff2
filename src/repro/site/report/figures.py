"""The figures of a schedule."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from repro.devices import specs
from repro.reporting.stacks import NEGLIGIBLE
from repro.reporting.style import (
    BLACK,
    DEVICE_COLOURS,
    GREY,
    INDIGO,
    fix_margins,
    hourly_steps,
    legend_below,
    panels,
    styled,
)
from repro.site.config.equipment import SiteGrid
from repro.site.config.settings import Settings

_SIGNS = {"output": 1, "discharge": 1, "buy": 1, "charge": -1, "sell": -1, "shift": -1}
COLUMNS = 5
LONGEST_BY_STEP = pd.Timedelta(days=16)


@styled
def dispatch(schedule: pd.DataFrame, settings: Settings, title: str = "The plan, if the forecast comes true") -> Figure:
    """Draw the devices that supply each carrier and, below zero, those that draw on it. A long run is drawn by day."""
    carriers = settings.carriers
    wide = schedule.pivot(index="timestamp", columns=["device", "quantity"], values="value")
    times, wide = wide.index, wide.reset_index(drop=True)
    is_long = times[-1] - times[0] > LONGEST_BY_STEP
    places, shown = pd.factorize(times.tz_localize(None).normalize() if is_long else times)
    note = "Each day's mean." if is_long else ""
    figure, grid = panels(title, len(carriers), 1, 1.2 + 2.1 * len(carriers), note=note)
    markets = {
        name: each for name, each in settings.devices.items() if isinstance(each, SiteGrid) and each.market != "retail"
    }
    devices = {**settings.devices, **{specs.imbalance_of(name): grid for name, grid in markets.items()}}
    colours = _colours(devices)
    for axes, carrier in zip(grid, carriers, strict=True):
        layers = []
        for name, device in devices.items():
            signs = dict(_SIGNS) if carrier == getattr(device, "carrier", specs.ELECTRICITY) else {}
            signs |= {"heat": 1, "switching_heat": 1} if carrier == specs.HEAT else {}
            signs |= {"input": -1} if carrier == getattr(device, "source", None) else {}
            flows = wide[name].mul(pd.Series(signs, dtype=float)).sum(axis=1)
            layers.append((_label(name), colours[name], flows))
        unmet = wide[carrier].get("lost_load", 0 * wide[carrier, "surplus"])
        _stack(axes, [*layers, ("Unserved", BLACK, unmet), ("Spilled", GREY, -wide[carrier, "surplus"])], places)
        demand = wide[carrier, "demand"].groupby(places).mean()
        hourly_steps(
            axes, demand.index, demand, color=BLACK, linewidth=0.7 if len(shown) > 200 else 1.2, label="Demand"
        )
        axes.set_ylabel(f"{_label(carrier[0].upper() + carrier[1:])} (kW)")
        _clock(axes, shown)
    legend_below(figure, COLUMNS)
    rows = math.ceil(len(figure.legends[0].texts) / COLUMNS)
    figure.set_figheight(figure.get_figheight() + 0.22 * max(rows - 3, 0))
    fix_margins(figure, rows)
    return figure


@styled
def forecasts(trajectories: pd.DataFrame, settings: Settings) -> Figure:
    """Draw each series' forecast with its band."""
    series = list(trajectories.groupby("series", sort=False))[:12]
    rows = (len(series) + 1) // 2
    figure, grid = panels("The forecast, with its 90% band", rows, 2, 0.6 + 2.1 * rows)
    for axes, (name, trajectory) in zip(grid, series, strict=False):
        steps = np.arange(len(trajectory))
        axes.fill_between(
            steps, trajectory["low"], trajectory["high"], step="mid", color=INDIGO, alpha=0.2, linewidth=0
        )
        hourly_steps(axes, steps, trajectory["mean"], color=INDIGO)
        axes.axhline(0, color=BLACK, linewidth=0.6)
        labels = {
            "power": "Power (kW)",
            "energy": "Energy (kWh)",
            "price": f"Price ({settings.currency}/kWh)",
            "CO2 factor": "CO2 (kg/kWh)",
        }
        axes.set(title=_label(name), ylabel=labels.get(settings.kinds[name], "Value (as given)"))
        _clock(axes, pd.DatetimeIndex(trajectory["timestamp"]))
    for axes in grid[len(series) :]:
        axes.set_axis_off()
    fix_margins(figure, titled=True)
    return figure


def _stack(axes: Axes, layers: Iterable[tuple[str, str, pd.Series]], places: Any) -> None:
    """Stack the mean of each (label, colour, flow) in each place, with what it supplies apart from what it draws."""
    edges, tops = np.arange(places[-1] + 2) - 0.5, [np.zeros(places[-1] + 1)] * 2
    for label, colour, flow in layers:
        for side, part in enumerate([flow.clip(lower=0), flow.clip(upper=0)]):
            if part.abs().max() > NEGLIGIBLE:
                bottom, tops[side] = tops[side], tops[side] + np.bincount(places, part) / np.bincount(places)
                low, high = (np.append(each, each[-1]) for each in (bottom, tops[side]))
                axes.fill_between(edges, low, high, step="post", color=colour, label=label, linewidth=0)
    axes.axhline(0, color=BLACK, linewidth=0.6)
    axes.grid(axis="x", visible=False)


def _colours(devices: Mapping[str, Any]) -> dict[str, str]:
    """Give the first device of each kind the colour that the studies use for it, and the others what is left."""
    usual = {"storage": "battery", "converter": "chiller", "generator": "chp", "cogenerator": "chp"}
    of_heat = {"storage": "heat_store", "converter": "heat_pump", "generator": "boiler"}
    left, chosen = dict(DEVICE_COLOURS), {}
    for name, device in devices.items():
        kind = (of_heat if getattr(device, "carrier", "") == specs.HEAT else usual).get(device.type, device.type)
        if kind in left:
            chosen[name] = left.pop(kind)
    others = cycle([*reversed(left.values()), *chosen.values()])
    return {name: chosen.get(name) or next(others) for name in devices}


def _label(name: str) -> str:
    """Shorten a name, and keep a leading underscore from hiding it in a legend."""
    short = name if len(name) <= 24 else name[:15] + "…" + name[-8:]
    return f" {short}" if name.startswith("_") else short


def _clock(axes: Axes, times: Sequence[pd.Timestamp]) -> None:
    places, span = range(0, len(times), math.ceil(len(times) / 6)), times[-1] - times[0]
    form = "%H:%M" if span <= pd.Timedelta(days=1) else "%d %b\n%H:%M" if span < LONGEST_BY_STEP else "%d %b %Y"
    axes.set_xticks(places, [times[place].strftime(form) for place in places])
    axes.set_xlabel("Start of the step" if "%H" in form else "Day")
