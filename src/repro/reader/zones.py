"""The time zone of stamps without an offset: from a setting, the format, the header or the title."""

import datetime
import math
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.clock_readings import Readings
from repro.reader.options import SeriesOptions
from repro.reader.sheets import Row
from repro.reader.stamps import OFFSET_HOURS, offset_minutes
from repro.reader.table import Table

_LOCAL = {
    "Europe/London": ("gmt", "bst"),
    "Europe/Lisbon": ("wet", "west"),
    "Europe/Berlin": ("cet", "cest", "mez", "mesz"),
    "Europe/Athens": ("eet", "eest"),
    "America/New_York": ("est", "edt", "ept"),
    "America/Chicago": ("cst", "cdt", "cpt"),
    "America/Denver": ("mst", "mdt", "mpt"),
    "America/Los_Angeles": ("pst", "pdt", "ppt"),
    "Australia/Sydney": ("aest", "aedt"),
    "Australia/Adelaide": ("acst", "acdt"),
    "Pacific/Auckland": ("nzst", "nzdt"),
}
_PLACE = {word: place for place, words in _LOCAL.items() for word in words}
_USUALLY_LOCAL = ("cet", "mez", "eet", "wet")
"""Europeans write these for the time on the wall, in summer too."""
_SEVERAL_PLACES = ("cst", "ist", "ast")
_WORDS = {*OFFSET_HOURS, *_PLACE, *_SEVERAL_PLACES} - {"z"}
_OFFSET = re.compile(r"(?:utc|gmt) ?[+−-] ?\d\d?(?::?\d\d)?(?!\d)|^[+−-]\d\d:?\d\d$", re.IGNORECASE)
_STANDARD = re.compile(r"(?<![a-z])(lst|local[ _]standard[ _]time)(?![a-z])", re.IGNORECASE)
_IN_TITLE = re.compile(
    r"(?:time ?zone|time reference|zeitzone|fuseau(?: horaire)?"
    r"|(?:times?|time ?stamps?)(?: are)?(?: given| shown)? in)\b(.{2,40})",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Zones:
    """The zones in which the stamps may be, the likeliest first."""

    choices: list[datetime.tzinfo]
    key: str = "timezone"
    """The setting that would change them."""
    source: str = ""
    """Where the file names them."""


def fixed(hours: float) -> datetime.timezone:
    """Return the zone that is always this far ahead of UTC."""
    return datetime.timezone(datetime.timedelta(hours=hours))


def stated_offset(path: Path, row: Row, field: int) -> datetime.timezone:
    """Return the zone from a field of a weather file that gives its hours ahead of UTC."""
    text = "".join(row[1][field : field + 1])
    if not re.fullmatch(r"[+-]?(0?[0-9]|1[0-4])(\.[0-9]*)?", text):
        raise InputError(f"{path}, row {row[0]}: field {field + 1} should be the hours ahead of UTC, and is '{text}'")
    return fixed(float(text))


def _seasons(zone: datetime.tzinfo, year: int) -> list[datetime.datetime]:
    return [datetime.datetime(year, month, 15, tzinfo=zone) for month in (1, 7)]


def standard_time(zone: datetime.tzinfo, year: int) -> datetime.timezone:
    """Return a zone's winter time. Ireland calls its summer time standard, so `dst` would not do."""
    return datetime.timezone(min(moment.utcoffset() or datetime.timedelta() for moment in _seasons(zone, year)))


def name_of(zone: datetime.tzinfo) -> str | None:
    """Return what to write for a zone in a setting, if it has a name."""
    if isinstance(zone, ZoneInfo):
        return zone.key
    hours = (zone.utcoffset(None) or datetime.timedelta()) / datetime.timedelta(hours=1)
    return {0: "UTC", 9.5: "Australia/Darwin"}.get(hours, None if hours % 1 else f"Etc/GMT{-hours:+.0f}")


def find_zones(table: Table, readings: Readings, options: SeriesOptions) -> Zones:
    """Return the zones. What the file says comes before `timezone`, which a site hands to all its series."""
    if table.convention.counted:
        return Zones([table.convention.zone] if table.convention.zone else [])
    if options.file_timezone:
        return Zones([ZoneInfo(options.file_timezone)], "file_timezone")
    if table.convention.zone is not None:
        return Zones([table.convention.zone], "file_timezone", "the file")
    own, year = ZoneInfo(options.timezone) if options.timezone else None, readings.days.iloc[0].year
    headers = [
        text for column in readings.columns for text in [table.names[column], *table.aliases.get(column, ())[-2:]]
    ]
    titles = [match[1] for line in table.title if (match := _IN_TITLE.search(line))]
    for text in filter(None, [readings.zone_word, *headers, *titles]):
        choices, words = _named_in(text, own, year)
        if choices:
            return Zones(choices, "file_timezone", f"'{text.strip(' ,:')}'")
        if words or (text == readings.zone_word and re.fullmatch(r"\(?[A-Z]{2,3}T\)?", text)):
            example = setting("file_timezone", "America/Chicago" if "cst" in words else options.timezone or "UTC")
            table.warnings.append(f"'{text}' does not tell which time zone is meant; name it, such as {example}")
            break
    return Zones([] if own is None else [own])


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name}


def _named_in(text: str, own: ZoneInfo | None, year: int) -> tuple[list[datetime.tzinfo], list[str]]:
    """Return the zones that a text may mean, and the abbreviations in it."""
    for place in re.findall(r"[a-z]{2,}(?:/[a-z_]+)+(?:[+-]\d+)?", text.lower()):
        if place.partition("/")[0] in {name.partition("/")[0] for name in _places()} and place in _places():
            return [ZoneInfo(_places()[place])], []
    seasons = _seasons(own, year) if own else []
    ours = {(each.tzname() or "").lower(): each.utcoffset() or datetime.timedelta() for each in seasons}
    if own is not None and _STANDARD.search(text):
        return [standard_time(own, year)], []
    text = re.sub(r"(coordinated )?universal time( \(UTC?\))?", "UTC", text, flags=re.IGNORECASE)
    offsets = {offset_minutes(found) / 60 for found in _OFFSET.findall(text)}
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _OFFSET.sub(" ", text))
    words = [word for word in re.findall(r"[a-z]+", spaced.lower()) if word in _WORDS]
    words = [word for word in words if word not in ("west", "wet", "ist", "est") or word.upper() in text or "_" in text]
    if offsets and max(map(abs, offsets)) < 15 and (len(offsets) == 1 or not words):
        zone = fixed(min(offsets))
        keeps_it = own is not None and standard_time(own, year) == zone
        local: list[datetime.tzinfo] = [own] if own and keeps_it else []
        return [*local, zone] if len(offsets) > 1 or "local" in text.lower() else [zone, *local], []
    if not words or "utc" in words:
        return [datetime.UTC] * (words == ["utc"]), []
    word = words[0]
    if word in _SEVERAL_PLACES and word not in ours and "cdt" not in words:
        return [], words
    hours = ours[word] / datetime.timedelta(hours=1) if word in ours else OFFSET_HOURS.get(word, math.nan)
    place = ZoneInfo(_PLACE[word]) if word in _PLACE else None
    if own is not None and (
        word in ours or (place and standard_time(own, year) == standard_time(place, year) and word in _USUALLY_LOCAL)
    ):
        place = own
    if place is not None and (len(set(words)) > 1 or math.isnan(hours)):
        return [place], words
    if place is None:
        return [fixed(hours)], words
    summer = fixed(hours) != standard_time(place, year)
    return [place, fixed(hours)] if word in _USUALLY_LOCAL or summer else [fixed(hours), place], words
