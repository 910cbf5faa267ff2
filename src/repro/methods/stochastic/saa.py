"""Sample average approximation, with statistical bounds on the optimum. Equations are Marino's."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from repro.errors import InputError
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Solution
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Vector

Sampler = Callable[[int, str], NDArray[np.float64]]
"""Returns so many scenarios. Samples with different labels must be independent."""


@dataclass(frozen=True)
class Estimate:
    """A mean and its standard error."""

    mean: float
    error: float
    count: int

    @classmethod
    def of(cls, values: Vector) -> "Estimate":
        """Return (2.55) and the root of (2.56), or (2.57) and the root of (2.58). The mean may be infinite."""
        if np.isinf(values).any():
            return cls(float(values[np.isinf(values)][0]), 0.0, len(values))
        error = values.std(ddof=1) / math.sqrt(len(values)) if len(values) > 1 else math.inf
        return cls(float(values.mean()), float(error), len(values))

    def margin(self, confidence: float) -> float:
        """Return the distance to a one-sided confidence limit, by Student's t."""
        return float(stats.t.ppf(confidence, self.count - 1) * self.error) if self.count > 1 else math.inf


@dataclass(frozen=True)
class Approximation:
    """The chosen plan, an estimate of its cost, and one of a lower bound on the true optimum."""

    plan: Vector
    lower: Estimate
    upper: Estimate
    """Infinite if the plan cannot serve every fresh scenario."""
    served: float
    """The share of fresh scenarios that the plan serves."""
    replications: tuple[Solution, ...]

    @property
    def gap(self) -> float:
        """(2.60), in the unit of the cost."""
        return self.upper.mean - self.lower.mean

    def gap_limit(self, confidence: float, *, as_printed: bool = False) -> float:
        """Return the upper confidence limit of the plan's optimality gap: (2.61) and (2.62).

        As printed, the quantile is the normal one, which is too small for a few replications. We take Student's.
        """
        if as_printed:
            return self.gap + float(stats.norm.ppf(confidence)) * math.hypot(self.lower.error, self.upper.error)
        return self.gap + math.hypot(self.lower.margin(confidence), self.upper.margin(confidence))


def approximate(
    problem: TwoStage,
    sample: Sampler,
    solve: Callable[[TwoStage], Solution],
    scenarios: int,
    replications: int,
    evaluation_scenarios: int,
    options: SolverOptions = DEFAULT_OPTIONS,
) -> Approximation:
    """Run steps 1 to 3 of section 2.4.2, with any solver of the sampled problems.

    Each replication counts with its proved lower bound, so a solver's gap cannot make the result look better. The
    chosen plan is evaluated on its own sample, since the best of several on one sample looks better than it is.
    """
    solutions = replicate(problem, sample, solve, scenarios, replications)
    return choose_plan(problem, sample, solutions, evaluation_scenarios, options)


def replicate(
    problem: TwoStage, sample: Sampler, solve: Callable[[TwoStage], Solution], scenarios: int, replications: int
) -> list[Solution]:
    """Run step 2(a): solve so many samples."""
    return [solve(problem.with_scenarios(sample(scenarios, f"replication {r}"))) for r in range(replications)]


def choose_plan(
    problem: TwoStage, sample: Sampler, solutions: Sequence[Solution], evaluation_scenarios: int, options: SolverOptions
) -> Approximation:
    """Run steps 2(b) to 3 on the solutions of the replications."""
    if min(len(solutions), evaluation_scenarios) < 2:
        raise InputError("a variance needs two or more replications, and two or more scenarios for evaluation")
    selection, fresh = (
        Recourse(problem.with_scenarios(sample(evaluation_scenarios, label)), options)
        for label in ("selection", "evaluation")
    )
    plans = list({solution.plan.tobytes(): solution.plan for solution in solutions}.values())

    def rank(plan: Vector) -> tuple[int, float]:
        evaluation = selection.evaluate(plan)
        return len(evaluation.infeasible), evaluation.expected

    plan = min(plans, key=rank) if len(plans) > 1 else plans[0]
    costs = fresh.evaluate(plan).totals
    lower = Estimate.of(np.array([solution.lower_bound for solution in solutions]))
    return Approximation(plan, lower, Estimate.of(costs), float(np.isfinite(costs).mean()), tuple(solutions))


def sample_size(variance: float, binaries: int, tolerance: float, solver_gap: float, alpha: float) -> int:
    """Return (2.53): the scenarios that give a `tolerance`-optimal plan with probability 1 - alpha.

    `variance` is the largest of a cost difference between plans, and `tolerance` and `solver_gap` are in the unit
    of the cost. The paper has the number of periods for `binaries`; the bound needs log2 of the number of plans.
    """
    if not (0 <= solver_gap < tolerance and 0 < alpha < 1):
        raise InputError("(2.53) needs a tolerance above the solver's gap, and an alpha between 0 and 1")
    return max(1, math.ceil(3 * variance / (tolerance - solver_gap) ** 2 * (binaries * math.log(2) - math.log(alpha))))
