"""NEM12, the interval meter data of Australia's market (AEMO's Meter Data File Format Specification)."""

from pathlib import Path

import pandas as pd

from repro.errors import InputError
from repro.reader.cells.sheets import Row, Sheet
from repro.reader.cells.table import Convention, Table
from repro.reader.options import SeriesOptions
from repro.reader.times.zone_names import fixed

NAMES = ["NMI", "Suffix", "Date", "Time", "Value", "Unit", "Quality"]
MARKET_TIME = fixed(10)


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return a row for each interval.

    A 200 record opens a channel, a 300 record has the values of a day, and a 400 record gives their quality.
    The channels E, of what the site draws, come first, so that advice names one of them and not its exports, B.
    """
    delimiter = sheet.delimiters[0]
    kinds = [cells[0] for _, cells in sheet.sample(delimiter)[:3]]
    if kinds != ["100", "200", "300"] and kinds[:2] != ["200", "300"]:
        return None
    cells, rows, channel, count = list[list[str]](), list[int](), list[str](), 0
    for row in sheet.rows(delimiter):
        line, record = row
        if record[0] == "200":
            channel, (count, rest) = record, divmod(1440, _whole(sheet.path, row, 8, 1440))
            if rest:
                raise InputError(f"{sheet.path}, row {line}: intervals of {record[8]} minutes do not fill a day")
        elif record[0] == "300":
            if len(record) < count + 3 or not record[count + 2][:1].isalpha():
                raise InputError(
                    f"{sheet.path}, row {line}: a 300 record should have {count} values, and then their quality"
                )
            for place, value in enumerate(record[2 : count + 2]):
                clock = "{}:{:02}".format(*divmod(place * 1440 // count, 60))
                cells.append([channel[1], channel[4], record[1], clock, value, channel[7], record[count + 2]])
            rows += [line] * count
        elif record[0] == "400" and len(record) > 3:
            for each in cells[-count:][_whole(sheet.path, row, 1, count) - 1 : _whole(sheet.path, row, 2, count)]:
                each[-1] = record[3]
        elif record[0] not in ("100", "500", "900"):
            raise InputError(f"{sheet.path}, row {line}: '{record[0]}' does not begin a complete NEM12 record")
    order = sorted(range(len(cells)), key=lambda place: not cells[place][1].upper().startswith("E"))
    frame, rows = pd.DataFrame([cells[place] for place in order], dtype=object), [rows[place] for place in order]
    frame[4] = frame[4].mask(frame[6].str.startswith("N"), "")  # null data is written as 0
    convention = Convention(ends=False, zone=MARKET_TIME)
    return Table(sheet.path, NAMES, frame, rows, 2, values=4, convention=convention, notes=["layout: NEM12"])


def _whole(path: Path, row: Row, field: int, largest: int) -> int:
    text = "".join(row[1][field : field + 1])
    if not (text.isascii() and text.isdigit() and len(text) < 9 and 1 <= int(text) <= largest):
        raise InputError(f"{path}, row {row[0]}: field {field + 1} should be a whole number from 1 to {largest}")
    return int(text)
