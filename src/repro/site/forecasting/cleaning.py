"""Find the readings of a power meter that cannot be right."""

import numpy as np
import pandas as pd
from scipy import ndimage

FACTOR, LONGEST_RUN = 3.0, 2
"""A reading is suspect if it is FACTOR times above or below nearly all others, for at most LONGEST_RUN steps."""


def bad_readings(values: pd.Series) -> pd.Series:
    """Return the isolated spikes and dropouts. A load that has just begun, from nothing, is neither."""
    ordered, rank = np.sort(values.to_numpy()), max(LONGEST_RUN, len(values) // 100)
    if len(values) <= 2 * rank:
        return values.iloc[:0]
    low, high = ordered[rank], ordered[-rank - 1]
    runs = ndimage.label((values > FACTOR * high) | (values < low / FACTOR))[0]
    is_bad = (runs > 0) & (np.bincount(runs)[runs] <= LONGEST_RUN)
    return values[is_bad & ((runs != runs[-1]) | (high > 0))]


def without(values: pd.Series, bad: pd.Series) -> pd.Series:
    """Return a series with these readings replaced from their neighbours."""
    return values.mask(values.index.isin(bad.index)).interpolate(limit_direction="both")


def in_words(bad: pd.Series) -> str:
    """Return a warning that names bad readings."""
    named = ", ".join(f"{value:,.4g} kW at {time:%Y-%m-%d %H:%M}" for time, value in bad.iloc[-3:].items())
    more = f" and {len(bad) - 3} earlier readings" if len(bad) > 3 else ""
    return f"forecasts leave out {named}{more}, as far outside all other readings"
