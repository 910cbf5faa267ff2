"""Figures 2 to 9, and the price of robustness."""

import math

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from repro.devices.schedule import by_hour
from repro.reporting.style import BLACK, DEVICE_COLOURS, GREY, INDIGO, hourly_steps, panels, styled
from repro.studies.robust_trigen.optima import Optima
from repro.studies.robust_trigen.plant import CASE_LABELS

UNCERTAIN = {
    "electric": "electric demand",
    "heat": "heat demand",
    "cooling": "cooling demand",
    "all": "all three demands",
}
DISTRIBUTIONS = {
    "two_point": ("Independent, at an end of the box", "s"),
    "uniform": ("Independent, uniform", "o"),
    "persistent": ("One error lasting all day", "^"),
}
NOMINAL_LINE = {"linestyle": (0, (2.5, 1.5)), "linewidth": 1.2, "zorder": 3}


@styled
def supply(schedules: pd.DataFrame, ranges: pd.DataFrame, case: str) -> Figure:
    """Draw Figure 2, 4, 6 or 8: CHP, trade, boiler and storage in a case, against the nominal case."""
    figure, (chp, trade, boiler, stores) = panels(_title(case, 0, "Supply"), 2, 2, height=5.8)
    comparison = _Comparison(schedules, ranges, case)
    comparison.draw(chp, "chp.output", "(a) CHP", "Electricity (kW)")
    comparison.draw(trade, "grid.net", "(b) Trade: bought (+) or sold (−)", "Electricity (kW)")
    comparison.draw(boiler, "boiler.output", "(c) Boiler (HOB)", "Heat (kW)")
    for store, label in [("battery", "Battery (BESS)"), ("heat_store", "Heat store (TESS)")]:
        comparison.draw(stores, f"{store}.level", "(d) Storage", "Stored energy (kWh)", label)
    stores.legend(loc="upper right")
    comparison.add_legend(figure)
    return figure


@styled
def cooling(schedules: pd.DataFrame, ranges: pd.DataFrame, case: str) -> Figure:
    """Draw Figure 3, 5, 7 or 9: heat pump and chiller in a case, against the nominal case."""
    figure, (heat_pump, chiller) = panels(_title(case, 1, "Cooling"), 1, 2, height=3.4, sharey=True)
    comparison = _Comparison(schedules, ranges, case)
    comparison.draw(heat_pump, "heat_pump.output", "(a) Electric heat pump (EHP)", "Cooling (kW)")
    comparison.draw(chiller, "chiller.output", "(b) Adsorption chiller (ACH)", "Cooling (kW)")
    comparison.add_legend(figure)
    return figure


@styled
def price_of_robustness(sweep: pd.DataFrame) -> Figure:
    """Draw the worst-case cost, and how often it is exceeded, against the joint budget."""
    figure, (price, risk) = panels(
        "The price of robustness, for one budget over all hours and carriers", 1, 2, height=4.2, sharex=True
    )
    once = sweep.drop_duplicates("budget")
    price.plot(once["budget"], once["premium"], marker="o", color=INDIGO)
    price.set(title="(a) Worst-case cost", ylabel="Above the nominal cost (%)")
    price.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))

    risk.plot(once["budget"], once["bound"], color=BLACK, linestyle="--", label="Bertsimas–Sim bound")
    for distribution, (label, marker) in DISTRIBUTIONS.items():
        sampled = sweep[sweep["law"] == distribution]
        risk.plot(sampled["budget"], sampled["cost_violation_rate"], marker=marker, label=label)
    risk.set(title="(b) Days above the worst-case cost", ylabel="Sampled days (%, log scale above 0)")
    resolution = 10.0 ** -math.ceil(math.log10(sweep["samples"].max()))  # at most one sampled day
    risk.set_yscale("symlog", linthresh=resolution, linscale=0.6)
    risk.set_ylim(-0.3 * resolution, 1)
    risk.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    risk.yaxis.set_minor_formatter("")
    for axes in (price, risk):
        axes.set_xlabel("Budget Γ (demands at their maximum deviation)")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _title(case: str, offset: int, subject: str) -> str:
    number = 2 + 2 * list(UNCERTAIN).index(case) + offset
    return f"Figure {number}. {subject} in {CASE_LABELS[case]}: {UNCERTAIN[case]} uncertain"


class _Comparison:
    """Draws a case over the nominal case, with a band wherever the case has other optima."""

    def __init__(self, schedules: pd.DataFrame, ranges: pd.DataFrame, case: str) -> None:
        self._case = case
        self._optima = Optima(ranges)
        self._hourly = {name: by_hour(schedules[schedules["case"] == name]) for name in ("nominal", case)}
        for hourly in self._hourly.values():
            hourly["grid.net"] = hourly["grid.buy"] - hourly["grid.sell"]
        self._has_other_optima = False

    def draw(self, axes: Axes, quantity: str, title: str, unit: str, label: str | None = None) -> None:
        colour = DEVICE_COLOURS[quantity.partition(".")[0]]
        darker = tuple(0.5 * part for part in to_rgb(colour))
        span = self._optima.hourly(self._case, quantity)
        if (span["high"] - span["low"]).max() > 0.01:
            self._has_other_optima = True
            hourly_steps(
                axes, span.index, span["high"], baseline=span["low"], fill=True, color=colour, alpha=0.2, linewidth=0
            )
        hourly_steps(axes, span.index, self._hourly[self._case][quantity], color=colour, linewidth=2.4, label=label)
        nominal_colour = darker if label is None else colour  # where two devices share a panel, dark lines look alike
        hourly_steps(axes, span.index, self._hourly["nominal"][quantity], color=nominal_colour, **NOMINAL_LINE)
        axes.axhline(0, color=GREY, linewidth=0.6, zorder=1)
        axes.update_datalim([(span.index[0], 0)])
        axes.autoscale(axis="y")
        axes.set(title=title, ylabel=unit)

    def add_legend(self, figure: Figure) -> None:
        label = CASE_LABELS[self._case]
        handles: list[Artist] = [
            Line2D([], [], color=BLACK, label="Nominal (one optimum)", linestyle="--", linewidth=1.2),
            Line2D([], [], color=GREY, linewidth=2.4, label=label),
        ]
        if self._has_other_optima:
            handles.append(Patch(color=GREY, alpha=0.2, linewidth=0, label=f"Other optima of {label}"))
        figure.legend(handles=handles, loc="outside lower center", ncols=3)
