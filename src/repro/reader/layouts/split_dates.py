"""Year, month and day in columns of their own. Without a year, this is also the hourly file of PVWatts."""

import re
from dataclasses import replace

import pandas as pd

from repro.reader.cells.sheets import Sheet, plain_name
from repro.reader.cells.table import Table
from repro.reader.layouts.blocks import Anchor, read_table
from repro.reader.options import SeriesOptions
from repro.reader.times.calendar_names import month_number
from repro.reader.times.dates import full_year
from repro.reader.times.stamps import each

_YEAR = re.compile(r"year|yr|yyyy|yy|jahr|année|annee|año|ano|anno|jaar|år|vuosi|rok")
_MONTH = re.compile(r"month|mon?|mm|monat|mois|mes|mês|mese|maand|månad|måned|kk|kuukausi|miesiąc")
_DAY = re.compile(r"day|dy|dd|day_of_month|tag|jour|día|dia|giorno|dag|pv|päivä|dzień")


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table with the dates joined, if a header names a month and a day."""
    for delimiter in sheet.delimiters:
        for line, cells in sheet.sample(delimiter):
            names = [plain_name(cell) for cell in cells]
            days = [column for column, name in enumerate(names) if _DAY.fullmatch(name)]
            if days and any(map(_MONTH.fullmatch, names)):
                anchor = Anchor(delimiter, days[0], line + 1, re.compile(r"\d\d?(\.0)?").fullmatch)
                return _joined(read_table(sheet, options, anchor), names)
    return None


def _joined(table: Table, names: list[str]) -> Table:
    """Put the whole date in place of the day."""
    columns = [
        next(column for column, name in enumerate(names) if pattern.fullmatch(name))
        for pattern in (_YEAR, _MONTH, _DAY)
        if any(map(pattern.fullmatch, names))
    ]
    *year, month, day = (each(table.cells[column], _number, table.fault(column)) for column in columns)
    dates = year[0].map(_with_century) + "-" + month + "-" + day if year else month + "/" + day
    cells = table.cells.copy()
    cells[columns[-1]] = pd.Series(dates, dtype=object)
    table.notes.append("layout: the date is in " + ", ".join(table.names[column] for column in columns))
    return replace(table, cells=cells, of_time=columns)


def _number(text: str) -> str:
    if re.fullmatch(r"\d{1,4}(\.0)?", text):
        return text.removesuffix(".0")
    if month := month_number(text):
        return str(month)
    raise ValueError("is not a part of a date")


def _with_century(year: str) -> str:
    return year if len(year) > 2 else str(full_year(int(year)))
