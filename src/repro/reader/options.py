"""The settings with which a user resolves what a series file leaves ambiguous."""

import datetime
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from repro.schema import PositiveCount, Strict

FIRST_YEAR, LAST_YEAR = 1900, 2200


def _check_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("is not a time zone; write it like Europe/Berlin, UTC, or Etc/GMT+5 for UTC-5") from None
    return name


def _to_moment(value: Any) -> datetime.datetime:
    """Pydantic alone would take 2023 for seconds since 1970."""
    try:
        moment = datetime.datetime.fromisoformat(str(value))
    except ValueError:
        raise ValueError("is not a date and time; write it like 2024-01-01T00:00") from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"is not between {FIRST_YEAR} and {LAST_YEAR}")
    return moment


TimeZone = Annotated[str, AfterValidator(_check_zone)]


class SeriesOptions(Strict):
    """Each field is a key of a series in site.yaml, and a flag of `repro series`."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    column: str | None = None
    """The column of values, if there are several: its name, or its position such as "#4"."""
    time: str | None = None
    """The column of timestamps, if it is not the first that holds dates."""
    where: dict[str, str | Annotated[tuple[str, ...], Field(min_length=1)]] = Field(default_factory=dict)
    """Keep only the rows in which a column has this value, or one of these values."""
    table: PositiveCount | None = None
    """Which table to read, counted from 1, if the file holds several."""
    timezone: TimeZone | None = None
    """The time zone of the result, such as America/New_York, and of the timestamps if the file names none."""
    file_timezone: TimeZone | None = None
    """The time zone of the timestamps, whatever the file says."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, for a date like 01/02/03."""
    year: PositiveCount | None = Field(None, ge=FIRST_YEAR, le=LAST_YEAR)
    """The year of a typical year, or the first year of dates that have none."""
    stamps: Literal["start", "end"] | None = None
    """Whether a timestamp marks the start or the end of its step."""
    start: Annotated[datetime.datetime, BeforeValidator(_to_moment)] | None = None
    """When the first step begins, in a file without timestamps."""
    step_minutes: PositiveCount | None = Field(None, le=31 * 1440)
    """The step of the result, to which other steps are resampled; also that of numbered periods or unstamped values."""
    unit: str | None = None
    """Such as kW, MW, kWh (for each step), mmBTU, W/m2 or USD/MWh. It overrides the header."""
    cumulative: bool | None = None
    """Whether the values are cumulative meter readings. Their differences are then the series."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a number like 1,234."""
    missing: Literal["refuse", "hold"] = "refuse"
    """With `hold`, a blank or absent value repeats the one before it, for up to a day."""
    missing_code: str | None = None
    """What the file writes for a missing value, such as -999. With `none`, every number is a value."""
    sheet: str | None = None
    """The worksheet, if several hold tables."""
    encoding: str | None = None
    """The text's encoding, such as cp1250, if it is neither Unicode nor Windows-1252."""

    @property
    def wanted(self) -> dict[str, list[str]]:
        """For each column of `where`, the values that it may have."""
        return {name: [each] if isinstance(each, str) else list(each) for name, each in self.where.items()}
