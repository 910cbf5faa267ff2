"""Algorithm 1 of Wang et al.: the KL threshold by bisection on the supply, around Newton's method.

`repro.methods.kl.thresholds.threshold` gives the same number far faster. The two algorithms share no formula, so each
checks the other.
"""

import math

import numpy as np

from repro.errors import NoSolutionError
from repro.methods.kl.references import Reference
from repro.methods.kl.thresholds import check_ball, log_complement

NEWTON_TOLERANCE = 1e-12
MAX_NEWTON_STEPS = 200
MAX_DISTANCE_PER_RISK = 1e9
"""The exponents in (24), (25) are of about this size and must cancel; beyond this limit they lose too many digits."""


def threshold_by_bisection(
    reference: Reference,
    risk: float,
    distance: float,
    *,
    radius: float = 1000.0,
    tolerance: float = 1e-7,
    line_13_as_printed: bool = False,
) -> float:
    """Return the threshold to within `tolerance`, in the unit of `reference`.

    The search starts on [0, radius], and is widened if the threshold lies outside. Line 13 as printed keeps
    the half that does not contain the threshold. Line 14 is left out: it stops on a tolerance in probability,
    which says little about the supply when the risk is small.
    """
    check_ball(risk, distance)
    if distance > MAX_DISTANCE_PER_RISK * risk:
        raise NoSolutionError(f"Algorithm 1 is not accurate for a risk of {risk:g} at a distance of {distance:g}")

    def excess(supply: float) -> float:
        return fault_probability_by_newton(reference.log_tail(supply), distance) - risk

    low, high = 0.0, radius
    while excess(high) > 0:
        high += high - low
    while (at_low := excess(low)) < 0:
        low -= high - low
    for _ in range(math.ceil(math.log2((high - low) / tolerance))):  # line 3
        middle = (low + high) / 2
        at_middle = excess(middle)
        root_below_middle = at_middle * at_low <= 0  # line 12
        keep_upper_half = root_below_middle if line_13_as_printed else not root_below_middle  # line 13
        if keep_upper_half:
            low, at_low = middle, at_middle
        else:
            high = middle
    return (low + high) / 2


def fault_probability_by_newton(log_tail: float, distance: float) -> float:
    """Solve (24), (25) for the multipliers (tau, eta) and return the worst-case fault probability: lines 5 to 11.

    The paper gives no starting point and takes full steps, which can leave the domain tau > 0. Here (24) is
    solved for eta at each iterate, and a step that leaves the known bracket of tau is replaced by bisection,
    or by doubling while the bracket has no upper end. The equations have no solution in two cases, which are answered
    directly.
    """
    if -log_tail <= distance:  # tau = 0: the ball contains a distribution under which the supply always fails
        return 1.0
    if distance == 0:  # tau is infinite: the ball contains the reference alone
        return math.exp(log_tail)
    low, high, tau = 0.0, math.inf, 1 / -log_tail
    for _ in range(MAX_NEWTON_STEPS):
        # (24) gives eta = tau (log_sum - 1), which is written out in (25) and (26).
        log_sum = float(np.logaddexp(log_complement(log_tail), log_tail + 1 / tau))
        fault = math.exp(log_tail + 1 / tau - log_sum)  # S exp((1 - eta) / tau)
        residual = fault - tau * (log_sum + distance)  # (25)
        slope = fault * (fault - 1) / tau**2 - log_sum - distance + fault / tau
        low, high = (tau, high) if residual > 0 else (low, tau)
        next_tau = tau - residual / slope if slope else math.nan
        if not (low < next_tau < high or next_tau == tau):
            next_tau = 2 * tau if math.isinf(high) else (low + high) / 2
        if abs(next_tau - tau) <= NEWTON_TOLERANCE * tau:
            return tau * (log_sum + distance)  # (26)
        tau = next_tau
    raise NoSolutionError(f"Newton's method failed for distance {distance:g} and ln tail {log_tail:g}")
