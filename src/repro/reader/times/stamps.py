"""Parse timestamps as people write them, into a date, a time of day and an offset from UTC."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from repro.reader.cells.table import Fault
from repro.reader.times.calendar_names import is_weekday, month_number
from repro.reader.times.durations import DAY, HOUR

ZEROS = bytes.maketrans(b"123456789", b"000000000")
"""Turns a stamp into its shape, with every digit 0. A file has few shapes, so patterns are matched once for each."""
WORD = r"[^\W\d_]{2,12}"
_DATE = (
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}\. \d{1,2}\. \d{4}|\d{1,2}/\d{1,2}|(?:19|20)\d\d[01]\d[0-3]\d"
    rf"|\d{{1,2}}[-./ ]{{0,2}}(?:de )?{WORD}[-.,/ ]{{0,2}}(?:de )?(?:\d{{4}}|\d\d)|{WORD}\.? \d{{1,2}},? \d{{4}}"
    rf"|\d{{4}}[-./ ]{{1,2}}{WORD}[-./ ]{{1,2}}\d{{1,2}}\.?"
)
_CLOCK = r"\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s?[ap]\.?m\.?)?|\d{1,2}\s?[ap]\.?m\.?"
_CLOCK_AFTER_DATE = rf"{_CLOCK}|[0-2]\d[0-5]\d(?:[0-5]\d)?|\d{{1,2}}\.\d\d(?:\.\d\d)?"
_ZONE = r"\(?(?:[a-z]{3,4})?[+-]\d\d(?::?\d\d)?\)?|\(?(?:utc|gmt)[+-]\d\)?|\(?[a-z]{3,4}(?:/[a-z]{3,4})?\)?|z"
_UNTIL = rf"(?P<until>\s*(?:[-–—/]|to|bis)\s*(?:(?:{_DATE})[t,\s]*)?(?:{_CLOCK})?\s*(?:{_ZONE})?)?"
_STAMP = re.compile(
    rf"(?:(?P<weekday>{WORD})\.?,?\s+)??(?P<date>{_DATE})"
    rf"(?:(?:[t,\s]+|[:_])(?P<clock>{_CLOCK_AFTER_DATE})\s*(?P<zone>{_ZONE})?)?{_UNTIL}",
    re.IGNORECASE,
)
TIME_OF_DAY = re.compile(rf"(?P<clock>{_CLOCK})\s*(?P<zone>{_ZONE})?{_UNTIL}", re.IGNORECASE)
ZONE = re.compile(_ZONE, re.IGNORECASE)
OFFSET_HOURS = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0.0),
    **{"west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3},
    **{"edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8, "akdt": -8, "akst": -9, "hst": -10},
    **{"awst": 8, "jst": 9, "kst": 9, "acst": 9.5, "aest": 10, "acdt": 10.5, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_SUMMER_PARTNER = {"cst": ("cdt", -6), "ast": ("adt", -4), "adt": ("ast", -3)}
"""CST is also China's time, and AST Arabia's. A file that has both of a pair is American."""


@lru_cache(maxsize=4096)
def match_stamp(text: str) -> re.Match[str] | None:
    """Return the parts of a date, with or without a time, if its words are names of a month and a weekday."""
    match = _STAMP.fullmatch(text) if len(text) < 120 else None
    if match is None or (match["weekday"] and not is_weekday(match["weekday"])):
        return None
    return match if all(map(month_number, month_words(match["date"]))) else None


def has_time(text: str) -> bool:
    """Return whether a cell is a stamp with a time of day other than 0:00."""
    return bool((match := match_stamp(text)) and re.search("[1-9]", match["clock"] or ""))


def month_words(date: str) -> list[str]:
    """Return the name of the month in a date, if it has one."""
    return [word for word in re.findall(WORD, date) if word.lower() != "de"]


def take_apart(texts: pd.Series, match: Callable[[str], re.Match[str] | None], what: str, fault: Fault) -> pd.DataFrame:
    """Return the `date`, `clock`, `zone` and `until` of each cell, where `match` has groups of those names."""
    cells = texts.to_numpy(object)
    codes, _ = pd.factorize(np.array([text.encode().translate(ZEROS) for text in cells], object))
    parts = {name: np.full(len(cells), "", object) for name in ("date", "clock", "zone", "until")}
    for places in pd.Series(codes).groupby(codes).indices.values():
        alike = cells[places]
        if (found := match(alike[0])) is None:
            problem = f"'{alike[0]}' is not {what}" if alike[0] else "the time stamp is missing"
            raise fault(texts.index[places[0]], problem)
        for name in parts.keys() & {name for name, text in found.groupdict().items() if text}:
            begin, end = found.span(name)
            parts[name][places] = [text[begin:end] for text in alike]
    return pd.DataFrame(parts, texts.index, dtype=object)


def each(texts: pd.Series, convert: Callable[[str], object], fault: Fault) -> pd.Series:
    """Convert each distinct text once. A `ValueError` becomes the error of the first row that has the text."""
    converted = {}
    for index, text in texts.drop_duplicates().items():
        try:
            converted[text] = convert(text.lower())
        except ValueError as error:
            raise fault(index, f"'{text}' {error}") from None
    return texts.map(converted)


def seconds_of_day(clock: str) -> int:
    """Return the seconds since midnight, which are 86,400 at 24:00."""
    if clock.isdigit() or ("." in clock and ":" not in clock):  # as in 1300 or 13.00
        clock = re.sub(r"(\d\d|\d(?=\.))\.?(?=\d)", r"\1:", clock)
    hours, minutes, seconds = [*map(float, re.findall(r"\d+(?:\.\d+)?", clock.replace(",", "."))), 0, 0, 0][:3]
    if "m" in clock and hours <= 12:
        hours = hours % 12 + (12 if "p" in clock else 0)
    total = round(3600 * hours + 60 * minutes + seconds)
    if minutes >= 60 or seconds >= 61 or total > 86400:
        raise ValueError("is not a time of day")
    return total


def offset_minutes(zone: str) -> float:
    """Return how far an offset or an abbreviation is ahead of UTC, or NaN if it is not known."""
    if match := re.search(r"([+−-]) ?(\d\d?):?(\d\d)?(?!\d)", zone):
        return (1 if match[1] == "+" else -1) * (60 * int(match[2]) + int(match[3] or 0))
    return 60 * OFFSET_HOURS.get(zone.lower().strip("()"), float("nan"))


def offsets_of(zones: pd.Series, clocks: pd.Series, fault: Fault) -> pd.Series | None:
    """Return each stamp's offset from UTC, or None if no stamp has one."""
    words = {zone.lower().strip("()") for zone in zones.unique()}
    paired = {word: 60 * hours for word, (partner, hours) in _SUMMER_PARTNER.items() if partner in words}
    minutes = each(zones, lambda zone: paired.get(zone.strip("()"), offset_minutes(zone)), fault)
    if (offsets := pd.to_timedelta(minutes, unit="min")).isna().all():
        return None
    lengths = (-offsets - clocks) % DAY
    if len(words) > 1 and zones.iloc[0].startswith("-") and (lengths == lengths.mode()[0]).mean() > 0.75:
        return None  # 13:00-14:00 is a range, and no offset
    offsets = offsets.where(offsets.abs() < 15 * HOUR)
    if offsets.isna().any():
        raise fault(
            offsets.isna().idxmax(), "this stamp has no valid offset from UTC; give one in every row or in none"
        )
    return offsets
