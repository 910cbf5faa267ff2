"""Confidence intervals that hold for several comparisons at once, on autocorrelated daily values."""

from collections.abc import Callable

import numpy as np
from scipy import stats

from repro.inputs.seeds import random_stream
from repro.site.forecasting.timeline import Floats

RESAMPLES, LONGEST_BLOCK = 4000, 14


def half_widths(daily: Floats, statistic: Callable[[Floats], Floats], confidence: float) -> Floats:
    """Return half-widths of intervals around a statistic, which hold for all its entries together.

    `daily` has the days along its last axis, which the statistic removes. The circular block bootstrap of Politis and
    Romano gives each entry's standard error, and the distribution of the largest standardised deviation. That quantile
    is then widened from the normal to Student's distribution, since the blocks are few.
    """
    count = daily.shape[-1]
    length = int(np.clip(count // 8, 1, LONGEST_BLOCK))
    blocks = -(-count // length)
    starts = random_stream(0, "bootstrap").integers(count, size=(RESAMPLES, blocks, 1))
    picks = (starts + np.arange(length)).reshape(RESAMPLES, -1)[:, :count] % count
    found = np.concatenate([statistic(daily[..., part]) for part in np.array_split(picks, 20)], axis=-1)
    deviations = found - found.mean(axis=-1, keepdims=True)
    errors = deviations.std(axis=-1)
    is_varying = errors > 1e-12 * np.abs(daily).max()
    if not is_varying.any():
        return np.zeros(len(errors))
    largest = np.quantile(np.abs(deviations[is_varying] / errors[is_varying, None]).max(axis=0), confidence)
    beyond = min(stats.norm.sf(largest), (1 - confidence) / 2)
    return np.asarray(is_varying * errors * np.sqrt(blocks / (blocks - 1)) * stats.t.isf(beyond, blocks - 1))
