"""The algorithms that minimise the expected cost, by name."""

from collections.abc import Callable

from repro.errors import InputError, suggest
from repro.methods.stochastic.benders import VARIANTS, solve_benders
from repro.methods.stochastic.engine import minimise
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions

ALGORITHMS = ("auto", "extensive", *VARIANTS)


def solve_auto(problem: TwoStage, options: SolverOptions = DEFAULT_OPTIONS) -> Solution:
    """Solve by the default decomposition, or as the extensive form where that promises to be quicker."""
    return minimise(problem, Search(options))


def algorithm_named(name: str) -> Callable[[TwoStage, SolverOptions], Solution]:
    """Return an algorithm, or raise `InputError`. `auto` is also called accelerated, which users' programs may say."""
    if name not in (*ALGORITHMS, "accelerated"):
        raise InputError(f"there is no algorithm {name}; {suggest(str(name), ALGORITHMS)}")
    if name in VARIANTS:
        return lambda problem, options: solve_benders(problem, VARIANTS[name], options)
    return solve_extensive if name == "extensive" else solve_auto
