"""Many possible courses of all the series over a horizon. Every method takes its uncertainty from these paths."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.inputs.distributions import covariance_root
from repro.inputs.seeds import random_stream
from repro.schema import Number
from repro.site.equipment import Renewable
from repro.site.fitting import Floats, fit_series
from repro.site.loading import Site
from repro.site.settings import MAX_SCENARIOS, Settings

PATHS = 2 * MAX_SCENARIOS
"""The first half is for planning, and the second for judging a plan."""
LEAST_HISTORY, LONGEST_WAIT = pd.Timedelta(days=3), pd.Timedelta(days=7)


@dataclass(frozen=True)
class Forecast:
    """For each series, a row for each path and a column for each step."""

    times: pd.DatetimeIndex
    paths: Mapping[str, Floats]
    diagnostics: pd.DataFrame

    @cached_property
    def mean(self) -> pd.DataFrame:
        """The expected course."""
        return pd.DataFrame({name: paths.mean(axis=0) for name, paths in self.paths.items()}, self.times)

    def quantile(self, share: float) -> pd.DataFrame:
        """Return what each series stays below in this share of the paths, step by step."""
        return pd.DataFrame({name: np.quantile(paths, share, axis=0) for name, paths in self.paths.items()}, self.times)


def forecast(site: Site, times: pd.DatetimeIndex) -> Forecast:
    """Forecast from what lies before `times`. Of the horizon itself, only the `known` series are read."""
    known = site.values(times, [name for name in site.settings.series if name not in site.uncertain])
    paths = {name: np.tile(known[name].to_numpy(), (PATHS, 1)) for name in known}
    if not site.uncertain:
        return Forecast(times, paths, pd.DataFrame(columns=["series", "kl_distance"]))
    history = _history(site, times[0])
    fits = {name: fit_series(history[name], site.step) for name in site.uncertain}
    ahead = pd.date_range(history.index[-1] + site.step, times[-1], freq=site.step)

    past = np.array([fit.shocks for fit in fits.values()])
    sizes = np.linalg.norm(past, axis=1, keepdims=True).clip(min=1e-12)
    root = covariance_root((past / sizes) @ (past / sizes).T)
    stream = random_stream(site.settings.uncertainty.seed, "forecast", times[0].isoformat())
    draws = stream.standard_normal((PATHS // 2, len(ahead), len(fits))) @ root
    draws = np.stack([draws, -draws], axis=1).reshape(PATHS, len(ahead), -1)  # in opposite pairs: the mean is exact

    for index, (name, fit) in enumerate(fits.items()):
        least, most = _limits(site.settings, name, history[name])
        paths[name] = fit.simulate(ahead, draws[:, :, index])[:, -len(times) :].clip(least, most)
    return Forecast(times, paths, pd.DataFrame({"series": name, **fit.diagnostics} for name, fit in fits.items()))


def _limits(settings: Settings, name: str, history: pd.Series) -> tuple[float, float]:
    """Only demands and prices of either sign may leave the range of their history."""
    if settings.kinds[name] == "power":
        outputs = {device.output for device in settings.devices.values() if isinstance(device, Renewable)}
        return 0, history.max() if name in outputs else np.inf
    uses = [accepts for used, accepts in settings.references().values() if used == name]
    if all(accepts.kind == "price" and accepts.number is Number for accepts in uses):
        return -np.inf, np.inf
    return history.min(), history.max()


def _history(site: Site, start: pd.Timestamp) -> pd.DataFrame:
    past = site.table.loc[: start - site.step, site.uncertain].dropna()
    if len(past) * site.step < LEAST_HISTORY:
        raise InputError(
            f"a forecast needs {LEAST_HISTORY.days} days of history before {start:%Y-%m-%d}, and "
            f"{', '.join(site.uncertain)} share {len(past) * site.step / pd.Timedelta(days=1):.3g} days. "
            "If a series is itself the forecast, set `known: true`"
        )
    if start - past.index[-1] > LONGEST_WAIT + site.step:
        raise InputError(
            f"the history ends at {past.index[-1]}, more than {LONGEST_WAIT.days} days before {start:%Y-%m-%d}"
        )
    return past.iloc[-(pd.Timedelta(days=site.settings.uncertainty.history_days) // site.step) :]
