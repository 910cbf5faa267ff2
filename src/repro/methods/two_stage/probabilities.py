"""The probabilities of scenarios."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from repro.errors import InputError


def checked_probabilities(probabilities: ArrayLike | None, count: int) -> NDArray[np.float64]:
    """Return the probabilities of `count` scenarios, equal if None, or raise `InputError`."""
    if probabilities is None:
        return np.full(count, 1 / count)
    shares = np.asarray(probabilities, dtype=float)
    if shares.shape != (count,):
        raise InputError(f"there are {shares.size} probabilities for {count} scenarios")
    if not (shares > 0).all():
        raise InputError(f"each probability should be positive, and one is {shares.min():g}")
    if abs(shares.sum() - 1) > 1e-9:
        raise InputError(f"the probabilities sum to {shares.sum():.10g}, and should sum to 1")
    return shares
