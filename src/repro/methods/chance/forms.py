"""Three ways to solve a sampled chance constraint: with binaries, within the first stage, and by ignoring it."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from repro.errors import InfeasibleError, InputError
from repro.methods.chance.problem import ChanceProblem, Outcome, Table, allowance, sorted_need
from repro.methods.two_stage.extensive import extensive_form, solve_whole
from repro.methods.two_stage.problem import NO_PLAN, TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Program, Rows
from repro.solver.result import Status


def solve_binary(
    chance: ChanceProblem, risk: float, options: SolverOptions = DEFAULT_OPTIONS, *, quantiles: bool = True
) -> Solution:
    """Solve (3.37) to (3.40) on the extensive form. This is exact for any margins."""
    search, problem = Search(options), chance.problem
    matrices = [chance.matrix(index) for index in range(len(problem))]
    shared = sparse.vstack([matrix[:, problem.first] for matrix in matrices])
    sides = sparse.hstack([shared, sparse.block_diag([matrix[:, problem.own] for matrix in matrices])])
    return solve_whole(problem, _with_indicators(extensive_form(problem), sides, chance, risk, quantiles), search)


def first_stage_form(chance: ChanceProblem, risk: float) -> TwoStage:
    """Return a plain two-stage problem, for any solver, with the constraint as rows on the plan.

    Groups of one margin are sorted (section 3.3.4). Otherwise the plan is followed by the binaries of (3.39).
    """
    problem, program = chance.problem, chance.problem.template.program
    if not (chance.decided.all() and problem.only_right_hand_sides):
        raise InputError(
            "sorting needs margins whose left side the plan fixes, the same in every scenario: use the binary form"
        )
    if chance.groups == len(chance.group_of):
        rows = Rows.at_least(chance.matrix(0), sorted_need(chance.needs, risk, problem.probabilities))
        return replace(problem, template=replace(problem.template, program=program.with_rows(rows)))
    whole = _with_indicators(program, sparse.vstack([chance.matrix(0)] * len(problem)), chance, risk, True)
    return problem.extended(whole, problem.template.variation, whole.width - program.width)


def solve_if_free(
    chance: ChanceProblem, risk: float, relaxed: Solution, options: SolverOptions = DEFAULT_OPTIONS
) -> tuple[Solution, Outcome] | None:
    """Return the optimum if the constraint costs nothing, given the solution without it; else None.

    That solution's lower bound stays valid. If its plan can also meet the constraint within the gap, that is a proof.
    """
    weights, allowed = allowance(chance.problem.probabilities, risk)
    if (weights @ chance.out_of_reach()).max() > allowed:
        raise InfeasibleError("the chance constraint is out of reach in too many scenarios")
    search, outcome = Search(options, history=list(relaxed.history)), chance.outcome(relaxed.plan)
    search.prove(relaxed.lower_bound)
    if (weights @ outcome.violated).max() <= allowed:
        search.offer(relaxed.plan, float(chance.problem.probabilities @ outcome.costs))
    if search.plan is None or search.gap > max(options.gap, relaxed.gap + 1e-9):
        return None
    return search.solution(), outcome


def big_m(chance: ChanceProblem, risk: float, *, quantiles: bool = True) -> tuple[Table, Table]:
    """Return the right side and the M of (3.37), by scenario and margin.

    M is the most that the margin can lack within its variables' bounds or, failing that, within the other rows.
    A left side that the plan fixes must reach the sorted need in any case, which makes most M zero and the rest small.
    """
    problem = chance.problem
    floors = np.array(chance.reach(problem.template.program)[0])
    if quantiles:
        floors = np.where(
            chance.decided, np.maximum(floors, sorted_need(chance.needs, risk, problem.probabilities)), floors
        )
    for index in np.flatnonzero(np.isinf(floors).any(axis=1)).tolist():
        instance = Instance(problem.program(index).relaxed())
        for margin in np.flatnonzero(np.isinf(floors[index])).tolist():
            instance.minimise(chance.matrix(index)[[margin]].toarray()[0])
            if (result := instance.solve()).status == Status.INFEASIBLE:
                raise InfeasibleError(NO_PLAN)
            if not result.solved:
                raise InputError(
                    f"no big M follows from the data: give the variables of {chance.names[margin]} finite bounds"
                )
            floors[index, margin] = result.objective
    needs = np.maximum(chance.needs, floors)
    return needs, needs - floors


def _with_indicators(program: Program, sides: Any, chance: ChanceProblem, risk: float, quantiles: bool) -> Program:
    """Add a binary for each scenario and group that excuses it, and let few enough do so."""
    (weights, allowed), count, groups = (
        allowance(chance.problem.probabilities, risk),
        len(chance.problem),
        chance.groups,
    )
    if weights.sum() <= allowed:
        return program
    needs, slack = big_m(chance, risk, quantiles=quantiles)
    indicator = (groups * np.arange(count)[:, None] + chance.group_of).ravel()
    excuses = sparse.csr_array((slack.ravel(), (np.arange(slack.size), indicator)), shape=(slack.size, count * groups))
    tally = sparse.hstack(
        [sparse.csr_array((groups, program.width)), sparse.kron([weights], sparse.eye_array(groups), "csr")]
    )
    return program.with_columns(np.zeros(count * groups), 0, 1, integer=True).with_rows(
        Rows.at_least(sparse.hstack([sides, excuses]), needs.ravel()), Rows.at_least(-tally, np.full(groups, -allowed))
    )
