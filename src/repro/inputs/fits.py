"""Compute the stand-in profiles from public series, as the recipe data/fits.yaml describes them."""

from functools import cache
from pathlib import Path
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field, RootModel

from repro.files import check_inputs_survive
from repro.inputs.config import read_yaml, validate
from repro.inputs.profiles import SEASON_MONTHS, typical_day
from repro.reader.options import SeriesOptions
from repro.reader.series import read_series
from repro.schema import Number, Strict


class ProfileFit(Strict):
    """One profile: the mean or standard deviation, for each hour of the day, of the sum of some columns of a file."""

    file: Path
    columns: tuple[str, ...] = Field(min_length=1)
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = tuple(range(1, 13))
    year: int | None = None
    by_season: bool = False
    """In place of `months`: one column for each season, whose name ends in a dot and the season."""
    statistic: Literal["mean", "deviation"] = "mean"
    scale: Number = 1.0
    time: str = "hour_start"


class Recipe(RootModel[dict[str, dict[str, ProfileFit]]]):
    """For each file to be written, the fit of each of its columns."""


def fit_all(recipe: Path, sources: Path) -> dict[Path, bytes]:
    """Return the content of each file that the recipe names, by its path. The series are in the folder `sources`."""

    @cache
    def series(path: Path, time: str, column: str) -> pd.Series:
        return read_series(path, SeriesOptions(time=time, column=column)).values

    def days(name: str, fit: ProfileFit) -> dict[str, pd.Series]:
        columns = [series(sources / fit.file, fit.time, column) for column in fit.columns]
        total = pd.concat(columns, axis=1).sum(axis=1)
        total = fit.scale * (total if fit.year is None else total[total.index.year == fit.year])
        seasons = {f"{name}.{season}": months for season, months in SEASON_MONTHS.items()}
        periods = seasons if fit.by_season else {name: fit.months}
        return {key: typical_day(total, months).set_index("hour")[fit.statistic] for key, months in periods.items()}

    files, wanted = {}, validate(Recipe, read_yaml(recipe), str(recipe)).root
    inputs = {recipe, *(sources / fit.file for fits in wanted.values() for fit in fits.values())}
    check_inputs_survive((recipe.parent / file for file in wanted), inputs)
    for file, fits in wanted.items():
        table = pd.DataFrame({key: day for name, fit in fits.items() for key, day in days(name, fit).items()})
        files[recipe.parent / file] = table.to_csv(float_format="%.3f", lineterminator="\n").encode()
    return files
