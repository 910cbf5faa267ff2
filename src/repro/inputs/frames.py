"""DataFrames in place of input files. Each is written as a file, so that it is checked and hashed like any other."""

import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from repro.errors import InputError
from repro.files import digest, write_atomically

SUFFIX = " (a DataFrame)"


def as_files(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return `overrides` with a file in place of each DataFrame or Series. An index counts only if it has a name."""
    return {
        key: _as_file(key, value) if isinstance(value, pd.DataFrame | pd.Series) else value
        for key, value in overrides.items()
    }


@contextmanager
def plainly_named() -> Iterator[None]:
    """Keep the temporary folder out of a message about a DataFrame."""
    try:
        yield
    except InputError as error:
        error.args = (
            (re.sub(rf"{re.escape(_folder().name)}/\w+/", "", str(error)),) if SUFFIX in str(error) else error.args
        )
        raise


def shown(path: Path) -> str:
    """Return the name by which the user knows an input file."""
    return "a DataFrame" if path.name.endswith(SUFFIX) else path.name


def _as_file(key: str, table: pd.DataFrame | pd.Series) -> Path:
    content = table.to_csv(index=table.index.name is not None, float_format="%.17g", na_rep="NaN").encode()
    path = Path(_folder().name, digest(content)[:12], f"{key}{SUFFIX}")
    write_atomically({path: content})
    return path


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    """It lasts as long as the process."""
    return tempfile.TemporaryDirectory()
