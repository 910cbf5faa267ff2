"""Split a file into its tables: runs of rows with a date in one column, between titles, headers and footers."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import pandas as pd

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.numbers import LOOKS_NUMERIC
from repro.reader.cells.sheets import Row, Sheet, check_width
from repro.reader.cells.table import BLANKS, Table
from repro.reader.layouts.headers import aliases, column_names
from repro.reader.options import SeriesOptions
from repro.reader.times.stamps import ZEROS, match_stamp

MAX_COLUMNS = 1000
_FOOTER = re.compile(
    r"#|(grand |sub-?)?(total|totale|totaal|sum|summe|summa|gesamt|mean|average|min|max|source|note)s?\b", re.IGNORECASE
)


@dataclass(frozen=True)
class Anchor:
    """The column that identifies the rows of data, and the test that its cells pass in those rows."""

    delimiter: str
    column: int
    """In a file without dates it is a column of values, and is stored as ~column, which is negative."""
    first_row: int
    test: Callable[[str], object]


@dataclass
class _Block:
    above: list[Row]
    rows: list[Row] = field(default_factory=list)


def locate(sheet: Sheet, is_number: Callable[[str], object] = LOOKS_NUMERIC.fullmatch) -> Anchor | None:
    """Return the first column of dates. The delimiter is the one that yields the most rows with a date and a number."""
    dated = {mark: [_dated(cells, is_number) for _, cells in sheet.sample(mark)] for mark in sheet.delimiters}
    counts = {mark: Counter(column for columns in rows for column in columns) for mark, rows in dated.items()}
    delimiter = max(counts, key=lambda mark: max(counts[mark].values(), default=0))
    if not counts[delimiter]:
        return None
    sample = sheet.sample(delimiter)
    highest_count = max(counts[delimiter].values())
    column = min(column for column, count in counts[delimiter].items() if 2 * count > highest_count)
    has_date = [column < len(cells) and bool(match_stamp(cells[column])) for _, cells in sample]
    found = [place for place, columns in enumerate(dated[delimiter]) if column in columns]
    first = found[0]
    if len(found) == 1 and has_date[first + 1 :].count(False) > 2:
        return None  # the only date is in a title
    while len(found) > 1 and not has_date[first + 1] and _is_header(sample[found[1] - 1][1]) and first < found[1] - 1:
        if sample[found[1] - 1][1] in [cells for _, cells in sample[:first]]:
            break
        found = found[1:]  # the first date was in a title above the header
        first = found[0]
    while first and has_date[first - 1]:
        first -= 1
    return Anchor(delimiter, column, sample[first][0], match_stamp)


def _dated(cells: list[str], is_number: Callable[[str], object]) -> list[int]:
    """Return the columns of a row that have a date, provided that another column has a number."""
    dated = [column for column, cell in enumerate(cells[:MAX_COLUMNS]) if match_stamp(cell)]
    return dated if dated and any(map(is_number, cells[: dated[0]] + cells[dated[0] + 1 :])) else []


def _has_number(cells: Sequence[str]) -> bool:
    return any(map(LOOKS_NUMERIC.fullmatch, cells))


def _is_header(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and not _has_number(cells) and any(cell.lower() not in BLANKS for cell in cells)


def read_table(sheet: Sheet, options: SeriesOptions, anchor: Anchor) -> Table:
    """Return the table that `options` ask for. Tables with the same header are joined, unless `table` is set."""
    blocks, passed = _split(sheet, anchor)
    groups: dict[tuple[str, ...], dict[int, _Block]] = {}
    headers = [tuple(column_names([cells for _, cells in block.above], anchor.column)) for block in blocks]
    for number, block in enumerate(blocks, 1):
        if options.table in (None, number):
            groups.setdefault(headers[number - 1], {})[number] = block
    if not groups:
        raise InputError(f"{sheet.path}: `table` is {options.table}, but the last table is number {len(blocks)}")
    tables = [_table(sheet, anchor, list(names), group, passed) for names, group in groups.items()]
    table = tables[0] if len(tables) == 1 else _choose(tables, options)
    if len(blocks) > 1:
        first = min(table.parts) - 1
        titles = [line for block in blocks[:first][:9] for line in _title([cells for _, cells in block.above], True)]
        of_times = [f"time in {name}" for header in headers[:first] for name in header[anchor.column :][:1]]
        table = replace(table, preamble=[*titles, *of_times])
        if options.table and anchor.column >= 0:
            _warn_of_other_times(
                table, [block for each, block in zip(headers, blocks, strict=True) if each == headers[first]]
            )
        numbers = ", ".join(map(str, list(table.parts)[:12]))
        more = ", …" if len(table.parts) > 12 else ""
        joined = ", joined" if len(table.parts) > 1 else ""
        table.notes.append(f"tables: {numbers}{more} of {len(blocks)}{joined}")
    if passed:
        table.notes.append(f"passed over: {len(passed)} rows of footers, from row {passed[0][0]}")
    alike = [line for line, cells in passed if len(cells) == len(table.names) and _is_data(cells)]
    if len(alike) > 1:
        table.warnings.append(f"{len(alike)} rows from row {alike[0]} hold numbers but no date, and were not read")
    return table


def _warn_of_other_times(table: Table, alike: list[_Block]) -> None:
    """`table` takes one table, where the file may go on in others with the same header."""
    own = set(table.cells[table.dates])
    others = [
        block
        for block in alike
        if own.isdisjoint(cells[table.dates] for _, cells in block.rows if cells[table.dates :])
    ]
    if others:
        table.warnings.append(
            f"{len(others)} more tables, first in row {others[0].rows[0][0]}, have the same header and other times; "
            "to join them, leave out `table`, and choose by `column`"
        )


def _split(sheet: Sheet, anchor: Anchor) -> tuple[list[_Block], list[Row]]:
    """Return the tables and their footers. A row that is neither stays in its table, and is refused there."""
    blocks, passed, other = list[_Block](), list[Row](), list[Row]()
    column = anchor.column if anchor.column >= 0 else ~anchor.column
    shapes, titles = set(), list[list[str]]()
    for row in sheet.rows(anchor.delimiter):
        cell = row[1][column] if column < len(row[1]) else ""
        shape = cell.encode().translate(ZEROS)
        if row[0] < anchor.first_row or row[1] in titles or not (shape in shapes or anchor.test(cell)):
            other.append(row)
            continue
        shapes.add(shape)
        if not blocks:
            blocks, titles = [_Block(other)], [cells for _, cells in other[-6:]]
        elif other and _begins_table(blocks[-1], other, column):
            repeated = len(other) == 1 and other[0][1] in [cells for _, cells in blocks[-1].above[-2:]]
            blocks.append(_Block(blocks[-1].above if repeated else other))
        else:
            for each in other:
                if _is_footer(each[1]):
                    passed.append(each)
                else:
                    blocks[-1].rows.append(each)
        other = []
        blocks[-1].rows.append(row)
    if blocks and other:
        pairs = pairwise([blocks[-1].rows[-1], *other])
        ends = (after[0] > before[0] + 1 and after[1][column : column + 1] != [""] for before, after in pairs)
        count = next((place for place, apart in enumerate(ends) if apart or not _is_data(other[place][1])), len(other))
        blocks[-1].rows += other[:count]
        passed += other[count:]
    return blocks, passed


def _is_data(cells: list[str]) -> bool:
    return _has_number(cells) and not _is_footer(cells)


def _is_footer(cells: list[str]) -> bool:
    first_text = next(filter(None, cells))
    return bool(_FOOTER.match(first_text))


def _begins_table(before: _Block, rows: list[Row], column: int) -> bool:
    """Return whether rows without dates end in a header. A line like `ERROR,timeout` among data does not."""
    last, above = rows[-1][1], [cells for _, cells in before.above[-2:]]
    if last in above:
        return True
    apart = rows[-1][0] - before.rows[-1][0] > len(rows) or len(last) != len(before.rows[-1][1])
    same_corner = any(row[column : column + 1] == cells[column : column + 1] for row in above for _, cells in rows)
    return _is_header(last) and (apart or same_corner) and not _is_footer(last)


def _table(sheet: Sheet, anchor: Anchor, names: list[str], blocks: dict[int, _Block], passed: list[Row]) -> Table:
    rows = [row for block in blocks.values() for row in block.rows]
    above = [cells for _, cells in next(iter(blocks.values())).above]
    width = len(names) or max(len(cells) for _, cells in rows[:200])
    if width > MAX_COLUMNS:
        raise InputError(f"{sheet.path}: there are more columns than the limit of {MAX_COLUMNS}")
    width = max(width, anchor.column + 1)
    for row in rows:
        if len(row[1]) != width:
            check_width(sheet.path, row, width, anchor.delimiter)
            row[1][:] = (row[1] + [""] * width)[:width]
    return Table(
        sheet.path,
        [name or f"column {index + 1}" for index, name in enumerate((names + [""] * width)[:width])],
        pd.DataFrame([cells for _, cells in rows], dtype=object),
        [line for line, _ in rows],
        anchor.column,
        anchor.delimiter,
        aliases=aliases(above, width),
        title=[*_title(above, bool(names)), *(", ".join(filter(None, cells)) for _, cells in passed)],
        parts={number: block.rows[0][0] for number, block in blocks.items()},
    )


def _title(above: list[list[str]], has_header: bool) -> list[str]:
    title = [", ".join(filter(None, cells)) for cells in (above[:-1] if has_header else above)]
    for upper, lower in pairwise(above[:-1]):  # keys in one row, and their values in the next
        title += [f"{key}: {value}" for key, value in zip(upper, lower, strict=False) if len(upper) == len(lower) > 2]
    return title


def _choose(tables: list[Table], options: SeriesOptions) -> Table:
    """Return the one table that has the wanted column."""
    having = [table for table in tables if options.column and table.matching(options.column)]
    if len(having) == 1:
        return having[0]
    listed = {min(table.parts): table for table in having or tables}
    each = "; ".join(
        f"{number} from row {table.rows[0]} ({', '.join(table.names[:6])})" for number, table in listed.items()
    )
    first = listed[min(listed)]
    own = [
        name
        for column, name in enumerate(first.names)
        if first.mostly(column, LOOKS_NUMERIC.fullmatch) and sum(len(table.matching(name)) for table in tables) == 1
    ]
    choice = setting("column", own[-1]) if own and len(first.parts) > 1 else setting("table", min(listed))
    raise InputError(f"{first.path}: it holds several tables: {each[:600]}. Choose one, such as {choice}")
