"""Values without stamps, one step after another. `start` and `step_minutes` give their times."""

import datetime
import re
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.numbers import LOOKS_NUMERIC
from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import BLANKS, Convention, Table
from repro.reader.layouts.blocks import Anchor, locate, read_table
from repro.reader.options import LAST_YEAR, SeriesOptions

_LIKE_A_DATE = re.compile(r"\d[-/]\w+[-/]\d|\d\.\d\d?\.\d|(?<![\d.,])(19|20)\d\d(?![.,])(\W|[^\W\d]|[01]\d[0-3]\d).*\d")


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table with a last column of stamps, if `start` is set."""
    if options.start is None:
        return None
    if options.step_minutes is None:
        raise InputError(f"{sheet.path}: `start` needs the length of a step, such as {setting('step_minutes', 60)}")
    if locate(sheet):
        raise InputError(f"{sheet.path}: `start` is for a file without stamps, and this one has them; leave it out")
    delimiter = _delimiter(sheet, options)
    sample = sheet.sample(delimiter)
    numeric = [[bool(LOOKS_NUMERIC.fullmatch(cell)) for cell in cells] for _, cells in sample]
    usual = max(filter(any, numeric), key=numeric.count, default=None)
    if usual is None:
        raise InputError(f"{sheet.path}: no row has a number")
    column, first = usual.index(True), numeric.index(usual)
    while first and len(sample[first - 1][1]) == len(usual) and _is_value(sample[first - 1][1][column]):
        first -= 1
    table = read_table(sheet, options, Anchor(delimiter, ~column, sample[first][0], _is_value))
    if stamp := unknown_stamp(sheet):
        table.warnings.append(f"'{stamp}' may be a timestamp, but is not read: `start` counts the steps instead")
    return _stamped(table, options.start, options.step_minutes, options)


def unknown_stamp(sheet: Sheet) -> str | None:
    """Return a cell that has the digits of a date, if most rows have one."""
    rows = max(map(sheet.sample, sheet.delimiters), key=lambda rows: sum(len(cells) for _, cells in rows))
    found = [cell for _, cells in rows if (cell := next(filter(_LIKE_A_DATE.search, cells), None))]
    return found[-1][:60] if 2 * len(found) > len(rows) else None


def _is_value(text: str) -> bool:
    return bool(LOOKS_NUMERIC.fullmatch(text)) or (bool(text) and text.lower() in BLANKS)


def _delimiter(sheet: Sheet, options: SeriesOptions) -> str:
    """Return the delimiter. The comma in 1,5 may be a delimiter or a decimal mark."""
    for mark in sorted(sheet.delimiters, key=lambda mark: mark == ","):
        rows = [cells for _, cells in sheet.sample(mark)]
        data = [cells for cells in rows if any(map(LOOKS_NUMERIC.fullmatch, cells))]
        if mark != "," and (not mark or 2 * sum(len(cells) > 1 for cells in data) > len(data)):
            return mark
    widths = {len(cells) for cells in data[1:] or data}
    header = rows[: rows.index(data[0])][-1:] if data else []
    some_rows_have_no_comma = widths != {2} and max(widths, default=1) <= 2
    header_has_one_column = [len(cells) for cells in header] == [1]
    if some_rows_have_no_comma or header_has_one_column or options.decimal == ",":
        return ";"  # any delimiter but the comma, which is the decimal mark
    may_be_decimals = widths == {2} and all(cells[-1].isdigit() and "." not in cells[0] for cells in data)
    if header or options.decimal or not may_be_decimals:
        return ","
    one, two = (setting("decimal", mark) for mark in ",.")
    raise InputError(f"{sheet.path}: '{','.join(data[-1])}' may be one number ({one}) or two ({two})")


def _stamped(table: Table, start: datetime.datetime, minutes: int, options: SeriesOptions) -> Table:
    """An empty row between values is a step whose value is missing, unless every second row is empty."""
    rows = np.asarray(table.rows)
    is_double_spaced = len(rows) > 2 and (np.diff(rows) % 2 == 0).all()
    places = (rows - rows[0]) // (2 if is_double_spaced else 1)
    if len(table.parts) > 1:
        raise InputError(f"{table.path}: it holds several tables; choose one, such as {setting('table', 1)}")
    if start.year + places[-1] * minutes / (365 * 1440) > LAST_YEAR:
        raise InputError(f"{table.path}: {places[-1] + 1:,} steps of {minutes} minutes reach beyond {LAST_YEAR}")
    cells = table.cells.set_axis(places).reindex(range(places[-1] + 1), fill_value="")
    if start.tzinfo is None and (zone := options.file_timezone or options.timezone):
        start = start.replace(tzinfo=ZoneInfo(zone))
    offset = start.utcoffset()
    wall = np.datetime64(start.replace(tzinfo=None), "s") + 60 * minutes * cells.index.to_numpy()
    cells[len(table.names)] = pd.Series(np.datetime_as_string(wall).tolist(), dtype=object)
    table.notes.append("layout: values without stamps, one step after another")
    return replace(
        table,
        names=[*table.names, "stamps"],
        cells=cells,
        rows=np.interp(cells.index, places, rows).astype(int).tolist(),
        dates=len(table.names),
        convention=Convention(False, None if offset is None else datetime.timezone(offset), counted=True),
    )
