"""Replay days: fit on the past, let each method plan, and settle every plan on what really happened."""

import datetime
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from repro.errors import InputError, naming
from repro.reporting.progress import progress
from repro.site.backtest.checkpoints import Checkpoints
from repro.site.backtest.foresight import foresight_rows, total_cost
from repro.site.backtest.period import Period, billing_warnings
from repro.site.backtest.simulation import SimulatedDay
from repro.site.config.loading import Site
from repro.site.config.method_settings import FORESIGHT, WITH_FORESIGHT, Run
from repro.site.config.settings import MAX_DAYS, Settings
from repro.site.forecasting import cleaning
from repro.site.forecasting.forecast import MIN_HISTORY, forecast, forecast_inputs, hindsight_warnings, reach
from repro.site.forecasting.skill import judge_forecast
from repro.site.model.accounts import Rows
from repro.site.model.day import Day
from repro.site.model.settlement import Settlement
from repro.site.model.state import State
from repro.site.planning.plan import Plan
from repro.site.planning.planner import Planner
from repro.workers import in_turn

DAYS_AT_A_TIME = 7
"""With several workers, each simulates its own methods for this many days before it reports."""


class Entry(NamedTuple):
    """A plan, with the run that made it and the time that it took."""

    run: Run
    plan: Plan
    seconds: float


def replay(site: Site, days: Sequence[datetime.date], folder: Path | None = None, workers: int = 1) -> Rows:
    """Replay days. Each finished day is kept in `folder`, and reused while its inputs are the same."""
    if site.settings.step_by_step:
        return simulate_days(site, days, folder, workers)
    tasks = [(_until(site, day), day, folder) for day in days]
    results = zip(progress(tasks, "days", "day"), in_turn(_replay_or_reuse, tasks, workers), strict=True)
    return [row for _, rows in results for row in rows]


def judge_forecasts(site: Site, days: Sequence[datetime.date], folder: Path | None = None) -> pd.DataFrame:
    """Return how good the forecast of each uncertain series was on each of those days."""
    rows = []
    for day in progress(days, "forecasts", "day"):
        known = _until(site, day)
        rows += Checkpoints(known, folder).get(f"{day}.forecast", partial(judge_day, known, day))
    return pd.DataFrame(rows)


def warnings_of(site: Site, days: Sequence[datetime.date]) -> list[str]:
    """Return the warnings that apply to a backtest of a site."""
    found = [*site.warnings, *hindsight_warnings(site.settings)]
    for name in site.uncertain:
        for warning in cleaning.cleaned(site.table[name].dropna())[1] if site.settings.is_one_signed(name) else ():
            found.append((name, f"{warning}; but a day is settled on its readings as they are"))
    of_billing = billing_warnings(site.settings, days) if site.settings.step_by_step else []
    return [*(f"series.{name}: {warning}" for name, warning in found), *of_billing]


def judge_day(site: Site, day: datetime.date) -> Rows:
    """Return how good the forecast of each uncertain series was on one day."""
    return judge_forecast(site, forecast(site, site.steps_of(day)))


def replay_day(site: Site, day: datetime.date) -> Rows:
    """Return a row for each method and parameter value, and one for perfect foresight, on one independent day."""
    return settle_plans(
        site.settings, make_plans(site, day), site.values(site.steps_of(day), list(site.settings.series))
    )


def make_plans(site: Site, day: datetime.date) -> list[Entry]:
    """Let each method plan the day at each parameter value. The times leave out forecasting and model building."""
    settings, entries = site.settings, []
    planner = Planner(settings, forecast(site, site.steps_of(day)))
    for run in (run for method in settings.compared for run in settings.methods.runs(method)):
        started = time.perf_counter()
        entries.append(Entry(run, planner.plan(run.method, run.value or 0.0), time.perf_counter() - started))
    return entries


def settle_plans(settings: Settings, entries: list[Entry], actual: pd.DataFrame) -> Rows:
    """Return what each plan costs on the realised day, and what perfect foresight costs."""
    real, day, rows = Settlement(Day(settings, actual)), f"{actual.index[0]:%Y-%m-%d}", []
    for run, plan, seconds in [*entries, (WITH_FORESIGHT, None, 0)]:
        started = time.perf_counter()
        with naming(f"{run.method} on {day}"):
            settled = real.settle(plan.decisions if plan else None)
        status = str((plan or settled).result.status)
        rows.append(settled.row(day, run._asdict(), status, seconds or time.perf_counter() - started))
    return rows


