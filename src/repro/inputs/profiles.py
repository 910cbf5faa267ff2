"""Fit a typical day to a long hourly series. The project ships such fits, never the series."""

from collections.abc import Collection

import pandas as pd

from repro.errors import InputError


def typical_day(series: pd.Series, months: Collection[int]) -> pd.DataFrame:
    """Return `hour` (1 begins at midnight), and the `mean` and standard `deviation` of that hour in `months`.

    Each stamp marks the beginning of its hour.
    """
    chosen = series[series.index.month.isin(months)]
    day = chosen.groupby(chosen.index.hour + 1).agg(mean="mean", deviation="std")
    if len(day.dropna()) < 24:
        raise InputError(f"a typical day needs two or more values of each hour in the months {list(months)}")
    return day.rename_axis("hour").reset_index()
