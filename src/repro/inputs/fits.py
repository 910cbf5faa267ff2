"""The recipe of the stand-in profiles, data/fits.yaml: which mean day of which public series each column is."""

from functools import cache
from pathlib import Path
from typing import Annotated

import pandas as pd
from pydantic import Field, RootModel

from repro.inputs.config import read_yaml, validate
from repro.inputs.profiles import typical_day
from repro.inputs.series import read_series
from repro.inputs.series_options import SeriesOptions
from repro.schema import Strict


class Fit(Strict):
    """The mean of each hour of the day, of the sum of some columns of a file."""

    file: Path
    columns: tuple[str, ...] = Field(min_length=1)
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = tuple(range(1, 13))
    time: str = "hour_start"


class Recipe(RootModel[dict[str, dict[str, Fit]]]):
    """For each file to be written, the fit of each of its columns."""


def fit_all(recipe: Path, sources: Path) -> dict[Path, bytes]:
    """Return the content of each file of the recipe, which lies beside them, from the series below `sources`."""

    @cache
    def series(path: Path, time: str, column: str) -> pd.Series:
        return read_series(path, SeriesOptions(time=time, column=column)).values

    def mean_day(fit: Fit) -> pd.Series:
        total = pd.concat([series(sources / fit.file, fit.time, name) for name in fit.columns], axis=1).sum(axis=1)
        return typical_day(total, fit.months).set_index("hour")["mean"]

    return {
        recipe.parent / name: pd.DataFrame({column: mean_day(fit) for column, fit in fits.items()})
        .to_csv(float_format="%.3f", lineterminator="\n")
        .encode()
        for name, fits in validate(Recipe, read_yaml(recipe), str(recipe)).root.items()
    }
