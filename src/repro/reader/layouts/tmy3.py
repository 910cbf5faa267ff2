"""NREL's TMY3 files: a line about the station, and then hours that end at their stamps, in local standard time."""

from dataclasses import replace

from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import Convention, Table
from repro.reader.layouts.blocks import Anchor, read_table
from repro.reader.options import SeriesOptions
from repro.reader.times.stamps import match_stamp
from repro.reader.times.zones import stated_offset

MISSING = ("-9900", "-9900.0")


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table, in the zone of the station."""
    delimiter = sheet.delimiters[0]
    head = sheet.sample(delimiter)[:3]
    if len(head) < 3 or head[1][1][:2] != ["Date (MM/DD/YYYY)", "Time (HH:MM)"] or len(head[0][1]) < 7:
        return None
    table = read_table(sheet, options, Anchor(delimiter, 0, head[2][0], match_stamp))
    table.notes.append("layout: TMY3")
    convention = Convention(True, stated_offset(sheet.path, head[0], 3), any_year=bool(options.year))
    return replace(table, cells=table.cells.mask(table.cells.isin(MISSING), ""), convention=convention, aliases={})
