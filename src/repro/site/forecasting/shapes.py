"""A series' shape, which is its mean daily profile, and which days of the week share a shape."""

import numpy as np
from scipy.cluster.hierarchy import linkage

from repro.site.forecasting.timeline import Floats, Timeline
from repro.solver.program import Indices

DAYS_FOR_A_WEEKLY_SHAPE = 14


def means_by(keys: Indices, values: Floats, count: int, weights: Floats | None = None) -> Floats:
    """Return the weighted mean of the values with each key below `count`, or 0 where there are none."""
    totals = np.bincount(keys, values if weights is None else weights * values, count)
    return ratio(totals.astype(float), np.bincount(keys, weights, count))


def ratio(values: Floats, sizes: Floats | Indices) -> Floats:
    """Divide, with 0 where a size is 0."""
    return np.divide(values, sizes, out=np.zeros(np.shape(values)), where=sizes > 0)


def kinds_of_day(values: Floats, timeline: Timeline) -> Indices:
    """Return a label for each weekday. Days with similar shapes are merged, as far as that lowers the BIC."""
    past, alike = timeline[: len(values)], np.zeros(7, dtype=np.intp)
    if len(values) < DAYS_FOR_A_WEEKLY_SHAPE * past.per_day or not past.weekdays.any():
        return alike
    left = values - means_by(past.slots, values, past.per_day)[past.slots]
    if (noise := 1e-9 * np.abs(values).max()) >= np.abs(left).max():
        return alike
    tree = linkage(means_by(24 * past.weekdays + past.hours, left, 7 * 24).reshape(7, 24), "ward")

    def bic(kinds: Indices) -> float:
        """An hour's readings count as one. Each is predicted without its own day, so one odd day forms no group."""
        keys, hours = 24 * kinds[past.weekdays] + past.hours, 24 * len(values) / past.per_day
        days = np.bincount(keys)[keys] * 24 / past.per_day
        missed = (left - means_by(keys, left, 7 * 24)[keys]) * days / np.maximum(days - 1, 0.5)
        return float(hours * np.log(np.mean(missed**2) + noise**2) + 24 * (kinds.max() + 1) * (np.log(hours) - 2))

    choices = [np.arange(7)]
    for cluster, pair in enumerate(tree[:, :2].tolist(), start=7):
        choices.append(np.where((choices[-1] == pair[0]) | (choices[-1] == pair[1]), cluster, choices[-1]))
    return min((np.unique(each, return_inverse=True)[1] for each in reversed(choices)), key=bic)


def shape_of(values: Floats, timeline: Timeline, kinds: Indices, weights: Floats | None = None) -> Floats:
    """Return for each step of the timeline the mean of its hour on its kind of day, and of its place in that hour."""
    count, hours = len(values), 24 * kinds[timeline.weekdays] + timeline.hours
    seen = np.bincount(hours[:count], minlength=7 * 24)[hours] > 0
    on_any_day = means_by(timeline.hours[:count], values, 24, weights)[timeline.hours]
    hourly = np.where(seen, means_by(hours[:count], values, 7 * 24, weights)[hours], on_any_day)
    return hourly + means_by(timeline.slots[:count], values - hourly[:count], timeline.per_day, weights)[timeline.slots]
