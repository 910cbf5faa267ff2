"""The time zone of stamps without an offset: from a setting, the format, the header or the title."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.sheets import Row
from repro.reader.cells.table import Table
from repro.reader.options import SeriesOptions
from repro.reader.times.clock_readings import Readings
from repro.reader.times.zone_names import SEVERAL_PLACES, abbreviations, fixed, named_in

_STATES_ZONE = re.compile(
    r"(?:time ?zone|\btz|time reference|zeitzone|fuseau(?: horaire)?)\b\W*?([\w(].{0,50})", re.IGNORECASE
)
_SPEAKS_OF_TIMES = re.compile(
    r"\b(?:times|time is|time in|time ?stamps|zeitangaben|zeiten|heures)\b((?:(?!\d{4}).){2,50})$"
    r"|^(utc_offset_seconds: .*)",
    re.IGNORECASE,
)
"""As in "All times are UTC". A line with a year gives the time of the export, and not a zone."""
_IN_ZONE = re.compile(
    r"(?:(?<!not )(?<!nicht )\b[Ii]n \(?|^[^:]*\()(?!WES?T)"
    r"((?:UTC|GMT)(?: ?[+−-] ?[\d:]+)?|[A-Z]{1,3}[ESD]T(?:/[A-Z]+)?|MES?Z)\b"
)
"""As in "18 July to 19 July in UTC", or "Load (UTC)" on a line without a time. WEST is more often a region."""
_LOCAL = re.compile("lo[ck]al|orts|^(uhr|hrs)$", re.IGNORECASE)


@dataclass(frozen=True)
class Zones:
    """The zones in which the stamps may be, the likeliest first."""

    choices: list[datetime.tzinfo]
    key: str = "timezone"
    """The setting that would change them."""
    source: str = ""
    """Where the file names them."""


def stated_offset(path: Path, row: Row, field: int) -> datetime.timezone:
    """Return the zone from a field of a weather file that gives its hours ahead of UTC."""
    text = "".join(row[1][field : field + 1])
    if not re.fullmatch(r"[+-]?(0?[0-9]|1[0-4])(\.[0-9]*)?", text):
        raise InputError(f"{path}, row {row[0]}: field {field + 1} should be the hours ahead of UTC, and is '{text}'")
    return fixed(float(text))


def name_of(zone: datetime.tzinfo) -> str | None:
    """Return what to write for a zone in a setting, if it has a name."""
    if isinstance(zone, ZoneInfo):
        return zone.key
    hours = (zone.utcoffset(None) or datetime.timedelta()) / datetime.timedelta(hours=1)
    return {0: "UTC", 9.5: "Australia/Darwin"}.get(hours, None if hours % 1 else f"Etc/GMT{-hours:+.0f}")


def find_zones(table: Table, readings: Readings, options: SeriesOptions) -> Zones:
    """Return the zones. What the file says comes before `timezone`, which a site passes to all its series."""
    if table.convention.counted:
        return Zones([table.convention.zone] if table.convention.zone else [])
    if options.file_timezone:
        return Zones([ZoneInfo(options.file_timezone)], "file_timezone")
    if table.convention.zone is not None:
        return Zones([table.convention.zone], "file_timezone", "the file")
    own = ZoneInfo(options.timezone) if options.timezone else None
    year = readings.days.iloc[0].year
    headers = [
        text for column in readings.columns for text in [table.names[column], *table.aliases.get(column, ())[-2:]]
    ]
    stated, mentions = _statements(table.title)
    if not (stated or mentions or any(map(_LOCAL.search, headers))):
        stated, mentions = _statements(table.preamble)
    stated = [readings.zone_word, *stated]
    for text in filter(None, [readings.zone_word, *headers, *mentions, *stated]):
        if choices := named_in(text, own, year):
            if text == "LST" and text not in headers:
                table.warnings.append(
                    f"LST is taken as local standard time, {setting('file_timezone', name_of(choices[0]))}; if it is "
                    "local solar time, name the zone of the longitude, an hour for each 15 degrees"
                )
            return Zones(choices, "file_timezone", f"'{text.strip(' ,:')}'")
        unknown = text in stated and not _LOCAL.search(text)
        if unknown or (set(SEVERAL_PLACES) & set(abbreviations(text))):
            likely = options.timezone or ("America/Chicago" if "cst" in abbreviations(text) else "UTC")
            example = setting("file_timezone", likely)
            table.warnings.append(f"'{text}' does not tell which time zone is meant; name it, such as {example}")
            break
    return Zones([] if own is None else [own])


def _statements(lines: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return what these lines give as their time zone, and their other words that may name one."""
    stated = [match[1] for line in lines if (match := _STATES_ZONE.search(line))]
    found = (pattern.search(line) for pattern in (_SPEAKS_OF_TIMES, _IN_ZONE) for line in lines)
    return stated, [next(filter(None, match.groups())) for match in found if match]
