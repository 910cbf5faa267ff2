"""Figures 2 to 9, and the price of robustness."""

import math
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from repro.devices.schedule import by_hour
from repro.reporting.style import BLACK, DEVICE_COLOURS, GREY, INDIGO, hourly_steps, panels, styled
from repro.reporting.summaries import moves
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
SUPPLIERS = {"the CHP's output": "chp.output", "the net purchase": "grid.net", "the boiler's heat": "boiler.output"}
KWH = "{:,.0f} kWh"
NOMINAL_AREA: dict[str, Any] = {"color": "#d9d9d9", "linewidth": 0, "zorder": 1}
NOMINAL_LINE = {"linestyle": (0, (2.5, 1.5)), "linewidth": 1.2, "zorder": 3}


@styled
def supply(schedules: pd.DataFrame, ranges: pd.DataFrame, case: str) -> Figure:
    """Draw Figure 2, 4, 6 or 8: CHP, trade, boiler and storage in a case, against the nominal case."""
    comparison = _Comparison(schedules, ranges, case)
    changes = {name: comparison.change(quantity) for name, quantity in SUPPLIERS.items()}
    largest = max(changes, key=lambda name: abs(changes[name]))
    message = f"{largest} {moves(changes[largest], KWH)}"
    figure, (chp, trade, boiler, stores) = panels(_title(case, 0, message), 2, 2, height=5.8)
    comparison.draw(chp, "chp.output", "(a) CHP", "Electricity (kW; axis not from 0)")
    output = schedules.query("device == 'chp' and quantity == 'output'")["value"]
    chp.set_ylim(output.min() - (margin := 0.05 * output.max() + 1), output.max() + margin)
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
    comparison = _Comparison(schedules, ranges, case)
    pump, adsorption = (comparison.change(f"{device}.output") for device in ("heat_pump", "chiller"))
    message = f"the heat pump's cooling {moves(pump, KWH)}, and the chiller's {moves(adsorption, KWH)}"
    figure, (heat_pump, chiller) = panels(_title(case, 1, message), 1, 2, height=3.4, sharey=True)
    comparison.draw(heat_pump, "heat_pump.output", "(a) Electric heat pump (EHP)", "Cooling (kW)")
    comparison.draw(chiller, "chiller.output", "(b) Adsorption chiller (ACH)", "Cooling (kW)")
    comparison.add_legend(figure)
    return figure


@styled
def price_of_robustness(sweep: pd.DataFrame) -> Figure:
    """Draw the worst-case cost, and how often it is exceeded, against the joint budget."""
    once = sweep.drop_duplicates("budget")
    chosen = once.loc[(once["bound"] - 0.01).abs().idxmin()]
    premium, bound = chosen["premium"], chosen["bound"]
    title = f"A cost {premium:z.0%} above the nominal one is exceeded on at most {bound:.1%} of the days"
    note = f"Our extension, at a budget of Γ = {chosen['budget']:g} for the whole day. It needs independent errors."
    figure, (price, risk) = panels(title, 1, 2, height=4.2, note=note, sharex=True)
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


def _title(case: str, offset: int, message: str) -> str:
    number = 2 + 2 * list(UNCERTAIN).index(case) + offset
    return f"Figure {number}. With {UNCERTAIN[case]} uncertain, {message}"


class _Comparison:
    """Draws a case over the nominal case, with a band wherever the case has other optima."""

    def __init__(self, schedules: pd.DataFrame, ranges: pd.DataFrame, case: str) -> None:
        self._case = case
        self._optima = Optima(ranges)
        self._hourly = {name: by_hour(schedules[schedules["case"] == name]) for name in ("nominal", case)}
        for hourly in self._hourly.values():
            hourly["grid.net"] = hourly["grid.buy"] - hourly["grid.sell"]
        self._has_other_optima = self._shares_a_panel = False

    def change(self, quantity: str) -> float:
        """Return the day's sum in the case, less the nominal one, in kWh."""
        return float(self._hourly[self._case][quantity].sum() - self._hourly["nominal"][quantity].sum())

    def draw(self, axes: Axes, quantity: str, title: str, unit: str, label: str | None = None) -> None:
        colour = DEVICE_COLOURS[quantity.partition(".")[0]]
        span = self._optima.hourly(self._case, quantity)
        if (span["high"] - span["low"]).max() > 0.01:
            self._has_other_optima = True
            hourly_steps(
                axes, span.index, span["high"], baseline=span["low"], fill=True, color=colour, alpha=0.2, linewidth=0
            )
        hourly_steps(axes, span.index, self._hourly[self._case][quantity], color=colour, linewidth=2.4, label=label)
        look = {"baseline": 0, "fill": True, **NOMINAL_AREA} if label is None else {"color": colour, **NOMINAL_LINE}
        hourly_steps(axes, span.index, self._hourly["nominal"][quantity], **look)
        self._shares_a_panel |= label is not None
        axes.axhline(0, color=GREY, linewidth=0.6, zorder=1)
        axes.update_datalim([(span.index[0], 0)])
        axes.autoscale(axis="y")
        axes.set(title=title, ylabel=unit)

    def add_legend(self, figure: Figure) -> None:
        label = CASE_LABELS[self._case]
        handles: list[Artist] = [
            Patch(label="Nominal (one optimum)" + "; dashed in (d)" * self._shares_a_panel, **NOMINAL_AREA),
            Line2D([], [], color=GREY, linewidth=2.4, label=label),
        ]
        if self._has_other_optima:
            handles.append(
                Patch(color=DEVICE_COLOURS["grid"], alpha=0.2, linewidth=0, label=f"Other optima of {label}")
            )
        figure.legend(handles=handles, loc="outside lower center", ncols=3)
