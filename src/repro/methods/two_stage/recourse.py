"""What a first-stage plan costs in each scenario, and the cuts that follow from that."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from repro.errors import NoSolutionError, OutOfTimeError, UnboundedError
from repro.methods.two_stage.bunching import Bunching
from repro.methods.two_stage.problem import TwoStage
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Indices, Rows, Vector
from repro.solver.result import Result, Status
from repro.solver.running import in_waves
from repro.solver.variation import OBJECTIVE
from repro.solver.vertex import Basis
from repro.solver.work import effort_of

CHUNK = 100
"""The scenarios in a batch of a plain pass."""
BATCHES, LARGEST_BATCH, LEAST_EFFORT = 16, 2048, 10_000
"""Other passes have so many batches, unless these would have more scenarios or less effort. No size depends on the
threads, and so no result does."""
BUNCHING_SHARE = 0.05
"""Of a batch's effort, this share may be lost on tests of bases that fit no other scenario."""
TRIALS, STALE = 3, 4
"""Stored bases are stale if a batch's first solves take so many times the effort of a start from a neighbour."""
WORTH_THREADS = 100
"""A solve of less effort spends its time in Python, where threads only wait for each other."""


@dataclass
class Batch:
    """A plan's recourse in some scenarios."""

    number: int
    scenarios: Indices
    costs: Vector
    """Infinite where the plan cannot serve a scenario."""
    slopes: NDArray[np.float64]
    """Of each cost in the plan."""
    bases: NDArray[np.object_]
    from_neighbour: float
    """The effort of a solve from the basis of the scenario before, as the first pass found it."""
    efforts: list[float] = field(default_factory=list)
    """Of each solve."""
    testing: float = 0.0
    """The effort of bunching."""

    @property
    def effort(self) -> float:
        """Of the whole batch."""
        return sum(self.efforts) + self.testing


@dataclass(frozen=True)
class Evaluation:
    """A plan's recourse in every scenario."""

    costs: Vector
    """Infinite where the plan cannot serve a scenario."""
    slopes: NDArray[np.float64]
    """Of each probability-weighted cost in the plan, if they were asked for."""
    expected: float
    """The mean of `totals`."""
    totals: Vector
    """Each scenario's cost of both stages together."""

    @property
    def infeasible(self) -> NDArray[np.intp]:
        """The scenarios that the plan cannot serve."""
        return np.flatnonzero(np.isposinf(self.costs))


