"""A faster Benders decomposition, with the mean scenario in the master.

If only right-hand sides are uncertain, its optimum is a lower bound (Jensen's inequality), and usually a close one.
"""

from collections.abc import Callable, Sequence

from repro.methods.stochastic.benders import Benders, Variant, continuous_recourse
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Rows, Vector

MULTICUT_SCENARIOS = 250
"""With more scenarios than this, a cut for each would make the master the larger problem."""


def solve_accelerated(
    problem: TwoStage,
    options: SolverOptions = DEFAULT_OPTIONS,
    iteration_limit: int | None = None,
    starts: Sequence[Vector] = (),
    rounds: Callable[[Recourse, Search], Rows] | None = None,
    bound: float | None = None,
) -> Solution:
    """Solve until the gap or a limit is reached. `starts` are plans to try first, and `bound` is known to be valid.

    Where more than right-hand sides are uncertain the mean scenario proves nothing, and this is multi-cut Benders.
    `rounds` is a caller's own search on the mean scenario, which runs first and returns its feasibility cuts.
    """
    search, recourse = Search(options, iteration_limit), continuous_recourse(problem, options)
    for plan in map(problem.snapped, filter(problem.allows, starts)):
        search.offer(plan, recourse.evaluate(plan).expected)
    search.prove(bound)
    if search.gap <= options.gap:
        search.end_iteration()
        return search.solution()
    cuts = problem.first_stage.rows[:0]
    if rounds is not None and problem.only_right_hand_sides:
        cuts = rounds(recourse, search)
        if search.over:
            return search.solution()
    benders = Benders(recourse, Variant(multicut=len(problem) <= MULTICUT_SCENARIOS, mean_scenario=True), search)
    benders.add_plan_rows(cuts)
    return benders.run(search.plan)
