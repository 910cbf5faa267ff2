"""The hourly series and typical years of PVGIS, the European Commission's solar service, as CSV."""

import datetime
import re
from dataclasses import replace

from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import Convention, Table
from repro.reader.layouts.blocks import Anchor, read_table
from repro.reader.options import SeriesOptions

_STAMP = re.compile(r"\d{8}:\d{4}")
_IRRADIANCE = re.compile(r"(G[bdr]?|IR)\([hin]\)")


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table. Its stamps are in UTC, at the minute of the satellite's image, which is taken for that hour."""
    delimiter = sheet.delimiters[0]
    sample = sheet.sample(delimiter)
    first = next((place for place, (_, cells) in enumerate(sample) if _STAMP.fullmatch(cells[0])), 0)
    if not first or not any(map(_IRRADIANCE.fullmatch, sample[first - 1][1])):
        return None
    table = read_table(sheet, options, Anchor(delimiter, 0, sample[first][0], _STAMP.fullmatch))
    legend = [f"{name}: (W/m2)" for name in table.names if _IRRADIANCE.fullmatch(name)]
    table.notes.append("layout: PVGIS")
    convention = Convention(False, datetime.UTC, within_step=True)
    return replace(table, title=[*table.title, *legend, "P: (W)"], aliases={}, convention=convention)
