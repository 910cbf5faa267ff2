"""The algorithms that minimise the expected cost, by name."""

from collections.abc import Callable
from contextlib import suppress

from repro.errors import InputError, NoSolutionError, suggest
from repro.methods.stochastic.accelerated import solve_accelerated
from repro.methods.stochastic.benders import VARIANTS, continuous_recourse, solve_benders
from repro.methods.two_stage.extensive import extensive_form, solve_extensive, solve_whole
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.options import SolverOptions

ALGORITHMS = ("extensive", *VARIANTS, "accelerated")
SMALL = 100_000
"""An extensive form with fewer coefficients than this is small."""
TRIAL_ITERATIONS = 15
"""How long a decomposition is tried on a small problem with integers. Where it suits one, it ends that soon."""


def algorithm_named(name: str) -> Callable[[TwoStage, SolverOptions], Solution]:
    """Return an algorithm, or raise `InputError`."""
    if name not in ALGORITHMS:
        raise InputError(f"there is no algorithm {name}; {suggest(str(name), ALGORITHMS)}")
    if name in VARIANTS:
        return lambda problem, options: solve_benders(problem, VARIANTS[name], options)
    return solve_extensive if name == "extensive" else _solve_by_size


def _solve_by_size(problem: TwoStage, options: SolverOptions) -> Solution:
    """Choose the algorithm by size. It accepts the same models at any size, so none fails only on many scenarios."""
    continuous_recourse(problem, options)
    if len(problem) * problem.template.program.rows.matrix.nnz >= SMALL:
        return solve_accelerated(problem, options)
    search = Search(options)
    if len(problem) > 1 and problem.first_stage.integer.any():
        with suppress(NoSolutionError):  # the extensive form finds a plan, or the reason for none
            trial = solve_accelerated(problem, options, TRIAL_ITERATIONS)
            search.offer(trial.plan, trial.upper_bound)
            search.prove(trial.result.bound)
    return search.solution() if search.over else solve_whole(problem, extensive_form(problem), search)
