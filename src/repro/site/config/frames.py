"""A series that is given as a pandas object. It goes through the reader of files, and so meets the same checks."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from repro.errors import InputError, suggest
from repro.reader.cells.sheets import Sheet
from repro.reader.series import Series, read_sheet
from repro.site.config.source import Source

TIME_INDEXES = (pd.DatetimeIndex, pd.PeriodIndex)


def read_data(source: Source) -> Series:
    """Return the series of `source.data`. Its name may give its unit, as a file's header does."""
    data = _column(source.data, source.column)
    if not isinstance(data.index, TIME_INDEXES):
        raise InputError(
            f"`data` needs a time index, and has one of {data.index.dtype}; set one, as with "
            '`.set_axis(pd.to_datetime(...))` or `.set_axis(pd.date_range("2025-01-01", periods=8760, freq="h"))`'
        )
    if len(data) < 2 or data.index.hasnans:
        raise InputError("`data` needs two or more values, and a time for each")
    data = data.to_timestamp() if isinstance(data.index, pd.PeriodIndex) else data
    data = data.astype(float) if pd.api.types.is_bool_dtype(data) else data
    header = data.name if isinstance(data.name, str) and data.name.strip() else "value"
    text = data.to_csv(header=[header], index_label="time", lineterminator="\n")
    options = source.model_copy(update={"time": "#1", "column": "#2", "decimal": source.decimal or "."})
    return read_sheet(Sheet(Path("data"), "a pandas Series", text), options, blanks_as_gaps=True)


def by_time(message: str, source: Source) -> str:
    """Return a message of the reader with the times of `source.data` in place of the rows of a file."""
    times = getattr(source.data, "index", None)
    if not isinstance(times, TIME_INDEXES):
        return message
    return re.sub(r"\brow (\d+)", lambda row: str(times[min(max(int(row[1]) - 2, 0), len(times) - 1)]), message)


def _column(data: Any, name: str | None) -> pd.Series:
    if isinstance(data, pd.Series):
        return data
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"`data` should be a pandas Series with a time index, not a {type(data).__name__}")
    names = [str(each) for each in data]
    if name is None and len(names) != 1:
        raise InputError(f"`data` has {len(names)} columns, so set `column`; {suggest('', names)}")
    if name is not None and names.count(name) != 1:
        raise InputError(f"`data` has {names.count(name) or 'no'} columns named {name}; {suggest(name, names)}")
    return data.iloc[:, 0 if name is None else names.index(name)]