class Recourse:
    """Solves the second stage. It is one program, re-solved warm with each scenario's numbers.

    The plan and the scenario are columns that are fixed by their bounds, so the slopes (the subgradients of the
    recourse cost in the plan) are simply reduced costs. Slopes and cuts need continuous recourse.
    """

    def __init__(
        self, problem: TwoStage, options: SolverOptions = DEFAULT_OPTIONS, *, bounded: bool = True, plain: bool = False
    ) -> None:
        """A scenario that is unbounded raises `UnboundedError` or, unless `bounded`, costs minus infinity.

        A `plain` pass solves the scenarios in turn. Any other takes similar ones together, starts each from the basis
        that it had in the last pass unless its neighbour's is far quicker, and tries that basis on others.
        """
        self.problem, self._bounded = problem, bounded
        self._options = options.model_copy(update={"threads": 1, "time_limit": None, "node_limit": None, "gap": 0})
        self._is_continuous = not problem.has_integer_recourse
        self._is_plain = plain or not self._is_continuous or options.name != "highs"
        self._entries = problem.entries  # now, since Pyomo is not safe in threads
        matrix = problem.second_stage[0].rows.matrix
        self.effort = effort_of(sum(matrix.shape), matrix.nnz, 0, mixed=not self._is_continuous)
        """Of one scenario, at the least."""
        self._threads = options.threads if self.effort >= WORTH_THREADS else 1
        self._instances: dict[int, Instance] = {}
        self.cutting_effort = 0.0
        """Of all its feasibility cuts."""
        self._bases: NDArray[Basis] = np.full(len(problem), None)
        self._from_neighbour: dict[int, float] = {}

    @cached_property
    def batches(self) -> list[Indices]:
        """The scenarios that one solver instance takes together."""
        count = len(self.problem)
        if self._is_plain:
            return np.split(np.arange(count), range(CHUNK, count, CHUNK))
        wanted = max(min(BATCHES, count * self.effort / LEAST_EFFORT, count / 8), 2 * count / LARGEST_BATCH, 1)
        parts = 2 ** int(math.log2(wanted))
        return np.split(self.problem.order, np.arange(1, parts) * count // parts)

    def solve(self, plan: Vector, deadline: float = math.inf, first: int = 0) -> Iterator[Batch]:
        """Yield each batch, from the number `first` on and round again. The `deadline` raises `OutOfTimeError`."""
        numbers = np.roll(np.arange(len(self.batches)), -first).tolist()
        for batch in in_waves(lambda number: self._solve(plan, number, deadline), numbers, self._threads):
            self._bases[batch.scenarios] = batch.bases
            self._from_neighbour.setdefault(batch.number, float(np.median(batch.efforts)))
            yield batch

    def evaluate(self, plan: Vector, deadline: float = math.inf, *, slopes: bool = False) -> Evaluation:
        """Solve every scenario."""
        problem = self.problem
        costs, rows = np.zeros(len(problem)), np.zeros((len(problem) * slopes, len(plan)))
        for batch in self.solve(plan, deadline):
            costs[batch.scenarios] = batch.costs
            if slopes:
                rows[batch.scenarios] += problem.probabilities[batch.scenarios, None] * batch.slopes
        mean = np.inf if np.isposinf(costs).any() else problem.probabilities @ costs
        expected = float(problem.first_stage.cost @ plan + mean)
        return Evaluation(costs, rows, expected, problem.first_stage_costs(plan) + costs)

    def solution(self, plan: Vector, index: int) -> Vector:
        """Return every column of one scenario, with the cheapest recourse."""
        instance = self._at(self._instance(index), plan, index)
        self._vary(instance, index)
        if (result := instance.solve()).status == Status.UNBOUNDED:
            raise UnboundedError(f"the objective is unbounded in scenario {index + 1}")
        if not result.solved:
            raise NoSolutionError(f"the plan cannot serve scenario {index + 1}")
        return instance.values

    def feasibility_cuts(self, plan: Vector, index: int, deadline: float = math.inf) -> Rows:
        """Return feasibility cuts: constraints that `plan` violates, and no plan that can serve this scenario does.

        The minimum total violation is convex in the plan, and must be zero. Its dual separates where the violations
        share no recourse variable, such as shortages on different days, and each part gives a cut of its own.
        """
        problem, instance, (second, variation) = self.problem, self._elastic, self.problem.second_stage
        program, in_rows, before = problem.recourse(index), variation.rows != OBJECTIVE, instance.effort
        self._at(instance, plan, index)
        if in_rows.any():
            instance.vary(second, variation[in_rows], self._entries[index, in_rows])
        if not _in_time(instance, deadline).solved:
            raise NoSolutionError("the bounds of a recourse variable contradict each other")
        self.cutting_effort += instance.effort - before
        duals, excess = instance.duals, instance.values[program.width :].reshape(2, -1).sum(axis=0)
        active = np.flatnonzero(np.abs(duals) > ZERO / 100)
        matrix = program.rows.matrix[active]
        shared = abs(matrix[:, problem.own])
        count, parts = connected_components(shared @ shared.T, directed=False)
        members = sparse.csr_array((np.ones(len(active)), (parts, np.arange(len(active)))), shape=(count, len(active)))
        violations = members @ excess[active]
        relief = (members * duals[active]).tocsr() @ matrix[:, problem.first]
        broken = np.flatnonzero(violations > ZERO / 100)
        return Rows.at_least(relief[broken], violations[broken] + relief[broken] @ plan)

    def _solve(self, plan: Vector, number: int, deadline: float) -> Batch:
        """Solve a batch. Unless the pass is plain, it keeps nothing, so one that is not used leaves no trace."""
        problem, scenarios = self.problem, self.batches[number]
        count, shifts = len(scenarios), None
        costs, slopes, bases = np.full(count, np.inf), np.zeros((count, len(plan))), self._bases[scenarios]
        batch = Batch(number, scenarios, costs, slopes, bases, self._from_neighbour.get(number, 0.0))
        is_open, credit = np.ones(count, dtype=bool), BUNCHING_SHARE * count * self.effort
        for i, index in enumerate(scenarios.tolist()):
            if not is_open[i]:
                continue
            is_open[i] = False
            if i == 0 or not self._is_reusable:
                instance = self._at(self._instance(index) if self._is_plain else self._new(index), plan, index)
            else:
                instance.fix(problem.uncertain, problem.scenarios[index])
            if not self._solve_one(instance, batch, i, deadline) or self._is_plain:
                continue
            bunching = self._bunching
            if credit < bunching.effort(count - i):
                continue
            others = np.flatnonzero(is_open & (bunching.kinds[scenarios] == bunching.kinds[index]))
            if len(others) and (vertex := instance.vertex()) is not None:
                shifts = bunching.shifts(plan, scenarios) if shifts is None else shifts
                found, extra, slopes = bunching.bunch(
                    vertex, index, scenarios[others], shifts[:, others] - shifts[:, [i]]
                )
                bunch = others[found]
                batch.costs[bunch], batch.slopes[bunch] = batch.costs[i] + extra, slopes
                batch.bases[bunch], is_open[bunch] = batch.bases[i], False
                batch.testing += bunching.effort(len(others))
                credit += len(bunch) * self.effort - bunching.effort(len(others))
        return batch

    def _solve_one(self, instance: Instance, batch: Batch, i: int, deadline: float) -> bool:
        """Solve one scenario of a batch, and return whether it has an optimum."""
        self._vary(instance, index := int(batch.scenarios[i]))
        is_fresh = sum(batch.efforts[:TRIALS]) < TRIALS * STALE * batch.from_neighbour
        if batch.bases[i] is not None and (i == 0 or is_fresh):
            instance.basis = batch.bases[i]
        before, result = instance.effort, _in_time(instance, deadline)
        batch.efforts.append(instance.effort - before)
        if result.status == Status.UNBOUNDED:
            if self._bounded:
                raise UnboundedError(f"the objective is unbounded in scenario {index + 1}")
            batch.costs[i] = -np.inf
        if not self._is_plain:
            batch.bases[i] = instance.basis
        if result.status in (Status.UNBOUNDED, Status.INFEASIBLE):
            return False
        batch.costs[i] = result.objective
        if self._is_continuous:
            batch.slopes[i] = instance.leading_reduced_costs(len(self.problem.first))
        return True

    @cached_property
    def _elastic(self) -> Instance:
        program = self.problem.recourse(0).relaxed()
        return Instance(program.elastic(np.arange(len(program.rows))), self._options)

    @cached_property
    def _bunching(self) -> Bunching:
        return Bunching(self.problem)

    def _new(self, index: int) -> Instance:
        program = self.problem.recourse(index)
        return Instance(program.relaxed() if self._is_continuous else program, self._options)

    def _instance(self, index: int) -> Instance:
        """Keep the instances of the first chunk, which is all of a small problem. Others would only fill memory."""
        key = index // CHUNK * CHUNK if self._is_reusable else index
        if key in self._instances:
            return self._instances[key]
        instance = self._new(index)
        if index < CHUNK:
            self._instances[key] = instance
        return instance

    @property
    def _is_reusable(self) -> bool:
        return self._is_continuous or self.problem.only_right_hand_sides

    def _vary(self, instance: Instance, index: int) -> None:
        if self._is_continuous and self._entries.shape[1]:
            instance.vary(*self.problem.second_stage, self._entries[index])

    def _at(self, instance: Instance, plan: Vector, index: int) -> Instance:
        instance.fix(self.problem.first, plan)
        instance.fix(self.problem.uncertain, self.problem.scenarios[index])
        return instance


def _in_time(instance: Instance, deadline: float) -> Result:
    result = instance.solve(seconds=deadline - time.perf_counter())
    if time.perf_counter() >= deadline:
        raise OutOfTimeError
    return result
