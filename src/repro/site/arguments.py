"""The arguments of the public site functions, checked so that a wrong type is an `InputError` too."""

import datetime
import numbers
import operator
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro.errors import InputError
from repro.reader.options import FIRST_YEAR, LAST_YEAR
from repro.workers import cores


def check_site(site: Any, overrides: Any, out: Any) -> None:
    """Check what every site function takes."""
    require("site", site, str | os.PathLike | Mapping, "the path of a site.yaml, or a dict of its keys")
    require("overrides", overrides, Mapping | None, 'a dict such as {"devices.chp.capacity": 150}')
    require("out", out, str | os.PathLike | None, "the path of a folder")


def require(name: str, value: Any, kind: Any, wanted: str) -> None:
    """Raise `InputError` unless a value is of a type."""
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(
            f"{name} should be {wanted}, not {'None' if value is None else f'of type {type(value).__name__}'}"
        )


def count(name: str, value: Any) -> int | None:
    """Return a whole number, or None for None."""
    require(name, value, int | np.integer | None, "a whole number")
    return None if value is None else operator.index(value)


def workers(value: Any) -> int:
    """Return a number of processes: for None, one for each core."""
    return cores() if (given := count("workers", value)) is None else given


def share(name: str, value: Any) -> float:
    """Return a number above 0 and at most 1."""
    require(name, value, numbers.Real, "a number")
    if not 0 < value <= 1:
        raise InputError(f"{name} = {value}: should be above 0 and at most 1, such as 0.1 for 10 %")
    return float(value)


def moment(name: str, value: Any) -> datetime.datetime | None:
    """Return a date or a time, or None for None. Text must have the year first, so that it has one meaning."""
    wanted = "a date like 2024-01-31, or a time like 2024-01-31 12:00"
    require(name, value, str | datetime.date | np.datetime64 | None, wanted)
    if value is None:
        return None
    try:
        found = pd.Timestamp(datetime.datetime.fromisoformat(value) if isinstance(value, str) else value)
    except ValueError:
        found = pd.NaT
    if not FIRST_YEAR <= found.year <= LAST_YEAR:
        raise InputError(f"the {name} {value} should be {wanted}")
    return found  # type: ignore[no-any-return]
