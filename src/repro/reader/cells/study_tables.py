"""Read tables of numbers from delimited text or a workbook, naming the file, column and row of whatever is wrong."""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.reader.cells.numbers import to_numbers
from repro.reader.cells.sheets import MAX_TITLE_ROWS, Sheet, cell_error, check_width, open_sheet, plain_name


def read_cells(path: Path, columns: Sequence[str]) -> pd.DataFrame:
    """Return the named columns as text, indexed by the row's line in the file.

    The header is the first row that has all the names, in any order and case. Rows above it, blank rows and
    other columns are ignored.
    """
    sheet = open_sheet(path)
    delimiter, header_line, header = _find_header(sheet, columns)
    for name in columns:
        if header.count(name) > 1:
            raise InputError(f"{path}: the column {name} appears twice in the header (row {header_line})")
    cells = {}
    for line, row in sheet.rows(delimiter):
        if line <= header_line:
            continue
        check_width(path, (line, row), len(header), delimiter)
        padded = row + [""] * len(header)
        cells[line] = [padded[header.index(name)] for name in columns]
    if not cells:
        raise InputError(f"{path}: there are no rows below the header (row {header_line})")
    table = pd.DataFrame.from_dict(cells, orient="index", columns=list(columns))
    table.attrs["delimiter"] = delimiter
    return table


def read_numbers(path: Path, columns: Sequence[str], *, non_negative: Collection[str] = ()) -> pd.DataFrame:
    """Return the named columns as finite numbers, indexed by the row's line in the file."""
    table = to_numbers(path, read_cells(path, columns))
    for name in non_negative:
        require(path, table, name, table[name] >= 0, "is negative")
    return table


def read_hourly(path: Path, columns: Sequence[str], *, non_negative: Collection[str] = ()) -> pd.DataFrame:
    """Like `read_numbers`, sorted by a further column `hour` of whole numbers without gap or repeat."""
    table = read_numbers(path, ["hour", *columns], non_negative=non_negative).sort_values("hour", kind="stable")
    require(path, table, "hour", table["hour"] % 1 == 0, "is not a whole number")
    require(path, table, "hour", ~table["hour"].duplicated(), "appears twice")
    require(path, table, "hour", table["hour"].diff().fillna(1) == 1, "follows a gap: the hour before it is missing")
    return table.astype({"hour": int})


def require(path: Path, table: pd.DataFrame, column: str, holds: pd.Series, problem: str) -> None:
    """Raise `InputError` at the first row of a table from this module where `holds` is false."""
    if not np.all(holds):
        line = table.index[~holds].min()
        raise cell_error(path, column, line, f"{table.at[line, column]:g} {problem}")


def require_same_hours(tables: Mapping[Path, pd.DataFrame | pd.Series]) -> None:
    """Raise `InputError` unless all the tables, each indexed by hour, have the hours of the first."""
    (first, hours), *others = ((path, table.index) for path, table in tables.items())
    for path, found in others:
        if not found.equals(hours):
            raise InputError(
                f"{path}, column hour: it runs from {found[0]} to {found[-1]}, "
                f"but in {first} from {hours[0]} to {hours[-1]}"
            )


def _find_header(sheet: Sheet, columns: Sequence[str]) -> tuple[str, int, list[str]]:
    """Return the delimiter, line and names of the header. The wanted names decide, so nothing is guessed."""
    path = sheet.path
    candidates = [
        (delimiter, line, [plain_name(cell) for cell in row])
        for delimiter in sheet.delimiters
        for line, row in islice(sheet.rows(delimiter), MAX_TITLE_ROWS)
    ]
    if not candidates:
        raise InputError(f"{path}: the file is empty; it needs the columns {', '.join(columns)}")
    delimiter, line, header = max(candidates, key=lambda candidate: len(set(columns) & set(candidate[2])))
    if missing := [name for name in columns if name not in header]:
        raise InputError(f"{path}, row {line}: the header lacks the column {', '.join(missing)}")
    return delimiter, line, header
