"""The stages that decide the generators' commitment first, and the storage modes (charging or discharging) last.

Dropping the modes gives a relaxation that solves quickly, and its flows suggest the modes. It is first solved for the
mean scenario alone, which bounds it by Jensen's inequality.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from repro.devices.plant import PlantModel
from repro.methods.stochastic.decomposition import decompose
from repro.methods.stochastic.engine import minimise, trying
from repro.methods.stochastic.modes_last import Offer, modes_last
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.options import SolverOptions
from repro.solver.program import Vector


def solve_modes_last(
    model: PlantModel,
    problem: TwoStage,
    options: SolverOptions,
    iteration_limit: int,
    starts: Sequence[Vector] = (),
    cost_of: Callable[[Vector], float] | None = None,
) -> Solution:
    """Solve a problem of the pooled model, to a cost no higher than that of the first of the plans `starts`.

    Up to `iteration_limit` iterations with modes follow if the gap is still open after the relaxation. `cost_of` gives
    a plan's expected cost, for a caller that solves its scenarios anyway.
    """
    modes = _Modes(model, problem)
    if not modes.units:
        return minimise(problem, Search(options), [trying(starts), decompose])
    recourse, relaxation = Recourse(problem, options), modes.relaxation

    def offers(plans: Iterable[Vector]) -> Iterator[Offer]:
        for plan in filter(problem.allows, plans):
            yield plan, cost_of(plan) if cost_of else recourse.evaluate(plan).expected, None

    def from_mean(relaxed: Solution) -> Iterator[Offer]:
        assert relaxed.values is not None
        values = np.insert(relaxed.values, len(relaxed.plan), problem.mean)
        return offers([*starts, *modes.guesses(relaxed.plan, values[None])])

    def from_all(relaxed: Solution) -> Iterator[Offer]:
        flows = Recourse(relaxation)
        values = np.array([flows.solution(relaxed.plan, index) for index in range(len(problem))])
        return offers(modes.guesses(relaxed.plan, values))

    lean = options.model_copy(update={"heuristics": False})
    stages = [
        modes_last(relaxation.with_scenarios([problem.mean]), from_mean, options.gap / 10),
        modes_last(relaxation, from_all, options.gap / 2, [partial(decompose, to_the_end=True)]),
        decompose,
    ]
    return minimise(problem, Search(lean, iteration_limit), stages)


class _Modes:
    """The columns of the storage units' modes and flows, by unit and hour."""

    def __init__(self, model: PlantModel, problem: TwoStage) -> None:
        stores = [block for block in model.block.device.values() if hasattr(block, "one_mode")]
        self.units, self._problem = len(stores), problem
        self._charging, self._discharging, self._charge, self._discharge = (
            np.array([problem.template.columns(getattr(store, name).values()) for store in stores])
            for name in ("charging", "discharging", "charge", "discharge")
        )

    @property
    def relaxation(self) -> TwoStage:
        """The problem in which every unit may always charge and discharge."""
        template, modes = self._problem.template, np.append(self._charging, self._discharging)
        program = template.program.with_bounds(modes, 1, 1)
        has_mode = program.rows.matrix[:, modes].count_nonzero(axis=1) > 0
        return self._problem.with_program(replace(program, rows=program.rows[~has_mode]))

    def guesses(self, plan: Vector, values: NDArray[np.float64]) -> Iterator[Vector]:
        """Yield a relaxed plan with three guesses at its modes, from its `values` by scenario and column."""
        net_charge = (values[:, self._charge] - values[:, self._discharge]).sum(axis=1)
        charging_share = net_charge.clip(min=0).sum(axis=0) / np.maximum(np.abs(net_charge).sum(axis=0), 1e-9)
        turn = (np.arange(self.units)[:, None] + np.arange(len(charging_share))) % self.units
        never = np.zeros(turn.shape, dtype=bool)
        all_together = np.broadcast_to(charging_share > 0.5, turn.shape)
        in_turns = turn + 0.5 < charging_share * self.units
        for charges in (all_together, never, in_turns):
            guess = plan.copy()
            guess[self._charging], guess[self._discharging] = charges, ~charges
            yield guess
