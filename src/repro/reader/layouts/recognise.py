"""Find the layout of a file, by trying each layout in turn."""

from repro.errors import InputError
from repro.reader.cells.sheets import MAX_TITLE_ROWS, Sheet
from repro.reader.cells.table import MAX_STEPS, Table, check_count
from repro.reader.layouts import dated, digits, epw, nem12, nsrdb, one_day, pvgis, split_dates, tmy3, unstamped, wide
from repro.reader.options import SeriesOptions

LAYOUTS = (epw, nem12, nsrdb, pvgis, tmy3, unstamped, wide, dated, split_dates, digits, one_day)
"""From those that recognise their files with certainty to the last resort. Each has `read(sheet, options)`, which
returns a `Table`, or None for a file of another layout."""


def find_table(sheet: Sheet, options: SeriesOptions) -> Table:
    """Return the table of the first layout that recognises the file."""
    _count_first(sheet, options)
    for layout in LAYOUTS:
        table: Table | None = layout.read(sheet, options)
        if table is not None:
            return table
    if stamp := unstamped.unknown_stamp(sheet):
        remedy = f"'{stamp}' may be a timestamp of another form"
    else:
        remedy = (
            "For values without stamps, give the first step, such as `start: '2024-01-01T00:00'` `step_minutes: 60`"
        )
    raise InputError(
        f"{sheet.path}: no row has a date and a number. Dates look like 2024-01-31 13:00, 31.01.2024 or "
        f"1/31/24 1:00 PM, and columns are separated by commas, semicolons, tabs or bars. {remedy}"
    )


def _count_first(sheet: Sheet, options: SeriesOptions) -> None:
    """Refuse too long a file before its rows are split, which takes ten times its size in memory."""
    text = sheet.text or ""
    end = next((ending for ending in ("\r\n", "\n") if ending in text[:10_000]), "\r")
    if (count := text.count(end) - text.count(2 * end)) > MAX_STEPS + MAX_TITLE_ROWS:
        text = text.casefold() if options.where else text
        kept = [sum(text.count(value.casefold()) for value in values) for values in options.wanted.values()]
        check_count(sheet.path, min([count, *kept]))
