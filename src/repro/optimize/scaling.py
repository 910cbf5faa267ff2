"""Scale a user's rows, columns and costs, so that no number is lost in the solver's tolerances."""

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from repro.errors import InputError
from repro.methods.two_stage.problem import TwoStage
from repro.optimize.units import NOISE, natural_units
from repro.solver.instance import Instance
from repro.solver.program import ZERO, Program, Rows, Vector
from repro.solver.variation import Nonlinear

DROPPED = 1e-9
"""HiGHS leaves out coefficients of this size or less."""
CHEAPEST_COST, LARGE_COST, LARGEST_COST, LARGEST_TOTAL = 256, 1e9, 1e13, 1e7
"""The cheapest cost is lifted to 1, and on to the number of scenarios or the first of these while no cost is large. All
lifting stops at the largest cost, or where the objective's terms would add up to the largest total."""


@dataclass(frozen=True)
class Scales:
    """Powers of 2, so that scaling loses no digit."""

    rows: Vector
    """What each row is multiplied by."""
    columns: Vector
    """The unit of each column: its value in the user's model is this times its value in the scaled one."""
    objective: float = 1.0
    """Likewise the unit of the objective. It is negative where the user's model maximises."""


def well_scaled(problem: TwoStage, seconds: float) -> tuple[TwoStage, Scales]:
    """Return the problem in its natural units, and those. Coefficients that HiGHS would still drop raise `InputError`.

    HiGHS ignores a reduced cost below 1e-7, and the extensive form multiplies each cost by a probability. Unscaled, a
    price in USD/Wh gives a wrong plan with a false bound, and money in large numbers does so where it enters a row.
    One scenario is solved for this, in at most so many `seconds`.
    """
    sizes = _sizes(problem)
    scales = Scales(*natural_units(sizes, problem.uncertain))
    sizes = _scaled(sizes, scales)
    _refuse_dropped(problem, sizes)
    scales = replace(scales, objective=_unit_of_money(problem, sizes, scales, seconds))
    template, units = problem.template, scales.columns[problem.uncertain]
    if len(variation := template.variation):
        factors = (
            np.append(scales.rows, 1 / scales.objective)[variation.rows]
            * np.append(scales.columns, 1)[variation.columns]
        )
        weights = sparse.csr_array(variation.weights * np.r_[1, units, np.ones(len(variation.nonlinear))])
        nonlinear = [_of_scaled(term, units) for term in variation.nonlinear]
        variation = replace(variation, weights=weights, nonlinear=nonlinear).scaled(factors)
    template = replace(template, program=_scaled(template.program, scales), variation=variation)
    return replace(problem, template=template, scenarios=problem.scenarios / units), scales


def _scaled(program: Program, scales: Scales) -> Program:
    rows, units = program.rows, scales.columns
    matrix = rows.matrix.copy()
    matrix.data *= np.repeat(scales.rows, np.diff(matrix.indptr)) * units[matrix.indices] * (abs(matrix.data) > NOISE)
    return replace(
        program,
        cost=program.cost * units / scales.objective,
        offset=program.offset / scales.objective,
        lower=program.lower / units,
        upper=program.upper / units,
        rows=Rows(matrix, rows.lower * scales.rows, rows.upper * scales.rows),
    )


def _of_scaled(term: Nonlinear, units: Vector) -> Nonlinear:
    return Nonlinear(term.name, lambda values: term.function(values * units))


def _unit_of_money(problem: TwoStage, sizes: Program, scales: Scales, seconds: float) -> float:
    """One scenario's solution tells a penalty that is never paid from a cost beside which the others are nothing."""
    is_data = np.isin(np.arange(sizes.width), problem.uncertain)
    direct = np.where(is_data, 0, sizes.cost)
    costs = _with_indirect_costs(direct, sizes)
    costs[problem.uncertain] = 0
    is_significant = costs > NOISE * min(direct.max(), 1)
    if not is_significant.any():
        return 1.0
    cheapest = int(np.where(is_significant, costs, np.inf).argmin())
    lifted = np.clip(direct.max() / LARGE_COST, costs[cheapest] / min(len(problem), CHEAPEST_COST), costs[cheapest])
    unit = 2.0 ** math.ceil(math.log2(max(lifted, direct.max() / LARGEST_COST)))
    if costs[cheapest] / unit / len(problem) < 10 * ZERO and direct.max() / LARGEST_COST > costs[cheapest]:
        cheap, expensive = (problem.template.variables[int(column)].name for column in (cheapest, direct.argmax()))
        warnings.warn(
            f"in any units, {expensive} is worth {direct.max() / costs[cheapest]:.0e} times as much as {cheap}. The "
            "solver may treat the smaller cost as 0, and then the result is wrong: bring the two closer",
            stacklevel=5,
        )
    likeliest = _scaled(
        problem.program_at(problem.scenarios[np.argmax(problem.probabilities)]), replace(scales, objective=unit)
    )
    instance = Instance(likeliest.relaxed())
    total = np.abs(likeliest.cost * instance.values)[~is_data].sum() if instance.solve(seconds=seconds).solved else 0
    return float(unit * 2.0 ** math.ceil(math.log2(max(total / LARGEST_TOTAL, 1))))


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
            f"in {template.constraints[entries.row[entry]].name}, the coefficient of "
            f"{template.variables[entries.col[entry]].name} is so far below the others, in any units, that the solver "
            "would treat it as 0: leave it out, or pass it through a further variable"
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
