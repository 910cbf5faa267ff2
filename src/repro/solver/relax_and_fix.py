"""Relax and fix (Pochet and Wolsey, 2006): decide a long program's integers period by period.

The linear relaxation gives a first solution. Each period's integers are then chosen in a window of that period and
the next few, in which the later integers are still relaxed. Outside the window, the solution stays as it is.
"""

from dataclasses import replace

import numpy as np

from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import ZERO, Indices, Program, Rows, Vector
from repro.solver.result import Result, Status

OF_ALL = -1
"""The period of a column that is free in every window, such as a peak."""


def relax_and_fix(
    program: Program, periods: Indices, ahead: int, options: SolverOptions, gauge: Vector
) -> tuple[Vector | None, Result]:
    """Return a solution, or None, with the result of a solve that was not optimal if there was one.

    A window looks `ahead` so many periods. Its relative gap refers to its own cost at the prices `gauge`. None does not
    prove that the program is infeasible, since an early choice may have led to a dead end.
    """
    relaxation = Instance(program.relaxed(), options)
    if not (worst := relaxation.solve()).solved:
        return None, worst
    values = relaxation.values
    for period in np.unique(periods[program.integer]):
        now = program.integer & (periods == period)
        if np.abs(values[now] - values[now].round()).max() <= ZERO:
            values[now] = values[now].round()
            continue
        for last in (period + ahead, np.inf):
            inside = (period <= periods) & (periods <= last)
            free = np.flatnonzero(inside | (periods == OF_ALL))
            window = _within(replace(program, integer=now), free, values)
            offset = np.sum(((gauge * inside)[free] - window.cost) * values[free])
            instance = Instance(replace(window, offset=float(offset)), options)
            if (result := instance.solve()).solved:
                break
        else:
            return None, result
        values[free], worst = instance.values, worst if result.status == Status.OPTIMAL else result
    return values, worst


def _within(program: Program, free: Indices, values: Vector) -> Program:
    """Return the program of some columns, with all others at `values`."""
    held, rows = values.copy(), program.rows
    held[free] = 0
    activity = rows.matrix @ held
    part = replace(program, rows=Rows(rows.matrix, rows.lower - activity, rows.upper - activity)).select(free)
    return replace(part, rows=part.rows[np.flatnonzero(np.diff(part.rows.matrix.indptr))])
