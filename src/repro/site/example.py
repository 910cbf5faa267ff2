"""The reference plant of data/comparison, with made-up series around its typical day."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from repro.errors import InputError
from repro.files import check_folder, shipped, write_atomically
from repro.inputs.seeds import random_stream
from repro.reader.cells.study_tables import read_hourly
from repro.site.config.settings import Settings

SPREADS = {"electricity": 0.15, "heat": 0.2, "cooling": 0.2, "sun": 0.3, "price": 0.2}
"""The standard deviation of each series, as a share of its mean; assumed."""
MEMORY = 0.8
"""The correlation of the errors in neighbouring hours; assumed."""
FIRST_DAY, EXAMPLE_DAYS = "2025-03-31", 42
FILES = {
    "meter.csv": {"electricity": "Electricity (kW)", "heat": "Heat (kW)", "cooling": "Cooling (kW)"},
    "weather.csv": {"sun": "Sunshine (W/m2)"},
    "prices.csv": {"price": "Day-ahead price (USD/MWh)"},
}


def read_typical_day(path: Path, default: Path | None = None) -> pd.DataFrame:
    """Return the mean of each series in each of 24 hours: loads in kW, sunshine in W/m², and the price in $/MWh."""
    day = read_hourly(path, list(SPREADS), non_negative=SPREADS, default=default)
    if len(day) != 24:
        raise InputError(f"{path}: a typical day has 24 hours, and not {len(day)}")
    return day[list(SPREADS)]


def made_up_series(
    day: pd.DataFrame,
    times: pd.DatetimeIndex,
    seed: int,
    spreads: Mapping[str, float] = SPREADS,
    memory: float = MEMORY,
    degrees: float | None = None,
) -> pd.DataFrame:
    """Return hourly series with autocorrelated errors: normal, or Student's with the same variance.

    With `degrees`, all the errors of a day share one random scale, so that most days are calm and a few are wild.
    """
    shocks = random_stream(seed, "errors").standard_normal((len(times), len(day.columns)))
    errors = lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks, axis=0)
    if degrees is not None:
        days = pd.factorize(times.date)[0]
        errors *= np.sqrt((degrees - 2) / random_stream(seed, "scales").chisquare(degrees, days.max() + 1))[days, None]
    factors = (1 + errors * [spreads[name] for name in day]).clip(min=0)
    return pd.DataFrame(day.to_numpy()[times.hour] * factors, times, day.columns)


def write_example(folder: Path) -> list[Path]:
    """Write a working site into a folder, and return its files. Nothing that exists is replaced."""
    check_folder(folder)
    source = shipped() / "data" / "comparison"
    times = pd.date_range(FIRST_DAY, periods=24 * EXAMPLE_DAYS, freq="h", name="Time")
    series = made_up_series(read_typical_day(source / "day.csv"), times, seed=1)
    texts = {
        "site.yaml": (source / "site.yaml").read_text("utf-8"),
        "site.schema.json": json.dumps(Settings.model_json_schema(), indent=1) + "\n",
    }
    for name, headers in FILES.items():
        table = series[list(headers)].rename(columns=headers)
        texts[name] = "Made-up example data\n" + table.to_csv(
            float_format="%.2f", date_format="%Y-%m-%d %H:%M", lineterminator="\n"
        )
    files = {folder / name: text.encode() for name, text in texts.items()}
    if taken := [path for path in files if path.exists()]:
        raise InputError(f"{taken[0]} exists already; choose another folder")
    write_atomically(files)
    return list(files)
