"""Numbered periods of the day: hours from 0 or 1, half hours up to 48, quarters within hours."""

import re
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from repro.reader.advice import setting
from repro.reader.cells.sheets import plain_name
from repro.reader.cells.table import Table
from repro.reader.options import SeriesOptions
from repro.reader.times.durations import DAY, MINUTE, ZERO
from repro.reader.times.steps import on_the_clock

HOUR_NAME = re.compile(
    r"((opr|delivery|trading|start|end)_?)?(hours?|hr|he|hb|stunde|hora|heure|ora|uur|timme|tunti|godzina|hodina)"
    r"(_?(end|ending|start|starting|beginning|of_day)(_.*)?|_(utc|[a-z]{1,2}[sdpe]?t))?"
)
_HOUR_OF_DAY = re.compile(r"(hour|hr|he|stunde)(_(end|ending|start|starting|beginning))?")
"""With one row a day, a column such as Hours is a duration."""
MINUTE_NAME = re.compile(r"min|minutes?|minuto|minuut")
PERIOD_NAME = re.compile(
    r"(.*_)?(.*period[eo]?|período|interval[lo]?|slot|quarter|viertelstunde|sp|ptu|isp|mtu|time|tid)(_.*)?"
)
_LABEL_NAME = re.compile(r"(.*_)?(id|meter|zone|site|building|channel|node|station|unit|year|month|day|week)(_.*)?")
_NUMBERED = re.compile(r"(?:[a-z]{1,8}[ _]?)?(\d{1,4})(?:\.0+|:00)?\s?[abhx*]?", re.IGNORECASE)
"""The repeated hour of an autumn day may be marked, as 02X or 3B."""
_LENGTHS = (60, 30, 15, 10, 5, 1)


@dataclass(frozen=True)
class Periods:
    """The time of day of each row, as given by the number of its period."""

    columns: list[int]
    clocks: pd.Series
    """The number times the length of a period. On a day of 25 hours it exceeds a day."""
    ends: bool | None
    """True if the periods count from 1, so that each of `clocks` is the end of its period."""


def find_periods(table: Table, days: pd.Series, taken: list[int], options: SeriesOptions) -> Periods | None:
    """Return the periods of the first column that is named as hours or, under any name, counts through each day."""
    hour_name = _HOUR_OF_DAY if days.is_unique else HOUR_NAME
    if hours := [column for column in table.named(hour_name) if column not in taken]:
        return _from_hours(table, hours[0], days, taken, options)
    if days.is_unique:
        return None
    likely = table.named(PERIOD_NAME)
    for column in dict.fromkeys([*likely, *table.cells]):
        if column in taken or (column not in likely and column in table.named(_LABEL_NAME)):
            continue
        if table.mostly(column, _NUMBERED.fullmatch) and (numbers := _numbers(table.cells[column])).notna().all():
            counts = numbers.diff().abs().dropna().le(1).mean() > 0.8 or column in likely
            fits = _length(numbers) or (options.step_minutes and numbers.nunique() > 1)
            if counts and fits and numbers.groupby(days).nunique().max() > 1:
                if column not in likely:
                    table.warnings.append(f"column {table.names[column]} is taken to number the periods of each day")
                elif days.nunique() == 1 and numbers.max() < 46 and not options.step_minutes:
                    half, whole = (setting("step_minutes", minutes) for minutes in (30, 60))
                    table.warnings.append(
                        f"the periods are taken as hours ({whole}), but may be a part of a day ({half})"
                    )
                return _counted(table, [column], numbers, days, options.step_minutes or _length(numbers) or 60)
    return None


def _numbers(texts: pd.Series) -> pd.Series:
    found = {text: _NUMBERED.fullmatch(text) for text in texts.unique()}
    return texts.map({text: float(match[1]) if match else np.nan for text, match in found.items()})


def _length(numbers: pd.Series) -> int | None:
    """Return the minutes of a period, if the numbers fill a day of 23 to 25 hours."""
    count = numbers.max() - min(numbers.min(), 1) + 1
    filled = numbers.nunique() > 0.9 * count
    return next((minutes for minutes in _LENGTHS if filled and 23 * 60 <= count * minutes <= 25 * 60), None)


