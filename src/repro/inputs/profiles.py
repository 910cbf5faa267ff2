"""Fit a typical day to a long hourly series. The project ships such fits, never the series."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from repro.errors import InputError

SEASON_MONTHS: dict[str, tuple[int, ...]] = {
    "winter": (12, 1, 2),
    "spring": (3, 4, 5),
    "summer": (6, 7, 8),
    "autumn": (9, 10, 11),
}


def typical_day(series: pd.Series, months: Collection[int]) -> pd.DataFrame:
    """Return `hour` (1 begins at midnight), and the `mean` and standard `deviation` of that hour in `months`.

    Each timestamp marks the beginning of its hour.
    """
    chosen = series[series.index.month.isin(months)]
    day = chosen.groupby(chosen.index.hour + 1).agg(mean="mean", deviation="std")
    if len(day.dropna()) < 24:
        raise InputError(f"a typical day needs two or more values of each hour in the months {list(months)}")
    return day.rename_axis("hour").reset_index()


def sharpened(shape: ArrayLike, exponent: float) -> NDArray[np.float64]:
    """Raise a profile to a power, keeping its maximum and its signs. An exponent above 1 sharpens its peaks."""
    values = np.asarray(shape, dtype=float)
    peak = np.abs(values).max(initial=0)
    if exponent == 1 or not peak:
        return values
    return np.asarray(np.sign(values) * peak * np.abs(values / peak) ** exponent)
