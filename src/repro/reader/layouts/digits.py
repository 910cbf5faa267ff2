"""Stamps that are one number: a spreadsheet's serial days, Unix seconds or milliseconds, or digits like 2024013113."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import Table
from repro.reader.layouts.blocks import Anchor, read_table
from repro.reader.options import SeriesOptions
from repro.reader.times.drift import USUAL_STEPS

_FORMS = {
    "digits run together": re.compile(
        r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-4])(:?[0-5]\d){0,2}"
    ),
    "a spreadsheet's days since 1900": re.compile(r"[2-7]\d{4}([.,]\d+)?"),
    "Unix seconds": re.compile(r"([3-9]|[1-4]\d)\d{8}([.,]\d+)?"),
    "Unix milliseconds": re.compile(r"([3-9]|[1-4]\d)\d{11}([.,]\d+)?"),
}
_SECONDS = {"a spreadsheet's days since 1900": 86400, "Unix seconds": 1, "Unix milliseconds": 1e-3}
_TIME_NAME = re.compile(r"time|dat[eua]|zeit|stamp|epoch|unix|utc|fecha|tid|start|end|^ts?$|^dt$", re.IGNORECASE)


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table with its stamps as text, if a column of such numbers is named as a time or has a usual step."""
    for delimiter in sorted(sheet.delimiters, key=lambda mark: mark == ","):
        sample = sheet.sample(delimiter)
        for column in range(min(30, max((len(cells) for _, cells in sample), default=0))):
            rows = [(line, cells[column]) for line, cells in sample if len(cells) > max(1, column)]
            numbers = [(line, text) for line, text in rows if any(form.fullmatch(text) for form in _FORMS.values())]
            header = [text for line, text in rows if numbers and line < numbers[-1][0] and not text[:1].isdigit()][-1:]
            first = min((line for line, text in rows if [text] == header), default=0)
            numbers = [(line, text) for line, text in numbers if line > first]
            named = any(map(_TIME_NAME.search, header)) or options.time in (*header, f"#{column + 1}")
            if form := form_of([text for _, text in numbers], named):
                anchor = Anchor(delimiter, column, numbers[0][0], _FORMS[form].fullmatch)
                return written_out(read_table(sheet, options, anchor), column)
    return None


def form_of(texts: Sequence[str], named: bool) -> str | None:
    """Return the time format of these numbers. Unless they are `named` as times, they must also have a usual step."""
    form = next((name for name, form in _FORMS.items() if len(texts) > 1 and all(map(form.fullmatch, texts))), None)
    if form is None or named or form not in _SECONDS:
        return form
    steps = np.abs(np.diff([float(text.replace(",", ".")) for text in texts])) * _SECONDS[form]
    regular = [np.mean(np.abs(steps / usual.total_seconds() - 1) < 0.02) for usual in USUAL_STEPS[4:]]
    return form if len(steps) > 1 and max(regular) > 0.8 else None


def written_out(table: Table, column: int) -> Table:
    """Return a table in which a column of such numbers holds dates and times."""
    texts = table.cells[column]
    form = form_of(texts[:2].tolist(), True) or next(name for name in _FORMS if _FORMS[name].fullmatch(texts.iloc[0]))
    if form == "digits run together" and not all(map(_FORMS[form].fullmatch, texts[:200])):
        form = "Unix seconds"
    if (wrong := ~texts.map(_FORMS[form].fullmatch).astype(bool)).any():
        raise table.fault(column)(
            wrong.idxmax(), f"'{texts[wrong].iloc[0]}' is not a timestamp like those above it: {form}"
        )
    if form in _SECONDS:
        seconds = (texts.str.replace(",", ".").astype(float) * _SECONDS[form]).round().astype("int64").to_numpy()
        epoch = np.datetime64("1970-01-01" if "Unix" in form else "1899-12-30", "s")
        stamps = np.datetime_as_string(epoch + seconds, timezone="UTC" if "Unix" in form else "naive").tolist()
    else:
        stamps = [f"{text[:8]} {text[8:].replace(':', ''):0<4}" for text in texts]
    cells = table.cells.copy()
    cells[column] = pd.Series(stamps, cells.index, object)
    table.notes.append(f"layout: the stamps are {form}")
    return replace(table, cells=cells, dates=column)
