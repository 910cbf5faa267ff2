"""One rule for changing and irregular steps: each row's value is spread evenly over the time that it covers.

So energies add up, powers average, and a register is read at each step.
"""

from typing import Literal

import numpy as np
import pandas as pd

from repro.reader.times.durations import DAY, MINUTE, ZERO
from repro.reader.times.steps import on_the_clock, steady_steps

SILENCE = 10
"""Among irregular stamps, a distance of this many times their median is a gap."""
Kind = Literal["rate", "amount", "rise"]
"""A power or a price, the energy of a row, or the rise of a register since the row before."""


def covered(stamps: pd.DatetimeIndex, step: pd.Timedelta, longest: pd.Timedelta, *, ends: bool) -> pd.Series:
    """Return how long each row lasts: up to the next stamp, or for `ends` since the last, unless that is a gap.

    A gap is longer than `longest`, and clearly longer than the steady steps around it, or than most distances.
    The result is NaT for a row at the edge of a series that has no steady step.
    """
    apart, steady = stamps.to_series().diff(), steady_steps(stamps, step)
    if not ends:
        apart, steady = apart.shift(-1), steady.shift(-1)
    if step >= DAY or apart.nunique() == 1:
        steady = steady.fillna(step)
    before, after = steady.ffill().bfill(), steady.bfill().ffill()
    return apart.where(
        (apart <= longest) | (apart < (1.5 * np.maximum(before, after)).fillna(SILENCE * apart.median())), before
    )


def resampled(
    rows: pd.DataFrame, step: pd.Timedelta, target: pd.Timedelta, kind: Kind, *, ends: bool, hold: bool
) -> pd.DataFrame:
    """Return the `value` and first `line` of each `target` step that the rows cover fully.

    The rows are indexed by their stamps, whose commonest distance is `step`. A blank row has the value NaN.
    With `hold`, the rate of a row goes on over a gap after it, for up to a day.
    """
    longest = {"amount": ZERO, "rate": target, "rise": DAY if hold else target}[kind]
    lengths, stamps = covered(rows.index, step, longest, ends=ends), rows.index
    grid = _grid(stamps, target, max(target, step, lengths.max()))

    edges, times = _seconds(grid), _seconds(stamps)
    others = times + (-1 if ends else 1) * lengths.dt.total_seconds().to_numpy()
    next_edges = edges[np.searchsorted(edges, times) - 1 if ends else np.searchsorted(edges, times, "right")]
    known = rows["value"].notna().to_numpy()
    begins, finishes = np.sort([times, np.where(np.isnan(others), next_edges, others)], axis=0)[:, known]
    values, lines, lasts = rows["value"].to_numpy()[known], rows["line"].to_numpy()[known], finishes - begins
    if hold:
        finishes = np.minimum(np.append(begins[1:], finishes[-1:]), finishes + DAY.total_seconds())

    cuts = np.unique(np.concatenate([edges, begins, finishes]))
    row = np.searchsorted(begins, cuts[:-1], "right") - 1
    inside = (row >= 0) & (cuts[:-1] < np.append(finishes, -np.inf)[row])
    row, seconds, place = row[inside], np.diff(cuts)[inside], np.searchsorted(edges, cuts[:-1][inside], "right") - 1
    shares = seconds / (np.diff(edges)[place] if kind == "rate" else lasts[row])
    sums, cover = (np.bincount(place, each, len(grid) - 1) for each in (values[row] * shares, seconds))
    whole = np.flatnonzero(cover == np.diff(edges))
    first_lines = lines[row[np.searchsorted(place, whole)]]
    return pd.DataFrame({"value": sums[whole], "line": first_lines}, grid[whole].rename("timestamp"))


def _grid(stamps: pd.DatetimeIndex, target: pd.Timedelta, margin: pd.Timedelta) -> pd.DatetimeIndex:
    """Return the edges of steps that are counted from the first midnight, and reach a margin beyond the stamps."""
    wall, before = stamps[[0, -1]].tz_localize(None), (margin // target + 1) * target
    if target % DAY == ZERO:
        return on_the_clock(pd.date_range(wall[0].normalize() - before, wall[1] + 2 * before, freq=target), stamps.tz)
    midnight = stamps[0] - (wall[0] - wall[0].normalize())
    return pd.date_range(midnight - before, stamps[-1] + 2 * before, freq=f"{target // MINUTE}min")


def _seconds(times: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(times.as_unit("s").asi8, dtype=float)
