"""A stage for plans with integers that matter little, such as whether a store may charge or discharge.

They cost nothing, so a search over them tries many equivalent patterns. A relaxation without them gives a bound and
the other integers, and a plan is completed from its solution.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from repro.errors import InfeasibleError, NoSolutionError
from repro.methods.stochastic.engine import Stage, minimise
from repro.methods.two_stage.extensive import extensive_form
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.program import Indices, Vector

Offer = tuple[Vector, float, Vector | None]
"""A plan, its cost, and its solution of the extensive form if it has one."""


def modes_last(
    relaxation: TwoStage, complete: Callable[[Solution], Iterable[Offer]], gap: float, stages: Sequence[Stage] = ()
) -> Stage:
    """Return the stage that solves a relaxation by `stages` to `gap`, in half the time, and offers its completions."""

    def stage(_: Recourse, search: Search) -> None:
        part = search.part(gap, 0.5)
        part.values = search.values
        try:
            relaxed = minimise(relaxation, part, stages)
        except InfeasibleError:
            raise
        except NoSolutionError:
            return
        search.prove(relaxed.result.bound)
        for offer in complete(relaxed):
            search.offer(*offer)
            if search.gap <= search.options.gap:
                return

    return stage


def relaxing(problem: TwoStage, modes: Indices, search: Search) -> Stage:
    """Return that stage for any model: the `modes` are relaxed, and then chosen with the other integers held."""
    program, gap = problem.template.program, search.options.gap / 4
    early = program.integer & ~np.isin(np.arange(program.width), modes)
    relaxation = problem.with_program(replace(program, integer=early))

    def complete(relaxed: Solution) -> Iterator[Offer]:
        assert relaxed.values is not None
        held = extensive_form(relaxation).integer
        whole = extensive_form(problem).with_bounds(held, relaxed.values[held], relaxed.values[held])
        instance = Instance(whole, search.options)
        if (result := instance.solve(gap=gap, seconds=search.seconds_left)).solved:
            yield instance.values[problem.first], result.objective, instance.values

    return modes_last(relaxation, complete, gap)
