"""The wait-and-see value (Madansky, 1960): the expected cost if each scenario were known before the plan."""

import numpy as np

from repro.errors import UnboundedError
from repro.methods.stochastic.algorithms import solve_auto
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.solver.options import SolverOptions


def wait_and_see(problem: TwoStage, options: SolverOptions) -> float:
    """Return it. It is minus infinity if some scenario is unbounded on its own."""
    if problem.template.program.integer.any():
        costs = []
        for values in problem.scenarios:
            try:
                costs.append(solve_auto(problem.with_scenarios([values]), options).upper_bound)
            except UnboundedError:
                return -np.inf
        return float(problem.probabilities @ costs)
    return Recourse(problem.without_plan(), options, bounded=False).evaluate(np.zeros(0)).expected
