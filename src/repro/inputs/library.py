"""The library of mean days, data/plausible_days.csv, from which the plausible sets draw their hourly profiles."""

import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.reader.cells.sheets import MAX_TITLE_ROWS, open_sheet, plain_name
from repro.reader.cells.study_tables import read_hourly

NAME = re.compile(r"[a-z_]+\.\w+\.[a-z]+")


class Library:
    """Days of 24 hours, each in a column named `quantity.source.period`, such as `heat.cambridge_b0.winter`."""

    def __init__(self, path: Path) -> None:
        sheet = open_sheet(path)
        cells = (row for delimiter in sheet.delimiters for _, row in islice(sheet.rows(delimiter), MAX_TITLE_ROWS))
        names = {plain_name(cell): cell.strip() for row in cells for cell in row if NAME.fullmatch(cell.strip())}
        self._path, self._days = path, read_hourly(path, list(names)).set_index("hour").rename(columns=names)
        if len(self._days) != 24 or not names:
            raise InputError(f"{path}: it should have 24 hours, and columns named quantity.source.period")

    def sources(self, *quantities: str) -> list[str]:
        """Return the sources that have all these quantities."""
        parts = [name.split(".") for name in self._days]
        found = set.intersection(*({source for each, source, _ in parts if each == wanted} for wanted in quantities))
        if not found:
            raise InputError(f"{self._path}: no source has {' and '.join(quantities)}")
        return sorted(found)

    def periods(self, quantity: str, source: str) -> list[str]:
        """Return the seasons or months for which a source has a quantity."""
        return [name.rpartition(".")[2] for name in self._days if name.startswith(f"{quantity}.{source}.")]

    def day(self, quantity: str, source: str, period: str) -> pd.Series:
        """Return one day, indexed by hour."""
        if (name := f"{quantity}.{source}.{period}") not in self._days:
            raise InputError(f"{self._path}: it lacks the column {name}")
        return self._days[name]


def pick(stream: np.random.Generator, choices: Sequence[str]) -> str:
    """Return one of `choices`, each as likely as the others."""
    return choices[int(stream.integers(len(choices)))]


def at_level_of(shape: pd.Series, configured: pd.Series) -> pd.Series:
    """Scale a profile to the mean of the configured profile, so that the declared range of its level still applies."""
    return shape * configured.mean() / shape.mean()
