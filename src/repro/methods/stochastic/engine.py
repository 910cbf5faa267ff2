"""The one driver of a search for the least expected cost: some stages in turn, and then the extensive form.

A stage improves the plan or the bound of a search, and may leave the gap open. `decomposition.decompose` suits any
problem. A caller that knows its model adds stages of its own, or takes their place.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from repro.errors import NumericalError, OutOfTimeError, UnboundedError
from repro.methods.stochastic.decomposition import decompose
from repro.methods.two_stage.extensive import extensive_form, solve_whole
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.program import Vector

Stage = Callable[[Recourse, Search], None]


def as_extensive_form(problem: TwoStage, search: Search) -> Solution:
    """End a search on the extensive form, from its best solution if it has one."""
    return solve_whole(problem, extensive_form(problem), search, search.values)


def minimise(
    problem: TwoStage,
    search: Search,
    stages: Sequence[Stage] = (decompose,),
    last: Callable[[TwoStage, Search], Solution] = as_extensive_form,
) -> Solution:
    """Solve until the gap or a limit is reached. What the stages leave open, or find unbounded, `last` decides."""
    recourse = Recourse(problem, search.options)
    with suppress(OutOfTimeError, UnboundedError, NumericalError):  # cuts can be too steep to compute with
        for stage in stages:
            if not search.over or search.plan is None:
                stage(recourse, search)
    if not search.over:
        return last(problem, search)
    if search.plan is not None and search.lower == -np.inf:
        search.prove(problem.rough_bound(search.grace))
    if not search.history:
        search.end_iteration()
    return search.solution()


def trying(plans: Iterable[Vector]) -> Stage:
    """Return the stage that offers some known plans, whatever time is left."""

    def stage(recourse: Recourse, search: Search) -> None:
        for plan in map(recourse.problem.snapped, filter(recourse.problem.allows, plans)):
            search.offer(plan, recourse.evaluate(plan).expected)

    return stage
