"""Put stamps that drift by seconds, as a logger's do, on the steps that they stand for."""

import datetime

import numpy as np
import pandas as pd

from repro.reader.durations import HOUR, MINUTE, SECOND, ZERO

USUAL_STEPS = [
    *(seconds * SECOND for seconds in (10, 15, 20, 30)),
    *(minutes * MINUTE for minutes in (1, 2, 3, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 720, 1440)),
]
LARGEST_DRIFT = 0.1
"""As a share of the step, and at most five minutes."""


def commonest_step(times: pd.Series) -> pd.Timedelta:
    """Return the commonest distance between different times, of which there must be two; in a tie, the shortest."""
    return times.drop_duplicates().sort_values().diff().mode().iloc[0]


def drift_of(wall: pd.Series, offsets: pd.Series | None, zone: datetime.tzinfo | None) -> pd.Series | None:
    """Return how late each stamp is on a regular step, or None if none is late or most are on no such step."""
    times = wall if offsets is None else wall - offsets
    distances = times.drop_duplicates().sort_values().diff().dropna()
    step = min(USUAL_STEPS, key=lambda usual: abs(np.log(distances.median() / usual)))
    reach = min(LARGEST_DRIFT * step, 5 * MINUTE)
    if distances.mode().iloc[0] == step and wall.iloc[0].second == 0 and (distances % MINUTE == ZERO).all():
        late = wall - wall.dt.round(step)
        if late.nunique() == 1 or not late.abs().between(SECOND, reach).any():
            return None
    for phase in (ZERO, (wall - wall.dt.floor(step)).median().round("min")):
        late = wall - phase - (wall - phase).dt.round(step)
        if (near := late.abs() <= reach).mean() >= 0.8:
            late = late.where(near, ZERO)
            twice = pd.Series(False, wall.index)
            if zone is not None and offsets is None:
                late, twice = _through_changes(wall, late, zone)
            clash = (times - late).duplicated(keep=False) & ~times.duplicated(keep=False) & ~twice
            late = late.mask(clash, ZERO)
            return late if (late != ZERO).any() else None
    return None


def _through_changes(wall: pd.Series, late: pd.Series, zone: datetime.tzinfo) -> tuple[pd.Series, pd.Series]:
    """Move a stamp from just before a change of the clocks to just after it. Also return which times occur twice."""

    def repeated(times: pd.Series) -> pd.Series:
        return times.dt.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()

    steps, early = wall - late, late < ZERO
    skipped = steps.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna() & ~repeated(steps)
    late = late.mask(early & skipped & ~(steps + HOUR).isin(steps), late - HOUR)
    late = late.mask(early & repeated(wall) & ~repeated(steps) & steps.duplicated(keep="last"), late + HOUR)
    return late, repeated(wall - late)
