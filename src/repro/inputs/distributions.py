"""Distributions that are given by a mean and a standard deviation. Equations are those of the IGDT paper."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats

from repro.errors import InputError

Floats = NDArray[np.float64]
NORMAL_95 = 1.959964
"""95 % of a normal distribution lies within this many deviations of its mean."""


class Certain:
    """The distribution of a value without spread."""

    def __init__(self, value: float) -> None:
        self.value = value

    def mean(self) -> float:
        """Return the value."""
        return self.value

    def std(self) -> float:
        """Return 0."""
        return 0.0

    def ppf(self, shares: Floats) -> Floats:
        """Return the value, whatever the quantile."""
        return np.full(np.shape(shares), self.value, dtype=float)


def normal(mean: float, deviation: float) -> Any:
    """Return (19)."""
    return stats.norm(mean, deviation) if deviation else Certain(mean)


def beta(mean: float, deviation: float, *, as_printed: bool = False) -> Any:
    """Return (16) to (18). As printed, (17) has 1 + mean for 1 - mean, and gives too small a deviation."""
    if not 0 <= mean <= 1:
        raise InputError(f"no Beta distribution has the mean {mean:g}: it must lie between 0 and 1")
    if not deviation:
        return Certain(mean)
    if deviation**2 >= mean * (1 - mean):
        raise InputError(
            f"no Beta distribution has the mean {mean:g} and the deviation {deviation:g}: "
            f"at that mean the deviation must be below {np.sqrt(mean * (1 - mean)):.4g}"
        )
    size = mean * (1 + mean if as_printed else 1 - mean) / deviation**2 - 1
    return stats.beta(mean * size, (1 - mean) * size)


def weibull(mean: float, deviation: float, *, exact: bool = False) -> Any:
    """Return (20) to (22). The shape (21) approximates the deviation; with `exact` the shape is solved for."""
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
    """Return `count` rows of draws, with a column for each distribution. More rows extend fewer.

    `correlation` is that of neighbouring columns' normal scores: a Gaussian copula of a first-order autoregression,
    which leaves each column's distribution as it is.
    """
    shares = stream.random((count, len(distributions)))
    if correlation:
        scores = special.ndtri(shares)
        for column in range(1, len(distributions)):
            scores[:, column] = correlation * scores[:, column - 1] + np.sqrt(1 - correlation**2) * scores[:, column]
        shares = special.ndtr(scores)
    return np.column_stack([law.ppf(column) for law, column in zip(distributions, shares.T, strict=True)])


def quantile_grid(distributions: list[Any], points: int = 10_000) -> Floats:
    """Return equally likely values of each distribution, so that the mean of a function of them is its expectation."""
    return np.column_stack([law.ppf((np.arange(points) + 0.5) / points) for law in distributions])


def covariance_root(covariance: Floats) -> Floats:
    """Return the symmetric R with R @ R = `covariance`, so that R times standard normal draws has that covariance."""
    tolerance = 1e-9 * np.abs(covariance).max(initial=0)
    if (lopsided := np.argwhere(np.abs(covariance - covariance.T) > tolerance)).size:
        row, column = lopsided[0] + 1
        raise InputError(
            f"the covariance matrix is not symmetric: see its entries ({row}, {column}), ({column}, {row})"
        )
    values, vectors = np.linalg.eigh(covariance)
    if values[0] < -tolerance:
        raise InputError(f"the covariance matrix is not positive semidefinite: it has the eigenvalue {values[0]:.4g}")
    return np.asarray(vectors * np.sqrt(values.clip(min=0)) @ vectors.T)
