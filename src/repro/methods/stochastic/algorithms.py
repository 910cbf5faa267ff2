"""The algorithms for the least expected cost, by name."""

from collections.abc import Callable

from repro.errors import InputError, suggest
from repro.methods.stochastic.accelerated import solve_accelerated
from repro.methods.stochastic.benders import VARIANTS, solve_benders
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.search import Solution
from repro.solver.options import SolverOptions

ALGORITHMS = ("extensive", *VARIANTS, "accelerated")


def algorithm_named(name: str) -> Callable[[TwoStage, SolverOptions], Solution]:
    """Return an algorithm, or raise `InputError`."""
    if name not in ALGORITHMS:
        raise InputError(f"there is no algorithm {name}; {suggest(str(name), ALGORITHMS)}")
    if name in VARIANTS:
        return lambda problem, options: solve_benders(problem, VARIANTS[name], options)
    return solve_extensive if name == "extensive" else solve_accelerated
