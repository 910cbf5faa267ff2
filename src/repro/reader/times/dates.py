"""Parse dates. An ambiguous date is refused, unless the rest of the file decides its order of day and month."""

import calendar
import datetime
import re

import pandas as pd

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.table import Fault, Table
from repro.reader.options import FIRST_YEAR, LAST_YEAR, SeriesOptions
from repro.reader.times.calendar_names import month_number
from repro.reader.times.durations import DAY
from repro.reader.times.stamps import each, month_words

YEAR_FROM_SUNDAY = {False: 2017, True: 2012}
"""The default year, by whether the dates include 29 February. Both begin on a Sunday, as EnergyPlus's year does."""
_ORDER_IN_HEADER = {"dmy": r"(dd|tt|jj)\W?mm\W?(yy|jj|aa)", "mdy": r"mm\W?dd\W?yy", "ymd": r"(?<!y)yy\W?mm\W?dd"}


def have_years(texts: pd.Series, fault: Fault) -> bool:
    """Return whether the dates have a year."""
    dated = each(texts.drop_duplicates(), lambda date: not re.fullmatch(r"\d+/\d+", date), fault)
    if (odd := dated != dated.iloc[0]).any():
        raise fault(odd.idxmax(), "some dates have a year and others have none")
    return bool(dated.iloc[0])


def read_days(texts: pd.Series, heading: str, within_days: bool, options: SeriesOptions, fault: Fault) -> pd.Series:
    """Return the dates, after trying each order of day, month and year.

    Among the orders that give valid dates, one is chosen if it alone leaves no long gap, or if the header names it.
    """
    distinct = texts.drop_duplicates()
    first = distinct.iloc[0]
    orders: list[str]
    if options.date_order:
        orders = [options.date_order]
    elif not have_years(distinct, fault):
        orders = ["mdy"]
    elif "." in first:
        orders = ["dmy"]
    else:
        orders = ["mdy", "dmy", "ymd"] if "-" in first else ["mdy", "dmy"]
    readings, errors = {}, []
    for order in orders:
        try:
            readings[order] = pd.to_datetime(each(distinct, lambda text: _date(text, order), fault))  # noqa: B023
        except InputError as error:
            errors.append(error)
    if not readings:
        raise InputError("\n".join(dict.fromkeys(map(str, errors))))
    if within_days:
        close = {key: days for key, days in readings.items() if days.sort_values().diff().max() < 27 * DAY}
        readings = close or readings
    named = {key: days for key, days in readings.items() if re.search(_ORDER_IN_HEADER[key], heading.lower())}
    (order, days), *others = (named or readings).items()
    for other, rival in others:
        if not rival.equals(days):
            index = (rival != days).idxmax()
            one, two = (
                f"{dates[index]:%d %B %Y} ({setting('date_order', key)})"
                for key, dates in [(order, days), (other, rival)]
            )
            raise fault(index, f"'{distinct[index]}' may be {one} or {two}; set `date_order`")
    return pd.Series(days.to_numpy()[pd.factorize(texts)[0]], texts.index)


def full_year(year: int) -> int:
    """Expand a two-digit year to a year from 1969 to 2068. Return any other year unchanged."""
    if year >= 100:
        return year
    return year + (2000 if year < 69 else 1900)


def _date(text: str, order: str) -> datetime.date:
    parts = re.findall(r"\d+", text)
    if named := month_words(text):
        day, year = reversed(parts) if len(parts[0]) == 4 else parts
        parts, order = [day, str(month_number(named[0])), year], "dmy"
    elif len(parts) == 1:
        parts, order = [text[:4], text[4:6], text[6:]], "ymd"
    elif len(parts) == 2:
        parts, order = [*parts, "2000"], order.replace("y", "") + "y"
    elif len(parts[0]) == 4:
        order = "ymd"
    fields = dict(zip(order, parts, strict=True))
    try:
        if len(fields["y"]) not in (2, 4):
            raise ValueError
        date = datetime.date(full_year(int(fields["y"])), int(fields["m"]), int(fields["d"]))
    except ValueError:
        in_order = f" in the order {order}" if len(parts[0]) < 4 else ""
        raise ValueError(f"is not a date{in_order}") from None
    if not FIRST_YEAR <= date.year <= LAST_YEAR:
        raise ValueError(f"is not between {FIRST_YEAR} and {LAST_YEAR}")
    return date


def jumps_of_year(days: pd.Series) -> int:
    """Return how often neighbouring months come from years that do not follow on, as in a typical year.

    It is 0 if any month comes from two years.
    """
    months = days.drop_duplicates().dt.to_period("M").drop_duplicates()
    years = pd.Series(months.dt.year.to_numpy(), months.dt.month.to_numpy()).sort_index()
    if not years.index.is_unique:
        return 0
    jumps = [years[month + 1] - year for month, year in years.items() if month + 1 in years.index]
    jumps = [jump for jump in jumps if jump]
    return 0 if jumps == [-1] else len(jumps)  # from July to June, the year falls by one once


def into_one_year(
    days: pd.Series, closing: pd.Series, has_year: bool, table: Table, options: SeriesOptions, fault: Fault
) -> pd.Series:
    """Move the days of a typical year into `year`. A `closing` midnight stays one day after the row before it."""
    leap_days = (days.dt.month == 2) & (days.dt.day == 29) & ~closing
    year = options.year or YEAR_FROM_SUNDAY[bool(leap_days.any())]
    begins_new_year = (days.dt.month.diff() == -11) & (not has_year)
    years = year + begins_new_year.cumsum()
    moved = pd.to_datetime(pd.DataFrame({"year": years, "month": days.dt.month, "day": days.dt.day}), errors="coerce")
    moved = moved.mask(closing, moved.shift() + DAY)
    if moved.isna().any():
        leap = next(each for each in range(year, 0, -1) if calendar.isleap(each)) - (years[leap_days].iloc[0] - year)
        problem = (
            f"{years[moved.isna()].iloc[0]} has no 29 February; take another year, such as {setting('year', int(leap))}"
        )
        raise fault(moved.isna().idxmax(), problem)
    why = "they are those of a typical year" if has_year else "they have no year"
    table.notes.append(f"dates: {why}, so the first is taken as {moved.iloc[0]:%d %B %Y}; `year` changes that")
    return moved
