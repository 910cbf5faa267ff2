"""Fit a typical day to a long hourly series. The project ships such fits, never the series."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from repro.errors import InputError
from repro.inputs.tables import cell_error, read_cells, to_numbers


def read_series(path: Path, time_column: str, value_column: str) -> pd.Series:
    """Return one column of a file, indexed by its ISO time stamps."""
    cells = read_cells(path, [time_column, value_column])
    try:
        stamps = pd.to_datetime(cells[time_column], format="ISO8601", errors="coerce")
    except ValueError:
        raise InputError(f"{path}, column {time_column}: the stamps must share one time zone") from None
    for wrong, problem in [(stamps.isna(), "is not an ISO time stamp"), (stamps.duplicated(), "appears twice")]:
        if wrong.any():
            line = wrong.idxmax()
            raise cell_error(path, time_column, line, f"'{cells.at[line, time_column]}' {problem}")
    return to_numbers(path, cells[[value_column]])[value_column].set_axis(pd.DatetimeIndex(stamps))


def typical_day(series: pd.Series, months: Collection[int]) -> pd.DataFrame:
    """Return `hour` (1 begins at midnight), and the `mean` and standard `deviation` of that hour in `months`.

    Each stamp marks the beginning of its hour.
    """
    chosen = series[series.index.month.isin(months)]
    day = chosen.groupby(chosen.index.hour + 1).agg(mean="mean", deviation="std")
    if len(day.dropna()) < 24:
        raise InputError(f"a typical day needs two or more values of each hour in the months {list(months)}")
    return day.rename_axis("hour").reset_index()
