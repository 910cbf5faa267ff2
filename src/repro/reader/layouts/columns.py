"""Choose the column of values, and find its unit."""

import re
from dataclasses import replace

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.numbers import LOOKS_NUMERIC
from repro.reader.cells.table import BLANKS, Table
from repro.reader.options import SeriesOptions
from repro.reader.times.periods import MINUTE_NAME
from repro.reader.times.time_columns import columns_of_time
from repro.reader.units.conversion import dimension, is_unit, quantity, unit_in

_COUNTER_NAME = re.compile(r"column_1|index|no|nr|row|step|hour|hr|time_?step|unnamed_0|")
_IN_UNIT = re.compile(r"(?:\b(?:in|en|units?|einheit)\b[:, ]+(?=[^(\[])|[(\[])([^,()\[\]]+)", re.IGNORECASE)
_UNIT_NAME = re.compile(
    r"(.*_)?(units?|uom|unit_of_measure(ment)?|einheit|maßeinheit|masseinheit|unité|unidad|unità|eenheid|enhet)(_\d+)?"
)


def value_column(table: Table, of_time: list[int], options: SeriesOptions) -> int:
    """Return `column`, or else the only column of numbers that is neither a time nor a row counter."""
    if options.column:
        return table.find(options.column, "column")
    if table.values is not None:
        return table.values
    taken = [
        *of_time,
        *table.of_time,
        *(table.named(MINUTE_NAME) if len(of_time) > 1 else []),
        *columns_of_time(table),
        *(table.find(name, "where") for name in options.where),
    ]
    free = [column for column in table.cells if column not in taken]
    numeric = [column for column in free if table.mostly(column, LOOKS_NUMERIC.fullmatch)]
    numeric = numeric or [column for column in free if table.mostly(column, quantity)]
    if len(numeric) > 1 and numeric[0] in table.named(_COUNTER_NAME) and _counts_rows(table, numeric[0]):
        numeric = numeric[1:]
    if len(numeric) == 1:
        return int(numeric[0])
    choices = numeric or free or list(table.cells)
    labels = {column: table.label(column) for column in choices}
    names = [
        label if label == table.names[column] else f'"{label}" ({table.names[column]})'
        for column, label in labels.items()
    ]
    example = f"; such as {setting('column', labels[numeric[-1]])}" if numeric else ""
    raise InputError(
        f"{table.path}: {len(numeric)} columns hold numbers; set `column` to one of: {', '.join(names)}{example}"
    )


def _counts_rows(table: Table, column: int) -> bool:
    texts = table.cells[column].iloc[:200].tolist()
    return any(texts == [str(number) for number in range(first, first + len(texts))] for first in (0, 1))


def without_units_in_cells(table: Table, column: int) -> Table:
    """Return a table in which the unit that follows each number of a column, as in 3.5 kW, has moved to its name."""
    if not table.mostly(column, quantity):
        return table
    texts, cells, names = table.cells[column], table.cells.copy(), list(table.names)
    found = {text: match for text in texts.unique() if (match := quantity(text))}
    units = texts.map({text: match["unit"] for text, match in found.items()}).dropna().drop_duplicates()
    if len(units) > 1:
        raise table.fault(column)(units.index[1], f"the unit changes from {units.iloc[0]} to {units.iloc[1]}")
    cells[column] = texts.map(lambda text: found[text]["number"] if text in found else text).astype(object)
    names[column] += f" [{units.iloc[0]}]"
    return replace(table, cells=cells, names=names)


def unit_in_title(table: Table, heading: str) -> str | None:
    """Return the unit of a title like Prices in EUR/MWh. A title's kWh may be that of a total, a tariff or a rating."""
    units = {unit_in(text) for line in table.title for text in _IN_UNIT.findall(line) if is_unit(text)}
    if list(map(dimension, units)) != ["price"] or re.search(r"[(\[]", heading):
        return None
    table.notes.append("the unit is taken from the title")
    return units.pop()


def heading_of(table: Table, column: int, options: SeriesOptions) -> str:
    """Return a column's name, with the unit that a row above it, a column of units or a legend adds."""
    name = table.names[column]
    beside = _unit_beside(table, column, options)
    if unit_in(name):
        return name
    above = [text for text in table.aliases.get(column, ()) if is_unit(text)]
    legend = [
        match[1]
        for line in table.title
        if line.startswith(f"{name}:") and (match := re.search(r"[(\[]([^()\[\]]+)[)\]]$", line))
    ]
    unit = next(filter(None, [beside, *above, *legend]), "").strip("[]()")
    return f"{name} [{unit}]" if unit else name


def _unit_beside(table: Table, column: int, options: SeriesOptions) -> str | None:
    """Return the unit from the next column or, in a table with one column of numbers, from the only column of units."""
    named = [each for each in table.named(_UNIT_NAME) if table.mostly(each, unit_in)]
    if column + 1 in named:
        named = [column + 1]
    elif table.values is None and any(
        table.mostly(each, re.compile(r"-?\d+[.,]\d+").fullmatch) for each in table.cells if each != column
    ):
        return None
    if len(named) != 1:
        return None
    texts = table.cells[named[0]]
    texts = texts[~texts.isin(BLANKS)]
    units = texts[~texts.str.casefold().duplicated()] if texts.nunique() > 1 else texts.iloc[:1]
    if len(units) > 1:
        one = setting("where", options.wanted | {table.label(named[0]): units.iloc[0]})
        problem = f"the unit changes from {units.iloc[0]} to {units.iloc[1]}; keep one, such as with {one}"
        raise table.fault(named[0])(units.index[1], problem)
    return str(units.iloc[0])
