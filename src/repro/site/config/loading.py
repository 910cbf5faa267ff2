"""Open a site: validate site.yaml, and bring its series to the site's units, time zone and step."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.inputs.config import read_yaml, validate
from repro.reader.cells.sheets import cell_error
from repro.reader.cells.text import resolve
from repro.reader.regular import HOLD
from repro.reader.series import Series
from repro.reader.times.durations import HOUR, MINUTE
from repro.reader.times.steps import first_odd_step, resampling_advice
from repro.site.config.converting import read_in_site_units, unit_factor
from repro.site.config.equipment import SiteGrid
from repro.site.config.rules import parse, values_by_rules
from repro.site.config.settings import Settings, Source


@dataclass(frozen=True)
class Site:
    """A plant with its series."""

    settings: Settings
    table: pd.DataFrame
    """A column for each file's series, in kW or money for each kWh, by the start of each step, or NaN."""
    understood: Mapping[str, list[str]] = field(default_factory=dict)
    """How each series was read."""
    warnings: Sequence[tuple[str, str]] = ()
    """The name of a series, and what may have been misread in it."""
    read: Mapping[str, Series] = field(default_factory=dict)
    """Each file's series on its own steps, for messages about its gaps."""
    files: Sequence[Path] = ()
    """All that were read, with site.yaml."""

    @property
    def step(self) -> pd.Timedelta:
        """The length of a step."""
        return self.settings.step_minutes * MINUTE

    @property
    def uncertain(self) -> list[str]:
        """The series that are forecast."""
        return self.settings.uncertain

    def midnight(self, day: datetime.date) -> pd.Timestamp:
        """Return the start of a day."""
        return pd.Timestamp(day).tz_localize(self.settings.timezone, ambiguous=True, nonexistent="shift_forward")

    def steps_of(self, day: datetime.date) -> pd.DatetimeIndex:
        """Return the steps of a calendar day, which has 23 or 25 hours when the clocks change."""
        end = self.midnight(day + datetime.timedelta(days=1))
        return pd.date_range(self.midnight(day), end, freq=self.step, inclusive="left", name="timestamp")

    def values(self, times: pd.DatetimeIndex, names: list[str]) -> pd.DataFrame:
        """Return series at these times, or raise `InputError` with the first time that one of them lacks."""
        found = self.table.reindex(times, columns=names)
        for name in names:
            if (source := self.settings.series[name]).rules is not None:
                found[name] = self._by_rules(name, source, times)
            elif found[name].isna().any():
                raise self._lacking(name, found[name].isna().idxmax())
        return found

    def history(self, names: list[str], end: pd.Timestamp, length: pd.Timedelta) -> pd.DataFrame:
        """Return the last stretch of some series before a time, as far as they share it. A gap in it is refused."""
        shared = self.table.loc[: end - self.step, names].dropna().index
        shared = shared[shared > shared.max() - length] if len(shared) else shared
        try:
            return self.values(self.table.loc[shared[0] : shared[-1]].index if len(shared) else shared, names)
        except InputError as error:
            raise InputError(f"{error}. Forecasts read up to twice `uncertainty.history_days` back") from None

    def _lacking(self, name: str, time: pd.Timestamp) -> InputError:
        """A gap is an error only where it is read, so an old one blocks no plan."""
        source, span, series = self.settings.series[name], self.table[name].dropna().index, self.read.get(name)
        if series is None or not span[0] < time < span[-1]:
            return InputError(
                f"series.{name} has no value for {time}: {source.file} runs from {span[0]} to {span[-1] + self.step}"
            )
        end, distance = next(series.breaks[lambda breaks: breaks.index > time].items())
        start = end - distance + series.step
        if source.missing == "hold":
            problem = f"values are missing from {start} to {end}, beyond the day that is held; fill them in"
        else:
            problem = f"values are missing from {start}; fill them in, or set {HOLD}, for up to a day"
        line = series.blanks.get(start, series.lines[end])
        return InputError(f"{cell_error(series.path, series.column, line, problem)} (series.{name})")

    def _by_rules(self, name: str, source: Source, times: pd.DatetimeIndex) -> Any:
        try:
            minutes = values_by_rules(source.rules or {}, times, self.step)
        except InputError as error:
            raise InputError(f"series.{name}.rules: {error}") from None
        return _on_one_step(minutes * unit_factor(source, self.settings.kinds[name]), name, self.settings)


def read_settings(path: Path) -> Settings:
    """Return the validated keys of a site.yaml."""
    settings = read_yaml(path)
    if isinstance(version := settings.get("format"), int) and version > 1:
        raise InputError(f"{path}: format {version} is newer than this release, which reads format 1")
    return validate(Settings, settings, str(path))


def load_site(path: Path) -> Site:
    """Return a site with all its series read and checked."""
    return open_site(read_settings(path), path.parent, path)


