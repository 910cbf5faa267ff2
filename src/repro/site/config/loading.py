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
from repro.reader.series import HOLD, Series
from repro.reader.times.durations import MINUTE
from repro.site.config.converting import read_in_site_units, unit_factor
from repro.site.config.rules import parse, values_by_rules
from repro.site.config.settings import Settings, Source


@dataclass(frozen=True)
class Site:
    """A plant with its series."""

    settings: Settings
    table: pd.DataFrame
    """A column for each file's series, in kW or money for each kWh, by the start of each step. NaN outside its span."""
    understood: Mapping[str, list[str]] = field(default_factory=dict)
    """How each series was read."""
    warnings: Sequence[tuple[str, str]] = ()
    """The name of a series, and what may have been misread in it."""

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
                span = self.table[name].dropna().index
                raise InputError(
                    f"series.{name} has no value for {found[name].isna().idxmax()}: "
                    f"{source.file} runs from {span[0]} to {span[-1] + self.step}"
                )
        return found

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
    columns, understood, warnings = {}, {}, []
    for name, source in settings.series.items():
        try:
            if source.file is None:
                understood[name] = _read_rules(name, source, settings)
            else:
                series = read_in_site_units(name, resolve(folder, source.file), settings)
                _check_range(name, series, settings)
                columns[name], understood[name] = _on_steps(name, series, settings), series.understood
                warnings += [(name, warning) for warning in series.warnings]
        except InputError as error:
            raise InputError(f"{error} (series.{name} of {path})") from None
    if not columns:
        return Site(settings, pd.DataFrame(index=pd.DatetimeIndex([], tz=settings.timezone)), understood)
    site = Site(settings, pd.DataFrame(columns).asfreq(settings.step_minutes * MINUTE), understood, warnings)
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
    is_outage = any(used == name and key.endswith(".available") for key, (used, _) in settings.references().items())
    return parts.min(axis=1) if is_outage else parts.mean(axis=1)


def _on_steps(name: str, series: Series, settings: Settings) -> pd.Series:
    """Average finer steps and repeat coarser ones, which keeps the energy. A step that is not whole is dropped."""
    for time, distance in series.breaks.items():
        uneven = f"the step changes from {series.step / MINUTE:g} to {distance / MINUTE:g} minutes"
        gap = f"values are missing from {time - distance + series.step}; set {HOLD}, for up to a day"
        raise cell_error(series.path, series.column, series.lines[time], uneven if distance % series.step else gap)
    values = series.values
    times = values.index.tz_convert(settings.timezone)
    if series.step > 60 * MINUTE or series.step % MINUTE or times[0].second:
        raise InputError(f"{series.path}: its steps must be whole minutes, and at most an hour")
    fine = math.gcd(series.step // MINUTE, settings.step_minutes, times[0].minute)
    parts, each = np.repeat(values.to_numpy(), series.step // MINUTE // fine), settings.step_minutes // fine
    skipped = -times[0].minute % settings.step_minutes // fine
    count = (len(parts) - skipped) // each
    if count < 1:
        raise InputError(f"{series.path}: the series is shorter than one step of the site")
    index = pd.date_range(times[0] + skipped * fine * MINUTE, periods=count, freq=settings.step_minutes * MINUTE)
    return pd.Series(_on_one_step(parts[skipped : skipped + count * each].reshape(count, each), name, settings), index)
