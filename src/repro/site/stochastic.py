"""Solve a day's two-stage problem by decomposition or, where that leaves a gap, as the extensive form."""

from collections.abc import Callable

import numpy as np

from repro.devices import specs
from repro.methods.stochastic.states import Commitment, search_by_states
from repro.methods.two_stage.extensive import solve_late_integers_last
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.site.day import Day
from repro.solver.program import Vector


def least_expected_cost(day: Day, problem: TwoStage, fallback: Callable[[], Vector]) -> Solution:
    """Solve the day with the scenarios of `problem`. `fallback` makes a plan, in case time allows no better."""
    search = Search(day.settings.solver)
    values = None if day.limits_surplus else search_by_states(problem, commitment_of(day), search)
    if search.gap <= search.options.gap:
        return search.solution()
    if values is None:
        search.offer(plan := fallback(), Recourse(problem, search.options).evaluate(plan).expected)
    return solve_late_integers_last(problem, day.columns(day.plant.devices, "charging", "discharging"), search, values)


def commitment_of(day: Day) -> Commitment:
    """Return the switches of the day's units. A variable without a step, such as a peak, counts as the last step's."""
    template, last, leading, following = day.problem.template, len(day.plant.hours) - 1, [], []
    for name in day.of_kind(specs.Switched):
        fleet = day.model.block.device[name]
        if units := list(fleet.unit.values()) if hasattr(fleet, "unit") else []:
            following += day.variables([name], "on", "starts", "stops")
        for block in units or [fleet] * hasattr(fleet, "on"):
            leading.append(template.columns(block.on.values()))
            following += [*block.starts.values(), *block.stops.values()]
    indices = [variable.index() for variable in template.variables]
    steps = [index[-1] if isinstance(index, tuple) else index for index in indices]
    periods = [step if isinstance(step, int) else last for step in steps]
    others = np.setdiff1d(
        np.flatnonzero(day.problem.first_stage.integer), [*np.ravel(leading), *template.columns(following)]
    )
    modes = others[np.argsort(np.array(periods)[others], kind="stable")].reshape(last + 1, -1)
    return Commitment(
        np.array(periods), np.reshape(leading, (-1, last + 1)).T.astype(np.intp), template.columns(following), modes
    )
