"""What a user can say about a series file, where the file itself leaves it open."""

from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, ConfigDict, Field

from repro.schema import PositiveCount, Strict


def _check_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("is not a time zone; write it like Europe/Berlin, UTC, or Etc/GMT+5 for UTC-5") from None
    return name


TimeZone = Annotated[str, AfterValidator(_check_zone)]


class SeriesOptions(Strict):
    """Each is a key of a series in site.yaml, and a flag of `repro series`."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    column: str | None = None
    """The column of values, if there are several."""
    time: str | None = None
    """The column of time stamps, if it is not the first that holds dates."""
    where: dict[str, str] = Field(default_factory=dict)
    """Keep only the rows in which a column has this value, such as one zone of several."""
    timezone: TimeZone | None = None
    """The zone of stamps that have no offset, such as America/New_York."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, for a date like 01/02/03."""
    year: PositiveCount | None = Field(None, ge=1900, le=2200)
    """The first year of dates that have none."""
    stamps: Literal["start", "end"] | None = None
    """Whether a stamp marks the start or the end of its step."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a number like 1,234."""
    missing: Literal["refuse", "hold"] = "refuse"
    """With `hold`, a blank or absent value repeats the one before it, for up to a day."""
    sheet: str | None = None
    """The worksheet, if several hold tables."""
    encoding: str | None = None
    """The text's encoding, such as cp1250."""
