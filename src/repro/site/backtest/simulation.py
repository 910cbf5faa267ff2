"""Simulate one day of a plant: plan from the state that yesterday left, then operate without knowing the future."""

import datetime
import json
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from repro.errors import naming
from repro.site.backtest.control import Operator
from repro.site.config.loading import Site
from repro.site.config.method_settings import Run
from repro.site.forecasting.forecast import Forecast, forecast
from repro.site.forecasting.nowcast import nowcasts
from repro.site.model.accounts import SettledDay, part_of
from repro.site.model.describing import describe_day
from repro.site.model.state import State, starting_from, state_after
from repro.site.planning.planner import Planner


class DayOfRun(NamedTuple):
    """The result of one run on one day."""

    row: dict[str, Any]
    state: State
    """The state at the end of the day."""
    outcome: SettledDay


class SimulatedDay:
    """One day of a backtest. All runs share its forecast, and runs that begin in the same state share its model."""

    def __init__(self, site: Site, day: datetime.date, highest_charges: Mapping[str, float]) -> None:
        self._site, self._day, self._highest_charges = site, day, highest_charges
        self._times = site.steps_of(day)
        self._by_state: dict[str, tuple[Planner, Operator]] = {}

    def simulate(self, run: Run, state: State) -> DayOfRun:
        """Plan the day and operate the plant. The row's `seconds` count the planning alone."""
        planner, operation = self._starting_from(state)
        started = time.perf_counter()
        plan = planner.plan(run.method, run.value or 0.0)
        seconds = time.perf_counter() - started
        with naming(f"{run.method} on {self._day}"):
            outcome = operation.under(plan)
        settings, plant = planner.day.settings, planner.day.plant
        if settings.steps_past_midnight:
            plant = describe_day(settings, self._actual)
            outcome = part_of(outcome.table[outcome.table["hour"] <= plant.hours[-1]], outcome.result, settings, plant)
        row = outcome.row(str(self._day), run._asdict(), str(plan.result.status), seconds)
        end = state_after(settings, plant, outcome.hourly, self._highest_charges)
        return DayOfRun(row, end, outcome)

    def _starting_from(self, state: State) -> tuple[Planner, Operator]:
        key = json.dumps(state)
        if key not in self._by_state:
            settings = starting_from(self._site.settings, state, self._day)
            planner = Planner(settings, self._forecast, carries_over=True)
            self._by_state[key] = planner, Operator(planner.day, self._nowcasts)
        return self._by_state[key]

    @cached_property
    def _forecast(self) -> Forecast:
        """Past midnight nothing is known yet: a `known` series repeats the day, and an availability stays as it is."""
        site, times = self._site, self._times
        later = pd.date_range(times[-1] + site.step, periods=site.settings.steps_past_midnight, freq=site.step)
        if not len(later):
            return forecast(site, times)
        ahead = {
            name: np.resize(column.iloc[-1 if site.settings.is_availability(name) else 0 :], len(later))
            for name, column in site.table.reindex(times).items()
        }
        table = pd.concat([site.table.loc[: times[-1]], pd.DataFrame(ahead, later)])
        return forecast(replace(site, table=table), times.append(later).rename(times.name))

    @cached_property
    def _actual(self) -> pd.DataFrame:
        return self._site.values(self._times, list(self._site.settings.series))

    @cached_property
    def _nowcasts(self) -> list[pd.DataFrame]:
        today = len(self._times)
        seen = pd.concat([self._actual, self._forecast.mean.iloc[today:]])
        return nowcasts(self._site.settings, self._forecast, seen)[:today]
