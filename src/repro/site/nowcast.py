"""What a plant knows as the day goes on: the steps so far, and a forecast of the rest that learns from them."""

import numpy as np
import pandas as pd

from repro.site.equipment import Grid
from repro.site.forecast import Forecast
from repro.site.settings import Settings


def published_prices(settings: Settings) -> set[str]:
    """Return the series that price a day-ahead market. They are known once it has cleared, before the day begins."""
    markets = [grid for grid in settings.devices.values() if isinstance(grid, Grid) and grid.market == "day_ahead"]
    return {price for grid in markets for price in (grid.buy_price, grid.sell_price) if isinstance(price, str)}


def nowcasts(settings: Settings, forecast: Forecast, actual: pd.DataFrame) -> list[pd.DataFrame]:
    """Return the trajectory of the day as it is seen in each step, whose own values are measured.

    A series' later errors are regressed, over the forecast's paths, on its latest error and on their mean so far.
    """
    seen = {name: np.tile(actual[name].to_numpy(dtype=float), (len(actual), 1)) for name in actual}
    for name in set(settings.uncertain) - published_prices(settings):
        paths = forecast.paths[name]
        mean, least, most = paths.mean(axis=0), paths.min(), paths.max()
        errors, real = paths - mean, actual[name].to_numpy() - mean
        noise = 1e-9 * np.abs(mean).max()
        for t in range(len(actual) - 1):
            signs, shown = (
                np.stack([each[..., t], each[..., : t + 1].mean(axis=-1)], axis=-1) for each in (errors, real)
            )
            signs[np.abs(signs) <= noise] = 0
            slopes = np.linalg.lstsq(signs, errors[:, t + 1 :], rcond=1e-6)[0]
            seen[name][t, t + 1 :] = (mean[t + 1 :] + shown @ slopes).clip(least, most)
    return [pd.DataFrame({name: rows[t] for name, rows in seen.items()}, actual.index) for t in range(len(actual))]
