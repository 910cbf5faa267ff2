"""Find the columns of a table that contain dates or times."""

import re

import pandas as pd

from repro.reader.cells.sheets import plain_name
from repro.reader.cells.table import Table
from repro.reader.times.periods import HOUR_NAME
from repro.reader.times.stamps import TIME_OF_DAY, has_time, match_stamp

HOUR_RANGE = re.compile(r"([01]?\d|2[0-4])\s?h?\s*[-–]\s*([01]?\d|2[0-4])\s?h?", re.IGNORECASE)
_TIME_NAME = re.compile(r"(.*_)?(time|hhmm|uhrzeit|zeit)(_.*)?")
_FRACTION = re.compile(r"0([.,]\d+)?")
_HALF_OF_DAY = re.compile(r"[ap]\.?m\.?", re.IGNORECASE)


def columns_of_time(table: Table) -> list[int]:
    """Return every column that holds dates or times of day."""
    return [column for column in table.cells if table.mostly(column, lambda text: match_stamp(text) or is_clock(text))]


def is_clock(text: str) -> bool:
    """Return whether a cell holds a time of day, or an hour such as 13 - 14."""
    match = HOUR_RANGE.fullmatch(text)
    return bool(TIME_OF_DAY.fullmatch(text) or (match and (int(match[2]) - int(match[1])) % 24 == 1))


def dates_column(table: Table) -> int:
    """Return the first column of dates, unless it repeats often and a later column distinguishes those rows."""
    first = table.cells[table.dates]
    others = [column for column in table.cells if column > table.dates and table.mostly(column, match_stamp)]
    if not others or (count := first.nunique()) > len(first) / 2:
        return table.dates
    counts = {column: table.cells[column].nunique() for column in others}
    best = next(column for column in others if counts[column] >= 0.9 * max(counts.values()))
    has_times = any(map(has_time, first[:200]))
    beside = times_of_day(table, list(table.cells)) or table.named(HOUR_NAME)
    told_apart = beside and not has_times and not table.cells[[table.dates, beside[0]]].duplicated().any()
    if counts[best] <= 1.5 * count or told_apart or (count > 1 and (has_times or beside)):
        return table.dates
    table.notes.append(
        f"time: column {table.names[best]}, since {table.names[table.dates]} repeats; `time` changes that"
    )
    return int(best)


def times_of_day(table: Table, columns: list[int]) -> tuple[int, pd.Series] | None:
    """Return the first column of times such as 13:00, 13 - 14, 1300 or 0.5417, with all rewritten as hours:minutes.

    A constant column may be a duration, so it is tried last.
    """
    for column in sorted(columns, key=lambda column: table.cells[column].iloc[:2000].nunique() == 1):
        texts = table.cells[column]
        if table.mostly(column, is_clock) and not (texts == "25:00").any():
            ranges = {text: HOUR_RANGE.fullmatch(text) for text in texts.unique()}
            texts = texts.map({text: f"{m[1]}:00 - {m[2]}:00" if m else text for text, m in ranges.items()})
            halves = [other for other in table.cells if table.mostly(other, _HALF_OF_DAY.fullmatch)]
            if halves and "m" not in texts.iloc[0].lower():
                texts = texts + " " + table.cells[halves[0]]
            return column, texts
        if column in table.named(_TIME_NAME) and texts.nunique() > 1 and all(map(_FRACTION.fullmatch, texts.unique())):
            minutes = {text: round(1440 * float(text.replace(",", "."))) for text in texts.unique()}
            return column, texts.map({text: f"{each // 60}:{each % 60:02}" for text, each in minutes.items()})
        name = plain_name(table.names[column])
        if (_TIME_NAME.fullmatch(name) or HOUR_NAME.fullmatch(name)) and table.mostly(column, str.isdigit):
            distinct = texts.unique()
            if all(re.fullmatch(r"\d?|\d{0,2}[0-5]\d", text) for text in distinct) and max(map(len, distinct)) > 2:
                with_colon = {text: f"{text[:-2] or 0}:{text[-2:]:0>2}" if text else "" for text in distinct}
                return column, texts.map(with_colon)
    return None
