"""A row for each time, with its date written out: the commonest layout."""

from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import Table
from repro.reader.layouts import digits
from repro.reader.layouts.blocks import locate, read_table
from repro.reader.options import SeriesOptions
from repro.reader.units.conversion import quantity


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table, if a column holds dates."""
    if (anchor := locate(sheet) or locate(sheet, quantity)) is None:
        return None
    table = read_table(sheet, options, anchor)
    if options.time and digits.form_of(table.cells[column := table.find(options.time, "time")][:200].tolist(), True):
        return digits.written_out(table, column)
    return table
