"""An upper bound on a plan's worst-case cost, from an affine decision rule for the recourse (Ben-Tal et al., 2004).

The bound takes one LP. A finite bound proves that every point of the set has a feasible recourse, and it often equals
the worst-case cost.
"""

import math

import numpy as np
from scipy import sparse

from repro.methods.robust.budget import BudgetSet
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Program, Rows

LARGEST = 100_000
"""The limit on constraints times uncertain entries. A larger LP takes longer than the search that it would replace."""


def affine_bound(program: Program, points: BudgetSet, options: SolverOptions, seconds: float) -> float:
    """Return the minimum worst-case cost of an affine recourse, or infinity if none is found.

    The first columns of `program` are the scaled deviations. The LP that is built here has three groups of
    columns: the nominal recourse and the worst-case cost, their slopes in each scaled deviation, and the dual variables
    of the budget set for each inequality.
    """
    count, budget = len(points), points.budget
    bounds = Rows(sparse.eye_array(program.width, format="csr"), program.lower, program.upper)[count:]
    covered = Rows.at_least([np.append(-program.cost, 1)], program.offset)
    rows = program.with_rows(bounds).with_columns([0], -np.inf, np.inf).with_rows(covered).rows
    if len(rows) * count > LARGEST:
        return math.inf
    is_equal = rows.lower == rows.upper
    equal = rows[np.flatnonzero(is_equal)]
    inequalities = rows[np.flatnonzero(~is_equal)].one_sided()[0]
    each_entry, total, each_inequality = (
        sparse.eye_array(count),
        np.ones((1, count)),
        sparse.eye_array(len(inequalities)),
    )
    equal_slopes, slopes = (sparse.kron(part.matrix[:, count:-1], each_entry) for part in (equal, inequalities))
    equal_direct, direct = (part.matrix[:, :count].toarray().ravel() for part in (equal, inequalities))
    duals = [sparse.kron(each_inequality, total.T), sparse.eye_array(len(direct))]
    up, down = (np.tile(each, len(inequalities)) for each in (points.up, points.down))
    matrix = sparse.block_array(
        [
            [equal.matrix[:, count:], None, None, None],
            [None, equal_slopes, None, None],  # an equality holds at the nominal point, and has no slope
            [inequalities.matrix[:, count:], None, -budget * each_inequality, -sparse.kron(each_inequality, total)],
            [None, slopes * up[:, None], *duals],  # the duals of an inequality cover its slope, with either sign
            [None, -slopes * down[:, None], *duals],
        ],
        format="csr",
    )
    floor = np.concatenate([equal.lower, -equal_direct, inequalities.lower, -direct * up, direct * down])
    ceiling = np.where(np.arange(len(floor)) < len(equal) * (1 + count), floor, np.inf)
    columns = np.arange(matrix.shape[1])
    lower = np.where(columns < len(columns) - len(inequalities) * (1 + count), -np.inf, 0.0)
    cost = (columns == program.width - count).astype(float)
    policy = Program(cost, lower, np.full(len(cost), np.inf), columns < 0, Rows(matrix, floor, ceiling))
    result = Instance(policy, options).solve(seconds=seconds)
    return result.objective if result.solved else math.inf
