"""Make sure that a mixed-integer solution is still feasible once its integers are rounded.

A solver takes 1e-7 for the integer 0. In x <= 1e9 z that lets 100 units through a closed unit. The solver's bound is
still valid, but its solution is infeasible, so we branch further on the integers that are not quite whole.
"""

import heapq
import math
from collections.abc import Callable
from itertools import count

import numpy as np

from repro.solver.program import ZERO, Program, Vector
from repro.solver.result import Result, Status

NODES = 200
"""After so many branchings, the best solution is returned with the gap that is left."""
Solver = Callable[[Program], tuple[Result, Vector]]
"""Returns the result of a program, and its solution before any rounding."""


def rounded(program: Program, values: Vector) -> Vector:
    """Return `values` with whole integers."""
    return np.where(program.integer, values.round(), values)


def survives_rounding(program: Program, values: Vector) -> bool:
    """Return whether the rounded solution has the same objective, and is feasible to an LP's tolerance."""
    whole, rows = rounded(program, values), program.rows
    noise = 1e-13 * (abs(rows.matrix) @ np.abs(whole))
    return bool(
        (rows.violation(whole) <= ZERO + noise).all()
        and (np.abs(whole.clip(program.lower, program.upper) - whole) <= ZERO).all()
        and abs(program.cost @ (whole - values)) <= 1e-9 * max(1, abs(program.objective(whole)))
    )


def mend(
    program: Program, bound: float | None, values: Vector, solve: Solver, is_close: Callable[[float, float], bool]
) -> tuple[Vector | None, float]:
    """Return the best true solution that is found, and a bound: +infinity if the program is infeasible.

    `program` minimises, and `bound` and `values` are what the solver gave for it. `is_close` says whether an objective
    is near enough to a bound.
    """
    best, least, closed, order = None, math.inf, math.inf, count()
    nodes = [(-math.inf if bound is None else bound, next(order), program, values)]
    sizes = abs(program.rows.matrix).sum(axis=0) + np.abs(program.cost)
    for branchings in range(NODES):
        if not nodes:
            break
        floor, _, node, values = heapq.heappop(nodes)
        if floor < least and (found := _completed(node, values, solve)) is not None:
            best, least = min([(best, least), (found, program.objective(found))], key=lambda pair: pair[1])
        leaks = np.where(node.integer & (node.lower < node.upper), sizes * np.abs(values - values.round()), 0.0)
        aim = floor if is_close(node.objective(values), floor) else node.objective(values)  # a limit left that gap
        if floor >= least or (best is not None and is_close(least, aim)) or (branchings and not leaks.any()):
            closed = min(closed, floor)
            continue
        for child in _branches(node, int(leaks.argmax()), values) if branchings else [node]:  # `solve` is stricter
            result, values = solve(child)
            below = floor if result.bound is None else max(floor, result.bound)
            if result.solved:
                heapq.heappush(nodes, (below, next(order), child, values))
            elif result.status != Status.INFEASIBLE:
                closed = min(closed, below)
    return best, min([closed, least, *(node[0] for node in nodes)])


def _completed(program: Program, values: Vector, solve: Solver) -> Vector | None:
    """Return the best solution with the integers of `values` rounded or, failing that, rounded the other way."""
    nearest, integer = values.round(), program.integer
    for whole in (nearest, (nearest + np.sign(values - nearest)).clip(np.ceil(program.lower), np.floor(program.upper))):
        result, found = solve(program.held_at(whole, integer))
        if result.solved:
            return np.where(integer, whole, found)
    return None


def _branches(program: Program, column: int, values: Vector) -> list[Program]:
    lower, upper = program.lower[column], program.upper[column]
    split = np.clip(np.floor(values[column]), np.ceil(lower), np.floor(upper) - 1)
    return [program.with_bounds(column, lower, split), program.with_bounds(column, split + 1, upper)]
