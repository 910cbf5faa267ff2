"""The time zones that a header or a title may mean. Each way of naming a zone has a function, tried in turn."""

import datetime
import re
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from repro.reader.cells.table import in_words
from repro.reader.times.stamps import OFFSET_HOURS, offset_minutes

Choices = list[datetime.tzinfo]
"""Candidate time zones, with the most likely first."""

_LOCAL = {
    "Europe/London": ("gmt", "bst"),
    "Europe/Lisbon": ("wet", "west"),
    "Europe/Berlin": ("cet", "cest", "mez", "mesz"),
    "Europe/Athens": ("eet", "eest"),
    "America/New_York": ("est", "edt", "ept"),
    "America/Chicago": ("cdt", "cpt"),
    "America/Denver": ("mst", "mdt", "mpt"),
    "America/Los_Angeles": ("pst", "pdt", "ppt"),
    "Australia/Sydney": ("aest", "aedt"),
    "Australia/Adelaide": ("acst", "acdt"),
    "Pacific/Auckland": ("nzst", "nzdt"),
}
_PLACE = {word: place for place, words in _LOCAL.items() for word in words}
_USUALLY_LOCAL = ("cet", "mez", "eet", "wet")
"""Europeans write these for wall-clock time, even in summer."""
SEVERAL_PLACES = ("cst", "ist", "ast")
_ALSO_WORDS = ("west", "wet", "ist", "est")
"""These are also ordinary words, so they count only in capitals, or in a name like hour_est."""
_ABBREVIATIONS = {*OFFSET_HOURS, *_PLACE, *SEVERAL_PLACES} - {"z"}
_OFFSET = re.compile(r"(?:utc|gmt) ?[+−-] ?\d\d?(?::?\d\d)?(?!\d)|^[+−-]\d\d:?\d\d$", re.IGNORECASE)
_AMERICAN = r"(?<!australian )(e(?=astern)|c(?=entral)|m(?=ountain)|p(?=acific))[a-z]+"
_SPELT_OUT = {
    r"((not|nicht|pas|non)( in)?|converted from) (utc|gmt)": "",
    r"(coordinated )?universal time( \(UTC?\))?|\((Z|UT|TU|zulu)\)|^\W*(Z|zulu)$|(?<=[a-z])utc$|^utc(?=[a-z])": " UTC ",
    r"greenwich mean time": "GMT",
    r"^mess_datum$": "UTC",  # the stamps of the Deutscher Wetterdienst
    r"central europe(an)?( standard| summer)? time|mitteleuropäische \w*zeit": "CET",
    r"eastern europe(an)?( standard| summer)? time": "EET",
    rf"{_AMERICAN} (s(?=tandard)|d(?=aylight))[a-z]+ time": r"\1\2T",
    rf"{_AMERICAN}(( prevailing)? time|(?=\))|$)": r"\1PT",
    r"\(([ECMP])T\)": r"\1PT",
}
"""Other spellings, and the abbreviation for each. EPT is the prevailing time of the eastern United States."""


def fixed(hours: float) -> datetime.timezone:
    """Return the zone that is always this far ahead of UTC."""
    return datetime.timezone(datetime.timedelta(hours=hours))


def _seasons(zone: datetime.tzinfo, year: int) -> dict[str, datetime.timedelta]:
    """Return a zone's abbreviations in January and July, with their offsets."""
    moments = (datetime.datetime(year, month, 15, tzinfo=zone) for month in (1, 7))
    return {(each.tzname() or "").lower(): each.utcoffset() or datetime.timedelta() for each in moments}


def standard_time(zone: datetime.tzinfo, year: int) -> datetime.timezone:
    """Return a zone's winter time. Ireland calls its summer time standard, so `dst` would not do."""
    return datetime.timezone(min(_seasons(zone, year).values()))


def named_in(text: str, own: ZoneInfo | None, year: int) -> Choices:
    """Return the zones that a text may mean. `own` is the user's zone, which often is the place that is meant."""
    if own is not None and re.search(r"(^|_)(lst|local_standard_time)(_|$)", in_words(text)):
        return [standard_time(own, year)]
    return _by_place(text) or _by_offset(text, own, year) or _by_abbreviation(abbreviations(text), own, year)


def abbreviations(text: str) -> list[str]:
    """Return the abbreviations of zones in a text, in lower case."""
    for pattern, short in _SPELT_OUT.items():
        text = re.sub(pattern, short, text, flags=re.IGNORECASE)
    words = [word for word in dict.fromkeys(in_words(text).split("_")) if word in _ABBREVIATIONS]
    return [
        word
        for word in words
        if word not in _ALSO_WORDS or re.search(rf"{word.upper()}|_{word}|^\W*[a-z]{{2}}T$", text)
    ]


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name}


def _by_place(text: str) -> Choices:
    """Recognise a name such as Europe/Berlin."""
    names = re.findall(r"[a-z]{2,}(?:/[a-z][a-z_-]*)+(?:\+?\d+)?", text.lower())
    return [ZoneInfo(_places()[name]) for name in names if name in _places()]


def _by_offset(text: str, own: ZoneInfo | None, year: int) -> Choices:
    """Recognise an offset such as UTC+1. Both `(UTC+01:00) Amsterdam` and `UTC+1/UTC+2` mean wall-clock time."""
    hours = {offset_minutes(found) / 60 for found in _OFFSET.findall(text)}
    if seconds := re.fullmatch(r"utc_offset_seconds: (-?\d{1,5})", text):
        return [fixed(int(seconds[1]) / 3600)] if abs(int(seconds[1])) < 15 * 3600 else []
    if not hours or max(map(abs, hours)) >= 15:
        return []
    zone = fixed(min(hours))
    if own is None or standard_time(own, year) != zone:
        return [zone]
    is_wall_clock = len(hours) > 1 or re.search(r"local|:\d\d\) [a-z]", text, re.IGNORECASE)
    return [own] if is_wall_clock else [zone, own]


def _by_abbreviation(words: list[str], own: ZoneInfo | None, year: int) -> Choices:
    """Recognise UTC, CET or CET/CEST. A single abbreviation may mean a fixed offset, or the local time of a place."""
    if not words or "utc" in words:
        return [datetime.UTC] if words == ["utc"] else []
    ours = _seasons(own, year) if own else {}
    word = next((word for word in words if word in ours or word not in SEVERAL_PLACES), None)
    if word is None:
        return []
    usual_place = ZoneInfo(_PLACE[word]) if word in _PLACE else None
    place = own if word in ours else usual_place
    if place is None or (word == "gmt" and word not in ours and len(words) == 1):
        return [fixed(OFFSET_HOURS[word])]
    if len(words) > 1 or word not in (*ours, *OFFSET_HOURS):
        return [place]
    offset = datetime.timezone(ours[word]) if word in ours else fixed(OFFSET_HOURS[word])
    return [place, offset] if word in _USUALLY_LOCAL or offset != standard_time(place, year) else [offset, place]
