"""Run a plant with hindsight on all the days of its series, and describe that in tables."""

import calendar
import datetime

import pandas as pd

from repro.errors import InputError
from repro.reporting.progress import progress
from repro.site.backtest.period import billing_warnings
from repro.site.backtest.rolling import Days, months_of, operate
from repro.site.config.equipment import Sized
from repro.site.config.loading import Site
from repro.site.config.settings import MAX_DAYS
from repro.site.model.accounts import schedule_table
from repro.site.model.day import Day
from repro.site.model.describing import describe_day
from repro.site.model.limits import refuse_horizon_limits
from repro.site.report import operating
from repro.solver.result import Status

HINDSIGHT = (
    "hindsight flatters: the plant is run knowing every load and price, so real operation costs more; "
    "a backtest shows by how much"
)


def days_to_simulate(site: Site, *ends: pd.Timestamp | None) -> Days:
    """Return the days between the dates of two `ends`, by default all those that the plant's series cover whole."""
    first, last = (end and (end.tz_convert(site.settings.timezone) if end.tz else end).date() for end in ends)
    covered = site.whole_days(_used(site))
    if site.table.empty and not (first and last):
        raise InputError("all the site's series are rules, so name the first_day and the last_day")
    if not covered and not (first and last):
        raise InputError("the series share no whole day, from midnight to midnight; `schedule` plans a part of one")
    first, last = first or covered[0], last or covered[-1]
    if not 0 <= (last - first).days < MAX_DAYS:
        raise InputError(f"from {first} to {last} should be 1 to {MAX_DAYS} days; set first_day or last_day")
    return [first + datetime.timedelta(days=later) for later in range((last - first).days + 1)]


def checked_values(site: Site, days: Days) -> pd.DataFrame:
    """Return the plant's series on these days, or raise `InputError` for whatever would stop a run of them."""
    refuse_horizon_limits(site.settings)
    values = site.values(site.steps_in(days), _used(site))
    if any(accepts.tightest or accepts.kind == "number" for _, accepts in site.settings.references().values()):
        describe_day(site.settings, values)  # such series may contradict other keys
    if site.settings.limits:
        Day(site.settings, values.iloc[:1])  # only a model knows its quantities
    return values


def simulate(site: Site, days: Days, *, is_shown: bool = True) -> dict[str, pd.DataFrame]:
    """Return the tables `summary`, `schedule`, `costs`, `devices` and `warnings`."""
    settings, values, months = site.settings, checked_values(site, days), months_of(days)
    outcome = operate(site, values, progress(months, "months", "month") if is_shown else months)
    schedule, capital = schedule_table(outcome.flows, values.index), _capital_cost(site, values, days)
    summary = {
        "site": settings.name,
        "first_day": str(days[0]),
        "days": len(days),
        "status": str(outcome.result.status),
        "operating_cost": outcome.cost,
        "capital_cost": capital,
        "total_cost": outcome.cost + capital,
        "cash": outcome.cost - outcome.penalty,
        "penalty": outcome.penalty,
        "unserved_kwh": outcome.unserved_kwh,
        "co2_kg": outcome.co2_kg,
        "currency": settings.currency,
    }
    warnings = [("hindsight", "site", HINDSIGHT)]
    warnings += [("series", name, f"series.{name}: {warning}") for name, warning in site.warnings]
    warnings += [("billing", "grid", text) for text in billing_warnings(settings, days)]
    warnings += [each for each in operating.warnings(settings, outcome, schedule) if each[0] != "horizon"]
    if outcome.result.status != Status.OPTIMAL:
        warnings.append(("solver", "site", f"on some day {operating.stopped(outcome.result)}"))
    return {
        "summary": pd.DataFrame([summary]),
        "schedule": schedule,
        "costs": operating.cost_items(outcome.cash, outcome.penalties),
        "devices": operating.usage(outcome),
        "warnings": pd.DataFrame(warnings, columns=["kind", "subject", "message"]),
    }


def _used(site: Site) -> list[str]:
    """Return the series of the plant itself, without those that only help to forecast."""
    return list(dict.fromkeys(name for name, _ in site.settings.references().values()))


def _capital_cost(site: Site, values: pd.DataFrame, days: Days) -> float:
    """Return these days' share of the annual capital cost. A capacity that is a series counts at its highest."""
    annual = 0.0
    for device in site.settings.devices.values():
        if isinstance(device, Sized) and device.capital_cost:
            size = values[device.capacity].max() if isinstance(device.capacity, str) else device.capacity or 0
            annual += device.capital_cost * size * getattr(device, "units", 1)
    years = pd.Series([day.year for day in days]).value_counts()
    return float(annual * sum(count / (365 + calendar.isleap(year)) for year, count in years.items()))
