"""The reports of a simulation and of a sweep."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from repro.reporting.style import BLACK, legend_below, panels, styled
from repro.site.config.settings import Settings
from repro.site.report.figures import dispatch
from repro.site.report.operating import named
from repro.site.report.page import Report, Section, Tables

MOST_LINES = 6


def simulation_report(settings: Settings, tables: Tables) -> Report:
    """Return the report. Its overview is what each device did."""
    summary, money = tables["summary"].iloc[0], settings.currency
    headline = f"Over {_days(summary['days'])}, the plant costs {summary['operating_cost']:z,.2f} {money} to run"
    headline += f", of which {summary['penalty']:,.2f} are assumed penalties" * bool(summary["penalty"] >= 0.005)
    headline += f", and {summary['capital_cost']:,.2f} in capital" * bool(summary["capital_cost"]) + "."
    if pd.notna(summary["co2_kg"]):
        headline += f" It emits {summary['co2_kg']:,.0f} kg of CO2."
    parts = [
        Section("Operation", table=tables["devices"], figure="operation"),
        Section("Cost", table=tables["costs"].rename(columns={"cost": money})),
    ]
    drawn = {"operation": partial(dispatch, tables["schedule"], settings, "How the plant runs, with hindsight")}
    title, warnings = f"{settings.name}: simulation from {summary['first_day']}", tables["warnings"]["message"].tolist()
    return Report(title, headline, tables["devices"], warnings, drawn, partial(_sections, headline, warnings, parts))


def sweep_report(settings: Settings, tables: Tables, keys: Sequence[str], sized: Sequence[str]) -> Report:
    """Return the report of a sweep over these keys, which set the size of these devices."""
    best, designs, money = tables["summary"].iloc[0], tables["designs"], settings.currency
    design, plant = named({_short(key): best[key] for key in keys}), " and ".join(sized)
    cheapest = f"cheapest design has {design}, at {best['total_cost']:z,.2f} {money} in {_days(best['days'])}."
    headline = f"The {cheapest}"
    if best["cost_without_plant"] < best["total_cost"] - 0.005:
        headline = f"Having no {plant} is cheapest, at {best['cost_without_plant']:z,.2f}. Otherwise the {cheapest}"
    if (served := best["unserved_kwh_without_plant"] - best["unserved_kwh"]) >= 0.5:
        headline += f" Without {plant}, {served:,.0f} kWh more would go unserved."
    if best["saving"] > 0:
        headline += f" Against no {plant}, it saves {best['saving']:,.2f} in cash."
    if pd.notna(best["payback_years"]):
        headline += (
            f" At that rate it pays back in {best['payback_years']:.1f} years, if a year's capital_cost is "
            f"{100 * best['annuity']:g} % of the investment."
        )
    shown = designs[[*keys, "operating_cost", "capital_cost", "total_cost", "unserved_kwh"]].rename(columns=_short)
    drawn = {
        "cost": partial(_costs, designs, keys, f"Total cost ({money} in {_days(best['days'])})", f"Cheapest: {design}")
    }
    warnings, parts = tables["warnings"]["message"].tolist(), [Section("Designs", table=designs, figure="cost")]
    overview, sections = shown.sort_values("total_cost", kind="stable"), partial(_sections, headline, warnings, parts)
    return Report(f"{settings.name}: sweep of {len(designs)} designs", headline, overview, warnings, drawn, sections)


def _sections(headline: str, warnings: Sequence[str], parts: Sequence[Section]) -> Iterator[Section]:
    yield Section("Result", headline, lines=warnings)
    yield from parts


@styled
def _costs(designs: pd.DataFrame, keys: Sequence[str], label: str, title: str) -> Figure:
    """Draw the total cost against the first key, with a line for each of the cheapest combinations of the others."""
    across, *others = keys
    solved = designs.dropna(subset="total_cost")
    if not pd.api.types.is_numeric_dtype(solved[across]) or solved[across].hasnans:
        solved = solved.assign(**{across: solved[across].astype(object).fillna("none").map(str)})
    else:
        solved = solved.sort_values(across)
    names = solved.apply(lambda row: named({_short(key): row[key] for key in others}), axis=1)
    if names.nunique() == len(solved):  # the other keys follow the first
        names[:] = ""
    cheapest = solved["total_cost"].groupby(names).min().nsmallest(MOST_LINES).index
    note = f"The {MOST_LINES} cheapest of {names.nunique()} combinations." * (names.nunique() > MOST_LINES)
    figure, (axes,) = panels(title, note=note)
    for name in filter(cheapest.__contains__, names.unique()):
        rows = solved[names == name]
        axes.plot(rows[across], rows["total_cost"], marker="o", label=name or "Each design")
    best = solved.loc[solved["total_cost"].idxmin()]
    axes.plot(best[across], best["total_cost"], "*", color=BLACK, markersize=13, label="Cheapest")
    axes.set(xlabel=_short(across), ylabel=label)
    axes.yaxis.set_major_formatter("{x:,.10g}")
    legend_below(figure, 3)
    return figure


def _short(key: str) -> str:
    return key.removeprefix("devices.")


def _days(count: int) -> str:
    return f"{count} day" + ("" if count == 1 else "s")
