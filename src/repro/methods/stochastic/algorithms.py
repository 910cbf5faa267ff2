"""The algorithms for the least expected cost, by name."""

from collections.abc import Callable

from repro.errors import InputError, suggest
from repro.methods.stochastic.accelerated import solve_accelerated
from repro.methods.stochastic.benders import VARIANTS, continuous_recourse, solve_benders
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.search import Solution
from repro.solver.options import SolverOptions

ALGORITHMS = ("extensive", *VARIANTS, "accelerated")
SMALL = 100_000
"""An extensive form with fewer coefficients than this is usually solved sooner than its decomposition."""


def algorithm_named(name: str) -> Callable[[TwoStage, SolverOptions], Solution]:
    """Return an algorithm, or raise `InputError`."""
    if name not in ALGORITHMS:
        raise InputError(f"there is no algorithm {name}; {suggest(str(name), ALGORITHMS)}")
    if name in VARIANTS:
        return lambda problem, options: solve_benders(problem, VARIANTS[name], options)
    return solve_extensive if name == "extensive" else _decompose_if_large


def _decompose_if_large(problem: TwoStage, options: SolverOptions) -> Solution:
    """What it accepts does not depend on the size, so that a model which works on a few scenarios works on many."""
    continuous_recourse(problem, options)
    is_small = len(problem) * problem.template.program.rows.matrix.nnz < SMALL
    return solve_extensive(problem, options) if is_small else solve_accelerated(problem, options)
