"""The CSV files of NREL's National Solar Radiation Database: two lines of metadata, with the zone and the units."""

from dataclasses import replace

from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import Convention, Table
from repro.reader.layouts import split_dates
from repro.reader.options import SeriesOptions
from repro.reader.times.zones import stated_offset

IRRADIANCES = ("GHI", "DNI", "DHI")
"""In W/m2 throughout the database, also where a file does not say so."""


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table. An hourly file is stamped at the middle of each hour, which is taken for that hour."""
    head = sheet.sample(sheet.delimiters[0])[:2]
    if len(head) < 2 or head[0][1][0] != "Source" or "Time Zone" not in head[0][1]:
        return None
    if (table := split_dates.read(sheet, options)) is None:
        return None
    stated = dict.fromkeys((f"{name} Units" for name in IRRADIANCES), "W/m2")
    stated |= dict(zip(head[0][1], head[1][1], strict=False))
    names = [f"{name} [{stated[f'{name} Units']}]" if f"{name} Units" in stated else name for name in table.names]
    zone = stated_offset(sheet.path, head[1], head[0][1].index("Time Zone"))
    table.notes.append("layout: NSRDB")
    return replace(table, names=names, aliases={}, convention=Convention(False, zone, within_step=True))
