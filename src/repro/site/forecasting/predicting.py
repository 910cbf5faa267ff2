"""Forecast one series, and make the same forecast for each of the last days to learn its errors."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from repro.site.forecasting.errors import PastErrors, ljung_box_p
from repro.site.forecasting.models import both_forecasts, stationary
from repro.site.forecasting.shapes import kinds_of_day, ratio
from repro.site.forecasting.timeline import Floats, Timeline

MAX_TRIALS = 56
"""The maximum number of past days whose forecast is made again."""
CLEARLY_BETTER = 0.97


@dataclass(frozen=True)
class Prediction:
    """The expected trajectory of a series after its history."""

    expected: Floats
    sizes: Floats
    """The mean absolute error to expect in each step."""
    past: PastErrors
    diagnostics: dict[str, Any]


@dataclass(frozen=True)
class History:
    """A series' values, on a timeline that goes on over the horizon."""

    values: Floats
    timeline: Timeline
    window: int
    """The maximum number of steps that a fit uses."""
    limits: tuple[float, float]
    proportional: bool
    drivers_from: Mapping[int, Callable[[int, int], Floats]]
    """For each driver that is not known ahead: its forecast from one step of the timeline up to another."""

    @property
    def origins(self) -> list[int]:
        """The steps, a day apart, from which past forecasts start."""
        slots, day, count = self.timeline.slots, self.timeline.per_day, len(self.values)
        found = np.flatnonzero(slots[:count] == slots[count])
        found = found[(found >= day) & (np.diff(found, append=count) > day // 2)]
        return list(found[-min(self.window // day, MAX_TRIALS) :].tolist())

    def trajectories(self, origin: int, end: int) -> Floats:
        """Return the stationary and the adaptive forecast between two steps, from the values before them."""
        values, timeline = self._known_at(origin, end)
        return both_forecasts(values, timeline, proportional=self.proportional).clip(*self.limits)

    def fit(self) -> dict[str, Any]:
        """Return the diagnostics of the stationary model."""
        values, timeline = self._known_at(len(self.values), len(self.timeline))
        kinds = kinds_of_day(values, timeline)
        fit, day = stationary(values, timeline, kinds), timeline.per_day
        shocks = fit.shocks[fit.shocks != 0]
        is_testable = len(shocks) >= 2 * day and np.ptp(shocks) > 0
        return {
            "days": len(values) / day,
            "weekly_shape": bool(kinds.any()),
            "explained_by_shape": fit.explained_by_shape,
            "step_memory": fit.memory[0],
            "day_memory": fit.memory[1],
            "ljung_box_p": ljung_box_p(shocks, day, len(fit.memory)) if is_testable else np.nan,
        }

    def _known_at(self, origin: int, end: int) -> tuple[Floats, Timeline]:
        start = max(0, origin - self.window)
        values, timeline = self.values[start:origin], self.timeline[start:end]
        drivers = timeline.drivers.copy()
        for column, ahead in self.drivers_from.items():
            drivers[len(values) :, column] = ahead(origin, end)
        return values, replace(timeline, drivers=drivers)


def predict(history: History) -> Prediction:
    """Use the stationary model, unless the adaptive one has done clearly better, or differs widely from it."""
    origins, count, day = history.origins, len(history.values), history.timeline.per_day
    steps, ends = len(history.timeline) - count, [*origins[1:], count]
    trials = [
        history.trajectories(start, max(end, min(start + steps, count)))
        for start, end in zip(origins, ends, strict=True)
    ]
    next_days = np.hstack([each[:, : end - start] for each, start, end in zip(trials, origins, ends, strict=True)])
    missed = np.abs(history.values[origins[0] :] - next_days)
    stationary_error, adaptive_error = missed.mean(axis=1)
    ahead = history.trajectories(count, count + steps)
    has_changed = np.abs(ahead[0] - ahead[1])[:day].mean() > 1.5 * stationary_error
    is_better = adaptive_error < CLEARLY_BETTER * stationary_error
    chosen = int(is_better or has_changed or history.timeline.drivers.size > 0)

    growth = np.ones(steps)
    for later in range(1, (steps - day // 12 - 1) // day + 1):  # an hour more, when the clocks go back, is no new day
        gaps = [
            np.abs(history.values[start:][: each.shape[1]] - each[chosen])
            for start, each in zip(origins, trials, strict=True)
        ]
        pairs = [(gap[later * day :][:day].mean(), gap[:day].mean()) for gap in gaps if len(gap) > later * day]
        grown = ratio(*np.sum(pairs, axis=0)) if len(pairs) >= 3 else 1.0
        growth[later * day :] = max(grown, growth[later * day])
    found = _with_errors(history, next_days[chosen], ahead[chosen], ("stationary", "adaptive")[chosen])
    return replace(found, sizes=found.sizes * growth)


def adopt(history: History, forecast: Floats) -> Prediction:
    """Take a forecast of the user's own, over the whole timeline, with the errors that it has had."""
    count = len(history.values)
    return _with_errors(history, forecast[history.origins[0] : count], forecast[count:], "given")


def _with_errors(history: History, before: Floats, ahead: Floats, model: str) -> Prediction:
    origins, count, timeline = history.origins, len(history.values), history.timeline
    errors, noise = history.values[origins[0] :] - before, 1e-9 * np.abs(history.values).max()
    errors[np.abs(errors) <= noise] = 0
    scales = [
        np.where(each > noise, each, 0.0) if history.proportional else np.ones(len(each)) for each in (before, ahead)
    ]
    days = np.repeat(np.arange(len(origins)), np.diff(origins, append=count))
    past = PastErrors(errors, scales[0], days, timeline.slots[origins[0] : count], timeline.per_day)
    sizes = past.sizes(np.full(len(ahead), len(origins)), timeline.slots[count:], scales[1])
    sizes *= np.sqrt((len(origins) + 1) / max(len(origins) - 1, 1))  # few days estimate the size only roughly
    tried = {"model": model, "days_tried": len(origins), "past_error": np.abs(errors).mean()}
    return Prediction(ahead, sizes, past, history.fit() | past.shape() | tried)
