"""A faster Benders decomposition: the mean scenario in the master, and that master solved in windows of time.

If only right-hand sides are uncertain, the optimum of the mean scenario is a lower bound, and usually a close one. A
plan that is good for the mean scenario and feasible in all is then certified by one evaluation. What is left is to
bound and solve one long deterministic schedule, which `windows` does. If the gap is still open when one window spans
the horizon, ordinary Benders iterations close it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from repro.errors import InfeasibleError
from repro.methods.stochastic.benders import Benders, Variant, continuous_recourse
from repro.methods.stochastic.windows import Windows
from repro.methods.two_stage.problem import NO_PLAN, TwoStage
from repro.methods.two_stage.recourse import CHUNK, Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Indices, Rows, Vector, stack
from repro.solver.result import Status

MULTICUT_SCENARIOS = 250
"""With more scenarios than this, a cut for each would make the master the larger problem."""
REPAIRS = 20
"""How often one round rebuilds a plan that cannot serve some scenario."""
ROUNDS_OF_ONE_LENGTH = 2
"""The first finds a schedule, and so the prices with which the second proves a close bound."""


@dataclass(frozen=True)
class Timeline:
    """What the method must know of time: each column's period, the `leading` integers, and a first window's length."""

    periods: NDArray[np.intp]
    leading: Indices
    window: int = 16
    mean_rows: Rows | None = None
    """Rows that tighten the mean scenario's relaxation. Every solution of it with whole integers must meet them."""

    @classmethod
    def by_last_index(cls, problem: TwoStage, leading: Sequence[Any], mean_rows: Rows | None = None) -> "Timeline":
        """Return the timeline of a model in which the last index of every variable is its period, from 0."""
        indices = [variable.index() for variable in problem.template.variables]
        periods = [index[-1] if isinstance(index, tuple) else index for index in indices]
        return cls(np.array(periods, dtype=np.intp), problem.template.columns(leading), mean_rows=mean_rows)


def solve_accelerated(
    problem: TwoStage,
    options: SolverOptions = DEFAULT_OPTIONS,
    iteration_limit: int | None = None,
    starts: Sequence[Vector] = (),
    timeline: Timeline | None = None,
    bound: float | None = None,
) -> Solution:
    """Solve until the gap or a limit is reached. `starts` are plans to try first, and `bound` is known to be valid.

    Where more than right-hand sides are uncertain the mean scenario proves nothing, and this is multi-cut Benders.
    """
    search, recourse = Search(options, iteration_limit), continuous_recourse(problem, options)
    for plan in map(problem.snapped, filter(problem.allows, starts)):
        search.offer(plan, recourse.evaluate(plan).expected)
    search.prove(bound)
    if search.gap <= options.gap:
        search.end_iteration()
        return search.solution()
    cuts = problem.first_stage.rows[:0]
    if timeline is not None and problem.only_right_hand_sides:
        rounds = _Rounds(recourse, timeline, search)
        rounds.run()
        cuts = rounds.cuts
        if search.over:
            return search.solution()
    benders = Benders(recourse, Variant(multicut=len(problem) <= MULTICUT_SCENARIOS, mean_scenario=True), search)
    benders.add_plan_rows(cuts)
    return benders.run(search.plan)


class _Rounds:
    """Each round bounds the mean scenario in windows, builds a plan from their solutions, and evaluates it."""

    def __init__(self, recourse: Recourse, timeline: Timeline, search: Search) -> None:
        self._recourse, self._timeline, self._search = recourse, timeline, search
        self._problem = recourse.problem
        self._mean = self._problem.program_at(self._problem.mean)
        if timeline.mean_rows is not None:
            self._mean = self._mean.with_rows(timeline.mean_rows)
        self._relaxation = Instance(self._mean.relaxed(), search.options)
        self.cuts = self._problem.first_stage.rows[:0]

    def run(self) -> None:
        search, timeline = self._search, self._timeline
        relaxation = self._relaxation.solve(seconds=np.inf)
        if relaxation.status == Status.INFEASIBLE:
            raise InfeasibleError(NO_PLAN)
        search.prove(relaxation.bound)
        search.end_iteration()
        if not relaxation.solved:
            return
        relaxed, guide, length = self._relaxation.values, search.plan, timeline.window
        slack = search.options.gap * max(abs(relaxation.objective), search.options.gap_floor) / 4
        if not search.over and length <= timeline.periods.max():
            idle = self._problem.first_stage.lower.clip(min=0)  # its cuts say where something must be on
            self._cut_off(idle, range(len(self._problem)))
        while not search.over and length <= timeline.periods.max():
            borders = self._windows().borders(relaxed, length)
            bound, joined = self._windows().bound(borders, self._duals(guide), slack)
            if bound == np.inf:
                raise InfeasibleError(NO_PLAN)
            search.prove(bound)
            if joined is not None and search.gap > search.options.gap:
                guide = self._build_plan(borders, joined, slack)
            search.end_iteration()
            if (len(search.history) - 1) % ROUNDS_OF_ONE_LENGTH == 0:
                length = length * 7 // 4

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
        leading, relaxation = self._timeline.leading, self._relaxation
        if guide is not None:
            relaxation.fix(leading, guide[leading])
            if relaxation.solve(seconds=np.inf).solved:
                return relaxation.duals
        relaxation.set_bounds(leading, self._mean.lower[leading], self._mean.upper[leading])
        if not relaxation.solve(seconds=np.inf).solved:
            raise InfeasibleError(NO_PLAN)
        return relaxation.duals

    def _windows(self) -> Windows:
        program, search = self._mean.with_rows(self.cuts.widened(self._mean.width)), self._search
        timeline = self._timeline
        return Windows(program, timeline.periods, timeline.leading, search.options, lambda: search.seconds_left)


def strongest(cuts: Rows, binary: NDArray[np.bool_]) -> Rows:
    """Return `cuts`, which are lower limits, with one for each left side, and tightened where they hold binaries only.

    In such a row no coefficient need exceed what the row lacks when all its variables are at their least helpful.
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
