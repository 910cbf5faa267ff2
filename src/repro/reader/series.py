"""Read one time series from a user's file, and report how it was read. Units are not converted."""

import re
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.reader.advice import setting
from repro.reader.cells.numbers import to_numbers
from repro.reader.cells.sheets import cell_error, open_sheet
from repro.reader.cells.table import BLANKS, MAX_STEPS, Table
from repro.reader.layouts.columns import heading_of, value_column
from repro.reader.layouts.recognise import find_table
from repro.reader.options import SeriesOptions
from repro.reader.times import repeats
from repro.reader.times.clock_readings import read_clocks
from repro.reader.times.durations import DAY, HOUR, MINUTE, ZERO
from repro.reader.times.ends import has_column_of_ends
from repro.reader.times.timeline import place
from repro.reader.units import registers
from repro.reader.units.conversion import unit_in

LONGEST_HOLD = DAY
GAPS_NAMED = 3
HOLD = setting("missing", "hold")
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

    @property
    def unit(self) -> str | None:
        """The unit, as the file gives it."""
        return unit_in(self.heading)

    @property
    def breaks(self) -> pd.Series:
        """The time since the previous value, wherever that differs from the step."""
        distances = self.values.index.to_series().diff().iloc[1:]
        return distances[distances != self.step]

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


def read_series(path: Path, options: SeriesOptions) -> Series:
    """Return the series, or raise `InputError` with the file, column, row and the setting that resolves it."""
    expected = [options.column or "", options.time or "", *options.where, *chain(*options.wanted.values())]
    sheet = open_sheet(path, options.encoding, options.sheet, expected)
    whole = find_table(sheet, options)
    table = whole.where(options.wanted)
    readings = read_clocks(table, options)
    column = value_column(table, readings.columns, options)
    if re.fullmatch(r"-?\d+[.,]\d+", table.names[column]):
        table.warnings.append(f"the row before row {table.rows[0]} is taken as the header, although it holds a number")
    used = [*readings.columns, column]
    fault, wall = table.fault(readings.columns[0]), readings.wall
    if (wall if readings.offsets is None else wall - readings.offsets).nunique() < 2:
        if len(wall) > 1:
            raise repeats.refusal(table, wall, wall.index[1], used, options)
        raise fault(wall.index[0], "a series needs two or more time stamps, so that it has a step")
    numbers = _numbers(table, column, options)
    timeline = place(table, readings, numbers.isna(), options)
    times = repeats.without_copies(table, timeline.times, numbers, used, options).sort_values()
    if (times.iloc[-1] - times.iloc[0]) / timeline.step > MAX_STEPS:
        raise fault(times.index[-1], f"the series spans more than the limit of {MAX_STEPS:,} steps")
    absent = times.index[numbers[times.index].isna()]
    can_hold = len(times) - len(absent) >= 2
    if len(absent) and (options.missing == "refuse" or not can_hold):
        remedy = f", or set {HOLD}" if can_hold else ""
        raise table.fault(column)(absent.min(), f"the value is missing; fill it in{remedy}")
    times, heading = times.drop(absent), heading_of(table, column, options)
    index = pd.DatetimeIndex(times, name="timestamp")
    values = pd.Series(numbers[times.index].to_numpy(), index, name="value")
    lines = pd.Series(np.asarray(table.rows)[times.index], index)
    if options.where and (times.diff() > timeline.step).any():
        repeats.warn_of_other_labels(whole, readings.columns, options)
    if options.cumulative:
        at_ends = timeline.ends or readings.ranged or has_column_of_ends(table, readings)
        values, lines = _from_register(table, column, values, lines, timeline.step, at_ends, options)
    elif options.cumulative is None and registers.looks_like_register(values, unit_in(heading)):
        table.warnings.append(REGISTER)
    if options.missing == "hold":
        values, lines = _held(table, column, values, lines, timeline.step)
    notes = [*table.notes, f"read as: {sheet.form}"]
    return Series(path, table.names[column], heading, values, lines, timeline.step, notes, table.warnings)


def _numbers(table: Table, column: int, options: SeriesOptions) -> pd.Series:
    """Return the numbers of a column, with NaN for blanks."""
    texts, name = table.cells[column], table.names[column]
    texts = texts[~texts.isin([text for text in texts.unique() if text.lower() in BLANKS])]
    cells = pd.DataFrame({name: texts.to_numpy()}, np.asarray(table.rows)[texts.index], dtype=object)
    cells.attrs["delimiter"] = table.delimiter
    remedy = f"; or name the decimal mark, {setting('decimal', ',')} or {setting('decimal', '.')}"
    numbers = to_numbers(table.path, cells, options.decimal, "" if options.decimal else remedy)[name]
    return pd.Series(numbers.to_numpy(), texts.index).reindex(table.cells.index)


def _from_register(
    table: Table,
    column: int,
    readings: pd.Series,
    lines: pd.Series,
    step: pd.Timedelta,
    at_ends: bool,
    options: SeriesOptions,
) -> tuple[pd.Series, pd.Series]:
    """Return the rise in each step. A reading is taken at its stamp, or at the end of its range."""
    added, notes, warnings = registers.differences(readings)
    table.notes.extend(notes)
    table.warnings.extend(warnings)
    if (unknown := added.iloc[1:].isna()).any() and options.missing == "refuse":
        time = unknown.idxmax()
        problem = f"the reading falls from {readings.shift()[time]:.15g} to {readings[time]:.15g}, and that is no reset"
        raise cell_error(table.path, table.names[column], lines[time], f"{problem}; mend it, or set {HOLD}")
    known = added.notna() & (readings.index.to_series().diff() == step)
    if not known.any():
        raise InputError(f"{table.path}: no two readings are a step apart, so no rise is known")
    index = readings.index[known] if at_ends else readings.index[known] - step
    return added[known].set_axis(index).rename("value"), lines[known].set_axis(index)


def _held(
    table: Table, column: int, values: pd.Series, lines: pd.Series, step: pd.Timedelta
) -> tuple[pd.Series, pd.Series]:
    """Return the values with each gap filled by the value before it, for up to a day."""
    distances = values.index.to_series().diff().iloc[1:]
    odd = (distances % step != ZERO) & (step < LONGEST_HOLD)
    if odd.any():
        problem = f"the step changes from {step / MINUTE:g} to {distances[odd].iloc[0] / MINUTE:g} minutes"
        raise cell_error(table.path, table.names[column], lines[odd.idxmax()], f"{problem}, so no value can be held")
    longer = (
        (distances > step)
        & (distances == distances.shift())
        & (distances == distances.shift(2))
        & (distances < 12 * HOUR)
    )
    if longer.any():
        table.warnings.append(
            f"the step seems to change to {distances[longer].iloc[0] / MINUTE:g} minutes near row "
            f"{lines[longer.idxmax()]}; holding is right for a power or a price, but multiplies an energy"
        )
    whole = values.index.union(pd.date_range(values.index[0], values.index[-1], freq=step)).rename("timestamp")
    held = values.reindex(whole).ffill(limit=max(1, LONGEST_HOLD // step)).dropna()
    table.notes.append(f"held: {len(held) - len(values)} missing values repeat the one before")
    return held, lines.reindex(held.index, method="ffill")