def simulate_days(site: Site, days: Sequence[datetime.date], folder: Path | None = None, workers: int = 1) -> Rows:
    """Simulate consecutive days step by step, and return a row for each day and run, and for perfect foresight.

    Each run carries a plant of its own from day to day.
    """
    settings, methods, period = site.settings, site.settings.compared, Period(site, days)
    simulated: dict[str, Rows] = {method: [] for method in methods}
    states: dict[str, list[State]] = {method: [{} for _ in settings.methods.runs(method)] for method in methods}
    batch_length = 1 if workers == 1 else DAYS_AT_A_TIME
    groups = [group for first in range(workers) if (group := methods[first::workers])]
    for index, _ in enumerate(progress(days, "days", "day")):
        if index % batch_length == 0:
            batch = [(_until(site, day), day, period.highest_charges[day]) for day in days[index:][:batch_length]]
            tasks = [(batch, {name: states[name] for name in group}, folder) for group in groups]
            for found in in_turn(_simulate_or_reuse, tasks, workers):
                for method, (rows, end_states) in found.items():
                    simulated[method] += rows
                    states[method] = end_states
    runs = [
        period.with_refill_cost(simulated[method][place :: len(end_states)], end)
        for method, end_states in states.items()
        for place, end in enumerate(end_states)
    ]
    best_run, checkpoints = min(runs, key=total_cost), Checkpoints(replace(site, table=period.values), folder)
    runs.append(checkpoints.get(FORESIGHT, partial(foresight_rows, period, best_run), total_cost(best_run)))
    return [row for day in zip(*runs, strict=True) for row in day]


def _simulate_or_reuse(
    task: tuple[list[tuple[Site, datetime.date, dict[str, float]]], dict[str, list[State]], Path | None],
) -> dict[str, tuple[Rows, list[State]]]:
    """Return, for each method, its rows on a batch of days and the state in which each of its runs ends."""
    batch, states, folder = task
    found: dict[str, tuple[Rows, list[State]]] = {method: ([], each) for method, each in states.items()}
    for site, day, charges in batch:
        today, checkpoints = SimulatedDay(site, day, charges), Checkpoints(site, folder)
        for method, (rows, before) in found.items():
            runs = site.settings.methods.runs(method)
            results = checkpoints.get(f"{day}.{method}", partial(_simulate, today, runs, before), [before, charges])
            found[method] = rows + [row for row, _ in results], [state for _, state in results]
    return found


def _simulate(today: SimulatedDay, runs: list[Run], states: list[State]) -> list[tuple[dict[str, Any], State]]:
    results = [today.simulate(run, state) for run, state in zip(runs, states, strict=True)]
    return [(result.row, result.state) for result in results]


def days_to_replay(site: Site, count: int | None = None) -> list[datetime.date]:
    """Return the last `count` days, or raise `InputError` if the series lack them or the history that they need."""
    chosen = site.settings.backtest
    count = chosen.days if count is None else count
    if not 2 <= count <= MAX_DAYS:
        raise InputError(f"days = {count}: should be between 2 and {MAX_DAYS}")
    if site.table.empty:
        raise InputError("a backtest replays a history, and all the site's series are rules")
    allowed = site.whole_days(list(site.table), MIN_HISTORY if site.uncertain else pd.Timedelta(0))
    last = chosen.last_day or max(allowed, default=site.table.index[-1].date())
    if len(days := [day for day in allowed if day <= last][-count:]) < count or days[-1] != last:
        span = f"the days from {allowed[0]} to {allowed[-1]}" if allowed else "no whole day"
        raise InputError(
            f"a backtest of {count} days up to {last} is too long: the series allow {span}. "
            "Set backtest.days or backtest.last_day"
        )
    times = site.steps_in(days)
    site.values(times, list(site.table))  # refuses a gap early
    if site.uncertain:
        site.history(
            forecast_inputs(site.settings), times[-1] + site.step, len(times) * site.step + reach(site.settings)
        )
    return days


def _until(site: Site, day: datetime.date) -> Site:
    """Return the site with only the values that a day can depend on."""
    times = site.steps_of(day)
    back = max(reach(site.settings), pd.Timedelta(days=8))  # the naive forecast needs last week
    return replace(site, table=site.table.loc[times[0] - back : times[-1]], understood={}, read={})


def _replay_or_reuse(task: tuple[Site, datetime.date, Path | None]) -> Rows:
    site, day, folder = task
    return Checkpoints(site, folder).get(str(day), partial(replay_day, site, day))
