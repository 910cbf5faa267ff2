"""The master problem of the default decomposition: an estimate for each group of similar scenarios, and their cuts."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from repro.methods.two_stage.recourse import Batch, Recourse
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import ZERO, Indices, Program, Rows, Vector, stack

IDLE_SOLVES = 10
"""A cut that has had no dual for so many solves may be dropped."""


@dataclass(frozen=True)
class Ambiguity:
    """A ball around the probabilities, in a phi-divergence. The objective is the worst expectation within it."""

    radius: float
    worst: Callable[[Vector, Vector], tuple[Vector, Vector]]
    """From the costs and the probabilities, returns the worst probabilities and each one's part of the divergence."""


class Master:
    """Its columns are the plan, the mean scenario if that gives a bound (Jensen), and the estimates theta.

    With an ambiguity, the mu and lambda of its dual follow, as `kl.expectation` describes.
    """

    def __init__(self, recourse: Recourse, options: SolverOptions, ambiguity: Ambiguity | None, groups: int) -> None:
        self._problem = problem = recourse.problem
        each = max(groups // len(recourse.batches), 1)
        self._starts = [np.unique(np.arange(each) * len(batch) // each) for batch in recourse.batches]
        parts = zip(recourse.batches, self._starts, strict=True)
        shares = [np.add.reduceat(problem.probabilities[batch], starts) for batch, starts in parts]
        self._groups = np.split(np.arange(sum(map(len, shares))), np.cumsum([len(each) for each in shares])[:-1])
        self._shares = np.concatenate(shares)
        cost, lower = self._shares, np.full(len(self._shares), -np.inf)
        if ambiguity is not None:
            cost, lower = np.append(cost, [1, ambiguity.radius]), np.append(lower, [-np.inf, 0])
        self._is_held = np.full(len(cost), not problem.only_right_hand_sides)
        """An estimate that nothing bounds stays at 0 until its first cut."""
        if problem.only_right_hand_sides:
            mean = problem.program_at(problem.mean)
            is_plan = np.arange(mean.width) < len(problem.first)
            jensen = Rows.at_least([np.append(-mean.cost * ~is_plan, cost)], mean.offset)
            plan = replace(mean, cost=mean.cost * is_plan, integer=mean.integer & is_plan, offset=0.0)
            self._frame = plan.with_columns(cost, lower, np.inf).with_rows(jensen)
        else:
            self._frame = problem.first_stage.with_columns(cost, lower, np.inf)
        self._estimates = np.arange(self._frame.width - len(cost), self._frame.width)
        self._cuts, self._idle = self._frame.rows[:0], np.zeros(0)
        self.relaxation = Instance(self.program.relaxed(), options)
        self.added = 0
        """How many cuts it has ever had."""

    @property
    def program(self) -> Program:
        """The master as it stands."""
        return self._frame.with_rows(self._cuts).with_bounds(self._estimates[self._is_held], 0, 0)

    @property
    def is_bound(self) -> bool:
        """Whether its optimum is a lower bound."""
        return not self._is_held.any()

    def cuts_of(
        self, batch: Batch, plan: Vector, weights: Vector | None = None, spent: Vector | None = None
    ) -> tuple[Rows, Indices]:
        """Return the cut of each group that the plan serves throughout, and those groups.

        With an ambiguity, `weights` take the place of the probabilities, and `spent` are their divergences.
        """
        starts, groups = self._starts[batch.number], self._groups[batch.number]
        weights = self._problem.probabilities[batch.scenarios] if weights is None else weights
        heights = np.add.reduceat(weights * batch.costs, starts)
        served = np.isfinite(heights)
        columns = [-weights[:, None] * batch.slopes, *([] if spent is None else [weights, spent])]
        sums = np.add.reduceat(np.column_stack(columns), starts)[served]
        groups, count = groups[served], len(plan)
        sums /= self._shares[groups, None]
        floors = heights[served] / self._shares[groups] + (sums[:, :count] * plan).sum(axis=1)
        table = np.insert(sums, count, 1.0, axis=1)
        places = np.tile(np.r_[:count, 0, self._estimates[len(self._shares) :]], (len(groups), 1))
        places[:, count] = self._estimates[groups]
        return Rows.at_least(_sparse(table, places, self._frame.width), floors), groups

    def shortfall(self, cuts: Rows, groups: Indices, values: Vector) -> Vector:
        """Return by how much each group's weighted estimate in a solution lies below its cut."""
        return np.asarray(self._shares[groups] * (cuts.lower - cuts.matrix @ values))

    def add_optimality_cuts(self, cuts: Rows, groups: Indices, values: Vector | None) -> None:
        """Add the cuts that a solution violates, and the first cut of any group."""
        if values is not None:
            violated = cuts.violation(values) > ZERO + 1e-11 * np.abs(cuts.lower)
            cuts = cuts[np.flatnonzero(violated | self._is_held[groups])]
        self.add(cuts, droppable=True)
        if not self.is_bound:
            self._is_held[groups] = False
            self._is_held[len(self._shares) :] = self._is_held[: len(self._shares)].any()
            free = self._estimates[~self._is_held]
            self.relaxation.set_bounds(free, self._frame.lower[free], np.inf)

    def add(self, rows: Rows, *, droppable: bool = False) -> None:
        """Add constraints on its first columns."""
        if len(rows):
            self.relaxation.add_rows(rows := rows.widened(self._frame.width))
            self._cuts, self.added = stack(self._cuts, rows), self.added + len(rows)
            self._idle = np.append(self._idle, np.full(len(rows), 0 if droppable else -np.inf))

    def age(self) -> None:
        """Note which cuts had no dual in the relaxation's last solve."""
        has_dual = self.relaxation.duals[len(self._frame.rows) :] != 0
        self._idle = np.where(has_dual, np.minimum(self._idle, 0), self._idle + 1)

    def drop_idle_cuts(self) -> None:
        """Keep the master small."""
        if (is_idle := self._idle >= IDLE_SOLVES).mean() > 0.25:
            self.relaxation.delete_rows(len(self._frame.rows) + np.flatnonzero(is_idle))
            self._cuts, self._idle = self._cuts[np.flatnonzero(~is_idle)], self._idle[~is_idle]


def _sparse(table: NDArray[np.float64], columns: NDArray[np.intp], width: int) -> sparse.csr_array:
    kept = np.abs(table) > ZERO / 1e4
    return sparse.csr_array((table[kept], columns[kept], np.r_[0, kept.sum(axis=1).cumsum()]), (len(table), width))
