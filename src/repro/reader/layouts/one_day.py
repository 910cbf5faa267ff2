"""One day in a file: its date in the title, its steps across, and a series in each row, as OMIE writes its prices."""

import pandas as pd

from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import Table
from repro.reader.layouts.wide import steps_in
from repro.reader.options import SeriesOptions
from repro.reader.times.stamps import has_time, match_stamp


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the table turned on its side, if the cells above a row of steps have just one date."""
    for delimiter in sheet.delimiters:
        sample = sheet.sample(delimiter)
        for place, (line, header) in enumerate(sample):
            steps, above = steps_in(header)[0], [cells for _, cells in sample[:place]]
            dates = {cell for cells in above for cell in cells if match_stamp(cell) and not has_time(cell)}
            if steps and 0 not in steps and len(dates) == 1 and (below := [cells for _, cells in sample[place + 1 :]]):
                rows = [[min(dates), step, *("".join(row[at : at + 1]) for row in below)] for at, step in steps.items()]
                names = ["Date", "Hour" if len(steps) <= 25 else "Period", *(row[0] for row in below)]
                title, notes = [", ".join(filter(None, cells)) for cells in above], ["layout: one day, a series a row"]
                cells = pd.DataFrame(rows, dtype=object)
                return Table(sheet.path, names, cells, [line] * len(rows), 0, delimiter, title=title, notes=notes)
    return None
