"""Keep a user's units from hiding numbers in the solver's tolerances."""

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
"""HiGHS advises against larger ones."""


def well_scaled(problem: TwoStage) -> tuple[TwoStage, float]:
    """Return the problem with its objective times a power of 2 that lifts small costs to 1, and that factor.

    HiGHS ignores a reduced cost below 1e-7, and the extensive form multiplies each cost by a probability. Unscaled, a
    price in USD/Wh gives a wrong plan with a false bound. Coefficients that HiGHS would drop raise `InputError`.
    """
    template, sizes = problem.template, _sizes(problem)
    _refuse_dropped(problem, sizes)
    own = np.where(np.isin(np.arange(sizes.width), problem.uncertain), 0, sizes.cost)
    costs = _passed_on(own, sizes)
    costs[problem.uncertain] = 0
    if not (costs > NOISE * own.max()).any():
        return problem, 1.0
    least = int(np.where(costs > NOISE * own.max(), costs, np.inf).argmin())
    factor = 2.0 ** max(0, math.floor(math.log2(min(1 / costs[least], LARGEST_COST / own.max()))))
    if factor * costs[least] / len(problem) < 10 * ZERO:
        cheap, dear = (template.variables[int(column)].name for column in (least, own.argmax()))
        warnings.warn(
            f"a unit of {cheap} is worth {costs[least]:g}, and one of {dear} {own.max():g}. The solver may take the "
            "first for 0, and then the bound does not hold: change the units, or lower the large cost",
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
    for entry in np.flatnonzero((entries.data > NOISE) & (entries.data <= DROPPED) & matters)[:1]:
        raise InputError(
            f"{template.variables[entries.col[entry]].name} has the coefficient {entries.data[entry]:g} in "
            f"{template.constraints[entries.row[entry]].name}, which the solver would take for 0: change the units"
        )


def _passed_on(costs: Vector, sizes: Program) -> Vector:
    """Return the costs, and for a variable without one what its rows pass on, as in total == price x energy."""
    matrix = sparse.csr_array(sizes.rows.matrix * (sizes.rows.matrix > NOISE))
    matrix.eliminate_zeros()
    if not matrix.nnz:
        return costs.copy()
    inverse = sparse.csr_array((1 / matrix.data, matrix.indices, matrix.indptr), matrix.shape)
    for _ in range(3):
        prices = (inverse * np.where(sizes.integer, 0, costs)).max(axis=1).toarray()  # a big M is no price
        costs = np.where(costs > 0, costs, (matrix * prices[:, None]).max(axis=0).toarray())
    return costs
