"""Name the scenarios and the constraints that make a problem infeasible."""

import time
from collections.abc import Callable, Iterable
from itertools import chain, zip_longest

import numpy as np

from repro.methods.two_stage.extensive import extensive_form
from repro.methods.two_stage.problem import TwoStage
from repro.solver.instance import Instance
from repro.solver.program import ZERO, Indices, Program
from repro.solver.result import Status

SHOWN = 5


def conflict(problem: TwoStage, label: Callable[[int], str], seconds: float) -> str | None:
    """Return a sentence on the conflict, if one is found in time: in the plan alone, in one scenario, or in several."""
    deadline, template = time.perf_counter() + seconds, problem.template

    def names(rows: Indices) -> str:
        entries: dict[int, list[str]] = {}
        for constraint in (template.constraints[row] for row in rows.tolist()):
            entries.setdefault(id(constraint.parent_component()), []).append(constraint.name)
        found = _listed(filter(None, chain(*zip_longest(*entries.values()))))  # one of each component comes first
        return f"{found} cannot hold within the variables' bounds and domains"

    early, late = np.flatnonzero(~problem.is_recourse_row), np.flatnonzero(problem.is_recourse_row)
    if len(rows := _rows_in_conflict(problem.first_stage, deadline)):
        return f"whatever the recourse, {names(early[rows])}"
    index = _infeasible_alone(problem, deadline)
    if index is not None and len(rows := _rows_in_conflict(problem.program(index), deadline)):
        return f"in the scenario {label(index)}, {names(rows)}"
    if time.perf_counter() > deadline or not len(rows := _rows_in_conflict(extensive_form(problem), deadline)):
        return None
    scenarios, places = np.divmod(rows[rows >= len(early)] - len(early), len(late))
    where = _listed(map(label, np.unique(scenarios).tolist()))
    return (
        f"with one plan for the scenarios, in {where}, {names(np.append(late[places], early[rows[rows < len(early)]]))}"
    )


def _infeasible_alone(problem: TwoStage, deadline: float) -> int | None:
    program, variation = problem.template.program, problem.template.variation
    instance = Instance(problem.program(0).relaxed())
    for index, values in enumerate(problem.scenarios):
        instance.fix(problem.uncertain, values)
        instance.vary(program, variation, variation.values(values[None])[0])
        if instance.solve(seconds=deadline - time.perf_counter()).status == Status.INFEASIBLE:
            return index
        if time.perf_counter() > deadline:
            break
    return None


def _rows_in_conflict(program: Program, deadline: float) -> Indices:
    """Return the rows that prove a least violation by their duals or, where integers cause it, those that have it."""
    elastic = program.elastic(np.arange(len(program.rows)))
    for each in [elastic.relaxed(), elastic][: 1 + int(elastic.integer.any())]:
        instance = Instance(each)
        result = instance.solve(seconds=deadline - time.perf_counter())
        if result.status == Status.OPTIMAL and result.objective > ZERO:
            signs = instance.values[program.width :].reshape(2, -1).sum(axis=0) if each is elastic else instance.duals
            return np.flatnonzero(np.abs(signs) > ZERO / 100)
    return np.zeros(0, dtype=np.intp)


def _listed(names: Iterable[str]) -> str:
    found = list(dict.fromkeys(names))
    found = found if len(found) <= SHOWN + 1 else [*found[:SHOWN], f"{len(found) - SHOWN} more"]
    return " and ".join(filter(None, [", ".join(found[:-1]), *found[-1:]]))
