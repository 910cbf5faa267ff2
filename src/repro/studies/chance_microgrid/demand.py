"""The load scenarios of section 3.4.1, our scenarios of the sun, and the largest solar share."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import toeplitz

from repro.inputs.config import changed
from repro.inputs.distributions import NORMAL_95, beta, covariance_root, sample
from repro.inputs.seeds import random_stream
from repro.methods.chance.problem import required_quantile
from repro.studies.chance_microgrid.config import Config


class LoadDistribution:
    """The multivariate normal distribution of the loads, correlated over hours and facilities."""

    def __init__(self, config: Config) -> None:
        day = config.read_day()
        mean, root = day["load"].to_numpy(), config.read_covariance_root(day)
        if root is None:
            correlation = toeplitz(config.hour_correlation ** np.arange(len(day)))
            root = covariance_root(correlation) * (mean * config.uncertainty / NORMAL_95)
        self._config, self._mean, self._covariance_root = config, mean, root

    def sample(self, count: int, label: str = "scenarios") -> NDArray[np.float64]:
        """Return loads in kW by scenario, facility and hour. `label` selects the sample. Negative loads become zero."""
        config = self._config
        draws = random_stream(config.seed, label).standard_normal((count, config.facilities + 1, len(self._mean)))
        common = config.facility_correlation
        errors = np.sqrt(common) * draws[:, :1] + np.sqrt(1 - common) * draws[:, 1:]
        return np.asarray(np.maximum(0, self._mean + errors @ self._covariance_root))


def sample_sunshine(config: Config, count: int, label: str = "scenarios") -> NDArray[np.float64]:
    """Return the output of a kW of panels, in kW by scenario and hour. Its mean is that of the configured day.

    An hour's *clearness* is its output as a share of that under a clear sky, and has a Beta distribution.
    """
    variant, mean = config.sized_panels, changed(config, {"solar_kw": 1}).read_day()["solar"].to_numpy()
    hours = [beta(variant.clearness, variant.clearness_deviation)] * len(mean)
    clearness = sample(hours, count, random_stream(config.seed, label, "sun"), variant.sun_correlation)
    return np.asarray(mean / variant.clearness * clearness)


def largest_share(solar: NDArray[np.float64], loads: NDArray[np.float64], policy: int, risk: float) -> float:
    """Return the largest feasible gamma under a policy, from the solar power and the loads in the solar hours."""
    used = np.minimum(solar, loads)
    if policy == 1:
        used, loads = used.sum(axis=1, keepdims=True), loads.sum(axis=1, keepdims=True)
    shares = np.divide(used, loads, out=np.ones_like(used), where=loads > 0)
    if policy == 3:
        shares = shares.min(axis=1)  # the worst hour of each scenario
    lower_quantiles = -required_quantile(-shares, risk)
    return min(1.0, float(lower_quantiles.min()))
