"""The extensive form: one program with a copy of the recourse for each scenario."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from repro.errors import InfeasibleError, UnboundedError
from repro.methods.two_stage.problem import NO_LIMIT, NO_PLAN, TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search, Solution, watcher
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Indices, Program, Rows, Vector, stack
from repro.solver.result import Status


def extensive_form(problem: TwoStage) -> Program:
    """Return the program whose columns are the first stage, and then each scenario's recourse."""
    first, own, (second, variation), count = problem.first_stage, problem.own, problem.second_stage, len(problem)
    matrix, (coefficients, _, constants, _) = second.rows.matrix, variation.kinds
    shared = sparse.kron(np.ones((count, 1)), matrix[:, problem.first], format="csr")
    copies = sparse.hstack([shared, sparse.kron(sparse.eye_array(count), matrix[:, own], format="csr")], format="csr")
    if len(coefficients):
        rows = variation.rows[coefficients] + len(second.rows) * np.arange(count)[:, None]
        places = rows.ravel(), _copied(problem, variation.columns[coefficients]).ravel()
        copies += sparse.csr_array((problem.entries[:, coefficients].ravel(), places), shape=copies.shape)
    known = (matrix[:, problem.uncertain] @ problem.scenarios.T).T
    known[:, variation.rows[constants]] += problem.entries[:, constants]
    costs, offsets = _recourse_costs(problem)
    return Program(
        cost=np.append(first.cost, problem.probabilities[:, None] * costs),
        rows=stack(
            first.rows.widened(copies.shape[1]),
            Rows(copies, (second.rows.lower - known).ravel(), (second.rows.upper - known).ravel()),
        ),
        offset=float(problem.probabilities @ offsets),
        lower=np.append(first.lower, np.tile(second.lower[own], count)),
        upper=np.append(first.upper, np.tile(second.upper[own], count)),
        integer=np.append(first.integer, np.tile(second.integer[own], count)),
    )


def with_scenario_costs(problem: TwoStage) -> Program:
    """Return the extensive form without an objective, and with a last column for each scenario's total cost."""
    program, (costs, offsets), count = extensive_form(problem), _recourse_costs(problem), len(problem)
    columns = _copied(problem, np.arange(problem.own.start, problem.template.program.width))
    totals = sparse.csr_array(
        (costs.ravel(), (np.repeat(np.arange(count), costs.shape[1]), columns.ravel())), shape=(count, program.width)
    )
    totals += Rows.at_least(problem.first_stage_prices, offsets).widened(program.width).matrix
    definitions = Rows(sparse.hstack([-totals, sparse.eye_array(count)], format="csr"), offsets, offsets)
    return program.without_objective().with_columns(np.zeros(count), -np.inf, np.inf).with_rows(definitions)


def _recourse_costs(problem: TwoStage) -> tuple[NDArray[np.float64], Vector]:
    """Return each scenario's cost of each recourse column, and its constant cost."""
    (second, variation), entries = problem.second_stage, problem.entries
    _, varying, _, constants = variation.kinds
    costs = np.tile(second.cost[problem.own], (len(problem), 1))
    costs[:, variation.columns[varying] - problem.own.start] += entries[:, varying]
    offsets = second.offset + problem.scenarios @ second.cost[problem.uncertain] + entries[:, constants].sum(axis=1)
    return costs, offsets


def _copied(problem: TwoStage, columns: Indices) -> Indices:
    """Return where decisions of the template lie in the extensive form, with a row for each scenario."""
    step = problem.template.program.width - problem.own.start
    later = columns - len(problem.uncertain) + step * np.arange(len(problem))[:, None]
    return np.where(columns < len(problem.first), columns, later)


def solve_extensive(
    problem: TwoStage, options: SolverOptions = DEFAULT_OPTIONS, start: Vector | None = None
) -> Solution:
    """Solve the extensive form, from the plan `start` if there is one. The time limit includes its assembly."""
    search, program, values = Search(options), extensive_form(problem), None
    if start is not None and problem.allows(start) and not program.integer[len(start) :].any():
        recourse, start = Recourse(problem, options), problem.snapped(start)
        search.offer(start, recourse.evaluate(start).expected)
        if search.plan is not None:
            values = np.concatenate([start, *(recourse.solution(start, i)[problem.own] for i in range(len(problem)))])
    return solve_whole(problem, program, search, values)


def solve_whole(problem: TwoStage, program: Program, search: Search, start: Vector | None = None) -> Solution:
    """Solve a program whose first columns are the problem's plan, from the solution `start` if there is one."""
    instance = Instance(program, search.options, lean=start is not None)  # with a start, heuristics only cost time
    result = instance.solve(start=start, seconds=search.seconds_left, watch=watcher() if search.is_shown else None)
    if result.status == Status.INFEASIBLE:
        raise InfeasibleError(NO_PLAN)
    if result.status == Status.UNBOUNDED:
        raise UnboundedError(NO_LIMIT)
    search.prove(result.bound)
    if result.solved:
        search.offer(instance.values[problem.first], result.objective, instance.values)
    if search.plan is not None and search.lower == -np.inf:
        search.prove(problem.rough_bound(search.grace))
    search.end_iteration()
    return search.solution()
