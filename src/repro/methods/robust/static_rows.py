"""The counterpart of Bertsimas and Sim (2004) for the uncertain rows of a two-stage problem that have no recourse.

Such a row must hold at every point of the set, so the dual of its own worst case is exact.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from repro.methods.two_stage.problem import TwoStage
from repro.solver.program import Rows, stack
from repro.solver.variation import OBJECTIVE


def with_static_rows_dualised(problem: TwoStage, deviations: NDArray[np.float64], budget: float) -> TwoStage:
    """Return the problem with certain rows in their place, whose dual variables end the plan.

    `deviations` has a row for down, and one for up. They are from the problem's first scenario.
    """
    template, variation, nominal = problem.template, problem.template.variation, problem.program(0)
    has_recourse = np.diff(template.program.rows.matrix[:, problem.own].indptr) > 0
    has_recourse[variation.rows[(variation.rows != OBJECTIVE) & (variation.columns >= problem.own.start)]] = True
    is_static = problem.is_recourse_row & ~has_recourse
    if not is_static.any() or variation.nonlinear:
        return problem
    static, kept, width = np.flatnonzero(is_static), np.flatnonzero(~is_static), nominal.width
    sides, origins, signs = nominal.rows[static].one_sided()
    origins, direct = static[origins], sides.matrix[:, problem.uncertain]
    side_of, entries = np.nonzero(origins[:, None] == variation.rows)
    slopes = (variation.slopes("")[entries] if len(entries) else sparse.csr_array((0, direct.shape[1]))).tocoo()

    # The effect of each quantity on each side that it enters: a row in the plan, and last a constant.
    constants = direct.tocoo()
    places = np.r_[side_of[slopes.row], constants.row] * direct.shape[1] + np.r_[slopes.col, constants.col]
    pairs, pair = np.unique(places, return_inverse=True)
    columns = np.r_[variation.columns[entries[slopes.row]], np.full(constants.nnz, width)]
    values = np.r_[slopes.data * signs[side_of[slopes.row]], constants.data]
    effects = sparse.csr_array((values, (pair, columns)), (len(pairs), width + 1))
    side, quantity = np.divmod(pairs, direct.shape[1])

    members = sparse.eye_array(len(sides), format="csr")[side]
    is_decision = ~np.isin(np.arange(width), problem.uncertain)
    protected = sparse.hstack([sides.matrix * is_decision, -budget * sparse.eye_array(len(sides)), -members.T])
    rows = [Rows.at_least(protected, sides.lower - direct @ problem.scenarios[0])]
    for moves in (-deviations[0, quantity], deviations[1, quantity]):
        moved = sparse.csr_array(effects * moves[:, None])
        covered = sparse.hstack([moved[:, :width], members, sparse.eye_array(len(pairs))])
        rows.append(Rows.at_least(covered, -moved[:, [width]].toarray().ravel()))
    (added := stack(*rows)).matrix.eliminate_zeros()
    program = replace(template.program, rows=template.program.rows[kept])
    program = program.with_columns(np.zeros(len(sides) + len(pairs)), 0, np.inf).with_rows(added)
    constraints = [template.constraints[row] for row in np.r_[kept, origins, origins[side], origins[side]].tolist()]
    named = replace(problem, template=replace(template, constraints=constraints))
    return named.extended(program, variation.within(kept), program.width - width)
