"""The budget uncertainty set of Bertsimas and Sim, in numbers: its worst case and its probability bound.

Each of n entries differs from its nominal value by at most its maximum deviation. A *scaled deviation* is that
difference as a share of the maximum, from -1 to 1. The absolute scaled deviations add up to at most the budget.
`repro.methods.robust.counterpart` puts this set into a model.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import bdtrc

from repro.errors import InputError


def check_budget(budget: float) -> None:
    """Refuse a budget that is negative or not finite."""
    if not 0 <= budget < math.inf:
        raise InputError(f"an uncertainty budget must be zero or more, and finite; got {budget}")


def worst_deviations(effects: ArrayLike, budget: float) -> NDArray[np.float64]:
    """Return the scaled deviations that maximise the sum of scaled deviation x effect: Hussain et al. (22), (23).

    The adversary spends the budget on the largest effects first.
    """
    check_budget(budget)
    effect = np.asarray(effects, dtype=float)
    largest_first = np.argsort(-np.abs(effect), kind="stable")
    spent = np.zeros(effect.size)
    spent[largest_first] = np.clip(budget - np.arange(effect.size), 0, 1)
    return np.asarray(np.copysign(spent, effect), dtype=float)


def worst_case(effects: ArrayLike, budget: float) -> float:
    """Return the largest amount that the adversary can add, in the unit of `effects`."""
    return float(worst_deviations(effects, budget) @ np.asarray(effects, dtype=float))


def violation_bound(entries: int, budget: float) -> float:
    """Bound the probability that a protected constraint is violated, for independent and symmetric deviations.

    This is the binomial bound of Bertsimas and Sim, "The price of robustness" (2004). With
    nu = (budget + entries) / 2 it interpolates the probability of nu or more heads in `entries` tosses.
    """
    check_budget(budget)
    if budget >= entries:
        return 0.0
    whole, part = divmod((budget + entries) / 2, 1)
    more_than = bdtrc([int(whole) - 1, int(whole)], entries, 0.5)
    return float((1 - part) * more_than[0] + part * more_than[1])