def _from_hours(table: Table, column: int, days: pd.Series, taken: list[int], options: SeriesOptions) -> Periods:
    texts, fault = table.cells[column], table.fault(column)
    if (hours := _numbers(texts)).isna().any():
        index = hours.isna().idxmax()
        raise fault(index, f"'{texts[index]}' is not a time of day" if texts[index] else "the time stamp is missing")
    if hours.max() > 25:
        if (minutes := options.step_minutes or _length(hours)) is None:
            problem = f"{hours.max():g} is no hour; for numbered periods, give their length, such as "
            raise fault(hours.idxmax(), problem + setting("step_minutes", 30 if hours.max() <= 50 else 15))
        return _counted(table, [column], hours, days, minutes)
    for other in [*table.named(MINUTE_NAME), *table.named(PERIOD_NAME)]:
        parts = _numbers(table.cells[other]) if other not in (column, *taken) else hours * np.nan
        if parts.isna().any() or parts.groupby([days, hours]).nunique().max() < 2:
            continue
        if other in table.named(MINUTE_NAME) and parts.max() <= 60:
            ending = re.search(r"end|^he$", plain_name(table.names[column]))
            from_one = hours.min() > 0 and bool(ending or ((hours == 24) & (parts > 0)).any())
            zero_ends_hour = (parts == 0) & (parts.shift() > 0) & (hours == hours.shift())
            if from_one and zero_ends_hour.sum() > (parts == 0).sum() / 2 and parts.diff().median() > 0:
                parts = parts.replace(0, 60)  # the minutes run 15, 30, 45, 0
            clocks = (60 * (hours - from_one) + parts) * MINUTE
            return Periods([column, other], clocks, bool(parts.min() > 0) if from_one else None)
        if parts.min() == 1 and 60 % (count := int(parts.max())) == 0:
            numbers = (hours - (hours.min() > 0)) * count + parts
            return _counted(table, [column, other], numbers, days, 60 // count)
    if hours.min() > 0 and hours.max() < 23 and days.nunique() == 1:
        return Periods([column], hours * 60 * MINUTE, None)  # a part of a day does not show where the count begins
    return _counted(table, [column], hours, days, 60, sure=hours.max() >= 24 or hours.min() == 1)


def _counted(
    table: Table, columns: list[int], numbers: pd.Series, days: pd.Series, minutes: int, sure: bool = True
) -> Periods:
    if minutes == 60:  # some markets put hour 25 where it happens, after hour 2
        inserted = (numbers == 25) & (numbers.shift() <= 3) & (numbers.shift(-1) == numbers.shift() + 1)
        numbers = numbers.mask(inserted & (days == days.shift()), numbers.shift())
    names = " and ".join(table.names[column] for column in columns)
    table.notes.append(f"periods: numbered in {names}, {minutes} minutes each")
    return Periods(columns, numbers * minutes * MINUTE, True if numbers.min() > 0 and sure else None)


def on_changing_days(days: pd.Series, starts: pd.Series, step: pd.Timedelta, zone: ZoneInfo) -> pd.Series:
    """Return the instants of the rows whose numbers count on from midnight through a day of 23 or 25 hours.

    On other such days the numbers follow the clock: one hour is left out or repeated.
    """
    distinct = pd.DatetimeIndex(days.unique())
    begins, ends = on_the_clock(distinct, zone), on_the_clock(distinct + DAY, zone)
    found = [pd.Series(dtype=begins.dtype)]
    changing = ends - begins != DAY
    for day, begin, length in zip(distinct[changing], begins[changing], (ends - begins)[changing], strict=True):
        since = starts[days == day] - day
        unbroken = since.min() == ZERO and not (since.sort_values().diff() > step).any()
        fills_long_day = length > DAY and since.max() >= DAY
        fits_short_day = length < DAY and unbroken and since.max() < length
        if fills_long_day or fits_short_day:
            found.append(begin + since)
    return pd.concat(found)
