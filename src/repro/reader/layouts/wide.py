"""The wide layout: a day in each row, and a column for each of its steps."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from repro.reader.cells.sheets import Sheet, plain_name
from repro.reader.cells.table import BLANKS, MAX_STEPS, Table, check_count
from repro.reader.layouts.blocks import locate, read_table
from repro.reader.layouts.headers import column_names
from repro.reader.options import SeriesOptions
from repro.reader.times.stamps import has_time
from repro.reader.times.time_columns import HOUR_RANGE
from repro.reader.units.conversion import unit_in

MIN_TIMES, MIN_NUMBERS = 6, 23
MAX_BEFORE_WHERE = 10 * MAX_STEPS
"""All rows are stacked before `where` chooses among them."""
_CLOCK = r"\d{1,2}:\d\d(?::\d\d)?(?:\s?[ap]m)?"
_STEP = re.compile(
    rf"(?P<before>\D*)(?P<step>{_CLOCK}(?:\s*(?:[-–]|to|bis)\s*{_CLOCK})?|{HOUR_RANGE.pattern}|\d{{1,4}})(?:[abx*]\b)?(?P<after>.*)",
    re.IGNORECASE,
)


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return a table with a row for each step, unless `column` asks for one of the steps."""
    if not any(len(cells) > MIN_TIMES for mark in sheet.delimiters for _, cells in sheet.sample(mark)):
        return None
    if (anchor := locate(sheet)) is None:
        return None
    sample = sheet.sample(anchor.delimiter)
    steps, _ = steps_in(column_names([cells for line, cells in sample if line < anchor.first_row], anchor.column))
    stamps = [cells[anchor.column] for _, cells in sample if len(cells) > anchor.column]
    if not steps or any(map(has_time, stamps[-100:])):
        return None
    table = read_table(sheet, options, anchor)
    steps, words = steps_in(table.names)
    if not steps or (
        options.column and plain_name(options.column) != "value" and table.find(options.column, "column") in steps
    ):
        return None
    count = len(table.cells) * len(steps)
    if not options.where or count > MAX_BEFORE_WHERE:
        check_count(table.path, count)
    return _stacked(table, steps, words)


def steps_in(names: list[str]) -> tuple[dict[int, str], str]:
    """Return the time or number of each column that is a step, and the words that all those names share."""
    families = defaultdict[str, dict[int, str]](dict)
    for column, name in enumerate(names):
        if match := _STEP.fullmatch(name):
            families[f"{match['before']} {match['after']}".strip(" _-").lower()][column] = match["step"].strip()
    for words, steps in sorted(families.items(), key=lambda family: -len(family[1])):
        numbers = [int(text) for text in steps.values() if text.isdigit()]
        if len(numbers) >= MIN_NUMBERS and min(numbers) <= 1 and max(numbers) <= len(numbers) + 1:
            return steps, words
        if len(numbers) >= MIN_NUMBERS and all(len(text) == 4 and text[2] < "6" for text in steps.values()):
            return {column: f"{text[:2]}:{text[2:]}" for column, text in steps.items()}, words
        if len(steps) >= MIN_TIMES and not numbers:
            return steps, words
    return {}, ""


def _stacked(table: Table, steps: dict[int, str], words: str) -> Table:
    others = [column for column, name in enumerate(table.names) if not _STEP.fullmatch(name) or column == table.dates]
    values = table.cells[list(steps)].to_numpy()
    cells = pd.DataFrame(np.repeat(table.cells[others].to_numpy(), len(steps), axis=0), dtype=object)
    cells[len(others)] = pd.Series(np.tile(np.array(list(steps.values()), object), len(values)), dtype=object)
    cells[len(others) + 1] = pd.Series(values.ravel(), dtype=object)
    filled = np.flatnonzero(~cells[len(others) + 1].isin(BLANKS))
    units = {unit_in(text) for text in [words, table.names[table.dates], *table.title]} - {None}
    unit = unit_in(words) or (units.pop() if len(units) == 1 else None)
    table.notes.append(f"layout: a day in each row, with {len(steps)} columns of steps")
    return replace(
        table,
        names=[
            *(table.names[column] for column in others),
            f"period {words}".strip(),
            f"value [{unit}]" if unit else "value",
        ],
        cells=cells.iloc[: filled[-1] + 1 if len(filled) else None],
        rows=np.repeat(table.rows, len(steps)).tolist(),
        dates=others.index(table.dates),
        values=len(others) + 1,
        of_time=[len(others)],
        aliases={},
    )
