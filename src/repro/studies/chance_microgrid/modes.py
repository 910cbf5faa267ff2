"""Decide the generators' commitment first, and the storage modes (charging or discharging) last.

The modes cost nothing and the storage units are identical, so a Benders master problem tries many equivalent patterns.
Dropping the modes gives a relaxation that solves quickly. That relaxation gives a lower bound and a commitment, and its
flows suggest the modes.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from repro.devices.plant import PlantModel
from repro.methods.stochastic.accelerated import solve_accelerated
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Solution
from repro.solver.options import SolverOptions


def solve_modes_last(model: PlantModel, problem: TwoStage, options: SolverOptions, iteration_limit: int) -> Solution:
    """Solve a problem of the pooled model. Up to `iteration_limit` iterations with modes follow if the gap is open."""
    stores = [block for block in model.block.device.values() if hasattr(block, "one_mode")]
    if not stores:
        return solve_accelerated(problem, options)
    template = problem.template
    charging, discharging, charge, discharge = (
        np.array([template.columns(getattr(store, name).values()) for store in stores])
        for name in ("charging", "discharging", "charge", "discharge")
    )
    program = template.program.with_bounds([charging, discharging], 1, 1)
    has_mode = program.rows.matrix[:, np.append(charging, discharging)].count_nonzero(axis=1) > 0
    program = replace(program, rows=program.rows[~has_mode])
    without_modes = replace(problem, template=replace(template, program=program))
    relaxed = solve_accelerated(without_modes, options.model_copy(update={"gap": options.gap / 2}))

    recourse = Recourse(without_modes)
    values = np.array([recourse.solution(relaxed.plan, index) for index in range(len(problem))])
    net_charge = (values[:, charge] - values[:, discharge]).sum(axis=1)
    starts = []
    for charges in _mode_patterns(net_charge, len(stores)):
        plan = relaxed.plan.copy()
        plan[charging], plan[discharging] = charges, ~charges
        starts.append(plan)
    return solve_accelerated(problem, options, iteration_limit, starts, bound=relaxed.lower_bound)


def _mode_patterns(net_charge: NDArray[np.float64], units: int) -> list[NDArray[np.bool_]]:
    """Return three guesses at which unit charges in which hour, from the net charging power by scenario and hour."""
    charging_share = net_charge.clip(min=0).sum(axis=0) / np.maximum(np.abs(net_charge).sum(axis=0), 1e-9)
    turn = (np.arange(units)[:, None] + np.arange(len(charging_share))) % units
    never = np.zeros(turn.shape, dtype=bool)
    all_together = np.broadcast_to(charging_share > 0.5, turn.shape)
    in_turns = turn + 0.5 < charging_share * units
    return [never, all_together, in_turns]
