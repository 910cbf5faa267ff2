"""The stages by which the engine solves a day's two-stage problem."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from repro.methods.stochastic.engine import minimise
from repro.methods.stochastic.modes_last import relaxing
from repro.methods.two_stage.extensive import extensive_form, solve_whole
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.site.model.day import Day
from repro.site.planning.states import Commitment, search_by_states
from repro.solver.instance import Instance
from repro.solver.program import Program, Vector

WORTH_DECOMPOSING = 400
"""With fewer steps in all scenarios together, and no storage modes, the extensive form is faster."""
LARGE = 2000
"""With more, even one linear program may use up the time, so a first plan is costed beforehand."""


def solve_day(
    day: Day, problem: TwoStage, search: Search, fallback: Callable[[], Vector], whole: Program | None = None
) -> Solution:
    """Solve the day with the scenarios of `problem`, within the time that `search` has left.

    `fallback` makes a plan whose integers start the search, and which comes back if there is no time for a better one.
    `whole` is the problem's extensive form, if a method has changed its costs or bounds. The default decomposition is
    not among the stages, since its cuts say little about a commitment.
    """
    modes, size = day.columns(day.plant.devices, "charging", "discharging"), len(problem) * len(day.plant.hours)

    def first_plan(*_: object) -> None:
        if size >= LARGE or day.one_way:
            _offer(problem, fallback(), search, whole)

    def good_plan(*_: object) -> None:
        before = search.upper
        if not (search.over or day.limits_surplus) and (len(modes) or size >= WORTH_DECOMPOSING):
            search_by_states(problem, commitment_of(day, problem), search, whole)
        if search.upper == before and not search.over:
            integers = np.flatnonzero(day.problem.first_stage.integer)
            plan = fallback()[integers]
            instance = Instance((whole or extensive_form(problem)).with_bounds(integers, plan, plan), search.options)
            if (result := instance.solve(seconds=search.seconds_left)).solved:
                search.offer(instance.values[problem.first], result.objective, instance.values)
        if search.plan is None or (search.over and search.lower == -np.inf):
            _offer(problem, fallback(), search, whole)

    def last(problem: TwoStage, search: Search) -> Solution:
        return solve_whole(problem, whole or extensive_form(problem), search, search.values)

    late = [relaxing(problem, modes, search)] if len(modes) and whole is None else []
    return minimise(problem, search, [first_plan, good_plan, *late], last)


def _offer(problem: TwoStage, decisions: Vector, search: Search, whole: Program | None) -> None:
    """Offer a plan, costed scenario by scenario.

    Integers of the recourse stay as in the mean scenario, so that each takes one warm linear program.
    By Jensen's inequality, the mean scenario gives a bound. The last scenario of a method's `whole` is a margin.
    """
    mean = (problem if whole is None else problem.with_scenarios(problem.scenarios[:-1])).mean
    program = problem.program_at(mean)
    convex = replace(program, integer=program.integer & (np.arange(program.width) < len(problem.first)))
    search.prove(Instance(convex, search.options).solve(seconds=search.seconds_left / 10).bound)
    search.prove(Instance(program.relaxed()).solve().bound)
    instance = Instance(program.with_bounds(np.arange(len(decisions)), decisions, decisions), search.options)
    if not instance.solve().solved:
        return
    plan = instance.values[problem.first]  # with any columns that a method has added, such as the threshold of a CVaR
    recourse, as_in_the_mean = problem.recourse(0), instance.values
    held = recourse.integer | (np.arange(recourse.width) < len(plan))
    instance, parts = Instance(recourse.held_at(as_in_the_mean, held)), [plan]
    for scenario in problem.scenarios:
        instance.fix(problem.uncertain, scenario)
        if not instance.solve().solved:
            return
        parts.append(instance.values[problem.own])
    whole = whole or extensive_form(problem)
    values = np.concatenate(parts).clip(whole.lower, whole.upper)
    search.offer(plan, whole.objective(values), values)


def commitment_of(day: Day, problem: TwoStage) -> Commitment:
    """Return the on/off variables of the day's units. Columns that `problem` has added count as the last step's."""
    template, last, leading, following = problem.template, len(day.plant.hours) - 1, [], []
    for name in day.model.switched:
        fleet = day.model.block.device[name]
        if units := list(fleet.unit.values()) if hasattr(fleet, "unit") else []:
            following += day.variables([name], "on", "starts", "stops")
        for block in units or [fleet]:
            leading.append(template.columns(block.on.values()))
            following += [*block.starts.values(), *block.stops.values()]
    periods = np.full(template.program.width, last)
    periods[[each is not None for each in template.variables]] = day.periods
    others = np.setdiff1d(
        np.flatnonzero(problem.first_stage.integer), [*np.ravel(leading), *template.columns(following)]
    )
    modes = others[np.argsort(periods[others], kind="stable")].reshape(last + 1, -1)
    return Commitment(
        periods, np.reshape(leading, (-1, last + 1)).T.astype(np.intp), template.columns(following), modes
    )
