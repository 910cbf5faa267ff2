"""The sections of a backtest's report."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from repro.site.backtest.choosing import FIRST_DAYS, chosen_on_earlier_days
from repro.site.backtest.verdict import shown_to_pay, verdict
from repro.site.config.settings import Settings
from repro.site.forecasting.forecast import BAND
from repro.site.report import backtest_figures as figures
from repro.site.report.page import Section, Tables

HEADINGS = {"cost": "cost", "cash": "cash", "penalty": "penalty", "unserved_kwh": "unserved kWh", "co2_kg": "CO2 kg"}


def backtest_sections(settings: Settings, tables: Tables, warnings: list[str]) -> Iterator[Section]:
    """Yield the verdict, what it rests on, the forecasts' skill, and last every parameter value of every method."""
    scoring, money, comparison = settings.backtest, settings.currency, tables["comparison"]
    for_mean, for_tail = (comparison[comparison["aim"] == aim] for aim in ("mean", "tail"))
    joint = f"{scoring.confidence:.0%} simultaneous confidence intervals"
    yield Section("Verdict", verdict(comparison, money), lines=warnings)
    how = (
        "Each method operated its own plant from day to day, step by step, without knowing the rest of the day."
        if settings.step_by_step
        else "Each day was independent, and was operated with hindsight under its plan; see backtest.settlement."
    )
    values = (
        f"After the first {FIRST_DAYS} days, each method used the parameter value that had been cheapest so far."
        if (count := for_mean["days"].iloc[0]) > FIRST_DAYS
        else "With so few days, each method kept the site's own parameter value."
    )
    yield Section(
        "Which method pays",
        f"{how} {values} "
        f"A method is shown to pay if its whole interval of saving lies above zero. Costs are {money} a day; in the "
        "table, the differences from the deterministic plan follow each figure.",
        _with_intervals(for_mean, HEADINGS),
        figure=partial(figures.savings, {"": for_mean}, f"{money} a day", f"Mean saving, with {joint}"),
    )
    chosen = chosen_on_earlier_days(tables["days"], "mean", scoring.tail)
    yield Section(
        "Day by day",
        "A mean saving that comes from only a few days may not recur. Each panel has its own scale.",
        figure=partial(figures.daily_savings, chosen, money, "Saving against the deterministic plan, on each day"),
    )
    safer = ", ".join(shown_to_pay(for_tail, "cvar")["method"])
    worst_days = f"{scoring.tail * count:.3g} days" if scoring.tail * count > 1 else "the most expensive day"
    yield Section(
        "The most expensive days",
        f"CVaR is the mean cost of the most expensive {scoring.tail:.0%} of the days, here {worst_days}. Each method "
        "used the parameter value with the lowest CVaR on earlier days. The CVaR is shown to be below that of the "
        f"deterministic plan for {safer or 'no method'}.",
        _with_intervals(for_tail, {"cvar": "CVaR", "cost": "cost"}),
    )
    if len(tables["forecasts"]):
        yield Section(
            "The forecasts",
            "The errors are mean absolute errors. An error ratio below 1 means that the forecast beats both repeating "
            f"yesterday and repeating last week. The coverage of the forecast band should be near {BAND:g}.",
            tables["forecasts"].dropna(axis=1, how="all"),
        )
    title = f"Mean cost against CVaR, the mean of the most expensive {scoring.tail:.0%} of days"
    yield Section(
        "Every parameter value of every method",
        "These intervals are for one comparison each, and a value that is picked here will look better than it is.",
        tables["summary"].dropna(axis=1, how="all").rename(columns={"knob": "parameter"}),
        figure=partial(figures.frontiers, {"": tables["summary"]}, money, title),
    )


def _with_intervals(table: pd.DataFrame, headings: dict[str, str]) -> pd.DataFrame:
    shown = table[["method", "knob", "usual_value"]].rename(columns={"knob": "parameter"})
    for measure, heading in headings.items():
        if table[measure].notna().all():
            numbers = table[[measure, f"extra_{measure}", f"extra_{measure}_low", f"extra_{measure}_high"]].to_numpy()
            shown[heading] = ["{:z,.2f}".format(*numbers[0])] + [
                "{:z,.2f}: {:+z,.2f} ({:+z,.2f} to {:+z,.2f})".format(*row) for row in numbers[1:]
            ]
    return shown
