"""Put the stamps of a series on one time line, through changes of the clocks."""

import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from repro.inputs.stamps import Fault, Stamps


def commonest_step(times: pd.Series) -> pd.Timedelta:
    """Return the commonest distance between different times, of which there must be two; in a tie, the shortest."""
    return times.drop_duplicates().sort_values().diff().mode().iloc[0]


def place(stamps: Stamps, starts: pd.Series, zone: str | None, blank: pd.Series, fault: Fault) -> pd.Series:
    """Return the instant at which each row begins, from what the clock showed then.

    A local time that occurs twice is summer time first. One that does not exist is dropped if its value is `blank`.
    Without offsets or a zone, times stay as the clock showed them.
    """
    if stamps.offsets is not None:
        own = datetime.timezone(stamps.offsets.iloc[0]) if stamps.offsets.nunique() == 1 else "UTC"
        return (starts - stamps.offsets).dt.tz_localize("UTC").dt.tz_convert(zone or own)
    if zone is None:
        return starts
    if not stamps.has_year:  # a simulated year keeps standard time
        sample = starts.iloc[0].to_pydatetime().replace(tzinfo=ZoneInfo(zone))
        return (starts - (sample.utcoffset() - sample.dst())).dt.tz_localize("UTC").dt.tz_convert(zone)
    newest_first = starts.iloc[0] > starts.iloc[-1]
    summer = np.asarray(~starts.duplicated(keep="last" if newest_first else "first"))
    times = starts.dt.tz_localize(zone, ambiguous=summer, nonexistent="NaT")
    if (lost := times.isna() & ~blank).any():
        raise fault(
            lost.idxmax(),
            f"{starts[lost].iloc[0]} does not exist in {zone}, where the clocks went forward. If the file keeps "
            "standard time, set `timezone` to a fixed one, such as Etc/GMT+5 for UTC-5; if its stamps end their steps, "
            "set `stamps`",
        )
    return times.dropna()
