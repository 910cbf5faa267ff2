"""EnergyPlus weather files. The fields and their missing-value codes are from its Auxiliary Programs guide."""

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.sheets import Sheet
from repro.reader.cells.table import Convention, Table
from repro.reader.options import SeriesOptions
from repro.reader.times.durations import HOUR
from repro.reader.times.zone_names import fixed
from repro.reader.times.zones import stated_offset

FIELDS = {
    6: ("Dry bulb (°C)", "Dry Bulb Temperature", 99.9),
    7: ("Dew point (°C)", "Dew Point Temperature", 99.9),
    8: ("Relative humidity (%)", "RH", 999),
    9: ("Pressure (Pa)", "Atmospheric Station Pressure", 999999),
    12: ("Infrared (W/m2)", "Horizontal Infrared Radiation Intensity", 9999),
    13: ("GHI (W/m2)", "Global Horizontal Radiation", 9999),
    14: ("DNI (W/m2)", "Direct Normal Radiation", 9999),
    15: ("DHI (W/m2)", "Diffuse Horizontal Radiation", 9999),
    20: ("Wind direction (°)", "Wdir", 999),
    21: ("Wind speed (m/s)", "Wspd", 999),
    22: ("Sky cover (tenths)", "Total Sky Cover", 99),
}
"""For each field's position: our name for it, another accepted name, and the code for a missing value."""
LEANING = 0.3
"""Hours in favour of UTC, since PVGIS takes its sunshine early in each hour, and noon then seems late."""


def read(sheet: Sheet, options: SeriesOptions) -> Table | None:
    """Return the fields that matter to a plant. Hour 1 is the hour that ends at 01:00, in local standard time."""
    delimiter = sheet.delimiters[0]
    head = sheet.sample(delimiter)[:12]
    periods = next((row for row in head if row[1][0].upper() == "DATA PERIODS"), None)
    if periods is None or head[0][1][0].upper() != "LOCATION":
        return None
    within_hours = periods[1][2:3] != ["1"]
    cells, rows = [], []
    for line, record in sheet.rows(delimiter):
        if line > periods[0]:
            if len(record) <= max(FIELDS) or not all(text.isdecimal() and len(text) < 5 for text in record[:5]):
                raise InputError(f"{sheet.path}, row {line}: this is not a complete record of an EPW file")
            minutes = 60 * int(record[3]) - ((60 - int(record[4])) % 60 if within_hours else 0)
            stamp = f"{'-'.join(record[:3])} {minutes // 60}:{minutes % 60:02}"
            cells.append([stamp, *(record[field] for field in FIELDS)])
            rows.append(line)
    if not cells:
        raise InputError(f"{sheet.path}: this EPW file has no records")
    frame = pd.DataFrame(cells, dtype=object)
    for column, (_, _, code) in enumerate(FIELDS.values(), 1):
        frame[column] = frame[column].mask(pd.to_numeric(frame[column], errors="coerce") >= code, "")
    dates = {stamp.partition(" ")[0] for stamp in frame[0]}
    several_years = len({date[4:] for date in dates}) < len(dates)  # some month and day occur twice
    zone, is_pvgis = stated_offset(sheet.path, head[0], 8), head[0][1][1:4] == ["unknown", "-", "unknown"]
    warnings = []
    if is_pvgis and not options.file_timezone and zone != fixed(0):
        ahead = _hours_ahead_by_the_sun(frame, "".join(head[0][1][7:8]))
        if np.isnan(ahead):
            utc = setting("file_timezone", "UTC")
            warnings = [f"PVGIS has written EPW files in UTC under a header that names local time; if so, set {utc}"]
        elif abs(ahead) < abs(ahead - zone.utcoffset(None) / HOUR) + LEANING:
            zone = fixed(0)
    return Table(
        sheet.path,
        ["Date", *(name for name, _, _ in FIELDS.values())],
        frame,
        rows,
        0,
        aliases={column: [other] for column, (_, other, _) in enumerate(FIELDS.values(), 1)},
        convention=Convention(True, zone, any_year=bool(options.year) and not several_years),
        notes=[
            "layout: EPW, from PVGIS, whose header's zone is checked against the sun" if is_pvgis else "layout: EPW"
        ],
        warnings=warnings,
    )


def _hours_ahead_by_the_sun(frame: pd.DataFrame, longitude: str) -> float:
    """Return how far the file's clock is ahead of UTC, from the middle of its sunshine. NaN if that shows no noon."""
    sunshine = pd.to_numeric(frame[1 + list(FIELDS).index(13)], errors="coerce").fillna(0)
    hours = frame[0].str.extract(r" (\d+):")[0].astype(float) - 0.5
    middle = (sunshine * np.exp(2j * np.pi * hours / 24)).sum()
    if len(frame) < 24 or abs(middle) <= sunshine.abs().sum() / 2:
        return np.nan
    return float((np.angle(middle) * 12 / np.pi + pd.to_numeric(longitude, errors="coerce") / 15) % 24 - 12)
