"""Round stamps that drift by seconds, as those of a data logger do, to the nearest regular step."""

import datetime

import numpy as np
import pandas as pd

from repro.reader.times.durations import HOUR, MINUTE, SECOND, ZERO

USUAL_STEPS = [
    *(seconds * SECOND for seconds in (10, 15, 20, 30)),
    *(minutes * MINUTE for minutes in (1, 2, 3, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 720, 1440)),
]
LARGEST_DRIFT = 0.1
"""The largest drift that is corrected, as a share of the step. It is also at most five minutes."""


def commonest_step(times: pd.Series) -> pd.Timedelta:
    """Return the most common interval between two or more distinct times. If several tie, return the shortest."""
    return times.drop_duplicates().sort_values().diff().mode().iloc[0]


def drift_of(wall: pd.Series, offsets: pd.Series | None, zone: datetime.tzinfo | None) -> pd.Series | None:
    """Return each stamp's delay after its regular step. Return None if there is no drift, or no regular step."""
    times = wall if offsets is None else wall - offsets
    distances = times.drop_duplicates().sort_values().diff().dropna()
    step = min(USUAL_STEPS, key=lambda usual: abs(np.log(distances.median() / usual)))
    tolerance = min(LARGEST_DRIFT * step, 5 * MINUTE)
    if distances.mode().iloc[0] == step and wall.iloc[0].second == 0 and (distances % MINUTE == ZERO).all():
        late = wall - wall.dt.round(step)
        if late.nunique() == 1 or not late.abs().between(SECOND, tolerance).any():
            return None
    for phase in (ZERO, (wall - wall.dt.floor(step)).median().round("min")):
        late = wall - phase - (wall - phase).dt.round(step)
        if (near := late.abs() <= tolerance).mean() >= 0.8:
            late = late.where(near, ZERO)
            twice = pd.Series(False, wall.index)
            if zone is not None and offsets is None:
                late, twice = _through_changes(wall, late, zone)
            clash = (times - late).duplicated(keep=False) & ~times.duplicated(keep=False) & ~twice
            late = late.mask(clash, ZERO)
            return late if (late != ZERO).any() else None
    return None


def _through_changes(wall: pd.Series, late: pd.Series, zone: datetime.tzinfo) -> tuple[pd.Series, pd.Series]:
    """Move a stamp from just before a clock change to just after it. Also return which times occur twice."""

    def repeated(times: pd.Series) -> pd.Series:
        return times.dt.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()

    steps, early = wall - late, late < ZERO
    skipped = steps.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna() & ~repeated(steps)
    late = late.mask(early & skipped & ~(steps + HOUR).isin(steps), late - HOUR)
    late = late.mask(early & repeated(wall) & ~repeated(steps) & steps.duplicated(keep="last"), late + HOUR)
    return late, repeated(wall - late)
