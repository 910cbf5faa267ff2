"""Bound and solve the mean scenario in rounds, before any Benders iteration.

A plan that is good for the mean scenario and feasible in all is certified by one evaluation. What is left is one long
deterministic schedule, which `windows` bounds and solves. If two rounds of that leave the gap open, `neighbourhoods`
improves the best plan, and the windows grow until one spans the horizon.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from repro.errors import InfeasibleError
from repro.methods.two_stage.problem import NO_PLAN, TwoStage
from repro.methods.two_stage.recourse import CHUNK, Recourse
from repro.methods.two_stage.search import Search
from repro.solver.instance import Instance
from repro.solver.program import Indices, Program, Rows, Vector, stack
from repro.solver.result import Status
from repro.studies.benders_cchp.time_windows.neighbourhoods import better_nearby
from repro.studies.benders_cchp.time_windows.windows import Windows

REPAIRS = 20
"""How often one round rebuilds a plan that cannot serve some scenario."""
FIRST_ROUNDS = 2
"""Rounds with short windows. The first finds a schedule, and so the prices at which the second proves its bound."""
NEIGHBOURHOOD = 8
"""The periods that are solved again at a time while the best plan is improved."""


@dataclass(frozen=True)
class Horizon:
    """What the method must know of time: each column's period, the `leading` integers, and a first window's length."""

    periods: NDArray[np.intp]
    leading: Indices
    window: int = 16
    mean_rows: Rows | None = None
    """Valid inequalities for the mean scenario, which tighten its relaxation."""

    @classmethod
    def by_last_index(cls, problem: TwoStage, leading: Sequence[Any], mean_rows: Rows | None = None) -> "Horizon":
        """Return the horizon of a model in which the last index of every variable is its period, from 0."""
        indices = [variable.index() for variable in problem.template.variables]
        periods = [index[-1] if isinstance(index, tuple) else index for index in indices]
        return cls(np.array(periods, dtype=np.intp), problem.template.columns(leading), mean_rows=mean_rows)

    def rounds(self, recourse: Recourse, search: Search) -> None:
        """Advance a search as one of its stages, and leave it the feasibility cuts that were found."""
        if recourse.problem.only_right_hand_sides:
            (rounds := _Rounds(recourse, self, search)).run()
            search.cuts.append(rounds.cuts)


class _Rounds:
    """Each round bounds the mean scenario in windows, builds a plan from their solutions, and evaluates it."""

    def __init__(self, recourse: Recourse, horizon: Horizon, search: Search) -> None:
        self._recourse, self._horizon, self._search = recourse, horizon, search
        self._problem = recourse.problem
        self._mean = self._problem.program_at(self._problem.mean)
        if horizon.mean_rows is not None:
            self._mean = self._mean.with_rows(horizon.mean_rows)
        self._relaxation = Instance(self._mean.relaxed(), search.options)
        self.cuts = self._problem.first_stage.rows[:0]

    def run(self) -> None:
        search, horizon = self._search, self._horizon
        relaxation = self._relaxation.solve(seconds=np.inf)
        if relaxation.status == Status.INFEASIBLE:
            raise InfeasibleError(NO_PLAN)
        search.prove(relaxation.bound)
        search.end_iteration()
        if not relaxation.solved:
            return
        relaxed, guide, length = self._relaxation.values, search.plan, horizon.window
        slack = search.options.gap * max(abs(relaxation.objective), search.options.gap_floor) / 4
        if not search.over and length <= horizon.periods.max():
            idle = self._problem.first_stage.lower.clip(min=0)  # its cuts say where something must be on
            self._cut_off(idle, range(len(self._problem)))
        for number in count(1):
            if search.over or length > horizon.periods.max():
                break
            if number <= FIRST_ROUNDS or search.plan is None:
                guide = self._round(relaxed, length, guide, slack)
            else:
                self._improve(slack, number - FIRST_ROUNDS - 1)
                self._round(relaxed, length, search.plan, slack / 5, from_guide=True)
            search.end_iteration()
            if number >= FIRST_ROUNDS:
                length = length * 7 // 4 if number == FIRST_ROUNDS else math.ceil(length * 4 / 3)

    def _round(
        self, relaxed: Vector, length: int, guide: Vector | None, slack: float, *, from_guide: bool = False
    ) -> Vector | None:
        """Prove a bound at the duals of `guide`, build a plan from the windows' solutions, and return that plan."""
        search, borders = self._search, self._windows().borders(relaxed, length)
        if search.over:
            return guide
        duals = self._duals(guide)
        bound, joined = self._windows().bound(borders, duals, slack, self._relaxation.values if from_guide else None)
        if bound == np.inf:
            raise InfeasibleError(NO_PLAN)
        search.prove(bound)
        if joined is None or search.gap <= search.options.gap:
            return guide
        return self._build_plan(borders, joined, slack)

    def _improve(self, slack: float, earlier_calls: int) -> None:
        """Sweep the horizon for the mean scenario or, in later calls, for two points halfway to other scenarios.

        Plans that cost the same in the mean scenario can differ in their expected cost, and those points reach them.
        """
        problem = self._problem
        if not earlier_calls:
            self._sweep(self._mean, slack, 0)
            return
        for turn in range(2):
            scenario = problem.scenarios[(2 * (earlier_calls - 1) + turn) % len(problem)]
            self._sweep(problem.program_at((problem.mean + scenario) / 2), slack, (1 - turn) * NEIGHBOURHOOD // 2)

    def _sweep(self, program: Program, slack: float, shift: int) -> None:
        """Solve each neighbourhood of the best plan in `program`. Keep each change that lowers the expected cost."""
        search, horizon, first = self._search, self._horizon, self._problem.first
        assert search.plan is not None
        completion = Instance(program.with_bounds(first, search.plan, search.plan).relaxed())
        if search.over or not completion.solve().solved:
            return
        best, length = completion.values, horizon.periods.max() + 1
        share = slack * NEIGHBOURHOOD / length
        for start in range(-shift, length, NEIGHBOURHOOD):
            span = range(start, start + NEIGHBOURHOOD)
            for _ in range(REPAIRS):
                if search.over:
                    return
                options = search.options.model_copy(update={"time_limit": search.seconds_left})
                with_cuts = self._with_cuts(program)
                better = better_nearby(with_cuts, best, horizon.periods, horizon.leading, span, options, share)
                if better is None:
                    break
                evaluation = self._recourse.evaluate(better[first])
                if evaluation.expected < search.upper:
                    search.offer(better[first], evaluation.expected)
                    best = better
                if not len(evaluation.infeasible):
                    break
                self._cut_off(better[first], evaluation.infeasible)

    def _build_plan(self, borders: list[int], guide: Vector, slack: float) -> Vector:
        for attempt in range(REPAIRS):
            schedule = self._windows().schedule(borders, self._duals(guide), guide, slack, mending=attempt > 0)
            if schedule is None:
                break
            guide, plan = schedule, schedule[self._problem.first]
            evaluation = self._recourse.evaluate(plan)
            self._search.offer(plan, evaluation.expected)
            self._cut_off(plan, evaluation.infeasible)
            if not len(evaluation.infeasible) or self._search.seconds_left <= 0:
                break
        return guide

    def _cut_off(self, plan: Vector, scenarios: Iterable[int]) -> None:
        """Add the cuts of those scenarios that the plan cannot serve."""
        cuts, binary = [self.cuts[:0]], self._problem.first_stage.is_binary
        for index in takewhile(lambda _: self._search.seconds_left > 0, scenarios):
            cuts.append(self._recourse.feasibility_cuts(plan, index))
            if len(cuts) > CHUNK:
                cuts = [strongest(stack(*cuts), binary)]
        found = strongest(stack(*cuts), binary)
        self.cuts = stack(self.cuts, found)
        self._relaxation.add_rows(found.widened(self._mean.width))

    def _duals(self, guide: Vector | None) -> Vector:
        """Return the duals with the leading integers of `guide` or, failing that, those of the relaxation."""
        leading, relaxation = self._horizon.leading, self._relaxation
        if guide is not None:
            relaxation.fix(leading, guide[leading])
            if relaxation.solve(seconds=np.inf).solved:
                return relaxation.duals
        relaxation.set_bounds(leading, self._mean.lower[leading], self._mean.upper[leading])
        if not relaxation.solve(seconds=np.inf).solved:
            raise InfeasibleError(NO_PLAN)
        return relaxation.duals

    def _with_cuts(self, program: Program) -> Program:
        return program.with_rows(self.cuts.widened(program.width))

    def _windows(self) -> Windows:
        program, search, horizon = self._with_cuts(self._mean), self._search, self._horizon
        return Windows(program, horizon.periods, horizon.leading, search.options, lambda: search.seconds_left)


def strongest(cuts: Rows, binary: NDArray[np.bool_]) -> Rows:
    """Return `cuts`, which are lower limits, without dominated ones, and tightened where they have binaries only.

    This is coefficient tightening: no coefficient need exceed the largest violation that its constraint can have.
    """
    best: dict[bytes, int] = {}
    for row in np.argsort(cuts.lower, kind="stable"):
        entries = slice(*cuts.matrix.indptr[row : row + 2])
        best[cuts.matrix.indices[entries].tobytes() + cuts.matrix.data[entries].round(9).tobytes()] = row
    kept = cuts[np.array(sorted(best.values()), dtype=np.intp)]
    for row in range(len(kept)):
        entries = slice(*kept.matrix.indptr[row : row + 2])
        values = kept.matrix.data[entries]
        lacking = kept.lower[row] - values.clip(max=0).sum()
        if lacking > 0 and binary[kept.matrix.indices[entries]].all():
            values[:] = values.clip(-lacking, lacking) / lacking
            kept.lower[row] = 1 + values.clip(max=0).sum()
    return kept
