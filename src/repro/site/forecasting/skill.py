"""How good a site's forecasts were, against repeating yesterday or last week."""

from typing import Any

import numpy as np
import pandas as pd

from repro.site.config.loading import Site
from repro.site.forecasting.forecast import BAND, Forecast, hindsight_warnings

NAIVE = {"error_of_yesterday": 1, "error_of_last_week": 7}


def judge_forecast(site: Site, outlook: Forecast) -> list[dict[str, Any]]:
    """Return for each uncertain series its mean absolute errors on one day, and how often it lay in the band.

    A value that many paths share, such as no heat on a summer night, lies `in_band` whatever the band. In `coverage`
    it counts only by the share of those paths that lie in the band (Czado, Gneiting and Held, 2009).
    """
    rows, times, (first, last) = [], outlook.times, (0.5 - BAND / 2, 0.5 + BAND / 2)
    observed = dict(hindsight_warnings(site.settings)).keys()
    for name in site.uncertain:
        paths, real = outlook.paths[name], site.values(times, [name])[name].to_numpy()
        noise = 1e-9 * np.abs(real).max()
        below, up_to = (paths < real - noise).mean(axis=0), (paths <= real + noise).mean(axis=0)
        inside, tied = (up_to >= first) & (below <= last), up_to - below
        shares = np.divide(up_to.clip(first, last) - below.clip(first, last), tied, out=1.0 * inside, where=tied > 0)
        row = {
            "day": f"{times[0]:%Y-%m-%d}",
            "series": name,
            "upper_limit": not observed.isdisjoint(site.settings.series[name].depends_on),
            "error": np.abs(outlook.mean[name] - real).mean(),
        }
        for column, days in NAIVE.items():
            row[column] = np.abs(_days_before(site, name, times, days) - real).mean()
        rows.append(row | {"coverage": shares.mean(), "in_band": inside.mean()})
    return rows


def summarise_skill(days: pd.DataFrame) -> pd.DataFrame:
    """Return each series' means. `error_ratio` compares with the better naive forecast, where both exist."""
    scores = ["error", *NAIVE, "coverage", "in_band"]
    days = days.reindex(columns=["series", "upper_limit", *scores]).astype(dict.fromkeys(scores, float))
    rows = []
    for name, own in days.groupby("series", sort=False):
        paired = own.dropna() if len(own.dropna()) else own
        naive = paired[list(NAIVE)].mean().min()
        ratio = paired["error"].mean() / naive if naive > 0 else np.nan
        rows.append(
            {
                "series": name,
                "days": len(own),
                **own[scores].mean(),
                "error_ratio": ratio,
                "upper_limit": own["upper_limit"].any(),
            }
        )
    return pd.DataFrame(rows, columns=["series", "days", *scores[:3], "error_ratio", *scores[3:], "upper_limit"])


def _days_before(site: Site, name: str, times: pd.DatetimeIndex, days: int) -> Any:
    """Return the values at the same time of day: by the clock or, for a natural series, by the sun."""
    earlier = times - pd.Timedelta(days=days)
    if name not in site.settings.natural:
        clock_moved = times.tz_localize(None) - earlier.tz_localize(None) - pd.Timedelta(days=days)
        earlier = earlier + clock_moved
    return site.table[name].reindex(earlier.where(earlier < times[0], times[0] - site.step)).to_numpy()
