"""What a forecast knows of each step beside the series' own values."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.site.config.settings import public_holidays
from repro.solver.program import Indices

Floats = NDArray[np.float64]
SUNDAY = 6


@dataclass(frozen=True)
class Timeline:
    """Consecutive steps, of the history and then of the horizon."""

    per_day: int
    slots: Indices
    """The number of each step within its day."""
    weekdays: Indices
    """0 for Monday. A public holiday counts as a Sunday."""
    drivers: Floats
    """A column for each series that this one depends on."""

    def __len__(self) -> int:
        return len(self.slots)

    def __getitem__(self, steps: slice) -> "Timeline":
        return Timeline(self.per_day, self.slots[steps], self.weekdays[steps], self.drivers[steps])

    @property
    def hours(self) -> Indices:
        """The hour of the day."""
        return self.slots * 24 // self.per_day


def day_numbers(times: pd.DatetimeIndex) -> Indices:
    """Return the number of each step's calendar day, from 0."""
    return np.asarray(pd.factorize(times.tz_localize(None).normalize())[0])


def timeline_of(drivers: pd.DataFrame, step: pd.Timedelta, region: str | None, *, natural: bool) -> Timeline:
    """Return the timeline of a table's steps. A `natural` series, like sunshine, has no clock change or week."""
    times = drivers.index.tz_convert("UTC") if natural else drivers.index
    weekdays = np.zeros(len(times), dtype=np.intp) if natural else np.array(times.day_of_week, dtype=np.intp)
    if region and not natural:
        days = public_holidays(region, range(times[0].year, times[-1].year + 1))
        weekdays[times.tz_localize(None).normalize().isin(pd.to_datetime(list(days)))] = SUNDAY
    slots = np.asarray((60 * times.hour + times.minute) // (step // pd.Timedelta(minutes=1)), dtype=np.intp)
    return Timeline(pd.Timedelta(days=1) // step, slots, weekdays, drivers.to_numpy(dtype=float))
