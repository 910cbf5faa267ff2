"""Open a site: validate site.yaml, and bring its series to the site's units, time zone and step."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from repro.errors import InputError, suggest
from repro.inputs.config import changed, read_yaml, validate, with_overrides
from repro.reader.cells.sheets import cell_error
from repro.reader.regular import HOLD
from repro.reader.series import Series
from repro.reader.times.durations import HOUR, MINUTE
from repro.reader.times.steps import first_odd_step, resampling_advice
from repro.site.config.converting import read_in_site_units, unit_factor
from repro.site.config.frames import by_time
from repro.site.config.rules import parse, values_by_rules
from repro.site.config.settings import Settings
from repro.site.config.source import Source

IN_PYTHON = "the site"
Given = str | PathLike[str] | Mapping[str, Any]
"""The path of a site.yaml, or its keys. The files that the keys name are then relative to the working directory."""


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
        return self.steps_in([day])

    def steps_in(self, days: Sequence[datetime.date]) -> pd.DatetimeIndex:
        """Return the steps of consecutive calendar days."""
        end = self.midnight(days[-1] + datetime.timedelta(days=1))
        return pd.date_range(self.midnight(days[0]), end, freq=self.step, inclusive="left", name="timestamp")

    def whole_days(self, names: list[str], after: datetime.timedelta = datetime.timedelta(0)) -> list[datetime.date]:
        """Return the days from the first to the last that these series cover whole, `after` so much history."""
        covered = self.table[self.table.columns.intersection(names)].dropna().index
        if covered.empty:
            return []
        first, last = (covered[0] + after - self.step).date(), (covered[-1] + self.step).date()
        return [first + datetime.timedelta(days=later) for later in range(1, (last - first).days)]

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
            covers = f"{source.file or 'its data'} runs from {span[0]} to {span[-1] + self.step}"
            is_late = source.known and name in self.settings.prices and time == span[-1] + self.step
            advice = "; without `known`, a schedule forecasts it" if is_late else ""
            return InputError(f"series.{name} has no value for {time}: {covers}{advice}")
        end, distance = next(series.breaks[lambda breaks: breaks.index > time].items())
        start = end - distance + series.step
        if source.missing == "hold":
            problem = f"values are missing from {start} to {end}, beyond the day that is held; fill them in"
        else:
            problem = f"values are missing from {start}; fill them in, or set {HOLD}, for up to a day"
        if source.file is None:
            return InputError(f"series.{name}: {problem}")
        line = series.blanks.get(start, series.lines[end])
        return InputError(f"{cell_error(series.path, series.column, line, problem)} (series.{name})")

    def _by_rules(self, name: str, source: Source, times: pd.DatetimeIndex) -> Any:
        try:
            minutes = values_by_rules(source.rules or {}, times, self.step)
        except InputError as error:
            raise InputError(f"series.{name}.rules: {error}") from None
        return _on_one_step(minutes * unit_factor(source, self.settings.kinds[name]), name, self.settings)


def read_settings(site: Given, overrides: Mapping[str, Any] | None = None) -> Settings:
    """Return the validated keys of a site, with the values of some dotted keys replaced.

    Overrides may leave a series of the site unused, as a fixed price in its place does. It is then dropped.
    """
    given, label = (site, IN_PYTHON) if isinstance(site, Mapping) else (read_yaml(Path(site)), str(site))
    if isinstance(version := given.get("format"), int) and version > 1:
        raise InputError(f"{label}: format {version} is newer than this release, which reads format 1")
    keys = with_overrides(given, overrides or {})
    if isinstance(devices := given.get("devices"), Mapping) and isinstance(keys["devices"], Mapping):
        for name, device in keys["devices"].items():
            if name not in devices and not (isinstance(device, Mapping) and "type" in device):
                raise InputError(f"{label} has no device {name}; {suggest(name, map(str, devices))}")
    settings = validate(Settings, keys, label)
    for name in (unused := settings.unused):
        if not (overrides and name in given.get("series", ())):
            raise InputError(f"{label}: series.{name} is used by no demand or device")
    return changed(settings, {"series": {name: each for name, each in settings.series.items() if name not in unused}})


def load_site(site: Given, overrides: Mapping[str, Any] | None = None) -> Site:
    """Return a site with all its series read and checked."""
    return with_series(read_settings(site, overrides), site)


def with_series(settings: Settings, site: Given) -> Site:
    """Return the site of settings that were read from `site`."""
    if isinstance(site, Mapping):
        return open_site(settings, Path(), Path(IN_PYTHON))
    return open_site(settings, Path(site).parent, Path(site))


def without_data(settings: Settings) -> Settings:
    """Return settings without their pandas objects, which every worker would otherwise be sent again and again."""
    series = {name: source.model_copy(update={"data": None}) for name, source in settings.series.items()}
    return settings.model_copy(update={"series": series})


def open_site(settings: Settings, folder: Path, path: Path) -> Site:
    """Return the site of these settings, with its series read from `folder`. Messages name the file `path`."""
    columns, understood, warnings, read = {}, {}, [], {}
    for name, source in settings.series.items():
        try:
            if source.rules is not None:
                understood[name] = _read_rules(name, source, settings)
            else:
                series = read[name] = read_in_site_units(name, folder, settings)
                _check_range(name, series, settings)
                columns[name] = _on_steps(name, series, settings)
                understood[name] = [by_time(line, source) for line in series.understood]
                doubts = [*series.warnings, *_lost_ends(series, columns[name]), *_hidden_peak(name, series, settings)]
                warnings += [(name, by_time(warning, source)) for warning in doubts]
        except InputError as error:
            raise InputError(f"{by_time(str(error), source)} (series.{name} of {path})") from None
    files = [path, *(series.path for name, series in read.items() if settings.series[name].file)]
    settings = without_data(settings)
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
    charged = {grid.carrier for grid in settings.charged_grids.values()}
    is_charged = any(demand.series == name and carrier in charged for carrier, demand in settings.demands.items())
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
                is_net_load = key.endswith(".series") and settings.series[name].negative == "keep"
                accepts.checked(abs(value) if is_net_load else value)
        except ValueError as error:
            return f"{key} = {value:g}: {error}"
    return None


def _on_one_step(parts: Any, name: str, settings: Settings) -> Any:
    """Return the mean of each row, which keeps the energy. A limit in a part of a step holds in all of it."""
    return getattr(np, settings.extreme_of(name))(parts, axis=1)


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
