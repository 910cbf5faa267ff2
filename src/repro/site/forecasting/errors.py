"""Turn a series' past forecast errors into errors to come, with their size, skew, tails and persistence."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from repro.inputs.distributions import covariance_root
from repro.site.forecasting.shapes import ratio
from repro.site.forecasting.timeline import Floats
from repro.solver.program import Indices

SIZE_DAYS = 7.0
"""The half-life of an error's weight in the size of those to come."""
OF_ITS_STEP = 0.6
"""This share of the size is that of the same time of day. The rest is the whole day's, scaled by the forecast."""
LARGEST = 12.0
"""The cap on an error, in mean absolute errors. Without it, one sudden new load would dominate the tails for weeks."""
FIRST_DAYS = 4
KL_EDGES = np.array([-np.inf, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, np.inf])
"""The bins, in standard deviations, on which errors are compared with the normal distribution."""


@dataclass(frozen=True)
class PastErrors:
    """Forecasts for one day ahead, each made from what was known by then. The arrays have an entry for each step."""

    errors: Floats
    """What happened, less the forecast."""
    scale: Floats
    """The scale to which an error is proportional: the forecast of a load, and 1 for a price."""
    days: Indices
    """The number of the forecast, from 0."""
    slots: Indices
    per_day: int

    def sizes(self, days: Indices, slots: Indices, scale: Floats) -> Floats:
        """Return the mean absolute error to expect, from earlier days. The first few days use all other days."""
        count = self.days[-1] + 1
        apart = np.arange(count + 1)[:, None] - np.arange(count)
        is_used = (apart > 0) | ((apart < 0) & (np.arange(count + 1)[:, None] < FIRST_DAYS))
        weights, places = is_used * 0.5 ** (np.abs(apart) / SIZE_DAYS), self.days * self.per_day + self.slots
        missed, seen, planned = (
            weights @ np.bincount(places, each, count * self.per_day).reshape(count, -1)
            for each in (np.abs(self.errors), None, self.scale)
        )
        of_step, of_day = ratio(missed, seen), ratio(missed.sum(axis=1), seen.sum(axis=1))
        usual = ratio(planned.sum(axis=1), seen.sum(axis=1))[days]
        share = np.where(usual > 0, ratio(scale, usual), LARGEST * (scale > 0))
        return np.asarray(
            OF_ITS_STEP * of_step[days, slots] + (1 - OF_ITS_STEP) * of_day[days] * share.clip(max=LARGEST)
        )

    @cached_property
    def standardised(self) -> Floats:
        """Each error over the size that was expected of it; NaN where none was expected, or none could occur."""
        sizes = self.sizes(self.days, self.slots, self.scale)
        is_informative = (sizes > 0) & ((self.scale > 0) | (self.errors != 0))
        return np.where(is_informative, ratio(self.errors, sizes).clip(-LARGEST, LARGEST), np.nan)

    @cached_property
    def sample(self) -> Floats:
        """The standardised errors in rising order or, if there are too few, normal ones of the same size."""
        found = np.sort(self.standardised[~np.isnan(self.standardised)])
        return found if len(found) >= 20 else special.ndtri(np.arange(0.5, 100) / 100) * np.sqrt(np.pi / 2)

    @cached_property
    def scores(self) -> Floats:
        """The standard normal values with the same ranks, or 0 for NaN."""
        ranks = pd.Series(self.standardised).rank().to_numpy()
        return np.asarray(np.nan_to_num(special.ndtri(ranks / (np.isfinite(ranks).sum() + 1))))

    @cached_property
    def persistence(self) -> tuple[float, float]:
        """The share d of the scores' variance that lasts all day, and the correlation r of the rest from step to step.

        They fit d + (1 - d) r^k to the correlation of the scores that lie k steps apart.
        """
        lags = np.unique([1, *(np.arange(1, 13) * self.per_day // 24)])
        seen = []
        for lag in lags:
            one, other = self.scores[lag:], self.scores[:-lag]
            pairs = (self.days[lag:] == self.days[:-lag]) & (one * other != 0)
            squares = (one[pairs] ** 2 + other[pairs] ** 2).sum() / 2
            seen.append(one[pairs] @ other[pairs] / squares if squares else np.nan)
        lasting, hourly = np.meshgrid(np.arange(0, 1, 0.02), np.arange(0, 1, 0.02))
        fading = hourly ** (24 / self.per_day)
        misfit = np.nansum(
            (lasting[..., None] + (1 - lasting[..., None]) * fading[..., None] ** lags - seen) ** 2, axis=2
        )
        return float(lasting.flat[misfit.argmin()]), float(fading.flat[misfit.argmin()])

    def shape(self) -> dict[str, float]:
        """Return how far the standardised errors are from normal."""
        if not self.errors.any() or np.ptp(self.sample) < 1e-9:
            return {"excess_kurtosis": np.nan, "kl_distance": 0.0, "skewness": np.nan}
        scores = (self.sample - self.sample.mean()) / self.sample.std()
        seen = np.histogram(scores, KL_EDGES)[0] / len(self.sample)
        return {
            "excess_kurtosis": float(np.mean(scores**4) - 3),
            "kl_distance": float(special.rel_entr(seen, np.diff(special.ndtr(KL_EDGES))).sum()),
            "skewness": float(np.mean(scores**3)),
        }


def ljung_box_p(residuals: Floats, lags: int, fitted: int) -> float:
    """Return the p-value of the Ljung-Box test for autocorrelation, after so many parameters were `fitted`.

    statsmodels has this test too, but importing it would slow the start of every schedule.
    """
    centred, count, lag = residuals - residuals.mean(), len(residuals), np.arange(1, lags + 1)
    correlations = np.array([centred[each:] @ centred[:-each] for each in lag]) / (centred @ centred)
    statistic = count * (count + 2) * np.sum(correlations**2 / (count - lag))
    return float(special.chdtrc(lags - fitted, statistic))


def draw_errors(pasts: Sequence[PastErrors], paths: int, steps: int, stream: np.random.Generator) -> list[Floats]:
    """Return standardised errors for each series, by path and step, from a Gaussian copula.

    Each step's errors are distributed as the past ones. Neighbouring paths are an antithetic pair.
    """
    shared = min(len(past.scores) for past in pasts)
    scores = np.array([past.scores[-shared:] for past in pasts])
    scores = ratio(scores, np.linalg.norm(scores, axis=1, keepdims=True))
    correlations = scores @ scores.T
    np.fill_diagonal(correlations, 1)
    days, root = np.arange(steps) // pasts[0].per_day, covariance_root(correlations)
    shocks, levels = (stream.standard_normal((paths // 2, count, len(pasts))) @ root for count in (steps, days[-1] + 1))
    drawn = []
    for index, past in enumerate(pasts):
        (lasting, fading), own = past.persistence, shocks[:, :, index]
        own[:, 1:] *= np.sqrt(1 - fading**2)
        for step in range(1, steps):
            own[:, step] += fading * own[:, step - 1]
        normal = np.sqrt(lasting) * levels[:, days, index] + np.sqrt(1 - lasting) * own
        ranks = special.ndtri(np.arange(1, len(past.sample) + 1) / (len(past.sample) + 1))
        drawn.append(np.interp(np.stack([normal, -normal], axis=1).reshape(paths, steps), ranks, past.sample))
    return drawn
