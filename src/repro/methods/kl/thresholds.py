"""Chance constraints that hold for every distribution within a Kullback-Leibler distance of a reference.

Those distributions form the KL ball. A fault is a demand above the supply, and may have a probability of at most
`risk`. The threshold is the minimum supply that meets this limit for the worst distribution in the ball. Equation
numbers are those of Wang et al.

Tail probabilities are kept as logarithms: a risk of 1e-4 at distance 1 needs a reference tail of e^-10000.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import xlogy

from repro.errors import InputError
from repro.methods.kl.references import Reference


def check_ball(risk: float, distance: float) -> None:
    """Refuse a risk outside (0, 1), or a distance that is negative or not finite."""
    if not 0 < risk < 1:
        raise InputError(f"a risk must lie strictly between 0 and 1; got {risk}")
    if not 0 <= distance < math.inf:
        raise InputError(f"a KL distance must be zero or more, and finite; got {distance}")


def log_complement(log_probability: float) -> float:
    """Return ln(1 - p) from ln p, without cancellation at either end."""
    if log_probability < -1:
        return math.log1p(-math.exp(log_probability))
    return math.log(-math.expm1(log_probability)) if log_probability < 0 else -math.inf


def bernoulli_divergence(fault: float, log_tail: float) -> float:
    """Return the minimum KL distance at which a tail probability of e^log_tail can grow to `fault`.

    By (23) the worst density is the reference times one constant above the supply and another below it.
    Its distance from the reference therefore equals the distance between two Bernoulli distributions.
    """
    entropy = xlogy(fault, fault) + xlogy(1 - fault, 1 - fault)
    return float(entropy - fault * log_tail - (1 - fault) * log_complement(log_tail))


def reference_log_tail(risk: float, distance: float) -> float:
    """Return ln p of the adjusted risk p: the reference tail probability whose worst case is exactly `risk`."""
    check_ball(risk, distance)
    highest = math.log(risk)
    if distance <= max(0.0, bernoulli_divergence(risk, highest)):
        return highest
    lowest = highest - 2 * (distance + 1) / risk
    if math.isinf(lowest):
        raise InputError(f"a risk of {risk:g} is too small to compute with")
    return float(brentq(lambda log_tail: bernoulli_divergence(risk, log_tail) - distance, lowest, highest))


def threshold(reference: Reference, risk: float, distance: float) -> float:
    """Return the threshold by the one-dimensional reduction, in the unit of `reference`."""
    return reference.upper_quantile(reference_log_tail(risk, distance))


def worst_fault_probability(reference: Reference, supply: float, distance: float) -> float:
    """Return K_f of (15)-(17): the greatest probability, within the ball, that demand exceeds `supply`."""
    log_tail = reference.log_tail(supply)
    if -log_tail <= distance:  # the ball contains the reference conditioned on a fault
        return 1.0
    tail = math.exp(log_tail)
    if distance <= max(0.0, bernoulli_divergence(tail, log_tail)):
        return tail
    return float(brentq(lambda fault: bernoulli_divergence(fault, log_tail) - distance, tail, 1, xtol=1e-300))


def sample_worst_case(
    reference: Reference, supply: float, distance: float, size: int, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Draw demands from (23), the distribution in the ball that makes `supply` fail most often."""
    fault = worst_fault_probability(reference, supply, distance)
    log_tail = reference.log_tail(supply)
    # Inverse transform sampling: a uniform draw is a worst-case tail probability, which maps to one of the reference.
    worst_tail = 1 - rng.random(size)
    above = worst_tail <= fault
    log_tails = np.empty(size)
    log_tails[above] = log_tail + np.log(worst_tail[above] / fault)
    log_tails[~above] = np.log1p(math.expm1(log_tail) * (1 - worst_tail[~above]) / (1 - fault))
    return reference.upper_quantiles(log_tails)


def log_likelihood_ratio(
    reference: Reference, supply: float, distance: float, demands: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return ln(worst density / reference density). Its mean over worst-case draws estimates the distance (7)."""
    fault = worst_fault_probability(reference, supply, distance)
    log_tail = reference.log_tail(supply)
    below = math.log1p(-fault) - log_complement(log_tail) if fault < 1 else -math.inf
    return np.where(demands > supply, math.log(fault) - log_tail, below)
