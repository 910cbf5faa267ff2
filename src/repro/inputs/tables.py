"""Read tables of numbers from delimited text, naming the file, column and row of whatever is wrong."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.inputs.text import read_text
from repro.schema import LARGEST_INPUT

DELIMITERS = ",;\t|"
MAX_TITLE_ROWS = 50

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DIGITS_AND_MARKS = re.compile(r"[0-9.,eE+−-]+")
_MAYBE_THOUSANDS = re.compile(r"[+−-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def read_cells(path: Path, columns: Sequence[str]) -> pd.DataFrame:
    """Return the named columns as text, indexed by the row's line in the file.

    The header is the first row that has all the names, in any order and case. Rows above it, blank rows and
    other columns are passed over.
    """
    text = read_text(path)
    delimiter, header_line, header = _find_header(path, text, columns)
    for name in columns:
        if header.count(name) > 1:
            raise InputError(f"{path}: the column {name} appears twice in the header (row {header_line})")
    cells = {}
    for line, row in _rows(path, text, delimiter):
        if line <= header_line:
            continue
        if any(row[len(header) :]):
            raise InputError(
                f"{path}, row {line}: more values than the header has columns; "
                f"is there a '{delimiter}' within a number?"
            )
        padded = row + [""] * len(header)
        cells[line] = [padded[header.index(name)] for name in columns]
    if not cells:
        raise InputError(f"{path}: there are no rows below the header (row {header_line})")
    table = pd.DataFrame.from_dict(cells, orient="index", columns=list(columns))
    table.attrs["delimiter"] = delimiter
    return table


def to_numbers(path: Path, cells: pd.DataFrame) -> pd.DataFrame:
    """Convert the cells of `read_cells`. A decimal comma is accepted, a thousands separator is not."""
    decimal = _decimal_mark(cells)

    def convert(name: str, line: int, cell: str) -> float:
        plain = cell.replace("−", "-").replace(",", ".")
        if not cell:
            problem = "the value is missing (a blank cell, or a column that ends early)"
        elif decimal is None and _MAYBE_THOUSANDS.fullmatch(cell):
            problem = f"'{cell}' may hold a thousands separator: remove it, or write {cell}0 if it is a decimal"
        elif {".", ","} & set(cell) - {decimal} and _DIGITS_AND_MARKS.fullmatch(cell):
            problem = f"'{cell}' is ambiguous here; use one decimal mark and no thousands separators"
        elif not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
            problem = f"'{cell}' is not a finite number"
        elif abs(float(plain)) > LARGEST_INPUT:
            problem = f"{cell} is beyond the limit of {LARGEST_INPUT:g}"
        else:
            return float(plain)
        raise cell_error(path, name, line, problem)

    numbers = {name: [convert(name, line, cell) for line, cell in cells[name].items()] for name in cells}
    return pd.DataFrame(numbers, index=cells.index)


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


def cell_error(path: Path, column: str, line: int, problem: str) -> InputError:
    """Return the error for one cell. Rows count as in an editor or a spreadsheet, the header included."""
    return InputError(f"{path}, column {column}, row {line}: {problem}")


def _decimal_mark(cells: pd.DataFrame) -> str | None:
    """Return the mark that some value shows to be decimal, or None if 1,234 or 1.234 could be read both ways."""
    values = cells.to_numpy().ravel()
    for mark in ".,":
        if any(mark in cell and not _MAYBE_THOUSANDS.fullmatch(cell) for cell in values):
            return mark
    european = cells.attrs.get("delimiter") == ";" or any("," in cell for cell in values)
    return None if european else "."


def _rows(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip(" \t\xa0\x1a") for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: not valid CSV: {error}") from None


def _find_header(path: Path, text: str, columns: Sequence[str]) -> tuple[str, int, list[str]]:
    """Return the delimiter, line and names of the header. The wanted names decide, so nothing is guessed."""
    candidates = [
        (delimiter, line, [re.sub(r"[\s-]+", "_", cell.lower()) for cell in row])
        for delimiter in DELIMITERS
        for _, (line, row) in zip(range(MAX_TITLE_ROWS), _rows(path, text, delimiter), strict=False)
    ]
    if not candidates:
        raise InputError(f"{path}: the file is empty; it needs the columns {', '.join(columns)}")
    delimiter, line, header = max(candidates, key=lambda candidate: len(set(columns) & set(candidate[2])))
    if missing := [name for name in columns if name not in header]:
        raise InputError(f"{path}, row {line}: the header lacks the column {', '.join(missing)}")
    return delimiter, line, header
