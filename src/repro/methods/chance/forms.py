"""Three ways to solve a sampled chance constraint: with binaries, in the first stage, or by proving that it is free."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse

from repro.errors import InfeasibleError, InputError
from repro.methods.chance.problem import ChanceProblem, ScenarioResults, Table, required_quantile, violation_budget
from repro.methods.two_stage.extensive import extensive_form, solve_whole
from repro.methods.two_stage.problem import NO_PLAN, TOLERANCE, TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Program, Rows, Vector
from repro.solver.result import Status


def solve_binary(
    chance: ChanceProblem, risk: float, options: SolverOptions = DEFAULT_OPTIONS, *, quantiles: bool = True
) -> Solution:
    """Solve (3.37) to (3.40) on the extensive form. This is exact for any margins."""
    search, problem = Search(options), chance.problem
    matrices = [chance.matrix(index) for index in range(len(problem))]
    shared = sparse.vstack([matrix[:, problem.first] for matrix in matrices])
    left_sides = sparse.hstack([shared, sparse.block_diag([matrix[:, problem.own] for matrix in matrices])])
    whole = extensive_form(problem)

    @cache
    def ceilings() -> Vector:
        """Return the most that each scenario can cost in an optimum, by the cost of a plan that never fails."""
        safe = Instance(whole.with_rows(Rows.at_least(left_sides, chance.right_sides.ravel())), options)
        least = [Instance(problem.program(index).relaxed()).solve().bound for index in range(len(problem))]
        if not (result := safe.solve(gap=0.1, seconds=search.seconds_left)).solved or None in least:
            return np.full(len(problem), np.inf)
        floors = np.array(least, dtype=float)
        spare = result.objective - problem.probabilities @ floors + TOLERANCE * max(abs(result.objective), 1)
        return np.asarray(floors + spare / problem.probabilities)

    return solve_whole(problem, with_indicators(whole, left_sides, chance, risk, quantiles, ceilings), search)


def first_stage_form(chance: ChanceProblem, risk: float) -> TwoStage:
    """Return a plain two-stage problem, for any solver, with the chance constraint in its first stage.

    If each group has one margin, its right-hand sides are replaced by their quantile (the sorting of section 3.3.4).
    Otherwise the binaries of (3.39) are appended to the first-stage variables.
    """
    problem, program = chance.problem, chance.problem.template.program
    if not (chance.is_first_stage.all() and problem.only_right_hand_sides):
        raise InputError(
            "sorting needs left-hand sides that depend on the plan alone, and not on the scenario: use the binary form"
        )
    if chance.groups == len(chance.group_of):
        rows = Rows.at_least(chance.matrix(0), required_quantile(chance.right_sides, risk, problem.probabilities))
        return problem.with_program(program.with_rows(rows))
    left_sides = sparse.vstack([chance.matrix(0)] * len(problem))
    whole = with_indicators(program, left_sides, chance, risk, quantiles=True)
    return problem.extended(whole, problem.template.variation, whole.width - program.width)


def solve_if_free(
    chance: ChanceProblem,
    risk: float,
    relaxed: Solution,
    outcome: ScenarioResults,
    options: SolverOptions = DEFAULT_OPTIONS,
) -> Solution | None:
    """Return the optimum if the chance constraint costs nothing, and None otherwise.

    `relaxed` is the solution without the constraint, so its lower bound stays valid. `outcome` is `chance.outcome` of
    its plan. If the plan meets the constraint there at a cost within the gap of that bound, the plan is optimal.
    """
    weights, allowed = violation_budget(chance.problem.probabilities, risk)
    if (weights @ chance.unattainable()).max() > allowed:
        raise InfeasibleError("the chance constraint cannot be met: the variable bounds rule out too many scenarios")
    search = Search(options, history=list(relaxed.history))
    search.prove(relaxed.lower_bound)
    if (weights @ outcome.violated).max() <= allowed:
        search.offer(relaxed.plan, float(chance.problem.probabilities @ outcome.costs))
    if search.plan is None or search.gap > max(options.gap, relaxed.gap + 1e-9):
        return None
    return search.solution()


def big_m(
    chance: ChanceProblem, risk: float, *, quantiles: bool = True, ceilings: Callable[[], Vector] | None = None
) -> tuple[Table, Table]:
    """Return the right-hand side and the M of (3.37), by scenario and margin.

    M is the right-hand side less a floor on the left-hand side. The floor comes from the variable bounds or, where
    those give none, from the other constraints. A left-hand side that depends on the plan alone must reach the quantile
    of its right-hand sides in any case. With `quantiles` that is its floor, which makes most M zero and the rest small.
    Last, `ceilings` on each scenario's cost may give one.
    """
    problem = chance.problem
    floors = np.array(chance.left_side_range(problem.template.program)[0])
    if quantiles:
        quantile = required_quantile(chance.right_sides, risk, problem.probabilities)
        floors = np.where(chance.is_first_stage, np.maximum(floors, quantile), floors)
    for index in np.flatnonzero(np.isinf(floors).any(axis=1)).tolist():
        instance = Instance(program := problem.program(index).relaxed())
        for margin in np.flatnonzero(np.isinf(floors[index])).tolist():
            instance.minimise(chance.matrix(index)[[margin]].toarray()[0])
            if (result := instance.solve()).status == Status.INFEASIBLE:
                raise InfeasibleError(NO_PLAN)
            if not result.solved and ceilings is not None:
                instance.add_rows(Rows.at_least([-program.cost], program.offset - ceilings()[index]))
                result = instance.solve()
            if not result.solved:
                raise InputError(
                    f"no big M follows from the data: give the variables of {chance.names[margin]} finite bounds"
                )
            floors[index, margin] = result.objective
    right_sides = np.maximum(chance.right_sides, floors)
    return right_sides, right_sides - floors


def with_indicators(
    program: Program,
    left_sides: Any,
    chance: ChanceProblem,
    risk: float,
    quantiles: bool,
    ceilings: Callable[[], Vector] | None = None,
) -> Program:
    """Add a binary for each scenario and group, which allows its violation, and limit how many binaries are 1."""
    count, groups = len(chance.problem), chance.groups
    weights, allowed = violation_budget(chance.problem.probabilities, risk)
    if weights.sum() <= allowed:
        return program
    right_sides, m_values = big_m(chance, risk, quantiles=quantiles, ceilings=ceilings)
    binary_of_margin = (groups * np.arange(count)[:, None] + chance.group_of).ravel()
    places = np.arange(m_values.size), binary_of_margin
    m_terms = sparse.csr_array((m_values.ravel(), places), shape=(m_values.size, count * groups))
    weighted_sums = sparse.kron([weights], sparse.eye_array(groups), "csr")
    violations = sparse.hstack([sparse.csr_array((groups, program.width)), weighted_sums])
    with_binaries = program.with_columns(np.zeros(count * groups), 0, 1, integer=True)  # (3.39)
    return with_binaries.with_rows(
        Rows.at_least(sparse.hstack([left_sides, m_terms]), right_sides.ravel()),  # (3.37)
        Rows.at_least(-violations, np.full(groups, -allowed)),  # (3.38), (3.40)
    )
