"""Find the layout of a file, by trying each layout in turn.

A layout is a module of `repro.reader.layouts`. Its function `read(sheet, options)` returns a `Table`, or None for a
file of another layout. Its `RANK` is low if it recognises its files with certainty, and high if it is a last resort.
"""

import importlib
import pkgutil
from functools import cache
from types import ModuleType

from repro.errors import InputError
from repro.reader import layouts
from repro.reader.options import SeriesOptions
from repro.reader.sheets import MAX_TITLE_ROWS, Sheet
from repro.reader.table import MAX_STEPS, Table, check_count


@cache
def all_layouts() -> list[ModuleType]:
    """Return the layouts in the order in which they are tried."""
    names = [f"{layouts.__name__}.{module.name}" for module in pkgutil.iter_modules(layouts.__path__)]
    return sorted(map(importlib.import_module, names), key=lambda layout: layout.RANK)


def find_table(sheet: Sheet, options: SeriesOptions) -> Table:
    """Return the table of the first layout that recognises the file."""
    _count_first(sheet, options)
    for layout in all_layouts():
        table: Table | None = layout.read(sheet, options)
        if table is not None:
            return table
    raise InputError(
        f"{sheet.path}: no row has a date and a number. Dates look like 2024-01-31 13:00, 31.01.2024 or "
        "1/31/24 1:00 PM, and columns are separated by commas, semicolons, tabs or bars. For values without stamps, "
        "give the first step, such as `start: '2024-01-01T00:00'` `step_minutes: 60`"
    )


def _count_first(sheet: Sheet, options: SeriesOptions) -> None:
    """Refuse too long a file before its rows are split, which takes ten times its size in memory."""
    text = sheet.text or ""
    end = next((ending for ending in ("\r\n", "\n") if ending in text[:10_000]), "\r")
    if (count := text.count(end) - text.count(2 * end)) > MAX_STEPS + MAX_TITLE_ROWS:
        text = text.casefold() if options.where else text
        kept = [sum(text.count(value.casefold()) for value in values) for values in options.wanted.values()]
        check_count(sheet.path, min([count, *kept]))
