"""A weight on the conditional value at risk (CVaR), as a two-stage problem that every algorithm can solve."""

from dataclasses import replace

import numpy as np

from repro.errors import InputError
from repro.methods.two_stage.problem import TwoStage
from repro.solver.program import Rows
from repro.solver.variation import OBJECTIVE


def with_cvar(problem: TwoStage, weight: float, level: float) -> TwoStage:
    """Return the problem of (1 - weight) x the mean cost + weight x the mean of its worst 1 - `level`.

    By Rockafellar and Uryasev (2000), CVaR is the minimum of t + E[max(cost - t, 0)] / (1 - level). The threshold t
    becomes the last entry of the plan, and the excess over it the last of the recourse.
    """
    if not 0 <= weight <= 1:
        raise InputError(f"cvar_weight = {weight}: should lie between 0 and 1")
    if not 0 <= level < 1:
        raise InputError(f"cvar_level = {level}: should be 0 or more, and less than 1")
    if not weight:
        return problem
    program, variation = problem.template.program, problem.template.variation
    blended = replace(program, cost=(1 - weight) * program.cost, offset=(1 - weight) * program.offset)
    excess = Rows.at_least([np.append(-program.cost, [1, 1])], program.offset)
    blended = blended.with_columns([weight, weight / (1 - level)], [-np.inf, 0], np.inf).with_rows(excess)
    is_cost = variation.rows == OBJECTIVE
    in_excess = replace(variation[is_cost], rows=np.full(is_cost.sum(), len(program.rows)))
    variation = variation.scaled(np.where(is_cost, 1 - weight, 1.0)).joined(in_excess.scaled(-np.ones(len(in_excess))))
    return problem.extended(blended, variation, first=1)
