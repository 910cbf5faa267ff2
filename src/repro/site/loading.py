"""Open a site: validate site.yaml, and bring its series to the site's units, time zone and step."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.inputs import units
from repro.inputs.config import read_yaml, validate
from repro.inputs.series import Series, read_series
from repro.inputs.sheets import cell_error
from repro.inputs.text import resolve
from repro.site.settings import Grid, Settings, Source

MINUTE = pd.Timedelta(minutes=1)


@dataclass(frozen=True)
class Site:
    """A plant with its series."""

    settings: Settings
    table: pd.DataFrame
    """A column for each series, in kW or money for each kWh, by the start of each step. NaN outside its span."""
    understood: Mapping[str, list[str]] = field(default_factory=dict)
    """How each series was read."""

    @property
    def step(self) -> pd.Timedelta:
        """The length of a step."""
        return self.settings.step_minutes * MINUTE

    @property
    def uncertain(self) -> list[str]:
        """The series that are forecast."""
        return [name for name, source in self.settings.series.items() if not source.known]

    def midnight(self, day: datetime.date) -> pd.Timestamp:
        """Return the start of a day."""
        return pd.Timestamp(day).tz_localize(self.settings.timezone, ambiguous=True, nonexistent="shift_forward")

    def steps_of(self, day: datetime.date) -> pd.DatetimeIndex:
        """Return the steps of a calendar day, which has 23 or 25 hours when the clocks change."""
        end = self.midnight(day + datetime.timedelta(days=1))
        return pd.date_range(self.midnight(day), end, freq=self.step, inclusive="left", name="timestamp")

    def values(self, times: pd.DatetimeIndex, names: list[str]) -> pd.DataFrame:
        """Return series at these times, or raise `InputError` with the first that one of them lacks."""
        found = self.table[names].reindex(times)
        for name in found.columns[found.isna().any()]:
            held = self.table[name].dropna().index
            raise InputError(
                f"series.{name} has no value for {found[name].isna().idxmax()}: "
                f"{self.settings.series[name].file} runs from {held[0]} to {held[-1] + self.step}"
            )
        return found


def read_settings(path: Path) -> Settings:
    """Return the validated keys of a site.yaml."""
    settings = read_yaml(path)
    if isinstance(version := settings.get("format"), int) and version > 1:
        raise InputError(f"{path}: format {version} is newer than this release, which reads format 1")
    return validate(Settings, settings, str(path))


def load_site(path: Path) -> Site:
    """Return a site with all its series read and checked."""
    settings, columns, understood = read_settings(path), {}, {}
    for name, source in settings.series.items():
        options = source.model_copy(update={"timezone": source.timezone or settings.timezone})
        try:
            series = read_series(resolve(path.parent, source.file), options)
            columns[name] = _on_steps(series, _converted(series, source, name in settings.prices), settings)
        except InputError as error:
            raise InputError(f"{error} (series.{name} of {path})") from None
        understood[name] = series.understood
    site = Site(settings, pd.DataFrame(columns).asfreq(settings.step_minutes * MINUTE), understood)
    if site.table.dropna().empty:
        spans = "; ".join(f"{name} from {column.index[0]} to {column.index[-1]}" for name, column in columns.items())
        raise InputError(f"{path}: the series share no step: {spans}")
    _check_prices(site)
    return site


def _converted(series: Series, source: Source, is_price: bool) -> pd.Series:
    def factor(unit: str) -> float:
        return units.to_price_per_kwh(unit) if is_price else units.to_kw(unit, series.step / (60 * MINUTE))

    try:
        factors = [factor(unit) for unit in (source.unit, series.unit) if unit]
        if not factors:
            raise InputError("the header gives no unit; set `unit`")
        if not math.isclose(factors[0], factors[-1]):
            raise InputError(f"the header says {series.unit}, and `unit` says {source.unit}; to rescale, set `scale`")
    except InputError as error:
        raise InputError(f"{series.path}, column {series.column}: {error}") from None
    values = series.values * factors[0] * source.scale
    if not is_price and (values < 0).any():
        problem = "a demand or an output cannot be negative; if all are, set `scale` to -1"
        raise cell_error(series.path, series.column, series.lines[(values < 0).idxmax()], problem)
    return values


def _on_steps(series: Series, values: pd.Series, settings: Settings) -> pd.Series:
    """Average finer steps and repeat coarser ones, which keeps the energy. A step that is not whole is dropped."""
    for time, distance in series.breaks.items():
        uneven = f"the step changes from {series.step / MINUTE:g} to {distance / MINUTE:g} minutes"
        gap = f"values are missing from {time - distance + series.step}; set `missing` to hold, for up to a day"
        raise cell_error(series.path, series.column, series.lines[time], uneven if distance % series.step else gap)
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
    return pd.Series(parts[skipped : skipped + count * each].reshape(count, each).mean(axis=1), index)


def _check_prices(site: Site) -> None:
    for name, grid in site.settings.devices.items():
        if isinstance(grid, Grid) and grid.sell_price is not None:
            buy, sell = (
                site.table[price] if isinstance(price, str) else price for price in (grid.buy_price, grid.sell_price)
            )
            if (wrong := pd.Series(sell - buy - grid.fee, site.table.index) > 1e-12).any():
                raise InputError(
                    f"devices.{name}: at {wrong.idxmax()} the sell_price exceeds the buy_price and fee, "
                    "so buying and selling at once would earn money"
                )
