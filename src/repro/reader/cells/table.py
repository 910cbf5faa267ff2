"""The plain table that every layout yields: cells of text, with a row for each time."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import pandas as pd

from repro.errors import InputError, suggest
from repro.reader.cells.sheets import cell_error, plain_name

MAX_STEPS = 5_000_000
BLANKS = (
    *("", "-", "--", "---", "?", "nan", "null", "none", "unknown", "unavailable", "missing"),
    *("na", "n/a", "n.a.", "#n/a", "n/e", "nd", "n/d", "n.d.", "#n/d", "s/d", "k.a.", "n.v.", "#nv"),
)
Fault = Callable[[int, str], InputError]
"""Makes the error for a row of a table, from its index and the problem."""


@dataclass(frozen=True)
class Convention:
    """What a known file format specifies about its stamps."""

    ends: bool | None = None
    """Whether the stamps mark the ends of their steps."""
    zone: datetime.tzinfo | None = None
    any_year: bool = False
    """Whether the stamps stand for a typical year, even if all are from the same year."""
    within_step: bool = False
    """Whether the stamps lie somewhere within their steps, as the time of a satellite's image does."""
    counted: bool = False
    """Whether the stamps were generated from the setting `start`, so that their time zone is already known."""


@dataclass(frozen=True)
class Table:
    """A file's data as text. The columns of `cells` are numbered from 0, and its index is a position in `rows`."""

    path: Path
    names: list[str]
    cells: pd.DataFrame
    rows: Sequence[int]
    """The row of the file from which each row of cells comes."""
    dates: int
    """The first column that holds dates."""
    delimiter: str = ","
    values: int | None = None
    """The column of values, if the layout has only one."""
    of_time: Sequence[int] = ()
    """Further columns that contain parts of the date or time."""
    aliases: Mapping[int, Sequence[str]] = field(default_factory=dict)
    """Other names of each column, from further header rows."""
    title: Sequence[str] = ()
    """The lines above and below the table."""
    preamble: Sequence[str] = ()
    """The lines above the file's earlier tables, which may speak of the whole file."""
    parts: Mapping[int, int] = field(default_factory=dict)
    """If tables were joined: the first row of each, by its number."""
    convention: Convention = Convention()
    notes: list[str] = field(default_factory=list)
    """How the file was read. Each stage of the reader adds to these, and to the warnings."""
    warnings: list[str] = field(default_factory=list)
    """What may have been misread, each with the setting that resolves it."""

    def matching(self, name: str) -> list[int]:
        """Return the column at a position such as #4, or all columns of a name, ignoring its case and its unit."""
        if self._is_position(name):
            return [column for column in range(len(self.names)) if column + 1 == int(name[1:])]
        own_names: list[Sequence[str]] = [[each] for each in self.names]
        other_names = [self.aliases.get(column, ()) for column in range(len(self.names))]
        for headers in (own_names, other_names):
            for simple in (str, plain_name, lambda text: plain_name(re.split(r"[\[(]", text)[0])):
                wanted = name if simple is str else plain_name(name)
                if found := [index for index, texts in enumerate(headers) if wanted in map(simple, texts)]:
                    return found
        return []

    def find(self, name: str, key: str) -> int:
        """Return the one column that matches the value of a setting."""
        found = self.matching(name)
        if len(found) > 1:
            places = ", ".join(f'"#{index + 1}"' for index in found)
            raise InputError(
                f"{self.path}: `{key}` is {name}, and {len(found)} columns have that name; "
                f"give its position, one of {places}, such as `{key}: '#{found[0] + 1}'`"
            )
        if found:
            return found[0]
        if self._is_position(name):
            raise InputError(f"{self.path}: `{key}` is {name}, but the columns are #1 to #{len(self.names)}")
        raise InputError(f"{self.path}: `{key}` is {name}, but there is no such column; {suggest(name, self.names)}")

    def _is_position(self, name: str) -> bool:
        return bool(re.fullmatch(r"#\d{1,6}", name)) and name not in self.names

    def label(self, column: int) -> str:
        """Return what `find` takes for this column: its name or, if that is repeated, its position."""
        name = self.names[column]
        return name if self.names.count(name) == 1 and not {"=", "`"} & set(name) else f"#{column + 1}"

    def named(self, pattern: re.Pattern[str]) -> list[int]:
        """Return the columns whose plain names match, as they are or with CamelCase taken apart."""
        forms = ((plain_name(name), in_words(name)) for name in self.names)
        return [index for index, each in enumerate(forms) if any(map(pattern.fullmatch, each))]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Return whether half of a sample of a column's cells, blanks aside, pass a test."""
        texts = self.cells[column]
        sample = [text for text in texts.iloc[:: len(texts) // 200 + 1] if text.lower() not in BLANKS]
        return 2 * sum(bool(test(text)) for text in sample) >= len(sample) > 0

    def fault(self, column: int) -> Fault:
        """Return a function that makes the error for a row of this column."""
        return lambda index, problem: cell_error(self.path, self.names[column], self.rows[index], problem)

    def where(self, wanted: Mapping[str, Sequence[str]]) -> Self:
        """Return the rows in which each named column has one of its wanted values, ignoring case."""
        cells, by_column = self.cells, dict[int, list[str]]()
        for name, values in wanted.items():
            by_column.setdefault(self.find(name, "where"), []).extend(values)
        for column, values in by_column.items():
            labels, kept = cells[column].unique(), []
            for value in values:
                if not (same := [label for label in labels if label.casefold() == value.strip().casefold()]):
                    raise InputError(
                        f"{self.path}, column {self.names[column]}: no row has {value}; {suggest(value, labels[:30])}"
                    )
                kept += same
            cells = cells[cells[column].isin(kept)]
        return replace(self, cells=cells)


def in_words(name: str) -> str:
    """Return a plain name with CamelCase taken apart: delivery_hour for DeliveryHour."""
    return plain_name(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name))


def check_count(path: Path, count: int) -> None:
    """Refuse a file with more values than a series may have."""
    if count > MAX_STEPS:
        raise InputError(f"{path}: it has about {count:,} values, more than the limit of {MAX_STEPS:,} steps")
