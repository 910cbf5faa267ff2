"""The scenarios of section 3.4.1, and the share of them that the sun can cover."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import toeplitz

from repro.inputs.distributions import NORMAL_95, covariance_root
from repro.inputs.seeds import random_stream
from repro.methods.chance.problem import sorted_need
from repro.studies.chance_microgrid.config import Config


def sample_loads(config: Config, count: int, label: str = "scenarios") -> NDArray[np.float64]:
    """Return multivariate normal loads in kW, by scenario, facility and hour. None is below zero."""
    day = config.read_day()
    mean, root = day["load"].to_numpy(), config.read_covariance_root(day)
    if root is None:
        correlation = toeplitz(config.hour_correlation ** np.arange(len(day)))
        root = covariance_root(correlation) * (mean * config.uncertainty / NORMAL_95)
    draws = random_stream(config.seed, label).standard_normal((count, config.facilities + 1, len(day)))
    common = config.facility_correlation
    errors = np.sqrt(common) * draws[:, :1] + np.sqrt(1 - common) * draws[:, 1:]
    return np.asarray(np.maximum(0, mean + errors @ root))


def largest_share(solar: NDArray[np.float64], loads: NDArray[np.float64], policy: int, risk: float) -> float:
    """Return the largest gamma that a policy can have, from the power in the solar hours and the loads by scenario."""
    used = np.minimum(solar, loads)
    if policy == 1:
        used, loads = used.sum(axis=1, keepdims=True), loads.sum(axis=1, keepdims=True)
    shares = np.divide(used, loads, out=np.ones_like(used), where=loads > 0)
    return min(1.0, float(-sorted_need(-shares.min(axis=1) if policy == 3 else -shares, risk).max()))
