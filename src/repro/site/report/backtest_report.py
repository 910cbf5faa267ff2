"""The report of a backtest."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from repro.site.backtest.choosing import FIRST_DAYS, chosen_on_earlier_days
from repro.site.backtest.verdict import shown_to_pay, verdict
from repro.site.config.settings import Settings
from repro.site.forecasting.forecast import BAND
from repro.site.report import backtest_figures as figures
from repro.site.report.figures import dispatch
from repro.site.report.page import Report, Section, Tables

ITEMS = {"cash": "saving in cash", "penalty": "saving in penalty", "unserved_kwh": "unserved kWh avoided"}


def backtest_report(settings: Settings, tables: Tables, warnings: list[str]) -> Report:
    """Return the report. Beside its own figures, it can draw each method's operation under that method's name."""
    scoring, money, days = settings.backtest, settings.currency, tables["days"]
    for_mean = tables["comparison"].query("aim == 'mean'")
    chosen = chosen_on_earlier_days(days, "mean", scoring.tail)
    titles = {
        "savings": f"Mean saving, with {scoring.confidence:.0%} simultaneous confidence intervals",
        "days": "Saving against the deterministic plan, on each day",
        "frontiers": f"Mean cost against CVaR, the mean of the most expensive {scoring.tail:.0%} of days",
    }
    drawn = {
        "savings": partial(figures.savings, {"": for_mean}, f"{money} a day", titles["savings"]),
        "days": partial(figures.daily_savings, chosen, money, titles["days"]),
        "frontiers": partial(figures.frontiers, {"": tables["summary"]}, money, titles["frontiers"]),
    }
    drawn |= {method: partial(_operation, tables["operation"], settings, method) for method in days["method"].unique()}
    title = f"{settings.name}: backtest from {days['day'].min()} to {days['day'].max()}"
    headline, sections = verdict(tables["comparison"], money), partial(_sections, settings, tables, warnings)
    return Report(title, headline, savings_table(for_mean, "cost", ITEMS), warnings, drawn, sections)


def _operation(operation: pd.DataFrame, settings: Settings, method: str) -> Figure:
    return dispatch(operation[operation["method"] == method], settings, f"How {method} ran the plant")


def _sections(settings: Settings, tables: Tables, warnings: list[str]) -> Iterator[Section]:
    """Yield the verdict, what it rests on, the forecasts' skill, and last every parameter value of every method."""
    scoring, money, comparison = settings.backtest, settings.currency, tables["comparison"]
    for_mean, for_tail = (comparison[comparison["aim"] == aim] for aim in ("mean", "tail"))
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
        f"A method is shown to pay if its whole interval of saving lies above zero. Money is in {money} a day. Every "
        "saving is against the deterministic plan, and the best method comes first.",
        savings_table(for_mean, "cost", ITEMS | {"co2_kg": "CO2 kg avoided"}),
        figure="savings",
    )
    yield Section(
        "Day by day",
        "A mean saving that comes from only a few days may not recur.",
        figure="days",
    )
    safer = ", ".join(shown_to_pay(for_tail, "cvar")["method"])
    worst_days = f"{scoring.tail * count:.3g} days" if scoring.tail * count > 1 else "the most expensive day"
    yield Section(
        "The most expensive days",
        f"CVaR is the mean cost of the most expensive {scoring.tail:.0%} of the days, here {worst_days}. Each method "
        "used the parameter value with the lowest CVaR on earlier days. The CVaR is shown to be below that of the "
        f"deterministic plan for {safer or 'no method'}.",
        savings_table(for_tail, "cvar", {"cost": "saving in mean cost"}),
    )
    if len(tables["forecasts"]):
        yield Section(
            "The forecasts",
            "The errors are mean absolute errors. An error ratio below 1 means that the forecast beats both repeating "
            f"yesterday and repeating last week. The coverage of the forecast band should be near {BAND:g}.",
            tables["forecasts"].dropna(axis=1, how="all"),
        )
    yield Section(
        "Every parameter value of every method",
        "These intervals are for one comparison each, and a value that is picked here will look better than it is.",
        _every_value(tables["summary"]),
        figure="frontiers",
    )


def savings_table(comparison: pd.DataFrame, measure: str, others: dict[str, str]) -> pd.DataFrame:
    """Return what each method saves of `measure`, with its interval, and of `others` by heading. Best first."""
    rows = comparison.sort_values(f"extra_{measure}", kind="stable")
    name = {"cvar": "CVaR"}.get(measure, measure)
    shown = rows[["method", "knob", "usual_value"]].set_axis(["method", "parameter", "value"], axis=1)
    savings = {"saving": "", "at least": "_high", "at most": "_low"}
    columns = {heading: -rows[f"extra_{measure}{end}"] for heading, end in savings.items()}
    columns |= {heading: -rows[f"extra_{other}"] for other, heading in others.items() if rows[other].notna().all()}
    return shown.assign(**columns, **{name: rows[measure]})


def _every_value(summary: pd.DataFrame) -> pd.DataFrame:
    rows = summary.sort_values("extra_cost", kind="stable").dropna(axis=1, how="all")
    names = {"extra_cost": "saving", "extra_high": "at least", "extra_low": "at most"}
    rows = rows.assign(**{name: -rows[name] for name in names if name in rows})
    first = [name for name in ("method", "knob", "value", *names) if name in rows]
    return rows[[*first, *rows.columns.drop(first)]].rename(columns={"knob": "parameter", **names})
