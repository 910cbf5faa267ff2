"""Information-gap decision theory: how far may a forecast be off before a target is missed, or a windfall met?

The uncertain quantities are variables of a Pyomo model that their bounds hold at the forecast. They may lie
anywhere within a share alpha of it, (5) of the IGDT paper. Each must do harm in one known direction, as less wind
does if it can be curtailed; the worst case is then one corner of that box, and one solve finds the radius.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import ArrayLike

from repro.errors import InfeasibleError, InputError
from repro.solver.highs import CompiledModel
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.result import Status

STEPS = 1e6
"""A radius is rounded to a millionth on its safe side, so that no rounding error makes a model at it infeasible."""


def critical_value(base: float, beta: float, *, maximise: bool) -> float:
    """Return the objective that is worse than `base` by the share `beta` of its size.

    For a positive profit this is (13), base x (1 - beta). For a loss (13) would ask for a better result.
    """
    return base - beta * abs(base) if maximise else base + beta * abs(base)


def robustness(
    model: pyo.Block,
    uncertain: Sequence[Any],
    base: float,
    betas: Sequence[float],
    options: SolverOptions = DEFAULT_OPTIONS,
    *,
    harm: ArrayLike = -1,
) -> list[float]:
    """Return the risk-averse radius (69) to (73) for each beta: the largest alpha, up to 1, that loses no more.

    `base` is the optimum at the forecast. `harm` is -1 where less is worse and +1 where more is, for all the
    quantities or for each. A radius may also end where the model becomes infeasible. `model` is left as it was.
    """
    radii = []
    for alpha in _radii(model, uncertain, base, betas, options, np.asarray(harm), +1):
        if alpha is None:
            raise InfeasibleError(f"even the forecast itself misses the target: {base:g} is not the model's optimum")
        radii.append(math.floor(round(alpha * STEPS, 3)) / STEPS)
    return radii


def opportunity(
    model: pyo.Block,
    uncertain: Sequence[Any],
    base: float,
    betas: Sequence[float],
    options: SolverOptions = DEFAULT_OPTIONS,
    *,
    harm: ArrayLike = -1,
) -> list[float | None]:
    """Return the risk-seeking radius for each beta: the least alpha that can gain so much, or None if above 1."""
    radii = _radii(model, uncertain, base, betas, options, np.asarray(harm), -1)
    return [None if alpha is None else math.ceil(round(alpha * STEPS, 3)) / STEPS for alpha in radii]


def _radii(
    model: pyo.Block,
    uncertain: Sequence[Any],
    base: float,
    betas: Sequence[float],
    options: SolverOptions,
    harm: Any,
    side: int,
) -> list[float | None]:
    """`side` is +1 for the harmful side of the forecast, and -1 for the other."""
    for beta in betas:
        if not 0 <= beta < math.inf:
            raise InputError(f"beta = {beta}: should be a share of 0 or more")
    with _freed(model, uncertain) as (block, objective, forecast):
        block.alpha, block.target = pyo.Var(bounds=(0, 1)), pyo.Var()
        moves = (side * np.broadcast_to(harm, len(forecast)) * np.abs(forecast)).tolist()
        block.corner = pyo.Constraint(
            range(len(forecast)), rule=lambda b, i: uncertain[i] == forecast[i] + moves[i] * b.alpha
        )
        maximise = not objective.is_minimizing()
        block.met = pyo.Constraint(expr=objective.expr >= block.target if maximise else objective.expr <= block.target)
        size = max(options.gap_floor, 1.0)  # with it and the 1 below, the gap is about the error in alpha
        block.radius = pyo.Objective(expr=size * (1 + block.alpha), sense=pyo.maximize if side > 0 else pyo.minimize)
        targets = [[critical_value(base, side * beta, maximise=maximise)] for beta in betas]
        return [
            None if result.status == Status.INFEASIBLE else min(max(result.objective / size - 1, 0.0), 1.0)
            for result in CompiledModel(model, options).solve_each([block.target], targets)
        ]


@contextmanager
def _freed(model: pyo.Block, uncertain: Sequence[Any]) -> Iterator[tuple[pyo.Block, Any, list[float]]]:
    """Lend out a new block of `model`, its objective switched off, and the forecast that no longer binds."""
    for variable in uncertain:
        if variable.fixed or variable.lb is None or variable.lb != variable.ub:
            raise InputError(f"{variable.name} is uncertain, so both of its bounds should be its forecast")
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"a model needs one active objective, and this one has {len(objectives)}")
    forecast = [variable.lb for variable in uncertain]
    model.information_gap = pyo.Block()
    objectives[0].deactivate()
    for variable in uncertain:
        variable.bounds = (None, None)
    try:
        yield model.information_gap, objectives[0], forecast
    finally:
        model.del_component("information_gap")
        objectives[0].activate()
        for variable, value in zip(uncertain, forecast, strict=True):
            variable.bounds = (value, value)
