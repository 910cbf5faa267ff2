"""Find the table in a series file: its delimiter, its header, and the columns that hold the time."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path

import pandas as pd

from repro.errors import InputError, suggest
from repro.inputs.numbers import LOOKS_NUMERIC
from repro.inputs.sheets import MAX_TITLE_ROWS, Row, Sheet, check_width, plain_name
from repro.inputs.stamps import STAMP
from repro.inputs.units import is_unit

MAX_COLUMNS = 1000
_FOOTER = re.compile(r"#|(grand )?(total|sum|summe|gesamt|mean|average|min|max|source|note)s?\b", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """The rows below the header. `cells` is indexed by row number, and its columns count from 0."""

    path: Path
    names: list[str]
    cells: pd.DataFrame
    delimiter: str
    dates: int
    """The first column that holds dates."""
    notes: list[str]

    def find(self, name: str, setting: str) -> int:
        """Return the column of this name, in any case, and with or without its unit in brackets."""
        for simple in (str, plain_name, lambda text: plain_name(re.split(r"[\[(]", text)[0])):
            wanted = name if simple is str else plain_name(name)
            found = [index for index, header in enumerate(self.names) if simple(header) == wanted]
            if len(found) > 1:
                raise InputError(f"{self.path}: `{setting}` is {name}, and {len(found)} columns have that name")
            if found:
                return found[0]
        raise InputError(
            f"{self.path}: `{setting}` is {name}, but there is no such column; {suggest(name, self.names)}"
        )


def find_layout(sheet: Sheet) -> Layout:
    """Return the table. Its delimiter is the one that leaves dates, and most numbers, in cells of their own."""
    samples = {mark: list(islice(sheet.rows(mark), 4 * MAX_TITLE_ROWS)) for mark in sheet.delimiters}
    counts = {mark: _dated_columns(rows) for mark, rows in samples.items()}
    delimiter = max(counts, key=lambda mark: max(counts[mark].values(), default=0))
    if not counts[delimiter]:
        raise InputError(
            f"{sheet.path}: no row has a date and a number. Dates look like 2024-01-31 13:00, 31.01.2024 or "
            "1/31/24 1:00 PM, and columns are separated by commas, semicolons, tabs or bars"
        )
    most, sample = max(counts[delimiter].values()), samples[delimiter]
    dates = min(column for column, count in counts[delimiter].items() if 2 * count > most)
    first = next(index for index, row in enumerate(sample) if dates in _dated_columns([row]))
    while first and _has_date(sample[first - 1][1], dates):
        first -= 1
    header = _header([cells for _, cells in sample[:first]])
    width = len(header) or max(len(cells) for _, cells in sample[first:])
    if width > MAX_COLUMNS:
        raise InputError(f"{sheet.path}: there are more columns than the limit of {MAX_COLUMNS}")

    above = [cells for _, cells in sample[max(0, first - 2) : first]]  # files that were joined repeat their header
    rows = [row for row in islice(sheet.rows(delimiter), first, None) if row[1] not in above]
    notes = []
    while _FOOTER.match(next(filter(None, rows[-1][1]))) and not _has_date(rows[-1][1], dates):
        notes.append(f"passed over: row {rows.pop()[0]}, a footer")
    for row in rows:
        if len(row[1]) != width:
            check_width(sheet.path, row, width, delimiter)
            row[1][:] = (row[1] + [""] * width)[:width]
    names = [name or f"column {index + 1}" for index, name in enumerate(header or [""] * width)]
    cells = pd.DataFrame([cells for _, cells in rows], index=[line for line, _ in rows], dtype=object)
    return Layout(sheet.path, names, cells, delimiter, dates, notes)


def _has_date(cells: Sequence[str], column: int) -> bool:
    return column < len(cells) and bool(STAMP.fullmatch(cells[column]))


def _dated_columns(rows: Sequence[Row]) -> Counter[int]:
    """Count, for each column, the rows that have a date there and a number elsewhere."""
    counts = Counter[int]()
    for _, cells in rows:
        dated = [column for column in range(min(len(cells), MAX_COLUMNS)) if _has_date(cells, column)]
        if any(LOOKS_NUMERIC.fullmatch(cell) for column, cell in enumerate(cells) if column not in dated[:1]):
            counts.update(dated)
    return counts


def _header(above: Sequence[list[str]]) -> list[str]:
    """Return the names from the rows above the data: the last, joined to the one before it if it holds units."""
    if not above or len(above[-1]) < 2:
        return []
    last = above[-1]
    if len(above) > 1 and sum(map(bool, above[-2])) >= len(last) - 1 > 0 and any(map(is_unit, last)):
        pairs = list(zip_longest(above[-2], last, fillvalue=""))
        if all(name for name, unit in pairs if is_unit(unit)) and not re.search("time|date|zeit", last[0], re.I):
            return [f"{name} [{unit.strip('[]()')}]" if is_unit(unit) else name for name, unit in pairs]
    return last
