"""The distances between a series' stamps: its step, a change of step, an odd stamp or a gap."""

import numpy as np
import pandas as pd

from repro.reader.advice import setting
from repro.reader.times.durations import DAY, HOUR, MINUTE, ZERO

SHORT_RUN, LONG_RUN = 3, 12
"""So many equal distances in a row are a step of their own. In a file with gaps, a longer step needs a long run."""


def distances(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.Series:
    """Return the time since the previous stamp. Between daily values, a day of 23 or 25 hours counts as 24."""
    found = times.to_series().diff()
    days = found.dt.round(DAY)
    return found.mask((found - days).abs() == HOUR, days) if step >= DAY else found


def steady_steps(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.Series:
    """Return the distances that belong to a run of equal ones, and NaT for the others. `step` is the commonest."""
    found = distances(times, step)
    run = found.groupby((found != found.shift()).cumsum()).transform("size")
    has_gaps = ((found > found.shift()) & (found.shift() == found.shift(-1))).any()
    is_run = run >= np.where((found > step) & has_gaps, LONG_RUN, SHORT_RUN)
    return found.where(is_run & ((found < 12 * HOUR) | (found == step)))


def odd_steps(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.Series:
    """Return the distances that are no whole number of steps. Months, which differ in length, are not odd."""
    found = distances(times, step).iloc[1:]
    return found[(found % step != ZERO) & (step < DAY)]


def resampling_advice(times: pd.DatetimeIndex) -> str:
    """Return the setting that makes a series regular, at about its usual step."""
    usual = np.ceil(times.to_series().diff().median() / MINUTE)
    minutes = next((each for each in (1, 5, 10, 15, 20, 30, 60) if each >= usual), int(usual))
    return f"to resample the series, set {setting('step_minutes', minutes)}"
