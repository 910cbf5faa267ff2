"""Decide whether stamps mark the starts or the ends of their steps."""

import re

import pandas as pd

from repro.reader.clock_readings import Readings
from repro.reader.sheets import plain_name
from repro.reader.table import Table

ZERO, DAY = pd.Timedelta(0), pd.Timedelta(days=1)
_END = re.compile(
    r"(^|_)((period|interval|intervall|hour|time|date)?(end|ending|ende)(time|date|zeit|zeitpunkt|datum)?|he|fin|fine|fim"
    r"|eind(e|tijd|datum)?|slutt?(tid)?|koniec)(_|$)|(^|_)(to|till|til|until|bis|tot|hasta)(_?(utc|[a-z]{2}[sde]?t|time|date))?$"
)
_START = re.compile(r"start|begin|from|d[eé]but|in[ií][cz]io|anfang|(^|_)(von|ab|van|desde|fra|från|hb)(_|$)")
_END_IN_TITLE = re.compile(
    r"(time ?stamps?|times|zeitstempel|averaging method|horodat\w+)\b.{0,40}\b(end of|ending|ende|intervallende|fin d)"
    r"|^\W*(interval|period|hour)[ -]ending\W*$",
    re.IGNORECASE,
)


def said_by_file(table: Table, readings: Readings) -> bool | None:
    """Return True if the file says that its stamps end their steps, False if it says they start them, and else None."""
    if table.convention.ends is not None:
        return table.convention.ends
    if readings.ranged:
        return False
    clocks = readings.clocks
    if ((clocks == DAY).any() or not readings.has_year) and not (clocks == ZERO).any():
        return True
    for column in reversed(readings.columns):
        header = plain_name(re.sub(r"\(.*\)$|(?<=[a-z])(?=[A-Z])", " ", table.names[column]))
        whole = plain_name(table.names[column])
        if _START.search(whole):
            return False
        if _END.search(header) or _END.search(whole):
            return True
    if (readings.periods and readings.periods.ends) or any(map(_END_IN_TITLE.search, table.title)):
        return True
    return None


def closing_midnights(readings: Readings, step: pd.Timedelta) -> pd.Series:
    """Return which rows say 00:00 where they mean 24:00: next to the last step of a day, and under that day's date."""
    days, clocks = readings.days, readings.clocks
    for direction in (1, -1):
        if step < DAY / 2 and (clocks.diff(direction) == step).mean() > 0.5:
            return (clocks == ZERO) & (days == days.shift(direction)) & (clocks.shift(direction) + 1.1 * step > DAY)
    return pd.Series(False, days.index)


def short_of_the_end(wall: pd.Series, step: pd.Timedelta) -> pd.Timedelta | None:
    """Return the second or minute that every stamp lacks to the end of a step, as 00:59 does."""
    if pd.Timedelta(minutes=5) <= step <= DAY and DAY % step == ZERO:
        for lack in (pd.Timedelta(seconds=1), pd.Timedelta(minutes=1)):
            if ((wall.iloc[:500] + lack).dt.floor(step) == wall.iloc[:500] + lack).all():
                return lack
    return None


def probably_ends(times: pd.Series, wall: pd.Series, step: pd.Timedelta) -> bool:
    """Return whether stamps, taken as starts, begin one step after a midnight and finish on one."""
    if step >= DAY or wall.min() == wall.min().normalize():
        return False
    spans = [(each.min(), each.max()) for each in (times, wall)]
    return any(first - step == first.normalize() and last == last.normalize() for first, last in spans)
