"""Replay days: fit on the past, let each method plan, and settle every plan on what really happened."""

import datetime
import json
import time
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from repro.errors import InputError, naming
from repro.files import digest, write_atomically
from repro.reporting.progress import progress
from repro.reporting.provenance import COMPUTING, fingerprint, versions
from repro.site.day import Day
from repro.site.forecast import LEAST_HISTORY, forecast
from repro.site.loading import Site
from repro.site.planning import METHODS, Plan, Planner
from repro.site.settings import MAX_DAYS, Settings
from repro.site.settlement import Settlement
from repro.workers import in_turn

FORESIGHT = "perfect_foresight"
Rows = list[dict[str, Any]]


class Entry(NamedTuple):
    """A plan, with the columns that name it and the time that it took."""

    label: dict[str, Any]
    plan: Plan
    seconds: float


def play_day(site: Site, day: datetime.date) -> Rows:
    """Return a row for each method and value of its knob, and one for perfect foresight."""
    return settle_plans(
        site.settings, make_plans(site, day), site.values(site.steps_of(day), list(site.settings.series))
    )


def make_plans(site: Site, day: datetime.date) -> list[Entry]:
    """Let each method plan the day at each value of its knob. The times leave out the forecast and the model."""
    planner, entries = Planner(site.settings, forecast(site, site.steps_of(day))), []
    for method in METHODS:
        knob, values = site.settings.methods.knob(method)
        for value in values:
            started = time.perf_counter()
            plan = planner.plan(method, value)
            label = {"method": method, "knob": knob, "value": value if knob else None, "chosen": value == values[0]}
            entries.append(Entry(label, plan, time.perf_counter() - started))
    return entries


def settle_plans(settings: Settings, entries: list[Entry], actual: pd.DataFrame) -> Rows:
    """Return what each plan costs on the real day, and what perfect foresight does."""
    real, day, rows = Settlement(Day(settings, actual)), f"{actual.index[0]:%Y-%m-%d}", []
    for label, plan, seconds in [*entries, ({"method": FORESIGHT, "knob": "", "value": None, "chosen": True}, None, 0)]:
        started = time.perf_counter()
        with naming(f"{label['method']} on {day}"):
            settled = real.settle(plan.decisions if plan else None)
        outcome = {"cost": settled.cost, "unserved_kwh": settled.unserved_kwh}
        solve = {"status": str((plan or settled).result.status), "seconds": seconds or time.perf_counter() - started}
        rows.append({"day": day, **label, **outcome, **solve, "penalty": settled.penalty, "co2_kg": settled.co2_kg})
    return rows


def replay(site: Site, count: int | None = None, folder: Path | None = None, workers: int = 1) -> pd.DataFrame:
    """Play the last `count` days. Each finished day is kept in `folder`, and reused while its inputs are the same."""
    tasks = [(_until(site, day), day, folder) for day in _days(site, count)]
    played = zip(progress(tasks, "days"), in_turn(_play_or_reuse, tasks, workers), strict=True)
    return pd.DataFrame([row for _, rows in played for row in rows])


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
    times, reach = site.steps_of(day), pd.Timedelta(days=site.settings.uncertainty.history_days)
    return replace(site, table=site.table.loc[times[0] - reach : times[-1]], understood={})


def _play_or_reuse(task: tuple[Site, datetime.date, Path | None]) -> Rows:
    site, day, folder = task
    if folder is None:
        return play_day(site, day)
    settings = site.settings.model_dump(mode="json", exclude={"backtest", "name", "currency"})
    origin = fingerprint({"settings": settings, "series": site.table.to_csv(), "code": _code()})
    path = folder / f"{day}.json"
    try:
        kept = json.loads(path.read_bytes())
        if kept["fingerprint"] == fingerprint({"origin": origin, "rows": kept["rows"]}):
            return list(kept["rows"])
    except (OSError, ValueError, KeyError, TypeError):
        pass  # absent or damaged: play it again
    rows = play_day(site, day)
    record = {"format": 1, "fingerprint": fingerprint({"origin": origin, "rows": rows}), "rows": rows}
    write_atomically({path: json.dumps(record).encode()})
    return rows


@cache
def _code() -> list[Any]:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return [digest(b"".join(path.read_bytes() for path in sources)), versions(COMPUTING)]
