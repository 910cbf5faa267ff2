"""Decide whether stamps mark the starts or the ends of their steps."""

import re

import pandas as pd

from repro.reader.cells.table import Table, in_words
from repro.reader.times.clock_readings import Readings
from repro.reader.times.durations import DAY, MINUTE, SECOND, ZERO
from repro.reader.times.time_columns import columns_of_time

_END = re.compile(
    r"(period|intervall?|hour|time|date)?(end|ending|ende)(time|date|zeit|zeitpunkt|datum)?|he|fin|fine|fim"
    r"|eind(e|tijd|datum)?|slutt?(tid.*)?|kon(ie|e)c|päättymis.*|loppu.*"
)
"""One word of a header, as in Interval End, EndTime, Fin de période or Sluttidpunkt."""
_UNTIL = re.compile(r"([^_]+_)?(to|till|til|until|bis|tot|hasta)(_(time|date|zeit|datum|utc|gmt))?")
"""A whole header without its brackets, as valid_to or Bis Datum. In a longer one, these words mean other things."""
_START = re.compile(
    r"start.*|.*start|begin.*|.*begin(n|ning)?|from|"
    r"d[eé]but|in[ií][cz]io|anfang|von|ab|van|desde|fr[aå]n?|hb"
)
_STEP = r"(hour|interval|period|step|half.hour|quarter)"
_END_IN_TITLE = re.compile(
    rf"(time|stamp|value|method).{{0,40}}\b({_STEP}[ -]ending(?! (on )?\w* ?\d)"
    rf"|end of (the |each |its |their )?(\S+ )?{_STEP})"
    rf"|^\W*{_STEP}[ -]ending\W*$|zeitstempel.{{0,30}}ende\b|horodat.{{0,30}}fin d",
    re.IGNORECASE,
)
"""As in "Time stamps mark the end of each interval", but not "the period ending 31 January"."""


def _header_says(name: str) -> bool | None:
    """Return True if a header names the end of a step, False if it names the start, and None if it names neither."""
    words = in_words(name).split("_")
    starts, ends = ([place for place, word in enumerate(words) if each.fullmatch(word)] for each in (_START, _END))
    if starts and (not ends or starts[0] < ends[0] or words[starts[0]] != "from"):
        return False
    return True if ends or _UNTIL.fullmatch(in_words(re.split(r"[(\[]", name)[0])) else None


def said_by_file(table: Table, readings: Readings) -> bool | None:
    """Return True if the file shows that its stamps mark ends of steps, False if they mark starts, and else None."""
    counted = readings.periods.ends if readings.periods else None
    if table.convention.ends is not None:
        return table.convention.ends
    if readings.ranged or counted is False:
        return False
    opens_days = (readings.clocks == ZERO).any()
    if (readings.clocks == DAY).any() and not opens_days:
        return True
    for column in reversed(readings.columns):
        if (said := _header_says(table.names[column])) is not None:
            return said
    titles = [line for line in table.title if not any(map(_START.fullmatch, in_words(line).split("_")))]
    is_like_energyplus = not (readings.has_year or opens_days or readings.periods)
    return True if counted or is_like_energyplus or any(map(_END_IN_TITLE.search, titles)) else None


def has_column_of_ends(table: Table, readings: Readings) -> bool:
    """Return whether a column beside the stamps has the end of each step."""
    return any(_header_says(table.names[each]) for each in columns_of_time(table) if each not in readings.columns)


def past_midnight(readings: Readings, step: pd.Timedelta) -> pd.Series:
    """Return which rows carry the date of the day before: a closing 00:00, or the early hours of a gas day.

    They follow the last step before midnight under one date, and end before the time at which that date began.
    """
    for order in (slice(None), slice(None, None, -1)):
        days, clocks = readings.days.iloc[order], readings.clocks.iloc[order]
        if step < DAY / 2 and (clocks.diff() == step).mean() > 0.5:
            same_day = days == days.shift()
            wraps = same_day & (clocks < step) & (clocks.shift() + 1.1 * step > DAY)
            if wraps.any():
                runs = (~same_day).cumsum()
                after = wraps.groupby(runs).cummax()
                last = clocks.where(after).groupby(runs).transform("max")
                return (after & ((last == ZERO) | (last < clocks.groupby(runs).transform("first")))).iloc[order]
    return pd.Series(False, readings.days.index)


def short_of_the_end(wall: pd.Series, step: pd.Timedelta) -> pd.Timedelta | None:
    """Return a second or a minute if every stamp is that much before the end of a step, as 00:59 is."""
    if 5 * MINUTE <= step <= DAY and DAY % step == ZERO:
        for margin in (SECOND, MINUTE):
            moved = wall.iloc[:500] + margin
            if (moved.dt.floor(step) == moved).all():
                return margin
    return None


def probably_ends(times: pd.Series, wall: pd.Series, step: pd.Timedelta) -> bool:
    """Return whether stamps, taken as starts, begin one step after a midnight and finish at a midnight."""
    if step >= DAY or wall.min() == wall.min().normalize():
        return False
    spans = [(each.min(), each.max()) for each in (times.dt.tz_localize(None), wall)]
    return any(first - step == first.normalize() and last == last.normalize() for first, last in spans)
