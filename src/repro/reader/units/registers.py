"""Cumulative meter readings: recognise them, and convert them to the energy of each step."""

import numpy as np
import pandas as pd

from repro.reader.units.conversion import dimension

LARGEST_RISE = 20
"""The largest plausible rise in one step, as a multiple of the median rise."""
SUSPECT_RISE = 1000
MIN_LEVEL = 100
"""A meter that has run for a while reads at least this many times its usual change."""


def looks_like_register(values: pd.Series, unit: str | None) -> bool:
    """Return whether values look cumulative. The test is stricter if their unit is a power."""
    numbers, kind = values.to_numpy(), dimension(unit)
    changes = np.diff(numbers)
    moves = changes[changes != 0]
    rises, falls = int((changes > 0).sum()), changes < 0
    if kind == "price" or rises < 3 or numbers.min() < 0:
        return False
    level = float(np.median(numbers) / np.median(np.abs(moves)))
    if kind == "power":
        return level > MIN_LEVEL and len(numbers) >= 24 and rises >= 5 * falls.sum() and bool(np.ptp(moves) > 1e-6)
    if (
        level > MIN_LEVEL
    ):  # a net meter also runs backwards, but turns less often than noise, which does so in 2 of 3 steps
        steady = kind == "energy" and level > 10 * MIN_LEVEL and np.mean(np.diff(np.sign(moves)) == 0) > 0.5
        climbs = rises >= 3 * falls.sum() or moves.sum() > 0.5 * np.abs(moves).sum()
        return bool(not falls.any() or (len(numbers) >= 12 and (climbs or steady)))
    dips = falls & (numbers[1:] >= 0.2 * numbers[:-1])
    return bool(len(numbers) >= 12 and rises >= max(6, 5 * falls.sum()) and dips.sum() <= 0.02 * rises)


def differences(readings: pd.Series) -> tuple[pd.Series, list[str], list[str]]:
    """Return the rise of each reading over the one before, or NaN where it is unknown, with notes and warnings.

    After a reset the count starts from zero, and after a rollover it continues. A dropout gives missing values.
    """
    numbers = readings.to_numpy(float)
    added = np.diff(numbers, prepend=np.nan)
    usual = float(np.median(added[added > 0])) if (added > 0).any() else 0.0
    plausible = LARGEST_RISE * usual
    counts = dict.fromkeys(("resets", "rollovers", "unexplained falls"), 0)
    falls = np.flatnonzero(added < 0)
    moves = np.append(np.flatnonzero(added != 0), len(numbers) - 1)
    resume = 0
    for place in falls:
        if place < resume:
            continue
        before, now = numbers[place - 1 : place + 1]
        top = 10 ** np.ceil(np.log10(max(before, 1)))  # the reading at which the meter would roll over
        back = moves[np.searchsorted(moves[:-1], place, "right")]  # the next change, which may end a dropout
        if numbers[back] >= before > max(2 * now, 4 * usual):
            added[place : back + 1], kind, resume = np.nan, "unexplained falls", back
        elif top - before + now <= plausible <= top / (20 if len(falls) <= 2 else 100):  # many falls are daily resets
            added[place], kind = top - before + now, "rollovers"
        elif 0 <= now <= min(plausible, before / 2):
            added[place], kind = now, "resets"
        else:
            returns = place + 1 < len(numbers) and numbers[place + 1] >= before
            added[place : place + 1 + int(returns)], kind = np.nan, "unexplained falls"
        counts[kind] += 1
    digits = 14 - int(np.ceil(np.log10(max(np.abs(numbers).max(), 1))))  # further digits are rounding noise
    notes = [
        "cumulative: each value is the rise of the reading"
        + "".join(f"; {kind}: {n}" for kind, n in counts.items() if n)
    ]
    warnings = []
    if (leaps := added > SUSPECT_RISE * usual).any():
        leap = f"the reading leaps by {added[leaps][0]:g} at {readings.index[leaps][0]}, where {usual:g} is usual"
        warnings.append(f"{leap}; if the meter was changed, blank that reading")
    return pd.Series(added.round(digits), readings.index), notes, warnings
