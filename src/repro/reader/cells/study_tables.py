"""Read tables of numbers from delimited text or a workbook, naming the file, column and row of whatever is wrong."""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from repro.errors import InputError, suggest
from repro.reader.cells.numbers import to_numbers
from repro.reader.cells.sheets import MAX_TITLE_ROWS, Sheet, cell_error, check_width, open_sheet, plain_name


def read_cells(path: Path, columns: Sequence[str]) -> pd.DataFrame:
    """Return the named columns as text, indexed by the row's line in the file.

    The header is the first row that has all the names, in any order and case. Rows above it, blank rows and
    other columns are ignored.
    """
    sheet = open_sheet(path)
    delimiter, header_line, header = _find_header(sheet, columns)
    if missing := [name for name in columns if name not in header]:
        raise InputError(f"{path}, row {header_line}: the header lacks the column {', '.join(missing)}")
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


def read_hourly(
    path: Path, columns: Sequence[str], *, non_negative: Collection[str] = (), default: Path | None = None
) -> pd.DataFrame:
    """Like `read_numbers`, sorted by a further column `hour` of whole numbers without gap or repeat.

    Columns that the file lacks come from the file `default`, if there is one.
    """
    if default is not None and (completed := _completed(path, columns, non_negative, default)) is not None:
        return completed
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


def _completed(path: Path, columns: Sequence[str], non_negative: Collection[str], default: Path) -> pd.DataFrame | None:
    """Return a file's own columns with the others from `default`. None if it needs none, or `default` cannot help."""
    wanted = ["hour", *columns]
    _, line, header = _find_header(open_sheet(path), wanted)
    own, lacking = [name for name in columns if name in header], [name for name in wanted if name not in header]
    if not (own and lacking) or set(lacking) - set(_find_header(open_sheet(default), wanted)[2]):
        return None
    if unknown := [name for name in header if name and name not in wanted]:  # a misspelt one would be replaced unseen
        raise InputError(
            f"{path}, row {line}: the header lacks the column {', '.join(lacking)}, and has the unknown {unknown[0]}; "
            f"{suggest(unknown[0], lacking)} Without unknown columns, those that it lacks come from {default.name}"
        )
    rest = read_hourly(default, [name for name in lacking if name != "hour"])
    read = read_numbers if "hour" in lacking else read_hourly
    table = read(path, own, non_negative=[name for name in non_negative if name in own])
    if len(table) != len(rest) or list(table.get("hour", rest["hour"])) != list(rest["hour"]):
        raise InputError(
            f"{path}: it lacks the column {', '.join(rest.columns[1:]) or 'hour'}. To take that from {default.name}, "
            f"it needs {len(rest)} rows, of the hours {rest['hour'].min()} to {rest['hour'].max()}"
        )
    return table.assign(**rest.set_axis(table.index))[wanted]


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
    return max(candidates, key=lambda candidate: len(set(columns) & set(candidate[2])))
