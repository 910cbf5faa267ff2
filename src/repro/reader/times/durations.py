"""Lengths of time."""

import pandas as pd

ZERO, SECOND, MINUTE, HOUR, DAY = (pd.Timedelta(seconds=count) for count in (0, 1, 60, 3600, 86400))
