"""Replay days: fit on the past, let each method plan, and settle every plan on what really happened."""

import datetime
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from repro.errors import InputError, naming
from repro.reporting.progress import progress
from repro.site.accounts import Rows
from repro.site.day import Day
from repro.site.finished import Finished
from repro.site.forecast import LEAST_HISTORY, forecast, hindsight_warnings, reach
from repro.site.forecasting import cleaning
from repro.site.foresight import foresight_rows, total_cost
from repro.site.living import LivedDay
from repro.site.loading import Site
from repro.site.method_settings import FORESIGHT, WITH_FORESIGHT, Run
from repro.site.plan import Plan
from repro.site.planning import Planner
from repro.site.settings import MAX_DAYS, Settings
from repro.site.settlement import Settlement
from repro.site.skill import judge_forecast
from repro.site.state import State, closed, closing_terms, highest_demand_charges
from repro.workers import in_turn

DAYS_AT_A_TIME = 7
"""Several workers, each with its own methods, live through so many days before they report."""


class Entry(NamedTuple):
    """A plan, with the run that made it and the time that it took."""

    run: Run
    plan: Plan
    seconds: float


def replay(site: Site, count: int | None = None, folder: Path | None = None, workers: int = 1) -> pd.DataFrame:
    """Play the last `count` days. Each finished day is kept in `folder`, and reused while its inputs are the same."""
    days = _days(site, count)
    if site.settings.step_by_step:
        return pd.DataFrame(live_through(site, days, folder, workers))
    tasks = [(_until(site, day), day, folder) for day in days]
    played = zip(progress(tasks, "days"), in_turn(_play_or_reuse, tasks, workers), strict=True)
    return pd.DataFrame([row for _, rows in played for row in rows])


def judge_forecasts(site: Site, count: int | None = None, folder: Path | None = None) -> pd.DataFrame:
    """Return how good the forecast of each uncertain series was on each of those days."""
    rows = []
    for day in progress(_days(site, count), "forecasts"):
        known = _until(site, day)
        rows += Finished(known, folder).get(f"{day}.forecast", partial(judge_day, known, day))
    return pd.DataFrame(rows)


def warnings_of(site: Site) -> list[str]:
    """Return what to beware of in a backtest of a site."""
    found = [*site.warnings, *hindsight_warnings(site.settings)]
    for name in site.uncertain:
        if site.settings.kinds[name] == "power" and len(bad := cleaning.bad_readings(site.table[name].dropna())):
            found.append((name, f"{cleaning.in_words(bad)}; but a day is settled on its readings as they are"))
    return [f"series.{name}: {warning}" for name, warning in found]


def judge_day(site: Site, day: datetime.date) -> Rows:
    """Return how good the forecast of each uncertain series was on one day."""
    return judge_forecast(site, forecast(site, site.steps_of(day)))


def play_day(site: Site, day: datetime.date) -> Rows:
    """Return a row for each method and value of its knob, and one for perfect foresight, on a day that stands alone."""
    return settle_plans(
        site.settings, make_plans(site, day), site.values(site.steps_of(day), list(site.settings.series))
    )


def make_plans(site: Site, day: datetime.date) -> list[Entry]:
    """Let each method plan the day at each value of its knob. The times leave out the forecast and the model."""
    settings, entries = site.settings, []
    planner = Planner(settings, forecast(site, site.steps_of(day)))
    for run in (run for method in settings.compared for run in settings.methods.runs(method)):
        started = time.perf_counter()
        entries.append(Entry(run, planner.plan(run.method, run.value or 0.0), time.perf_counter() - started))
    return entries


def settle_plans(settings: Settings, entries: list[Entry], actual: pd.DataFrame) -> Rows:
    """Return what each plan costs on the real day, and what perfect foresight does."""
    real, day, rows = Settlement(Day(settings, actual)), f"{actual.index[0]:%Y-%m-%d}", []
    for run, plan, seconds in [*entries, (WITH_FORESIGHT, None, 0)]:
        started = time.perf_counter()
        with naming(f"{run.method} on {day}"):
            settled = real.settle(plan.decisions if plan else None)
        status = str((plan or settled).result.status)
        rows.append(settled.row(day, run._asdict(), status, seconds or time.perf_counter() - started))
    return rows


