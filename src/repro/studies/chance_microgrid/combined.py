"""Statistical bounds under a chance constraint, by sample average approximation (SAA).

This is the combined SAA algorithm of Marino's sections 3.4.3 and 3.4.4.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats

from repro.errors import InfeasibleError
from repro.methods.chance.problem import ScenarioResults, allowed_violations
from repro.methods.two_stage.search import Solution
from repro.solver.program import Vector

REPEATS = 1000
"""The repeats behind an expected gap. They give it to about 0.01 percentage points."""


def order_statistic(
    scenarios: int, replications: int, risk: float, sample_risk: float, confidence: float
) -> int | None:
    """Return the largest L for which the L-th smallest sampled optimum is a lower bound; None if there is none.

    This is the rule of Pagnoncelli, Ahmed and Shapiro. It allows for a sampled constraint, not a sampled objective.
    """
    theta = stats.binom.cdf(allowed_violations(scenarios, sample_risk), scenarios, risk)
    failure_probabilities = stats.binom.cdf(np.arange(replications), replications, theta)  # for L = 1 to M
    return int((failure_probabilities <= 1 - confidence).sum()) or None


def violation_limit(violations: int, scenarios: int, confidence: float, *, as_printed: bool = False) -> float:
    """Return an upper confidence limit on the probability of a violation.

    The limit is the exact binomial one (Clopper-Pearson). With `as_printed` it is the normal approximation (3.41),
    which is 0 whenever no violation was observed.
    """
    share = violations / scenarios
    if as_printed:
        return min(1.0, share + float(stats.norm.ppf(confidence)) * math.sqrt(share * (1 - share) / scenarios))
    return float(stats.beta.ppf(confidence, violations + 1, scenarios - violations)) if share < 1 else 1.0


@dataclass(frozen=True)
class Settings:
    """The parameters of step 1. N is `scenarios`, M is `replications`, and N' is `validation_scenarios`."""

    scenarios: int
    replications: int
    risk: float
    confidence: float
    gap: float
    iteration_limit: int
    validation_scenarios: int = 200
    largest_order: int | None = None

    @property
    def order(self) -> int | None:
        """L: the largest valid one, up to `largest_order`. Every smaller one is valid too."""
        order = order_statistic(self.scenarios, self.replications, self.risk, self.risk, self.confidence)
        return order and min(order, self.largest_order or order)


@dataclass(frozen=True)
class Bounds:
    """What the algorithm found. A bound that it could not give is NaN, and `note` says why."""

    lower: float
    upper: float
    order: int | None
    iterations: int
    plan: Vector | None
    outcome: ScenarioResults | None
    """The chosen plan's outcome on the sample that validated it."""
    note: str

    @property
    def gap(self) -> float:
        """The gap of step 4, as a share of the upper bound. Sampling noise can make it negative."""
        return (self.upper - self.lower) / abs(self.upper or 1)


def expected_gap(settings: Settings, deviation: float, stream: np.random.Generator) -> float:
    """Return the mean absolute gap at which the algorithm stops, if the constraint is free. NaN if it has no bound.

    `deviation` is the standard deviation of a day's cost, as a share of its mean. Each sampled optimum and each
    validation is then a mean of daily costs, so steps 2 to 4 can be repeated on normal draws.
    """
    order, shape = settings.order, (REPEATS, settings.iteration_limit)
    if order is None:
        return math.nan
    optima = stream.normal(1, deviation / math.sqrt(settings.scenarios), (*shape, settings.replications))
    lower = np.sort(optima)[..., order - 1].cumsum(axis=1) / np.arange(1, shape[1] + 1)
    upper = np.minimum.accumulate(stream.normal(1, deviation / math.sqrt(settings.validation_scenarios), shape), axis=1)
    gaps = np.abs(1 - lower / upper)
    stops = gaps <= settings.gap
    stops[:, -1] = True
    return float(gaps[np.arange(REPEATS), stops.argmax(axis=1)].mean())


def combined_saa(
    solve: Callable[[str], Solution], validate: Callable[[Vector, str], ScenarioResults], settings: Settings
) -> Bounds:
    """Run steps 1 to 4, until the absolute value of the gap is small enough.

    `solve` draws N scenarios and `validate` draws N'. Each is given a label that identifies its sample. A sample's
    optimal value is the cost of its plan, so the lower bound can be too high by the solver's gap.
    """
    risk, confidence, order = settings.risk, settings.confidence, settings.order
    lower_bounds, upper, best = [], math.inf, None
    for iteration in range(1, settings.iteration_limit + 1):
        optima = []
        for replication in range(settings.replications):
            try:
                solution = solve(f"replication {iteration}.{replication}")
            except InfeasibleError:
                optima.append(math.inf)
                continue
            optima.append(solution.upper_bound)
            outcome = validate(solution.plan, f"validation {iteration}")
            violations = int(outcome.violated.sum(axis=0).max())
            limit = violation_limit(violations, len(outcome.costs), confidence)
            if limit <= risk and outcome.costs.mean() < upper:
                upper, best = float(outcome.costs.mean()), (solution.plan, outcome)
        lower_bounds.append(sorted(optima)[order - 1] if order else math.nan)
        gap_is_open = abs(upper - np.mean(lower_bounds)) > settings.gap * abs(upper)  # false if there is no lower bound
        if best is not None and not gap_is_open:
            break
    notes = []
    if order is None:
        sizes = f"N = {settings.scenarios} and M = {settings.replications}"
        notes.append(f"{sizes} support no lower bound at {confidence:.4g} confidence")
    if best is None:
        notes.append(f"no plan was shown to keep the risk below {risk:g}")
    plan, validation = best or (None, None)
    return Bounds(
        float(np.mean(lower_bounds)),
        upper if best else math.nan,
        order,
        len(lower_bounds),
        plan,
        validation,
        "; ".join(notes),
    )
