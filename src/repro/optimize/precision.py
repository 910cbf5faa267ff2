"""Check an extensive form's optimum where a probability times a cost falls below the solver's tolerance."""

import math
import time
import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np

from repro.errors import OutOfTimeError
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Solution
from repro.solver.options import SolverOptions
from repro.solver.program import ZERO
from repro.solver.result import Result, relative_gap


def rechecked(problem: TwoStage, solution: Solution, options: SolverOptions) -> Solution:
    """Return the solution or, if its plan costs less than its bound scenario by scenario, that cost and no bound."""
    program, variation = problem.second_stage
    costs = np.abs(np.append(program.cost[problem.own], problem.entries[:, variation.kinds[1]]))
    is_faint = problem.probabilities.min() * costs[costs > 0].min(initial=math.inf) < 10 * ZERO
    if not is_faint or solution.values is None or problem.has_integer_recourse:
        return solution
    with suppress(OutOfTimeError):
        deadline = time.perf_counter() + (options.time_limit or math.inf) / 10
        cost = Recourse(problem, options, bounded=False).evaluate(solution.plan, deadline).expected
        if cost < solution.lower_bound and relative_gap(cost, solution.lower_bound) > max(options.gap, ZERO):
            warnings.warn(
                "some probabilities times costs are too small for the extensive form, so no bound is proved: merge or "
                "leave out the least likely scenarios",
                stacklevel=3,
            )
            return replace(solution, result=Result.of_solution(cost, None), values=None)
    return solution
