"""Read time stamps as people write them. A date that can be read in two ways is refused, unless the rest decides."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from repro.errors import InputError
from repro.inputs.series_options import SeriesOptions

Fault = Callable[[int, str], InputError]
"""Makes the error for a row."""

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_DATE = (
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}/\d{1,2}|(?:19|20)\d\d[01]\d[0-3]\d"
    rf"|\d{{1,2}}[-./ ]{{1,2}}{_MONTH}[-.,/ ]{{1,2}}\d{{2,4}}|{_MONTH}\.? \d{{1,2}},? \d{{4}}"
)
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?:\s?[ap]\.?m\.?)?|\d{1,2}\s?[ap]m"
_ZONE = r"\(?(?:[a-z]{3,4})?[+-]\d\d(?::?\d\d)?\)?|\(?[a-z]{3,4}(?:/[a-z]{3,4})?\)?|z"
_UNTIL = rf"\s*(?:[-–—/]|to|bis)\s*(?:(?:{_DATE})[t,\s]*)?(?:{_CLOCK})?\s*(?:{_ZONE})?"
_TIME = rf"(?P<clock>{_CLOCK})\s*(?P<zone>{_ZONE})?"
STAMP = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?(?P<date>{_DATE})(?:[t,\s]+{_TIME})?(?:{_UNTIL})?", re.IGNORECASE
)
TIME_OF_DAY = re.compile(rf"{_TIME}(?:{_UNTIL})?", re.IGNORECASE)
_OFFSET_HOURS = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3},
    **{"edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8},
}
YEAR_FROM_SUNDAY = {False: 2017, True: 2012}
"""For dates without a year, by whether they hold 29 February. EnergyPlus begins its year on a Sunday."""


@dataclass(frozen=True)
class Stamps:
    """What the clock showed in each row and, if the file says so, how far that is ahead of UTC."""

    wall: pd.Series
    offsets: pd.Series | None
    end_their_steps: bool
    """Whether the day has no 0:00 but a 24:00, or the stamps are those of EnergyPlus."""
    has_year: bool
    notes: list[str]


def parse_stamps(texts: pd.Series, options: SeriesOptions, fault: Fault) -> Stamps:
    """Parse cells that are indexed by their row. Of a range, the start is taken."""
    matches = [STAMP.fullmatch(text) for text in texts]
    if None in matches:
        place = matches.index(None)
        text = texts.iloc[place]
        raise fault(texts.index[place], f"'{text}' is not a date and time" if text else "the time stamp is missing")
    parts = pd.DataFrame(
        [match.groups("") for match in matches if match], texts.index, ["date", "clock", "zone"], object
    )
    clocks = pd.to_timedelta(_each(parts["clock"], _seconds, fault), unit="s")
    dated = _each(parts["date"], lambda date: not re.fullmatch(r"\d+/\d+", date), fault)
    has_year = bool(dated.iloc[0])
    if (dated != has_year).any():
        raise fault((dated != has_year).idxmax(), "some dates have a year and others have none")
    dates, notes = _dates(parts["date"], clocks.nunique() > 1, has_year, options, fault)
    late = clocks == pd.Timedelta(days=1)
    ends_days = bool((late.any() or not has_year) and not (clocks == pd.Timedelta(0)).any())
    return Stamps(dates + clocks, _offsets(parts["zone"], clocks, fault), ends_days, has_year, notes)


def _each(texts: pd.Series, convert: Callable[[str], object], fault: Fault) -> pd.Series:
    """Convert each distinct text once."""
    converted = {}
    for line, text in texts.drop_duplicates().items():
        try:
            converted[text] = convert(text.lower())
        except ValueError as error:
            raise fault(line, f"'{text}' {error}") from None
    return texts.map(converted)


def _seconds(clock: str) -> int:
    hours, minutes, seconds = [*map(float, re.findall(r"\d+(?:\.\d+)?", clock)), 0, 0, 0][:3]
    if "m" in clock and hours <= 12:
        hours = hours % 12 + 12 * ("p" in clock)
    total = round(3600 * hours + 60 * minutes + seconds)
    if minutes >= 60 or seconds >= 61 or total > 86400:
        raise ValueError("is not a time of day")
    return total


def _offsets(zones: pd.Series, clocks: pd.Series, fault: Fault) -> pd.Series | None:
    def minutes(zone: str) -> float:
        if match := re.search(r"([+-])(\d\d):?(\d\d)?", zone):
            return int(match[1] + "1") * (60 * int(match[2]) + int(match[3] or 0))
        return 60 * _OFFSET_HOURS.get(zone.strip("()"), float("nan"))

    offsets = pd.to_timedelta(_each(zones, minutes, fault), unit="min")
    if offsets.isna().all():
        return None
    lengths = (-offsets - clocks) % pd.Timedelta(days=1)
    if zones.nunique() > 1 and zones.iloc[0].startswith("-") and (lengths == lengths.mode()[0]).mean() > 0.75:
        return None  # 13:00-14:00 is a range, and no offset
    offsets = offsets.where(offsets.abs() < pd.Timedelta(hours=15))
    if offsets.isna().any():
        raise fault(
            offsets.isna().idxmax(), "this stamp has no valid offset from UTC; give one in every row or in none"
        )
    return offsets


def _date(text: str, order: str) -> datetime.date:
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    if named := [part for part in parts if part.isalpha()]:
        day, year = (part for part in parts if part.isdigit())
        parts, order = [day, str(_MONTHS.index(named[0][:3]) + 1), year], "dmy"
    elif len(parts) == 2:
        parts, order = [*parts, "2000"], order.replace("y", "") + "y"
    elif len(parts[0]) == 4:
        order = "ymd"
    fields = dict(zip(order, parts, strict=True))
    try:
        if len(fields["y"]) not in (2, 4):
            raise ValueError
        number = int(fields["y"])
        date = datetime.date(
            number + (2000 if number < 69 else 1900) * (number < 100), int(fields["m"]), int(fields["d"])
        )
    except ValueError:
        raise ValueError("is not a date" + f" in the order {order}" * (len(parts[0]) < 4)) from None
    if not 1900 <= date.year <= 2200:
        raise ValueError("is not between 1900 and 2200")
    return date


def _dates(
    texts: pd.Series, within_days: bool, has_year: bool, options: SeriesOptions, fault: Fault
) -> tuple[pd.Series, list[str]]:
    """Try each order. Of those that give real dates, one may be the only one whose days follow each other."""
    distinct = texts.drop_duplicates()
    first = distinct.iloc[0]
    orders = ["dmy"] if "." in first else ["mdy", "dmy", "ymd"] if "-" in first else ["mdy", "dmy"]
    readings, errors = {}, []
    for order in [options.date_order] if options.date_order else orders if has_year else ["mdy"]:
        try:
            readings[order] = pd.to_datetime(_each(distinct, lambda text: _date(text, order), fault))  # noqa: B023
        except InputError as error:
            errors.append(error)
    if not readings:
        raise InputError("\n".join(dict.fromkeys(map(str, errors))))
    if within_days:
        close = {key: days for key, days in readings.items() if days.sort_values().diff().max() < pd.Timedelta(days=27)}
        readings = close or readings
    (order, days), *others = readings.items()
    for other, rival in others:
        if not rival.equals(days):
            line = (rival != days).idxmax()
            choice = f"{days[line]:%d %B %Y} ({order}) or {rival[line]:%d %B %Y} ({other})"
            raise fault(line, f"'{distinct[line]}' may be {choice}; set `date_order`")
    notes = [f"dates: '{first}' is {days.iloc[0]:%d %B %Y}"]
    if not has_year:
        year = options.year or YEAR_FROM_SUNDAY[bool(((days.dt.month == 2) & (days.dt.day == 29)).any())]
        years = year + (days.dt.month.diff() == -11).cumsum()
        days = pd.to_datetime(
            pd.DataFrame({"year": years, "month": days.dt.month, "day": days.dt.day}), errors="coerce"
        )
        if days.isna().any():
            raise fault(days.isna().idxmax(), f"{years[days.isna()].iloc[0]} has no 29 February; set `year`")
        notes = [f"dates: they have no year, so '{first}' is taken as {days.iloc[0]:%d %B %Y}; `year` changes that"]
    return pd.to_datetime(texts.map(dict(zip(distinct, days, strict=True)))), notes
