"""The extensive form: one program with a copy of the recourse for each scenario."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from repro.errors import InfeasibleError, NoSolutionError
from repro.methods.recourse import Recourse
from repro.methods.search import Search, Solution
from repro.methods.two_stage import NO_PLAN, TwoStage
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Indices, Program, Rows, Vector
from repro.solver.result import Status


def extensive_form(problem: TwoStage) -> Program:
    """Return the program whose columns are the first stage, and then each scenario's recourse."""
    first, own = problem.first_stage, problem.own
    copies = [problem.recourse(index) for index in range(len(problem))]
    known = [copy.rows.matrix[:, problem.uncertain] @ row for copy, row in zip(copies, problem.scenarios, strict=True)]
    shared = sparse.vstack([copy.rows.matrix[:, problem.first] for copy in copies])
    separate = sparse.block_diag([copy.rows.matrix[:, own] for copy in copies])
    ends = [
        np.concatenate(
            [getattr(first.rows, end), *(getattr(c.rows, end) - k for c, k in zip(copies, known, strict=True))]
        )
        for end in ("lower", "upper")
    ]
    weighted = list(zip(problem.probabilities, copies, problem.scenarios, strict=True))
    return Program(
        cost=np.concatenate([first.cost, *(share * copy.cost[own] for share, copy, _ in weighted)]),
        rows=Rows(sparse.block_array([[first.rows.matrix, None], [shared, separate]], format="csr"), *ends),
        offset=sum(share * (copy.offset + copy.cost[problem.uncertain] @ row) for share, copy, row in weighted),
        lower=np.concatenate([first.lower, *(copy.lower[own] for copy in copies)]),
        upper=np.concatenate([first.upper, *(copy.upper[own] for copy in copies)]),
        integer=np.concatenate([first.integer, *(copy.integer[own] for copy in copies)]),
    )


def solve_extensive(
    problem: TwoStage, options: SolverOptions = DEFAULT_OPTIONS, start: Vector | None = None
) -> Solution:
    """Solve the extensive form, from the plan `start` if there is one. The time limit includes its assembly."""
    search, program, values = Search(options), extensive_form(problem), None
    if start is not None and problem.allows(start) and not program.integer[len(start) :].any():
        recourse = Recourse(problem, options)
        search.offer(start, recourse.evaluate(start).expected)
        if search.plan is not None:
            values = np.concatenate([start, *(recourse.solution(start, i)[problem.own] for i in range(len(problem)))])
    return solve_whole(problem, program, search, values)


def solve_late_integers_last(
    problem: TwoStage, late: Indices, options: SolverOptions = DEFAULT_OPTIONS, fallback: Vector | None = None
) -> Solution:
    """Solve the extensive form where the `late` integers of the plan matter little, such as the modes of a store.

    With them relaxed it gives a bound and the other integers, and with those held it gives a plan. That usually
    closes the gap; if not, the whole search goes on from that plan. `fallback` is returned if time allows no better.
    """
    search, program, values = Search(options), extensive_form(problem), None
    if fallback is not None:
        search.offer(fallback, Recourse(problem, options).evaluate(fallback).expected)
    early, part = program.integer & ~np.isin(np.arange(program.width), late), options.gap / 4
    relaxed = Instance(replace(program, integer=early), options)
    if len(late) and (result := relaxed.solve(gap=part, seconds=search.seconds_left / 2)).solved:
        search.prove(result.bound)
        held = Instance(program.with_bounds(early, relaxed.values[early], relaxed.values[early]), options)
        if (result := held.solve(gap=part, seconds=search.seconds_left)).solved:
            values = held.values
            search.offer(values[problem.first], result.objective)
    return search.solution() if search.gap <= options.gap else solve_whole(problem, program, search, values)


def solve_whole(problem: TwoStage, program: Program, search: Search, start: Vector | None = None) -> Solution:
    """Solve a program whose first columns are the problem's plan, from the solution `start` if there is one."""
    instance = Instance(program, search.options, lean=start is not None)  # with a start, heuristics only cost time
    result = instance.solve(start=start, seconds=search.seconds_left)
    if result.status == Status.INFEASIBLE:
        raise InfeasibleError(NO_PLAN)
    if result.status == Status.UNBOUNDED:
        raise NoSolutionError("the expected cost has no lower limit")
    search.prove(problem.rough_bound() if result.bound is None else result.bound)
    if result.solved:
        search.offer(instance.values[problem.first], result.objective)
    search.end_iteration()
    return search.solution(exhausted=result.status == Status.OPTIMAL)
