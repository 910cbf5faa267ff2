"""Find the columns that tell the time, and read from them what the clock showed in each row."""

import re
from dataclasses import dataclass

import pandas as pd

from repro.reader import dates
from repro.reader.options import SeriesOptions
from repro.reader.periods import HOUR_NAME, Periods, find_periods
from repro.reader.sheets import plain_name
from repro.reader.stamps import TIME_OF_DAY, ZONE, each, match_stamp, offsets_of, seconds_of_day, take_apart
from repro.reader.table import Table

ZERO, DAY = pd.Timedelta(0), pd.Timedelta(days=1)
HOUR_RANGE = re.compile(r"([01]?\d|2[0-4])\s?h?\s*[-–]\s*([01]?\d|2[0-4])\s?h?", re.IGNORECASE)
_TIME_NAME = re.compile(r"(.*_)?(time|hhmm|uhrzeit|zeit)(_.*)?")
_ZONE_NAME = re.compile(r"tz|time_?zone|zeitzone|(utc_)?offset")


@dataclass(frozen=True)
class Readings:
    """The date and the time of day in each row. Of a range such as 13:00 - 14:00, the start."""

    columns: list[int]
    """Those that were read, the dates first."""
    days: pd.Series
    clocks: pd.Series
    offsets: pd.Series | None
    """From UTC, if each stamp has one."""
    zone_word: str
    """What else all stamps say about their zone."""
    ranged: bool
    periods: Periods | None
    has_year: bool
    typical: bool
    """Whether the year is ours, and not the file's."""

    @property
    def wall(self) -> pd.Series:
        """What the clock showed."""
        return self.days + self.clocks


def columns_of_time(table: Table) -> list[int]:
    """Return every column that holds dates or times of day."""
    return [column for column in table.cells if table.mostly(column, lambda text: match_stamp(text) or _is_clock(text))]


def _is_clock(text: str) -> bool:
    match = HOUR_RANGE.fullmatch(text)
    return bool(TIME_OF_DAY.fullmatch(text) or (match and (int(match[2]) - int(match[1])) % 24 == 1))


def read_clocks(table: Table, options: SeriesOptions) -> Readings:
    """Return the time of each row, from the column `time` or else the first that holds dates."""
    taken = [table.find(name, "where") for name in options.where]
    taken += [table.find(options.column, "column")] if options.column else []
    taken += [] if table.values is None else [table.values]
    column = table.find(options.time, "time") if options.time else _dates_column(table)
    if options.time and column != table.dates and not table.mostly(column, match_stamp):
        clock, column = column, table.dates  # `time` names the times of day
    else:
        clock = None
    texts, fault, used, periods = table.cells[column], table.fault(column), [column], None
    if (texts == "").any() and (clock is not None or any(table.mostly(each, _is_clock) for each in table.cells)):
        texts = texts.mask(texts == "").ffill().fillna("")  # each date is written once
    parts = take_apart(texts, match_stamp, "a date and time", fault)
    clocks = pd.to_timedelta(each(parts["clock"], seconds_of_day, fault), unit="s")
    if (clocks == ZERO).all():
        others = [each for each in table.cells if each not in (column, *taken)] if clock is None else [clock]
        if found := _times_of_day(table, others):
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
    zones, in_words = parts["zone"], False
    for other in table.named(_ZONE_NAME) if (zones == "").all() else []:
        if table.mostly(other, ZONE.fullmatch):
            zones, in_words = table.cells[other], table.cells[other].nunique() == 1
    offsets = None if in_words or options.file_timezone else offsets_of(zones, clocks, fault)
    ranged = bool(parts["until"].iloc[0]) or (offsets is None and zones.iloc[0].startswith("-") and zones.nunique() > 2)
    days, has_year, typical = _days(table, column, parts["date"], clocks, options)
    word = zones.iloc[0] if offsets is None and not ranged else ""
    return Readings(used, days, clocks, offsets, word, ranged, periods, has_year, typical)


def _dates_column(table: Table) -> int:
    """Return the first column of dates, unless it is the same in many rows and a later one tells them apart."""
    first = table.cells[table.dates]
    others = [column for column in table.cells if column > table.dates and table.mostly(column, match_stamp)]
    if not others or (count := first.nunique()) > len(first) / 2:
        return table.dates
    counts = {column: table.cells[column].nunique() for column in others}
    best = next(column for column in others if counts[column] >= 0.9 * max(counts.values()))
    has_times = any((match := match_stamp(text)) and re.search("[1-9]", match["clock"] or "") for text in first[:200])
    beside = _times_of_day(table, list(table.cells)) or table.named(HOUR_NAME)
    told_apart = beside and not has_times and not table.cells[[table.dates, beside[0]]].duplicated().any()
    if counts[best] <= 1.5 * count or told_apart or (count > 1 and (has_times or beside)):
        return table.dates
    table.notes.append(
        f"time: column {table.names[best]}, since {table.names[table.dates]} repeats; `time` changes that"
    )
    return int(best)


def _times_of_day(table: Table, columns: list[int]) -> tuple[int, pd.Series] | None:
    """Return the first column of times such as 13:00, 13 - 14 or 1300, with each written like the first."""
    for column in columns:
        texts = table.cells[column]
        if table.mostly(column, _is_clock) and not (texts == "25:00").any():
            ranges = {text: HOUR_RANGE.fullmatch(text) for text in texts.unique()}
            return column, texts.map({text: f"{m[1]}:00 - {m[2]}:00" if m else text for text, m in ranges.items()})
        name = plain_name(table.names[column])
        if (_TIME_NAME.fullmatch(name) or HOUR_NAME.fullmatch(name)) and table.mostly(column, str.isdigit):
            distinct = texts.unique()
            if all(re.fullmatch(r"\d?|\d{0,2}[0-5]\d", text) for text in distinct) and max(map(len, distinct)) > 2:
                return column, texts.map(
                    {text: f"{text[:-2] or 0}:{text[-2:]:0>2}" if text else "" for text in distinct}
                )
    return None


def _days(
    table: Table, column: int, texts: pd.Series, clocks: pd.Series, options: SeriesOptions
) -> tuple[pd.Series, bool, bool]:
    """Return the days, whether the file gives their years, and whether they were moved into one year."""
    fault, within_days = table.fault(column), clocks.nunique() > 1
    has_year = dates.have_years(texts, fault)
    days = dates.read_days(texts, table.names[column], within_days, options, fault)
    closing = (clocks == ZERO) & (days.diff() == DAY) & within_days & has_year
    if not has_year or table.convention.any_year or dates.is_typical_year(days[~closing]):
        return dates.into_one_year(days, closing, has_year, table, options, fault), has_year, True
    table.notes.append(f"dates: '{texts.iloc[0]}' is {days.iloc[0]:%d %B %Y}")
    if options.year and options.year != days.min().year:
        table.warnings.append("`year` is not used: the dates have years of their own, and are no typical year")
    return days, True, False
