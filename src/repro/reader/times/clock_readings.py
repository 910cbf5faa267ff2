"""Read the date and the wall-clock time of each row."""

import re
from dataclasses import dataclass

import pandas as pd

from repro.reader.advice import setting
from repro.reader.cells.table import Fault, Table
from repro.reader.options import SeriesOptions
from repro.reader.times import dates
from repro.reader.times.durations import DAY, ZERO
from repro.reader.times.periods import Periods, find_periods
from repro.reader.times.stamps import TIME_OF_DAY, ZONE, each, match_stamp, offsets_of, seconds_of_day, take_apart
from repro.reader.times.time_columns import dates_column, is_clock, times_of_day

_HOURS = re.compile(r"[+-]?1?\d([.,]\d+)?")
_ZONE_NAME = re.compile(r"tz|time_?zone|zeitzone|(utc|gmt)_offset")


@dataclass(frozen=True)
class Readings:
    """The date and the time of day in each row. For a range such as 13:00 - 14:00, the time is its start."""

    columns: list[int]
    """The columns that were read, with the column of dates first."""
    days: pd.Series
    clocks: pd.Series
    offsets: pd.Series | None
    """The offsets from UTC, if every stamp has one."""
    zone_word: str
    """A name of the time zone that all stamps share, if they have no offsets."""
    ranged: bool
    """Whether the stamps are ranges, with a start and an end."""
    periods: Periods | None
    has_year: bool
    typical: bool
    """Whether the dates were moved into one year, as for a typical meteorological year."""

    @property
    def wall(self) -> pd.Series:
        """The wall-clock time of each row."""
        return self.days + self.clocks


def read_clocks(table: Table, options: SeriesOptions) -> Readings:
    """Return the time of each row, from the column `time` or else the first that holds dates."""
    taken = [table.find(name, "where") for name in options.where]
    taken += [table.find(options.column, "column")] if options.column else []
    taken += [] if table.values is None else [table.values]
    column = table.find(options.time, "time") if options.time else dates_column(table)
    if options.time and column != table.dates and not table.mostly(column, match_stamp):
        clock, column = column, table.dates  # `time` names the times of day
    else:
        clock = None
    texts, fault, used, periods = table.cells[column], table.fault(column), [column], None
    if (texts == "").any() and (clock is not None or any(table.mostly(each, is_clock) for each in table.cells)):
        texts = texts.mask(texts == "").ffill().fillna("")  # each date is written once
    parts = take_apart(texts, match_stamp, "a date and time", fault)
    clocks = pd.to_timedelta(each(parts["clock"], seconds_of_day, fault), unit="s")
    if (clocks == ZERO).all():
        others = [each for each in table.cells if each not in (column, *taken)] if clock is None else [clock]
        if found := times_of_day(table, others):
            used.append(found[0])
            times = take_apart(found[1], TIME_OF_DAY.fullmatch, "a time of day", table.fault(found[0]))
            parts = times.assign(date=parts["date"], zone=times["zone"].mask(times["zone"] == "", parts["zone"]))
            clocks = pd.to_timedelta(each(parts["clock"], seconds_of_day, table.fault(found[0])), unit="s")
        elif periods := find_periods(
            table, parts["date"], [each for each in table.cells if each not in others], options
        ):
            used, clocks = [column, *periods.columns], periods.clocks
    if clock is not None and clock not in used:
        raise table.fault(clock)(texts.index[0], f"'{table.cells[clock].iloc[0]}' is not a date or a time of day")
    offsets, word = _zones(table, parts["zone"], clocks, options, fault)
    zones = parts["zone"]
    ends_look_like_offsets = offsets is None and zones.iloc[0].startswith("-") and zones.nunique() > 2  # 13:00-14:00
    ranged = bool(parts["until"].iloc[0]) or ends_look_like_offsets
    days, has_year, typical = _days(table, column, parts["date"], clocks, options)
    return Readings(used, days, clocks, offsets, word, ranged, periods, has_year, typical)


def _zones(
    table: Table, zones: pd.Series, clocks: pd.Series, options: SeriesOptions, fault: Fault
) -> tuple[pd.Series | None, str]:
    """Return each stamp's offset or else the name of their zone, from the stamps or from a column of zones."""
    if options.file_timezone:
        return None, ""
    for column in table.named(_ZONE_NAME) if (zones == "").all() else []:
        texts = table.cells[column]
        if "offset" in table.names[column].lower() and table.mostly(column, _HOURS.fullmatch):
            zones = each(texts, _as_offset, table.fault(column))
        elif texts.nunique() == 1 and not texts.iloc[0].isdigit():
            return None, texts.iloc[0]
        elif table.mostly(column, ZONE.fullmatch):
            zones = texts
    kinds = zones.unique()
    if "" in kinds and not any(re.search(r"\d|^z$", kind, re.IGNORECASE) for kind in kinds):
        return None, ""  # zones are named only at a clock change, where the order of the rows is enough
    offsets = offsets_of(zones, clocks, fault)
    return offsets, kinds[0] if offsets is None and kinds[0].strip("()").isalpha() else ""


def _as_offset(hours: str) -> str:
    if not _HOURS.fullmatch(hours):
        raise ValueError("is not a number of hours ahead of UTC")
    minutes = round(60 * float(hours.replace(",", ".")))
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def _days(
    table: Table, column: int, texts: pd.Series, clocks: pd.Series, options: SeriesOptions
) -> tuple[pd.Series, bool, bool]:
    """Return the days, whether the file gives their years, and whether they were moved into one year."""
    fault, within_days = table.fault(column), clocks.nunique() > 1
    has_year = dates.have_years(texts, fault)
    days = dates.read_days(texts, table.names[column], within_days, options, fault)
    closing = (clocks == ZERO) & (days.diff() == DAY) & within_days & has_year
    jumps = dates.jumps_of_year(days[~closing]) if has_year else 0
    if not has_year or table.convention.any_year or jumps >= (1 if options.year else 3):
        return dates.into_one_year(days, closing, has_year, table, options, fault), has_year, True
    table.notes.append(f"dates: '{texts.iloc[0]}' is {days.iloc[0]:%d %B %Y}")
    if jumps:
        example = setting("year", dates.YEAR_FROM_SUNDAY[False])
        table.warnings.append(f"the months come from different years; for a typical year, set one, such as {example}")
    if options.year and options.year != days.min().year:
        table.warnings.append("`year` is not used: the dates have years of their own, and are no typical year")
    return days, True, False
