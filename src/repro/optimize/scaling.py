"""Scale a user's objective, and check the coefficients, so that no number is lost in the solver's tolerances."""

import math
import warnings
from dataclasses import replace

import numpy as np
from scipy import sparse

from repro.errors import InputError
from repro.methods.two_stage.problem import TwoStage
from repro.solver.program import ZERO, Program, Vector
from repro.solver.variation import OBJECTIVE

NOISE = 1e-14
"""A coefficient below this is taken for the rounding error of a zero."""
DROPPED = 1e-9
"""HiGHS leaves out coefficients of this size or less."""
LARGEST_COST = 1e6
"""HiGHS advises against larger costs."""


def well_scaled(problem: TwoStage) -> tuple[TwoStage, float]:
    """Return the problem with its objective times a power of 2 that lifts small costs to 1, and that factor.

    HiGHS ignores a reduced cost below 1e-7, and the extensive form multiplies each cost by a probability. Unscaled, a
    price in USD/Wh gives a wrong plan with a false bound. Coefficients that HiGHS would drop raise `InputError`.
    """
    template, sizes = problem.template, _sizes(problem)
    _refuse_dropped(problem, sizes)
    direct = np.where(np.isin(np.arange(sizes.width), problem.uncertain), 0, sizes.cost)
    costs = _with_indirect_costs(direct, sizes)
    costs[problem.uncertain] = 0
    is_significant = costs > NOISE * direct.max()
    if not is_significant.any():
        return problem, 1.0
    cheapest = int(np.where(is_significant, costs, np.inf).argmin())
    wanted = min(1 / costs[cheapest], LARGEST_COST / direct.max())
    factor = 2.0 ** max(0, math.floor(math.log2(wanted)))
    if factor * costs[cheapest] / len(problem) < 10 * ZERO:
        cheap, expensive = (template.variables[int(column)].name for column in (cheapest, direct.argmax()))
        warnings.warn(
            f"a unit of {cheap} is worth {costs[cheapest]:g}, and a unit of {expensive} {direct.max():g}. The solver "
            "may treat the first as 0, and then the bound is not valid: change the units, or lower the large cost",
            stacklevel=4,
        )
    program = replace(template.program, cost=factor * template.program.cost, offset=factor * template.program.offset)
    variation = template.variation.scaled(np.where(template.variation.rows == OBJECTIVE, factor, 1.0))
    return replace(problem, template=replace(template, program=program, variation=variation)), factor


def _sizes(problem: TwoStage) -> Program:
    """Return the model with each cost, coefficient and uncertain value at its greatest size in any scenario."""
    program, variation = problem.template.program, problem.template.variation
    absolute = replace(program, cost=np.abs(program.cost), rows=replace(program.rows, matrix=abs(program.rows.matrix)))
    values = np.abs(problem.scenarios).max(axis=0)
    entries = np.abs(variation.values(problem.scenarios)).max(axis=0)
    return variation.applied(absolute, entries).with_bounds(problem.uncertain, values, values)


def _refuse_dropped(problem: TwoStage, sizes: Program) -> None:
    entries, template = sizes.rows.matrix.tocoo(), problem.template
    reach = np.maximum(np.abs(sizes.lower), np.abs(sizes.upper))[entries.col]
    matters = reach > ZERO / entries.data.clip(min=NOISE)
    if (dropped := (entries.data > NOISE) & (entries.data <= DROPPED) & matters).any():
        entry = dropped.argmax()
        raise InputError(
            f"{template.variables[entries.col[entry]].name} has the coefficient {entries.data[entry]:g} in "
            f"{template.constraints[entries.row[entry]].name}, which the solver would treat as 0: change the units"
        )


def _with_indirect_costs(costs: Vector, sizes: Program) -> Vector:
    """Return the costs. A variable without a cost inherits one through constraints such as total == price x energy."""
    matrix = sparse.csr_array(sizes.rows.matrix * (sizes.rows.matrix > NOISE))
    matrix.eliminate_zeros()
    if not matrix.nnz:
        return costs.copy()
    inverse = sparse.csr_array((1 / matrix.data, matrix.indices, matrix.indptr), matrix.shape)
    for _ in range(3):
        prices = (inverse * np.where(sizes.integer, 0, costs)).max(axis=1).toarray()  # a big M is no price
        costs = np.where(costs > 0, costs, (matrix * prices[:, None]).max(axis=0).toarray())
    return costs
