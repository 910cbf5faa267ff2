"""Read one time series from a file as people have it, and say what was understood. Values are not converted."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from repro.errors import InputError, suggest
from repro.inputs.layout import Layout, find_layout
from repro.inputs.numbers import LOOKS_NUMERIC, to_numbers
from repro.inputs.series_options import SeriesOptions
from repro.inputs.sheets import cell_error, open_sheet, plain_name
from repro.inputs.stamps import STAMP, TIME_OF_DAY, Fault, parse_stamps
from repro.inputs.timeline import commonest_step, place
from repro.inputs.units import unit_in

LONGEST_HOLD = pd.Timedelta(days=1)
MAX_STEPS = 5_000_000
GAPS_NAMED = 3
_BLANKS = ("", "-", "--", "?", "na", "n/a", "#n/a", "n/e", "nan", "null", "none")
_ENDING = re.compile(r"(^|_)(end|ending|ende|he)(_|$)")
_HOUR = re.compile(r"(hour|hr|he|stunde)(_(end|ending|start|starting|beginning))?")


@dataclass(frozen=True)
class Series:
    """Values by the start of their step, in time order."""

    path: Path
    column: str
    values: pd.Series
    lines: pd.Series
    """The row of each value."""
    step: pd.Timedelta
    unit: str | None
    """As the header gives it."""
    notes: list[str]

    @property
    def breaks(self) -> pd.Series:
        """The distance to the value before, wherever it is not the step."""
        distances = self.values.index.to_series().diff().iloc[1:]
        return distances[distances != self.step]

    @property
    def understood(self) -> list[str]:
        """How the file was read, a line for each fact."""
        times, breaks = self.values.index, self.breaks
        named = [
            f"{gap / self.step - 1:g} steps before {time} (row {self.lines[time]})"
            for time, gap in breaks.iloc[:GAPS_NAMED].items()
        ]
        hint = "; if the clocks went forward, set `timezone`" * bool(times.tz is None and named)
        return [
            f"column: {self.column}, {len(times):,} values",
            f"step: {self.step / pd.Timedelta(minutes=1):g} minutes",
            f"span: {times[0]} to {times[-1] + self.step}" + " (no time zone)" * (times.tz is None),
            f"unit: {self.unit or 'not given in the header'}",
            f"gaps: {f'{len(breaks)}: ' + '; '.join(named) + hint if named else 'none'}",
            *self.notes,
        ]


def read_series(path: Path, options: SeriesOptions) -> Series:
    """Return the series, or raise `InputError` with the file, column, row and the setting that resolves it."""
    expected = [options.column or "", options.time or "", *options.where, *options.where.values()]
    sheet = open_sheet(path, options.encoding, options.sheet, expected)
    layout = find_layout(sheet)
    cells, dates = _chosen_rows(layout, options), layout.find(options.time, "time") if options.time else layout.dates
    texts, of_time, ends = _stamp_texts(layout, cells, dates)
    column = _value_column(layout, cells, of_time, options)
    name, fault = layout.names[column], partial(cell_error, path, layout.names[dates])
    stamps = parse_stamps(texts, options, fault)
    if stamps.wall.nunique() < 2:
        _refuse_repeats(layout, cells, stamps.wall, [*of_time, column], fault)
        raise fault(cells.index[0], "a series needs two or more time stamps, so that it has a step")
    ends = options.stamps == "end" if options.stamps else ends or stamps.end_their_steps
    step = commonest_step(stamps.wall if stamps.offsets is None else stamps.wall - stamps.offsets)
    blank = cells[column].str.lower().isin(_BLANKS)
    times = place(stamps, stamps.wall - step * int(ends), options.timezone, blank, fault)
    _refuse_repeats(layout, cells.loc[times.index], times, [*of_time, column], fault)
    if (times.max() - times.min()) / step > MAX_STEPS:
        raise fault(times.idxmax(), f"the series spans more than the limit of {MAX_STEPS:,} steps")

    absent = times.index[blank[times.index]]
    if len(absent) and (options.missing == "refuse" or len(absent) > len(times) - 2):
        raise cell_error(path, name, absent[0], "the value is missing; fill it in, or set `missing` to hold")
    times = times.drop(absent).sort_values()
    kept = cells.loc[times.index.sort_values(), [column]].set_axis([name], axis=1)
    kept.attrs["delimiter"] = layout.delimiter
    numbers = to_numbers(path, kept, options.decimal, "; or set `decimal`")[name]
    index = pd.DatetimeIndex(times, name="timestamp")
    values, lines = pd.Series(numbers[times.index].to_numpy(), index, name="value"), pd.Series(times.index, index)
    notes = [*stamps.notes, f"stamps: each marks the {'end' if ends else 'start'} of its step", *layout.notes]
    if options.missing == "hold":
        whole = index.union(pd.date_range(index[0], index[-1], freq=step)).rename("timestamp")
        values = values.reindex(whole).ffill(limit=max(1, LONGEST_HOLD // step)).dropna()
        notes.append(f"held: {len(values) - len(lines)} missing values repeat the one before")
        lines = lines.reindex(values.index, method="ffill")
    return Series(path, name, values, lines, step, unit_in(name), [*notes, f"read as: {sheet.form}"])


def _chosen_rows(layout: Layout, options: SeriesOptions) -> pd.DataFrame:
    cells = layout.cells
    for name, wanted in options.where.items():
        texts = cells[layout.find(name, "where")]
        cells = cells[texts.str.casefold() == wanted.strip().casefold()]
        if cells.empty:
            raise InputError(
                f"{layout.path}, column {name}: no row has {wanted}; {suggest(wanted, texts.unique()[:30])}"
            )
    return cells


def _mostly(texts: pd.Series, pattern: re.Pattern[str]) -> bool:
    sample = [text for text in texts.iloc[:: len(texts) // 200 + 1] if text.lower() not in _BLANKS]
    return 2 * sum(bool(pattern.fullmatch(text)) for text in sample) >= len(sample) > 0


def _stamp_texts(layout: Layout, cells: pd.DataFrame, dates: int) -> tuple[pd.Series, list[int], bool]:
    """Return date and time in one text, the columns that tell the time, and whether a header calls it an end."""
    clocks = [column for column in cells if _mostly(cells[column], TIME_OF_DAY)]
    hours = [column for column in cells if _HOUR.fullmatch(plain_name(layout.names[column]))]
    of_time = [dates, *clocks, *hours, *(column for column in cells if _mostly(cells[column], STAMP))]
    texts, deciding = cells[dates], dates
    if clocks + hours and not texts.iloc[:200].str.contains(r"[1-9]\d?:\d\d|:[1-5]").any():
        deciding = (clocks + hours)[0]
        days = texts.str.replace(r"[T\s]+0?0:00(:00)?$", "", regex=True)
        texts = days + " " + cells[deciding].str.replace(r"^(\d\d?)$", r"\1:00", regex=True)
    header = plain_name(layout.names[deciding])
    return texts, of_time, bool(_ENDING.search(header)) and not re.search("start|begin|from", header)


def _value_column(layout: Layout, cells: pd.DataFrame, of_time: list[int], options: SeriesOptions) -> int:
    if options.column:
        return layout.find(options.column, "column")
    taken = [*of_time, *(layout.find(name, "where") for name in options.where)]
    numeric = [column for column in cells if column not in taken and _mostly(cells[column], LOOKS_NUMERIC)]
    if len(numeric) != 1:
        names = ", ".join(layout.names[column] for column in numeric or cells)
        raise InputError(f"{layout.path}: {len(numeric)} columns hold numbers; set `column` to one of: {names}")
    return int(numeric[0])


def _refuse_repeats(layout: Layout, cells: pd.DataFrame, times: pd.Series, used: list[int], fault: Fault) -> None:
    repeated = times.duplicated()
    if not repeated.any():
        return
    line = repeated.idxmax()
    twins = cells[times == times[line]]
    remedy = "remove one" + " or, if the clocks went back, set `timezone`" * (times.dt.tz is None)
    for column in cells.columns.difference(used):
        if twins[column].is_unique and cells[column].nunique() <= 2 * len(twins) and repeated.mean() > 0.3:
            remedy = (
                f"the file holds several series, so set `where`, such as {layout.names[column]}={twins[column].iloc[0]}"
            )
            break
    raise fault(line, f"the time {times[line]} appears twice, first in row {twins.index[0]}; {remedy}")
