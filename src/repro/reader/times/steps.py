"""The distances between a series' stamps: its step, a change of step, an odd stamp or a gap."""

import datetime

import numpy as np
import pandas as pd

from repro.reader.advice import setting
from repro.reader.times.durations import DAY, HOUR, MINUTE, ZERO

RUN = 3
"""So many equal distances in a row may be a step of their own."""
UNLIKELY_GAPS = 6
"""A run that would lack so many rows is taken for no chance. In a file with other gaps, it needs twice as many."""


def on_the_clock(wall: pd.DatetimeIndex, zone: datetime.tzinfo | None) -> pd.DatetimeIndex:
    """Return the starts of days or steps in a zone. Some zones skip or repeat their midnight."""
    return wall.tz_localize(zone, ambiguous=np.ones(len(wall), bool), nonexistent="shift_forward")


def distances(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.Series:
    """Return the time since the previous stamp. Between daily values, a day of 23 or 25 hours counts as 24."""
    found = times.to_series().diff()
    if step < DAY:
        return found
    days = found.dt.round(DAY)
    return found.mask((found - days).abs() == HOUR, days)


def runs_of(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DataFrame:
    """Return each `distance` that belongs to a run of equal ones, or NaT, and whether that run `is_step` or gaps.

    `step` is the commonest distance. A run at the start or the end of a file is always a step.
    """
    found = distances(times, step)
    number = (found != found.shift()).cumsum()
    size = found.groupby(number).transform("size")
    has_gaps = ((found > found.shift()) & (found.shift() == found.shift(-1))).any()
    lacking = size * (found / step - 1)
    is_step = (found <= step) | (found % step != ZERO) | (lacking >= UNLIKELY_GAPS * (1 + has_gaps))
    is_run = (size >= RUN) & ((found < 12 * HOUR) | (found == step))
    return pd.DataFrame({"distance": found.where(is_run), "is_step": is_step | number.isin(number.iloc[[1, -1]])})


def steady_steps(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.Series:
    """Return the distances that are steps, and NaT for the others."""
    runs = runs_of(times, step)
    return runs["distance"].where(runs["is_step"])


def first_odd_step(times: pd.DatetimeIndex, step: pd.Timedelta) -> tuple[pd.Timestamp, str] | None:
    """Return the first stamp that follows after no whole number of steps, and that in words. Months are not odd."""
    found = distances(times, step).iloc[1:]
    if step >= DAY or (odd := found[found % step != ZERO]).empty:
        return None
    return odd.index[0], f"the step changes from {step / MINUTE:g} to {odd.iloc[0] / MINUTE:g} minutes"


def resampling_advice(times: pd.DatetimeIndex) -> str:
    """Return the setting that makes a series regular, at about its usual step."""
    usual = np.ceil(times.to_series().diff().median() / MINUTE)
    minutes = next((each for each in (1, 5, 10, 15, 20, 30, 60) if each >= usual), int(usual))
    return f"to resample the series, set {setting('step_minutes', minutes)}"
