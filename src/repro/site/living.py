"""One day as a plant lives it: plan from the state that yesterday left, and run the day without knowing its rest."""

import datetime
import json
import time
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from repro.devices.schedule import by_hour
from repro.errors import naming
from repro.site.accounts import Outcome
from repro.site.control import run_day
from repro.site.forecast import Forecast, forecast
from repro.site.loading import Site
from repro.site.method_settings import Run
from repro.site.nowcast import nowcasts
from repro.site.planning import Planner
from repro.site.state import State, starting_from, state_after


class Lived(NamedTuple):
    """A day of one run."""

    row: dict[str, Any]
    state: State
    """At its end."""
    outcome: Outcome


class LivedDay:
    """The runs of a backtest share its forecast and, where they begin in the same state, its model."""

    def __init__(self, site: Site, day: datetime.date, highest_charges: Mapping[str, float]) -> None:
        self._site, self._day, self._highest_charges = site, day, highest_charges
        self._planners: dict[str, Planner] = {}

    def live(self, run: Run, state: State) -> Lived:
        """Plan the day and run it. The row's time is that of the plan alone."""
        if (key := json.dumps(state)) not in self._planners:
            settings = starting_from(self._site.settings, state, self._forecast.mean)
            self._planners[key] = Planner(settings, self._forecast, goes_on=True)
        planner, started = self._planners[key], time.perf_counter()
        plan = planner.plan(run.method, run.value or 0.0)
        seconds, day = time.perf_counter() - started, planner.day
        with naming(f"{run.method} on {self._day}"):
            outcome = run_day(day, plan, self._views)
        row = outcome.row(str(self._day), run._asdict(), str(plan.result.status), seconds)
        return Lived(row, state_after(day.settings, day.plant, by_hour(outcome.table), self._highest_charges), outcome)

    @cached_property
    def _forecast(self) -> Forecast:
        return forecast(self._site, self._site.steps_of(self._day))

    @cached_property
    def _views(self) -> list[pd.DataFrame]:
        settings = self._site.settings
        return nowcasts(settings, self._forecast, self._site.values(self._forecast.times, list(settings.series)))
