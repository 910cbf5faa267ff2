"""Distributions that are given by a mean and a standard deviation. Equations are those of the IGDT paper.

SciPy is imported within the functions that need it, since `scipy.stats` is slow to import.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from repro.errors import InputError

Floats = NDArray[np.float64]
NORMAL_95 = 1.959964
"""95 % of a normal distribution lies within this many standard deviations of its mean."""


class Certain:
    """The degenerate distribution of a known value, with the methods of a SciPy distribution that we use."""

    def __init__(self, value: float) -> None:
        self.value = value

    def mean(self) -> float:
        """Return the value."""
        return self.value

    def std(self) -> float:
        """Return 0."""
        return 0.0

    def ppf(self, probabilities: Floats) -> Floats:
        """Return the value, whatever the quantile."""
        return np.full(np.shape(probabilities), self.value, dtype=float)


def normal(mean: float, deviation: float) -> Any:
    """Return the normal distribution (19)."""
    from scipy import stats

    return stats.norm(mean, deviation) if deviation else Certain(mean)


def beta(mean: float, deviation: float, *, as_printed: bool = False) -> Any:
    """Return the Beta distribution (16) to (18).

    As printed, (17) has 1 + mean in place of 1 - mean, and so gives too small a standard deviation.
    """
    from scipy import stats

    if not 0 <= mean <= 1:
        raise InputError(f"no Beta distribution has the mean {mean:g}: it must lie between 0 and 1")
    if not deviation:
        return Certain(mean)
    if deviation**2 >= mean * (1 - mean):
        raise InputError(
            f"no Beta distribution has the mean {mean:g} and the deviation {deviation:g}: "
            f"at that mean the deviation must be below {np.sqrt(mean * (1 - mean)):.4g}"
        )
    factor = 1 + mean if as_printed else 1 - mean
    concentration = mean * factor / deviation**2 - 1
    return stats.beta(mean * concentration, (1 - mean) * concentration)


def weibull(mean: float, deviation: float, *, exact: bool = False) -> Any:
    """Return the Weibull distribution (20) to (22).

    The shape parameter (21) gives the standard deviation only approximately. With `exact`, the shape is solved for.
    """
    from scipy import optimize, special, stats

    if not deviation:
        return Certain(mean)
    if not 1e-4 * mean <= deviation <= 10 * mean:
        raise InputError(
            f"a Weibull distribution of mean {mean:g} needs a deviation of 0, or of 0.0001 to 10 times the mean, "
            f"and not {deviation:g}"
        )
    shape = (deviation / mean) ** -1.086

    def misfit(k: float) -> float:
        return float(special.gammaln(1 + 2 / k) - 2 * special.gammaln(1 + 1 / k) - np.log1p((deviation / mean) ** 2))

    if exact:
        shape = optimize.brentq(misfit, shape / 10, shape * 10)
    return stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))


def sample(distributions: list[Any], count: int, stream: np.random.Generator, correlation: float = 0.0) -> Floats:
    """Return `count` rows of draws, with a column for each distribution. A larger sample extends a smaller one.

    `correlation` is the correlation between the normal scores of neighbouring columns. This is the Gaussian copula of
    a first-order autoregression, which leaves each column's marginal distribution unchanged.
    """
    from scipy import special

    probabilities = stream.random((count, len(distributions)))
    if correlation:
        scores = special.ndtri(probabilities)
        for column in range(1, len(distributions)):
            scores[:, column] = correlation * scores[:, column - 1] + np.sqrt(1 - correlation**2) * scores[:, column]
        probabilities = special.ndtr(scores)
    return np.column_stack([each.ppf(column) for each, column in zip(distributions, probabilities.T, strict=True)])


def quantile_grid(distributions: list[Any], points: int = 10_000) -> Floats:
    """Return equally likely values of each distribution, so that the mean of a function of them is its expectation."""
    probabilities = (np.arange(points) + 0.5) / points
    return np.column_stack([distribution.ppf(probabilities) for distribution in distributions])


def covariance_root(covariance: Floats) -> Floats:
    """Return the symmetric R with R @ R = `covariance`, so that R times standard normal draws has that covariance."""
    tolerance = 1e-9 * np.abs(covariance).max(initial=0)
    if (asymmetric := np.argwhere(np.abs(covariance - covariance.T) > tolerance)).size:
        row, column = asymmetric[0] + 1
        raise InputError(
            f"the covariance matrix is not symmetric: see its entries ({row}, {column}), ({column}, {row})"
        )
    values, vectors = np.linalg.eigh(covariance)
    if values[0] < -tolerance:
        raise InputError(f"the covariance matrix is not positive semidefinite: it has the eigenvalue {values[0]:.4g}")
    return np.asarray(vectors * np.sqrt(values.clip(min=0)) @ vectors.T)
