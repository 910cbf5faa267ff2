"""An upper bound on a plan's worst cost, from a recourse that is affine in the deviations (Ben-Tal et al., 2004).

It takes one LP, and proves that every point of the set has a recourse. Often it is the worst cost itself.
"""

import math

import numpy as np
from scipy import sparse

from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Program, Rows

LARGEST = 100_000
"""Rows times deviations. A larger LP takes longer than the search that it would spare."""


def affine_bound(program: Program, count: int, budget: float, options: SolverOptions, seconds: float) -> float:
    """Return the least worst cost of such a recourse, or infinity. The LP's first `count` columns are the shares.

    The columns here are the recourse at the centre and the worst cost, their slopes in each share, and the duals of
    the budget set for each inequality.
    """
    bounds = Rows(sparse.eye_array(program.width, format="csr"), program.lower, program.upper)[count:]
    covered = Rows.at_least([np.append(-program.cost, 1)], program.offset)
    rows = program.with_rows(bounds).with_columns([0], -np.inf, np.inf).with_rows(covered).rows
    if len(rows) * count > LARGEST:
        return math.inf
    is_equal = rows.lower == rows.upper
    equal, sides = rows[np.flatnonzero(is_equal)], rows[np.flatnonzero(~is_equal)].one_sided()[0]
    each, total, own = sparse.eye_array(count), np.ones((1, count)), sparse.eye_array(len(sides))
    equal_slopes, slopes = (sparse.kron(part.matrix[:, count:-1], each) for part in (equal, sides))
    equal_direct, direct = (part.matrix[:, :count].toarray().ravel() for part in (equal, sides))
    duals = [sparse.kron(own, total.T), sparse.eye_array(len(direct))]
    matrix = sparse.block_array(
        [
            [equal.matrix[:, count:], None, None, None],
            [None, equal_slopes, None, None],  # an equality holds at the centre, and does not move
            [sides.matrix[:, count:], None, -budget * own, -sparse.kron(own, total)],
            [None, slopes, *duals],  # the duals of an inequality cover its move, either way
            [None, -slopes, *duals],
        ],
        format="csr",
    )
    floor = np.concatenate([equal.lower, -equal_direct, sides.lower, -direct, direct])
    ceiling = np.where(np.arange(len(floor)) < len(equal) * (1 + count), floor, np.inf)
    columns = np.arange(matrix.shape[1])
    lower = np.where(columns < len(columns) - len(sides) * (1 + count), -np.inf, 0.0)
    cost = (columns == program.width - count).astype(float)
    policy = Program(cost, lower, np.full(len(cost), np.inf), columns < 0, Rows(matrix, floor, ceiling))
    result = Instance(policy, options).solve(seconds=seconds)
    return result.objective if result.solved else math.inf
