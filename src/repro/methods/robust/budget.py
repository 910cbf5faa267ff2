"""The budget uncertainty set of Bertsimas and Sim, in numbers: its worst case and its probability bound.

Each of n entries differs from its nominal value by at most its maximum deviation. A *scaled deviation* is that
difference as a share of the maximum, from -1 to 1. The absolute scaled deviations add up to at most the budget.
`repro.methods.robust.counterpart` puts this set into a model.
"""

import math
from dataclasses import dataclass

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


@dataclass(frozen=True)
class BudgetSet:
    """A set whose entries may deviate further one way than the other. A scaled deviation is a share of the further."""

    budget: float
    down: NDArray[np.float64]
    up: NDArray[np.float64]
    """How far each entry can deviate either way, from 0 to 1. Going all that way uses 1 of the budget."""

    def __len__(self) -> int:
        return len(self.up)

    def worst(self, effects: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the scaled deviations that maximise the sum of scaled deviation x effect."""
        ends = np.where(effects < 0, -self.down, self.up)
        return np.abs(worst_deviations(effects * ends, self.budget)) * ends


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
