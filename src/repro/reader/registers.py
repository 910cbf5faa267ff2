"""Readings of a meter that counts up: tell them from the energy of each step, and turn them into it."""

import numpy as np
import pandas as pd

from repro.reader.units import dimension

LARGEST_RISE = 20
"""What a step can plausibly add, as a multiple of the median rise."""
SUSPECT_RISE = 1000


def looks_like_register(values: pd.Series, unit: str | None) -> bool:
    """Return whether values only rise, but for resets. Those that are said to be a power must leave no doubt."""
    numbers, kind = values.to_numpy(), dimension(unit)
    changes = np.diff(numbers)
    rises, falls = changes[changes > 0], changes < 0
    if kind == "price" or len(rises) < max(3, 5 * falls.sum()) or numbers.min() < 0:
        return False
    far_from_zero = bool(np.median(numbers) > 100 * np.median(rises))
    if kind == "power":
        return far_from_zero and len(numbers) >= 24 and falls.mean() < 0.01 and np.ptp(rises) > 1e-6
    resets = falls & (numbers[1:] < 0.2 * numbers[:-1])
    return bool(
        (falls & ~resets).sum() <= 0.02 * len(rises) and (far_from_zero or (len(numbers) >= 12 and len(rises) >= 6))
    )


def differences(readings: pd.Series) -> tuple[pd.Series, list[str], list[str]]:
    """Return what each reading adds to the one before, which is NaN where it cannot be known, with notes and warnings.

    After a reset the count is from zero, and after a rollover it goes on. Readings that drop out are missing.
    """
    numbers = readings.to_numpy(float)
    added = np.diff(numbers, prepend=np.nan)
    usual = float(np.median(added[added > 0])) if (added > 0).any() else 0.0
    plausible, counts, resume = LARGEST_RISE * usual, dict.fromkeys(("resets", "rollovers", "unexplained falls"), 0), 0
    leaps, falls = np.flatnonzero(added > plausible), np.flatnonzero(added < 0)
    for place in falls:
        if place < resume:
            continue
        before, now = numbers[place - 1 : place + 1]
        top, leap = 10 ** np.ceil(np.log10(max(before, 1))), leaps[np.searchsorted(leaps, place) :][:1]
        if len(leap) and numbers[leap[0]] >= before > 2 * numbers[leap[0] - 1] and before > 5 * plausible:
            added[place : leap[0] + 1], kind, resume = np.nan, "unexplained falls", leap[0]
        elif top - before + now <= plausible <= top / (20 if len(falls) <= 2 else 100):  # many falls are daily resets
            added[place], kind = top - before + now, "rollovers"
        elif 0 <= now <= min(plausible, before / 2):
            added[place], kind = now, "resets"
        else:
            returns = place + 1 < len(numbers) and numbers[place + 1] >= before
            added[place : place + 1 + int(returns)], kind = np.nan, "unexplained falls"
        counts[kind] += 1
    digits = 14 - int(np.ceil(np.log10(max(np.abs(numbers).max(), 1))))  # beyond these is the noise of subtraction
    notes = [
        "cumulative: each value is the rise of the reading"
        + "".join(f"; {kind}: {n}" for kind, n in counts.items() if n)
    ]
    warnings = [
        f"the reading leaps by {added[place]:g} at {readings.index[place]}, where {usual:g} is usual; if the meter was "
        "changed, blank that reading"
        for place in np.flatnonzero(added > SUSPECT_RISE * usual)[:1]
    ]
    return pd.Series(added.round(digits), readings.index), notes, warnings
