"""Read one time series from a user's file, and report how it was read. Units are not converted."""

import re
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from repro.reader.advice import setting
from repro.reader.cells.sheets import Sheet, open_sheet
from repro.reader.cells.table import MAX_STEPS
from repro.reader.cells.text import naming_encoding
from repro.reader.cells.values import numbers_in
from repro.reader.layouts.columns import heading_of, unit_in_title, value_column, without_units_in_cells
from repro.reader.layouts.recognise import find_table
from repro.reader.options import SeriesOptions
from repro.reader.regular import HOLD, Column
from repro.reader.times import repeats
from repro.reader.times.clock_readings import read_clocks
from repro.reader.times.durations import MINUTE
from repro.reader.times.ends import has_column_of_ends
from repro.reader.times.steps import distances
from repro.reader.times.timeline import place
from repro.reader.units import registers
from repro.reader.units.conversion import unit_in

GAPS_NAMED = 3
REGISTER = (
    f"the values count up, like the readings of a meter; for the energy of each step set {setting('cumulative', True)}"
    f", or to take them as they are, {setting('cumulative', False)}"
)


@dataclass(frozen=True)
class Series:
    """Values by the start of their step, in time order."""

    path: Path
    column: str
    heading: str
    """The column's name with its unit, wherever the file gives that."""
    values: pd.Series
    lines: pd.Series
    """The row of the file from which each value comes."""
    step: pd.Timedelta
    notes: list[str]
    warnings: list[str]
    """What may have been misread."""
    unit: str | None
    """The unit, as the heading or else the title gives it."""
    form: str
    """The encoding, or the name of the worksheet."""
    blanks: pd.Series
    """The row of each missing value, by its time."""

    @property
    def breaks(self) -> pd.Series:
        """The time since the previous value, wherever that differs from the step."""
        found = distances(self.values.index, self.step).iloc[1:]
        return found[found != self.step]

    @property
    def understood(self) -> list[str]:
        """How the file was read, a line for each fact."""
        times, breaks = self.values.index, self.breaks
        named = [
            (f"an odd step of {gap / MINUTE:g} minutes" if gap % self.step else f"{gap // self.step - 1} steps")
            + f" before {time} (row {self.lines[time]})"
            for time, gap in breaks.iloc[:GAPS_NAMED].items()
        ]
        gaps = f"{len(breaks)}: {'; '.join(named)}" if named else "none"
        if named and times.tz is None:
            gaps += "; if the clocks went forward, set `timezone`"
        zone_note = " (no time zone)" if times.tz is None else ""
        return [
            f"column: {self.column}, {len(times):,} values",
            f"step: {self.step / MINUTE:g} minutes",
            f"span: {times[0]} to {times[-1] + self.step}{zone_note}",
            f"unit: {self.unit or 'not given in the header'}",
            f"gaps: {gaps}",
            *self.notes,
            *(f"warning: {warning}" for warning in self.warnings),
        ]


def read_series(path: Path, options: SeriesOptions, *, blanks_as_gaps: bool = False) -> Series:
    """Return the series, or raise `InputError` with the file, column, row and the setting that resolves it.

    `blanks_as_gaps` is for a caller that refuses missing values itself, where it needs them.
    """
    names = [options.column or "", options.time or "", *options.where, *chain(*options.wanted.values())]
    sheet = open_sheet(path, options.encoding, options.sheet, names)
    with naming_encoding(sheet.form):
        return read_sheet(sheet, options, blanks_as_gaps)


def read_sheet(sheet: Sheet, options: SeriesOptions, blanks_as_gaps: bool) -> Series:
    """Return the series of a file that is already open."""
    whole = find_table(sheet, options)
    table = whole.where(options.wanted)
    readings = read_clocks(table, options)
    column = value_column(table, readings.columns, options)
    if re.fullmatch(r"-?\d+[.,]\d+", table.names[column]):
        table.warnings.append(f"the row before row {table.rows[0]} is taken as the header, although it holds a number")
    table, used = without_units_in_cells(table, column), [*readings.columns, column]
    fault, wall = table.fault(readings.columns[0]), readings.wall
    if (wall if readings.offsets is None else wall - readings.offsets).nunique() < 2:
        if len(wall) > 1:
            raise repeats.refusal(table, wall, wall.index[1], used, options)
        raise fault(wall.index[0], "a series needs two or more time stamps, so that it has a step")
    numbers = numbers_in(table, column, options)
    timeline = place(table, readings, numbers.isna(), options)
    times = repeats.without_copies(table, timeline.times, numbers, used, options).sort_values()
    if (times.iloc[-1] - times.iloc[0]) / ((options.step_minutes or 0) * MINUTE or timeline.step) > MAX_STEPS:
        raise fault(times.index[-1], f"the series spans more than the limit of {MAX_STEPS:,} steps")
    absent = times.index[numbers[times.index].isna()]
    can_hold = len(times) - len(absent) >= 2
    if len(absent) and (not can_hold or (options.missing == "refuse" and not blanks_as_gaps)):
        remedy = f", or set {HOLD}" if can_hold else ""
        raise table.fault(column)(absent.min(), f"the value is missing; fill it in{remedy}")
    if options.where and (times.drop(absent).diff() > timeline.step).any():
        repeats.warn_of_other_labels(whole, readings.columns, options)

    heading = heading_of(table, column, options)
    unit, index = unit_in(heading) or unit_in_title(table, heading), pd.DatetimeIndex(times, name="timestamp")
    frame = pd.DataFrame({"value": numbers[times.index].to_numpy(), "line": np.asarray(table.rows)[times.index]}, index)
    if options.cumulative is None and registers.looks_like_register(frame["value"].dropna(), options.unit or unit):
        table.warnings.append(REGISTER)
    ends = timeline.ends or bool(options.cumulative and (readings.ranged or has_column_of_ends(table, readings)))
    regular, step = Column(table, column, frame, timeline.step, ends, options).on_steps(options.unit or unit)
    notes, blanks = [*table.notes, f"read as: {sheet.form}"], frame["line"][frame["value"].isna()]
    values, lines = regular["value"], regular["line"]
    return Series(
        sheet.path, table.names[column], heading, values, lines, step, notes, table.warnings, unit, sheet.form, blanks
    )
