"""Find the readings of a power meter that cannot be right, and replace them for a forecast."""

import numpy as np
import pandas as pd
from scipy import ndimage

FACTOR, LONGEST_RUN = 3.0, 2
"""A reading is suspect if it is FACTOR times above or below nearly all others, for at most LONGEST_RUN steps."""
AS_ZERO, BASE_LOAD, FEW_RUNS = 0.005, 0.1, 4
"""Below the first share of its median, a load reads zero. That is suspect if it otherwise stays above the second, or if
it happens only a few times."""
BELIEVED_AFTER = pd.Timedelta(days=3)
"""Zeros that have lasted longer, and still go on, are taken for a shutdown."""


def cleaned(values: pd.Series) -> tuple[pd.Series, list[str]]:
    """Return a series without its meter faults, and the warnings that name them."""
    warnings, silent = [], _silences(values)
    if silent.any():
        runs = [values.index[place] for (place,) in ndimage.find_objects(ndimage.label(silent)[0])]
        if silent[-1] and runs[-1][-1] - runs[-1][0] >= BELIEVED_AFTER:
            warnings.append(f"it has read 0 since {runs[-1][0]:%Y-%m-%d %H:%M}, which forecasts take for a shutdown")
            silent = silent & (values.index < runs.pop()[0])
        if runs:
            after = values[ndimage.binary_dilation(silent) & ~silent & (values.index > runs[-1][-1])]
            then = "".join(f", and then {value:,.4g} kW" for value in after)
            more = f", and {len(runs) - 1} earlier such stretches" if len(runs) > 1 else ""
            warnings.append(
                f"forecasts leave out the readings of 0 from {runs[-1][0]:%Y-%m-%d %H:%M} to "
                f"{runs[-1][-1]:%Y-%m-%d %H:%M}{then}{more}, as an outage of the meter (if the site is shut down, "
                "give the series a `forecast`)"
            )
            values = _as_usual(values.mask(ndimage.binary_dilation(silent)))
    if len(bad := _isolated(values)):
        named = ", ".join(f"{value:,.4g} kW at {time:%Y-%m-%d %H:%M}" for time, value in bad.iloc[-3:].items())
        more = f" and {len(bad) - 3} earlier readings" if len(bad) > 3 else ""
        warnings.append(f"forecasts leave out {named}{more}, as far outside all other readings")
        values = values.mask(values.index.isin(bad.index)).interpolate(limit_direction="both")
    return values, warnings


def _isolated(values: pd.Series) -> pd.Series:
    """Return the isolated spikes and dropouts. A load that has just begun, from nothing, is neither."""
    ordered, rank = np.sort(values.to_numpy()), max(LONGEST_RUN, len(values) // 100)
    if len(values) <= 2 * rank:
        return values.iloc[:0]
    low, high = ordered[rank], ordered[-rank - 1]
    runs = ndimage.label((values > FACTOR * high) | (values < low / FACTOR))[0]
    is_bad = (runs > 0) & (np.bincount(runs)[runs] <= LONGEST_RUN)
    return values[is_bad & ((runs != runs[-1]) | (high > 0))]


def _silences(values: pd.Series) -> np.ndarray:
    """Return where a load that has begun, and hardly ever stops, reads zero in no daily or weekly pattern.

    A short dropout counts only if the meter then catches up. A meter fails and returns within a step, and books what
    it missed, so the caller also leaves out the step on either side.
    """
    usual = values[values > 0].median()
    is_zero, others = (values <= AS_ZERO * usual).to_numpy(), values[values > AS_ZERO * usual]
    runs, count = ndimage.label(is_zero)
    if not 0 < is_zero.mean() < 0.5 or (count > FEW_RUNS and others.quantile(0.01) < BASE_LOAD * usual):
        return np.zeros(len(values), dtype=bool)
    lengths, clock = np.bincount(runs), values.index.tz_localize(None)
    by_clock = pd.Series(runs, clock)[~clock.duplicated()]
    recurs = np.zeros(len(values), dtype=bool)
    for days in (-7, 7, -1, 1) if count > 2 else (-7, 7):
        then = by_clock.reindex(clock + pd.Timedelta(days=days), fill_value=0).to_numpy()
        recurs |= (then > 0) & (then != runs)
    catches_up = np.bincount(runs[:-1], values.to_numpy()[1:] > others.quantile(0.9), len(lengths)) > 0
    is_pattern = np.bincount(runs, recurs) > lengths / 2
    if is_pattern[runs[is_zero]].mean() > 0.5:
        return np.zeros(len(values), dtype=bool)
    return np.asarray(is_zero & (((lengths > LONGEST_RUN) | catches_up) & ~is_pattern)[runs] & (runs != runs[0]))


def _as_usual(values: pd.Series) -> pd.Series:
    """Fill each missing value with the median at that time of the week or, failing that, of the day."""
    times = values.index
    for keys in ([times.day_of_week, times.time], [times.time]):
        values = values.fillna(values.groupby(keys).transform("median"))
    return values.interpolate(limit_direction="both")
