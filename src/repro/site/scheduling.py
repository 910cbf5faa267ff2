"""Plan the coming day of a site, and describe the plan in tables."""

import datetime
from collections.abc import Iterator

import numpy as np
import pandas as pd

from repro.devices.specs import is_switch
from repro.errors import InputError
from repro.site.backtest.scores import tail_mean
from repro.site.config.loading import Site
from repro.site.config.method_settings import check_method
from repro.site.forecasting.forecast import BAND, forecast
from repro.site.model.accounts import schedule_table
from repro.site.model.prices import marginal_prices
from repro.site.planning.planner import Planner
from repro.site.report import operating
from repro.solver.result import Status

JUDGING_PATHS = 200


def plan_day(site: Site, method: str, day: datetime.date | None = None) -> dict[str, pd.DataFrame]:
    """Return the tables `schedule`, `summary`, `forecast`, `fit`, `switching`, `costs`, `warnings` and `prices`.

    The schedule has the plan, and how the plant would run under it if the forecast came true. The summary also
    has what the plan costs on paths that no method planned with.
    """
    check_method(method)
    settings, times = site.settings, _horizon(site, day)
    outlook = forecast(site, times)
    planner = Planner(settings, outlook)
    parameter, (value, *_) = settings.methods.parameter(method)
    plan = planner.plan(method, value)
    operation, result = planner.settlement.operate(plan.decisions)
    settled = planner.settlement.outcome(operation, result)
    costs = planner.settlement.costs(plan.decisions, planner.trajectories.scenarios[-JUDGING_PATHS:])
    summary = {
        "site": settings.name,
        "method": method,
        **({parameter: value} if parameter else {}),
        "start": times[0].isoformat(),
        "steps": len(times),
        "status": str(plan.result.status),
        "objective": plan.result.objective,
        "gap": plan.result.gap,
        **plan.details,
        "cost_at_forecast": settled.cost,
        "expected_cost": costs.mean(),
        "cvar": tail_mean(costs, settings.backtest.tail),
        "unserved_kwh_at_forecast": settled.unserved_kwh,
        "currency": settings.currency,
        "cash_at_forecast": settled.cost - settled.penalty,
        "penalty_at_forecast": settled.penalty,
        "co2_kg_at_forecast": settled.co2_kg,
    }

    table = schedule_table(settled.flows, times)
    switched = table["quantity"].map(is_switch) & ~table["device"].isin(planner.day.quick)
    table["day_ahead"] = switched | table["device"].isin(list(planner.day.markets))
    warnings = [("series", name, f"series.{name}: {warning}") for name, warning in [*site.warnings, *outlook.warnings]]
    warnings += [*operating.warnings(settings, settled, table), *_later_readings(site, times)]
    if plan.result.status != Status.OPTIMAL:
        warnings.append(("solver", method, operating.stopped(plan.result)))
    if impossible := int(np.isinf(costs).sum()):
        warnings.append(("paths", method, f"the plan cannot be run on {impossible} of {len(costs)} simulated days"))
    bands = {"low": outlook.quantile(0.5 - BAND / 2), "mean": outlook.mean, "high": outlook.quantile(0.5 + BAND / 2)}
    trajectories = pd.DataFrame({name: band.rename_axis(columns="series").stack() for name, band in bands.items()})
    prices = pd.DataFrame(marginal_prices(planner.day, operation), times)
    return {
        "schedule": table,
        "summary": pd.DataFrame([summary]),
        "forecast": trajectories.reset_index(),
        "fit": outlook.diagnostics,
        "switching": operating.switching(planner.day, table),
        "costs": operating.cost_items(settled.cash, settled.penalties),
        "warnings": pd.DataFrame(warnings, columns=["kind", "subject", "message"]),
        "prices": prices.rename_axis(columns="carrier").stack().rename("price").reset_index(),
    }


def _later_readings(site: Site, times: pd.DatetimeIndex) -> Iterator[tuple[str, str, str]]:
    """Yield a warning if the readings end within the horizon, as when the plan is meant for the rest of a day."""
    end = site.table[site.uncertain].dropna().index[-1] + site.step if site.uncertain else times[0]
    if times[0] < end <= times[-1]:
        text = f"the plan and the plant's state begin at {times[0]:%H:%M}, but the readings go on"
        yield "start", "day", f'{text}; to plan from their end, give the day as "{end:%Y-%m-%d %H:%M}"'


def _horizon(site: Site, day: datetime.date | None) -> pd.DatetimeIndex:
    """By default the day after the history or, if every series is known, what they cover of their first day."""
    if isinstance(day, datetime.datetime):
        times = _rest_of_day(site, pd.Timestamp(day))
    elif day is not None:
        times = site.steps_of(day)
    elif site.uncertain:
        times = site.steps_of(site.table[site.uncertain].dropna().index[-1].date() + datetime.timedelta(days=1))
    elif site.table.empty:
        raise InputError("all the site's series are rules, so name the day to plan, with --day")
    else:
        first = max(column.first_valid_index() for _, column in site.table.items())
        last = min(column.last_valid_index() for _, column in site.table.items())
        times = site.steps_of(first.date())
        times = times[(first <= times) & (times <= last)]
    if (hours := site.settings.horizon_hours) is None:
        return times
    return pd.date_range(times[0], periods=pd.Timedelta(hours=hours) // site.step, freq=site.step, name="timestamp")


def _rest_of_day(site: Site, given: pd.Timestamp) -> pd.DatetimeIndex:
    """A time without a zone is on the site's clock."""
    if given.tz is None and given == given.normalize():
        return site.steps_of(given.date())
    zone = site.settings.timezone
    start = given.tz_convert(zone) if given.tz else given.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    if pd.isna(start):
        raise InputError(f"day = {given}: the clocks change then in {zone}; give the time with its offset, like +01:00")
    times = site.steps_of(start.date())
    if start not in times:
        before = times[times < start][-1]
        raise InputError(
            f"day = {given}: no step of {site.settings.step_minutes} minutes starts then; one does at {before}"
        )
    return times[times >= start]
