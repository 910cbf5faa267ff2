"""Plan the coming day of a site, and describe the plan in tables."""

import datetime

import numpy as np
import pandas as pd

from repro.devices.plant import is_switch
from repro.errors import InputError
from repro.site.backtest.scores import tail_mean
from repro.site.config.loading import Site
from repro.site.config.method_settings import check_method
from repro.site.forecasting.forecast import BAND, forecast
from repro.site.planning.planner import Planner
from repro.site.report import operating
from repro.solver.result import Status

JUDGING_PATHS = 200


def plan_day(site: Site, method: str, day: str | None = None) -> dict[str, pd.DataFrame]:
    """Return the tables `schedule`, `summary`, `forecast`, `fit`, `switching`, `costs` and `warnings`.

    The schedule has the plan, and how the plant would run under it if the forecast came true. The summary also
    has what the plan costs on paths that no method planned with.
    """
    check_method(method)
    settings, times = site.settings, _horizon(site, day)
    outlook = forecast(site, times)
    planner = Planner(settings, outlook)
    parameter, (value, *_) = settings.methods.parameter(method)
    plan = planner.plan(method, value)
    settled = planner.settlement.settle(plan.decisions)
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

    table, steps = settled.table, np.arange(len(times))
    demands = [
        pd.DataFrame({"device": name, "quantity": "demand", "unit": "kW", "value": carrier.demand})
        for name, carrier in planner.day.model.plant.carriers.items()
    ]
    table = pd.concat([table.drop(columns="hour"), *demands], ignore_index=True)
    table.insert(0, "timestamp", times[np.resize(steps, len(table))])
    switched = table["quantity"].map(is_switch) & ~table["device"].isin(planner.day.quick)
    table["day_ahead"] = switched | table["device"].isin(list(planner.day.markets))
    warnings = [("series", name, f"series.{name}: {warning}") for name, warning in [*site.warnings, *outlook.warnings]]
    warnings += operating.warnings(planner.day, table)
    if plan.result.status != Status.OPTIMAL:
        gap = "an unknown gap" if plan.result.gap is None else f"a gap of {plan.result.gap:.2%}"
        warnings.append(("solver", method, f"the search stopped at a limit of `solver`, with {gap}"))
    if impossible := int(np.isinf(costs).sum()):
        warnings.append(("paths", method, f"the plan cannot be run on {impossible} of {len(costs)} simulated days"))
    bands = {"low": outlook.quantile(0.5 - BAND / 2), "mean": outlook.mean, "high": outlook.quantile(0.5 + BAND / 2)}
    trajectories = pd.DataFrame({name: band.rename_axis(columns="series").stack() for name, band in bands.items()})
    return {
        "schedule": table,
        "summary": pd.DataFrame([summary]),
        "forecast": trajectories.reset_index(),
        "fit": outlook.diagnostics,
        "switching": operating.switching(planner.day, table),
        "costs": operating.cost_items(settled),
        "warnings": pd.DataFrame(warnings, columns=["kind", "subject", "message"]),
    }


def _horizon(site: Site, day: str | None) -> pd.DatetimeIndex:
    """By default the day after the history or, if every series is known, what they cover of their first day."""
    if day is not None:
        try:
            times = site.steps_of(datetime.date.fromisoformat(str(day)))
        except (ValueError, OverflowError):
            raise InputError(f"the day {day} should be a date like 2024-01-31") from None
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
