"""Sample *paths*: possible trajectories of all the series. Every method takes its uncertainty from these paths."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.inputs.seeds import random_stream
from repro.schema import Number
from repro.site.config.loading import Site
from repro.site.config.method_settings import MAX_SCENARIOS
from repro.site.config.settings import Settings
from repro.site.forecasting import cleaning
from repro.site.forecasting.errors import draw_errors
from repro.site.forecasting.predicting import MAX_TRIALS, History, Prediction, adopt, predict
from repro.site.forecasting.timeline import Floats, timeline_of

PATHS = 2 * MAX_SCENARIOS
"""The first half is for planning, and the second for judging a plan."""
BAND = 0.9
"""The share of the paths in the band that is shown and scored."""
MIN_HISTORY, LONGEST_WAIT = pd.Timedelta(days=3), pd.Timedelta(days=7)


@dataclass(frozen=True)
class Forecast:
    """For each series, a row for each path and a column for each step."""

    times: pd.DatetimeIndex
    paths: Mapping[str, Floats]
    diagnostics: pd.DataFrame
    warnings: Sequence[tuple[str, str]] = ()
    """The name of a series, and a warning about its forecast."""

    @cached_property
    def mean(self) -> pd.DataFrame:
        """The expected trajectory."""
        means = {name: paths[0] + (paths - paths[0]).mean(axis=0) for name, paths in self.paths.items()}
        return pd.DataFrame(means, self.times)  # centred on the first path, so a known series stays exact

    def quantile(self, share: float) -> pd.DataFrame:
        """Return this quantile of each series' paths, step by step."""
        return pd.DataFrame({name: np.quantile(paths, share, axis=0) for name, paths in self.paths.items()}, self.times)


def forecast(site: Site, times: pd.DatetimeIndex) -> Forecast:
    """Forecast from what lies before `times`. Of the horizon itself, only the `known` series are read."""
    ending = _ending_prices(site, times)
    known = site.values(times, [name for name in site.settings.series if name not in [*site.uncertain, *ending]])
    found = _of_uncertain(site, times, {name: np.tile(known[name].to_numpy(), (PATHS, 1)) for name in known})
    for name, published in ending.items():
        found = _with_the_rest(found, site, name, published)
    return found


def _ending_prices(site: Site, times: pd.DatetimeIndex) -> dict[str, int]:
    """Return the `known` prices that end within a horizon, each with the number of its steps that they cover."""
    names = [name for name in site.table if name in site.settings.prices and site.settings.series[name].known]
    covered = {name: int((times <= site.table[name].last_valid_index()).sum()) for name in names}
    return {name: count for name, count in covered.items() if 0 < count < len(times)}


def _with_the_rest(others: Forecast, site: Site, name: str, published: int) -> Forecast:
    """Add a price as far as it is published, and beyond that as it is forecast from its own history.

    Spikes do not recur, so for that forecast the published prices are clipped to the range of those before them.
    """
    times, source = others.times, site.settings.series[name].model_copy(update={"known": False})
    before = site.table.loc[times[0] - reach(site.settings) : times[0] - site.step, name]
    table = site.table.loc[times[0] - reach(site.settings) :, [name]].clip(before.min(), before.max())
    alone = replace(site, table=table, settings=site.settings.model_copy(update={"series": {name: source}}))
    try:
        rest = _of_uncertain(alone, times[published:], {})
    except InputError as error:
        raise InputError(
            f"series.{name} has no value for {times[published]}, and {str(error).split('. If')[0]}"
        ) from None
    paths = np.hstack([np.tile(site.values(times[:published], [name])[name], (PATHS, 1)), rest.paths[name]])
    diagnostics = pd.concat([each for each in (others.diagnostics, rest.diagnostics) if len(each)], ignore_index=True)
    warning = name, f"it ends at {times[published]:%Y-%m-%d %H:%M}, and is forecast from there"
    return Forecast(times, {**others.paths, name: paths}, diagnostics, [*others.warnings, warning])


def _of_uncertain(site: Site, times: pd.DatetimeIndex, paths: dict[str, Floats]) -> Forecast:
    """Add the uncertain series to the `paths` of the known ones."""
    if not site.uncertain:
        return Forecast(times, paths, pd.DataFrame(columns=["series", "kl_distance"]))
    inputs = _Inputs(site, times)
    predictions = {name: inputs.prediction(name) for name in site.uncertain}
    stream = random_stream(site.settings.uncertainty.seed, "forecast", times[0].isoformat())
    drawn = draw_errors([each.past for each in predictions.values()], PATHS, inputs.steps_ahead, stream)
    for (name, prediction), errors in zip(predictions.items(), drawn, strict=True):
        if not site.settings.series[name].forecast:  # only a forecast of the user's own is corrected for its bias
            errors = errors - errors.mean(axis=0)
        paths[name] = (prediction.expected + prediction.sizes * errors)[:, -len(times) :].clip(*inputs.limits(name))
    diagnostics = pd.DataFrame({"series": name, **each.diagnostics} for name, each in predictions.items())
    return Forecast(times, paths, diagnostics, [*inputs.warnings, *hindsight_warnings(site.settings)])


