"""What a plant knows as the day goes on: the steps so far, and a forecast of the rest that learns from them."""

import numpy as np
import pandas as pd

from repro.site.config.equipment import SiteGrid
from repro.site.config.settings import Settings
from repro.site.forecasting.forecast import Forecast
from repro.site.forecasting.timeline import Floats


def published_prices(settings: Settings) -> set[str]:
    """Return the series that price a day-ahead market. They are known once it has cleared, before the day begins."""
    markets = [grid for grid in settings.devices.values() if isinstance(grid, SiteGrid) and grid.market == "day_ahead"]
    return {price for grid in markets for price in (grid.buy_price, grid.sell_price) if isinstance(price, str)}


def nowcasts(settings: Settings, forecast: Forecast, actual: pd.DataFrame) -> list[pd.DataFrame]:
    """Return, for each step, the day's series as seen then: measured up to that step, and forecast after it.

    A series' later errors are regressed, over the forecast's paths, on its latest error and on their mean so far.
    """
    seen = {name: np.tile(actual[name].to_numpy(dtype=float), (len(actual), 1)) for name in actual}
    for name in set(settings.uncertain) - published_prices(settings):
        paths = forecast.paths[name]
        mean, lowest, highest = paths.mean(axis=0), paths.min(), paths.max()
        errors, real = paths - mean, actual[name].to_numpy() - mean
        noise = 1e-9 * np.abs(mean).max()
        for t in range(len(actual) - 1):
            regressors, observed = _latest_and_mean(errors, t), _latest_and_mean(real, t)
            regressors[np.abs(regressors) <= noise] = 0
            slopes = np.linalg.lstsq(regressors, errors[:, t + 1 :], rcond=1e-6)[0]
            seen[name][t, t + 1 :] = (mean[t + 1 :] + observed @ slopes).clip(lowest, highest)
    return [pd.DataFrame({name: rows[t] for name, rows in seen.items()}, actual.index) for t in range(len(actual))]


def _latest_and_mean(errors: Floats, step: int) -> Floats:
    return np.stack([errors[..., step], errors[..., : step + 1].mean(axis=-1)], axis=-1)