def open_site(settings: Settings, folder: Path, path: Path) -> Site:
    """Return the site of these settings, with its series read from `folder`. Messages name the file `path`."""
    columns, understood, warnings, read = {}, {}, [], {}
    for name, source in settings.series.items():
        try:
            if source.file is None:
                understood[name] = _read_rules(name, source, settings)
            else:
                series = read[name] = read_in_site_units(name, resolve(folder, source.file), settings)
                _check_range(name, series, settings)
                columns[name], understood[name] = _on_steps(name, series, settings), series.understood
                doubts = [*series.warnings, *_lost_ends(series, columns[name]), *_hidden_peak(name, series, settings)]
                warnings += [(name, warning) for warning in doubts]
        except InputError as error:
            raise InputError(f"{error} (series.{name} of {path})") from None
    files = [path, *(series.path for series in read.values())]
    if not columns:
        return Site(settings, pd.DataFrame(index=pd.DatetimeIndex([], tz=settings.timezone)), understood, files=files)
    table = pd.DataFrame(columns).asfreq(settings.step_minutes * MINUTE)
    site = Site(settings, table, understood, warnings, read, files)
    if site.table.dropna().empty:
        spans = "; ".join(f"{name} from {column.index[0]} to {column.index[-1]}" for name, column in columns.items())
        raise InputError(f"{path}: the series share no step: {spans}")
    return site


def _read_rules(name: str, source: Source, settings: Settings) -> list[str]:
    factor, rules = unit_factor(source, settings.kinds[name]), list(parse(source.rules or {}))
    for rule in rules:
        if problem := _fault(name, rule.value * factor, settings):
            raise InputError(f"the rule `{rule.text}`: {problem}")
    return [f"{rule.text}: {rule.value * factor:g}" for rule in rules]


def _lost_ends(series: Series, column: pd.Series) -> list[str]:
    """Return a warning if missing values make a series begin or end within a day. Tomorrow's blank load needs none."""
    known = column.dropna().index
    first, end, missing = known[0], known[-1] + column.index.freq, [*series.blanks.index, *column.index[column.isna()]]
    cuts = [("before", first, min(missing) < first), ("from", end, max(missing) >= end)] if missing else []
    return [
        f"values are missing {word} {time}, so the series is cut there"
        for word, time, is_cut in cuts
        if is_cut and time.time() != datetime.time()
    ]


def _hidden_peak(name: str, series: Series, settings: Settings) -> list[str]:
    """Return a warning if a demand charge may be billed on steps that the site averages."""
    grids = [grid for grid in settings.devices.values() if isinstance(grid, SiteGrid) and grid.demand_charge]
    is_charged = any(
        each.series == name and grid.carrier == of for of, each in settings.demands.items() for grid in grids
    )
    if not is_charged or (minutes := series.step // MINUTE) >= settings.step_minutes:
        return []
    if not (series.values.resample(settings.step_minutes * MINUTE).std() > 0).any():
        return []
    finer = next(each for each in (15, 30, 20, 10, 5) if minutes <= each < settings.step_minutes or each == 5)
    return [
        f"averaging its {minutes}-minute values over {settings.step_minutes} minutes hides their peaks, of up to "
        f"{series.values.max():,.4g} kW; if the demand_charge is billed on shorter steps, give the site those, such as "
        f"`step_minutes: {finer}`"
    ]


def _check_range(name: str, series: Series, settings: Settings) -> None:
    for time in (series.values.idxmin(), series.values.idxmax()):
        if problem := _fault(name, series.values[time], settings):
            raise cell_error(series.path, series.column, series.lines[time], problem)


def _fault(name: str, value: float, settings: Settings) -> str | None:
    """Return why a key that uses a series cannot take one of its values."""
    for key, (used, accepts) in settings.references().items():
        try:
            if used == name:
                accepts.checked(value)
        except ValueError as error:
            return f"{key} = {value:g}: {error}"
    return None


def _on_one_step(parts: Any, name: str, settings: Settings) -> Any:
    """Return the mean of each row, which keeps the energy. An outage in a part of a step takes all of it."""
    return parts.min(axis=1) if settings.is_availability(name) else parts.mean(axis=1)


def _on_steps(name: str, series: Series, settings: Settings) -> pd.Series:
    """Average finer steps and repeat coarser ones, which keeps the energy. A step that is not whole is dropped."""
    if odd := first_odd_step(series.values.index, series.step):
        time, problem = odd
        advice = f"{resampling_advice(series.values.index)} among its own keys"
        raise cell_error(series.path, series.column, series.lines[time], f"{problem}; {advice}")
    if series.step > HOUR or series.step % MINUTE or series.values.index[0].second:
        remedy = f"to resample the series, set `step_minutes: {settings.step_minutes}` among its own keys"
        raise InputError(f"{series.path}: its steps must be whole minutes, and at most an hour; {remedy}")
    values = series.values.asfreq(series.step)
    times = values.index.tz_convert(settings.timezone)
    fine = math.gcd(series.step // MINUTE, settings.step_minutes, times[0].minute)
    parts, each = np.repeat(values.to_numpy(), series.step // MINUTE // fine), settings.step_minutes // fine
    skipped = -times[0].minute % settings.step_minutes // fine
    count = max(len(parts) - skipped, 0) // each
    index = pd.date_range(times[0] + skipped * fine * MINUTE, periods=count, freq=settings.step_minutes * MINUTE)
    found = pd.Series(_on_one_step(parts[skipped : skipped + count * each].reshape(count, each), name, settings), index)
    if found.isna().all():
        raise InputError(f"{series.path}: the series is shorter than one step of the site, or has gaps in each")
    return found
