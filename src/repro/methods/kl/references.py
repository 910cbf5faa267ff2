"""Reference distributions for `repro.methods.kl.thresholds`, accurate far out in the upper tail."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize.elementwise import find_root
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from repro.errors import InputError


class Reference(ABC):
    """A continuous distribution, given by the logarithm of its upper tail probability, and by the inverse function."""

    @abstractmethod
    def log_tails(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return ln P(X > value) for each value."""

    @abstractmethod
    def upper_quantiles(self, log_tails: ArrayLike) -> NDArray[np.float64]:
        """Return the value x with ln P(X > x) = log_tail, for each log_tail."""

    def log_tail(self, value: float) -> float:
        """Return `log_tails` for a single value."""
        return float(self.log_tails(value))

    def upper_quantile(self, log_tail: float) -> float:
        """Return `upper_quantiles` for a single tail probability."""
        return float(self.upper_quantiles(log_tail))


@dataclass(frozen=True)
class Normal(Reference):
    """A normal distribution, given by its mean and standard deviation."""

    mean: float
    deviation: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.mean) and 0 < self.deviation < math.inf):
            raise InputError(f"a normal reference needs a finite mean and a positive standard deviation; got {self}")

    def log_tails(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return ln P(X > value) for each value."""
        return np.asarray(log_ndtr((self.mean - np.asarray(values, dtype=float)) / self.deviation))

    def upper_quantiles(self, log_tails: ArrayLike) -> NDArray[np.float64]:
        """Return the value x with ln P(X > x) = log_tail, for each log_tail."""
        return np.asarray(self.mean - self.deviation * ndtri_exp(log_tails))


class KernelDensity(Reference):
    """A Gaussian kernel density estimate, with statsmodels' normal-reference bandwidth unless one is given.

    The tail is summed from the kernels in closed form. Integrating the density numerically would
    lose the tails of 1e-7 and less on which a threshold depends.
    """

    def __init__(self, observations: ArrayLike, bandwidth: float | None = None) -> None:
        self.observations = np.asarray(observations, dtype=float)
        if not np.isfinite(self.observations).all() or np.unique(self.observations).size < 2:
            raise InputError("a kernel density needs finite observations, with at least two different values")
        if bandwidth is None:
            from statsmodels.nonparametric.bandwidths import bw_normal_reference  # slow to import

            bandwidth = float(bw_normal_reference(self.observations))
        self._kernel = Normal(0.0, bandwidth)
        self.bandwidth = bandwidth

    def log_tails(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return ln P(X > value) for each value."""
        kernels = self._kernel.log_tails(np.asarray(values, dtype=float)[..., None] - self.observations)
        return np.asarray(np.minimum(logsumexp(kernels, axis=-1) - math.log(self.observations.size), 0))

    def upper_quantiles(self, log_tails: ArrayLike) -> NDArray[np.float64]:
        """Return the value x with ln P(X > x) = log_tail, for each log_tail."""
        offset = self._kernel.upper_quantiles(log_tails)  # the quantiles of the outermost kernels bracket the root
        bracket = (self.observations.min() + offset, self.observations.max() + offset)
        root = find_root(lambda x, wanted: self.log_tails(x) - wanted, bracket, args=(np.asarray(log_tails),))
        return np.asarray(root.x)
