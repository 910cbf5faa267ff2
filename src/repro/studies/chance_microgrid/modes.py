"""Decide the commitment first, and the stores' modes last.

The modes cost nothing, and the stores are alike, so a Benders master tries endless equivalent patterns. Without modes
the problem is a relaxation, and quick. It gives a lower bound and a commitment, and its flows suggest the modes.
"""

from dataclasses import replace

import numpy as np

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
    of_modes = program.rows.matrix[:, np.append(charging, discharging)].count_nonzero(axis=1) > 0
    free = replace(problem, template=replace(template, program=replace(program, rows=program.rows[~of_modes])))
    relaxed = solve_accelerated(free, options.model_copy(update={"gap": options.gap / 2}))

    recourse = Recourse(free)
    values = np.array([recourse.solution(relaxed.plan, index) for index in range(len(problem))])
    net = (values[:, charge] - values[:, discharge]).sum(axis=1)
    share = net.clip(min=0).sum(axis=0) / np.maximum(np.abs(net).sum(axis=0), 1e-9)
    turn = (np.arange(len(stores))[:, None] + np.arange(len(share))) % len(stores)  # the stores take turns to charge
    starts = []
    for charges in (
        np.zeros(turn.shape, dtype=bool),
        np.broadcast_to(share > 0.5, turn.shape),
        turn + 0.5 < share * len(stores),
    ):
        starts.append(plan := relaxed.plan.copy())
        plan[charging], plan[discharging] = charges, ~charges
    return solve_accelerated(problem, options, iteration_limit, starts, bound=relaxed.lower_bound)