def hindsight_warnings(settings: Settings) -> list[tuple[str, str]]:
    """Return, by series, the warning that a forecast may rest on weather that was observed."""
    drivers = dict.fromkeys(name for source in settings.series.values() for name in source.depends_on)
    text = (
        "other series are forecast from its values on the planned day; if those were observed, and not forecast, "
        "the results are an upper limit of what a weather forecast could give"
    )
    return [(name, text) for name in drivers if settings.series[name].known and not settings.series[name].rules]


def reach(settings: Settings) -> pd.Timedelta:
    """Return how far a forecast looks back: to the history of the earliest past day that it forecasts again."""
    days = settings.uncertainty.history_days
    return pd.Timedelta(days=days + min(days, MAX_TRIALS))


def forecast_inputs(settings: Settings) -> list[str]:
    """Return the measured series whose history a forecast reads."""
    used = [each for name in settings.uncertain for each in (name, *settings.series[name].helpers)]
    return [name for name in dict.fromkeys(used) if not settings.series[name].rules]


class _Inputs:
    """What is known of every series before a horizon."""

    def __init__(self, site: Site, times: pd.DatetimeIndex) -> None:
        self._site, self._settings, self._past = site, site.settings, _history(site, times[0])
        self._times = pd.date_range(self._past.index[0], times[-1], freq=site.step)
        self.steps_ahead, self.warnings = len(self._times) - len(self._past), []
        for name in site.uncertain:
            if self._settings.is_one_signed(name):
                self._past[name], warnings = cleaning.cleaned(self._past[name])
                self.warnings += [(name, warning) for warning in warnings]
        self._forecast_of = cache(self._driver_forecast)

    def prediction(self, name: str) -> Prediction:
        given = self._settings.series[name].forecast
        return adopt(self._history(name), self._known(given)) if given else predict(self._history(name))

    def limits(self, name: str) -> tuple[float, float]:
        """Only demands, weather and prices of either sign may leave the range of their history and given forecast."""
        settings, seen = self._settings, self._past[name].to_numpy()[-self._window :]
        if given := settings.series[name].forecast:
            seen = np.append(seen, self._known(given)[len(self._past) :])
        if settings.kinds[name] == "power":
            lowest = 0 if settings.is_one_signed(name) else -np.inf
            return lowest, seen.max() if name in settings.renewable_outputs else np.inf
        uses = [accepts for used, accepts in settings.references().values() if used == name]
        if all(accepts.kind == "price" and accepts.number is Number for accepts in uses):
            return -np.inf, np.inf
        return seen.min(), seen.max()

    @property
    def _window(self) -> int:
        return int(pd.Timedelta(days=self._settings.uncertainty.history_days) // self._site.step)

    def _known(self, name: str) -> Floats:
        return np.asarray(self._site.values(self._times, [name])[name], dtype=float)

    def _history(self, name: str) -> History:
        settings, names = self._settings, self._settings.series[name].depends_on
        columns = {each: self._past[each] if each in self._past else self._known(each) for each in names}
        natural, region = name in settings.natural, settings.uncertainty.holidays
        timeline = timeline_of(pd.DataFrame(columns, self._times), self._site.step, region, natural=natural)
        ahead = {column: self._forecast_of(each) for column, each in enumerate(names) if each in self._past}
        values, proportional = self._past[name].to_numpy(), settings.is_one_signed(name)
        return History(values, timeline, self._window, self.limits(name), proportional, ahead)

    def _driver_forecast(self, name: str) -> Callable[[int, int], Floats]:
        if given := self._settings.series[name].forecast:
            known = self._known(given)
            return lambda origin, end: known[origin:end]
        history = self._history(name)
        return cache(lambda origin, end: history.trajectories(origin, end).mean(axis=0))


def _history(site: Site, start: pd.Timestamp) -> pd.DataFrame:
    """Return the uncertain series before a time, as far back as they and their helper series all have values."""
    past = site.history(forecast_inputs(site.settings), start, reach(site.settings))
    if len(past) * site.step < MIN_HISTORY:
        raise InputError(
            f"a forecast needs {MIN_HISTORY.days} days of history before {start:%Y-%m-%d}, and "
            f"{', '.join(past)} share {len(past) * site.step / pd.Timedelta(days=1):.3g} days. "
            "If a series is itself the forecast, set `known: true`"
        )
    if start - past.index[-1] > LONGEST_WAIT + site.step:
        raise InputError(
            f"the history ends at {past.index[-1]}, more than {LONGEST_WAIT.days} days before {start:%Y-%m-%d}"
        )
    return past[site.uncertain]