def live_through(site: Site, days: Sequence[datetime.date], folder: Path | None = None, workers: int = 1) -> Rows:
    """Return the same rows for consecutive days, through which each run carries a plant of its own."""
    settings, methods = site.settings, site.settings.compared
    values = pd.concat(site.values(site.steps_of(day), list(settings.series)) for day in days)
    charges, lived = highest_demand_charges(settings, values), {method: list[Any]() for method in methods}
    states: dict[str, list[State]] = {method: [{} for _ in settings.methods.runs(method)] for method in methods}
    length, groups = 1 if workers == 1 else DAYS_AT_A_TIME, [methods[first::workers] for first in range(workers)]
    for index, _ in enumerate(progress(days, "days")):
        if index % length == 0:
            stretch = [(_until(site, day), day) for day in days[index : index + length]]
            tasks = [(stretch, {name: states[name] for name in group}, charges, folder) for group in groups if group]
            for found in in_turn(_live_or_reuse, tasks, workers):
                for method, (rows, states[method]) in found.items():
                    lived[method] += rows
    terms = closing_terms(settings, values.loc[site.steps_of(days[-1])])
    runs = [
        closed(lived[method][first :: len(ends)], end, terms)
        for method, ends in states.items()
        for first, end in enumerate(ends)
    ]
    whole, rival = Finished(replace(site, table=values), folder), min(runs, key=total_cost)
    runs.append(whole.get(FORESIGHT, partial(foresight_rows, site, days, rival), total_cost(rival)))
    return [row for day in zip(*runs, strict=True) for row in day]


def _live_or_reuse(
    task: tuple[list[tuple[Site, datetime.date]], dict[str, list[State]], Mapping[str, float], Path | None],
) -> dict[str, tuple[Rows, list[State]]]:
    stretch, states, charges, folder = task
    found: dict[str, tuple[Rows, list[State]]] = {method: ([], each) for method, each in states.items()}
    for site, day in stretch:
        today, finished = LivedDay(site, day, charges), Finished(site, folder)
        for method, (rows, before) in found.items():
            runs = site.settings.methods.runs(method)
            lived = finished.get(f"{day}.{method}", partial(_live, today, runs, before), [before, charges])
            found[method] = rows + [row for row, _ in lived], [state for _, state in lived]
    return found


def _live(today: LivedDay, runs: list[Run], states: list[State]) -> list[tuple[dict[str, Any], State]]:
    return [today.live(run, state)[:2] for run, state in zip(runs, states, strict=True)]


def _days(site: Site, count: int | None) -> list[datetime.date]:
    chosen, covered = site.settings.backtest, site.table.dropna().index
    count, one = chosen.days if count is None else count, datetime.timedelta(days=1)
    if not 2 <= count <= MAX_DAYS:
        raise InputError(f"days = {count}: should be between 2 and {MAX_DAYS}")
    if covered.empty:
        raise InputError("a backtest replays a history, and all the site's series are rules")
    final = (covered[-1] + site.step).date() - one
    first = (covered[0] + LEAST_HISTORY * int(bool(site.uncertain)) - site.step).date() + one
    last = chosen.last_day or final
    if last > final or (last - first).days + 1 < count:
        raise InputError(
            f"a backtest of {count} days up to {last} is too long: the series allow the days from {first} "
            f"to {final}. Set backtest.days or backtest.last_day"
        )
    return [last - back * one for back in reversed(range(count))]


def _until(site: Site, day: datetime.date) -> Site:
    """Return the site with only the values that a day can depend on."""
    times, back = site.steps_of(day), max(reach(site.settings), pd.Timedelta(days=8))  # and last week, to compare
    return replace(site, table=site.table.loc[times[0] - back : times[-1]], understood={})


def _play_or_reuse(task: tuple[Site, datetime.date, Path | None]) -> Rows:
    site, day, folder = task
    return Finished(site, folder).get(str(day), partial(play_day, site, day))
