"""Two models of a series' expected trajectory. Each continues `values` over the rest of a timeline."""

import hashlib
from dataclasses import dataclass

import numpy as np

from repro.site.forecasting.shapes import kinds_of_day, means_by, ratio, shape_of
from repro.site.forecasting.timeline import Floats, Timeline
from repro.solver.program import Indices

SHAPE_DAYS, SLOPE_DAYS, LEVEL_DAYS, LATEST_HOURS, DRIVER_HOURS = 6.0, 14.0, 0.75, 4.0, 4.0
"""The half-lives of the adaptive model. They and the two shares below were chosen on the Cambridge building b0."""
LEVEL_KEPT, PATTERN_KEPT = 0.7, 0.4
"""The shares of the last day's error in level, and of its error in pattern, that carry on to the next day."""
CACHE_SIZE = 2000
_cache: dict[bytes, Floats] = {}


def both_forecasts(values: Floats, timeline: Timeline, *, proportional: bool) -> Floats:
    """Return the stationary and the adaptive forecast, as the two rows of an array.

    Each day of a backtest repeats nearly all the past forecasts of the day before. The latest results are therefore
    cached, under a hash of all their inputs.
    """
    arrays = (values, timeline.slots, timeline.weekdays, timeline.drivers)
    header = repr((proportional, timeline.per_day, [(array.shape, array.dtype.str) for array in arrays]))
    key = hashlib.sha256(b"".join([header.encode(), *(array.tobytes() for array in arrays)])).digest()
    if key not in _cache:
        if len(_cache) >= CACHE_SIZE:
            del _cache[next(iter(_cache))]
        kinds = kinds_of_day(values, timeline)
        expected = stationary(values, timeline, kinds).expected
        _cache[key] = np.array([expected, adaptive(values, timeline, kinds, proportional=proportional)])
    return _cache[key].copy()


@dataclass(frozen=True)
class Stationary:
    """value = shape + spread x error, where an error depends on those a step, a day, and a day and a step before."""

    expected: Floats
    explained_by_shape: float
    memory: Floats
    """The weights of those three errors."""
    shocks: Floats
    """What they left unexplained, in each step after the first day."""


def stationary(values: Floats, timeline: Timeline, kinds: Indices) -> Stationary:
    """Fit the model in which all days of the history count alike."""
    count, day, shape = len(values), timeline.per_day, shape_of(values, timeline, kinds)
    residuals, slots = values - shape[:count], timeline.slots[:count]
    spread = np.sqrt(means_by(slots, residuals**2, day))
    spread[spread <= 1e-9 * np.abs(values).max()] = 0
    errors, shocks = ratio(residuals, spread[slots]), residuals[:0]
    memory: Floats = np.zeros(3)
    if count >= 3 * day - day // 24 and errors.any():
        earlier = np.c_[errors[day:-1], errors[1:-day], errors[: -day - 1]]
        memory = np.linalg.lstsq(earlier, errors[day + 1 :], rcond=1e-9)[0].astype(float)
        shocks = errors[day + 1 :] - earlier @ memory
    trajectory, (step_before, day_before, both_before) = [0.0, *errors[-day - 1 :].tolist()], memory.tolist()
    for _ in range(len(timeline) - count):
        trajectory.append(
            step_before * trajectory[-1] + day_before * trajectory[-day] + both_before * trajectory[-day - 1]
        )
    expected = shape[count:] + spread[timeline.slots[count:]] * np.array(trajectory[count - len(timeline) :])
    explained = 1 - np.mean(residuals**2) / values.var() if errors.any() else 1.0
    return Stationary(expected, float(explained), memory, shocks)


def adaptive(values: Floats, timeline: Timeline, kinds: Indices, *, proportional: bool) -> Floats:
    """Return the shape of the recent days, corrected for the drivers and by what it missed in the last day.

    A `proportional` series, such as a load, changes by a share of its shape, so that idle hours stay idle.
    """
    count, day = len(values), timeline.per_day
    age, lead = np.arange(count, 0, -1) / day, np.arange(1, len(timeline) - count + 1) / day
    weights = 0.5 ** (age / SHAPE_DAYS) + 1e-12
    shape = shape_of(values, timeline, kinds, weights)
    earlier = shape_of(values[:-day], timeline, kinds, weights[:-day]) if count >= 2 * day else shape
    new_jump = np.diff((shape - earlier)[count - 1 : count + 1]).item()  # a recent change is not a daily pattern
    if timeline.drivers.size:
        from scipy.signal import lfilter  # slow to import

        fading = 0.5 ** (24 / day / DRIVER_HOURS)
        smoothed = lfilter([1 - fading], [1, -fading], timeline.drivers - timeline.drivers[0], axis=0)
        unusual = np.transpose([each - shape_of(each[:count], timeline, kinds, weights) for each in smoothed.T])
        unusual *= np.abs(shape[:, None]) if proportional else 1
        roots = 0.5 ** (age / SLOPE_DAYS / 2)
        slopes = np.linalg.lstsq(roots[:, None] * unusual[:count], roots * (values - shape[:count]), rcond=1e-6)[0]
        shape = shape + unusual @ slopes
    sizes = (shape := shape.clip(min=0)) if proportional else np.ones(len(shape))

    recent, missed = 0.5 ** (age / LEVEL_DAYS), values - shape[:count]
    level = LEVEL_KEPT * ratio(recent @ missed, recent @ sizes[:count])
    level = level.clip(-1, 3) if proportional else level
    missed -= level * sizes[:count]
    days_on = np.arange(len(lead)) // day
    pattern = PATTERN_KEPT ** (days_on + 1) * np.resize(missed[-day:], len(lead))
    latest = missed[-1] - PATTERN_KEPT * (missed[-day - 1] if count > day else 0)
    latest -= new_jump * (1 + level * proportional)
    of_level = level * LEVEL_KEPT**days_on * sizes[count:]
    return np.asarray(shape[count:] + of_level + pattern + latest * 0.5 ** (24 * lead / LATEST_HOURS))
