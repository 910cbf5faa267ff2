"""What a first-stage plan costs in each scenario, and the cuts that follow from that."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from repro.errors import NoSolutionError, UnboundedError
from repro.methods.two_stage.problem import TwoStage
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Program, Rows, Vector
from repro.solver.result import Status
from repro.solver.running import in_threads

CHUNK = 100
"""Scenarios that one solver instance takes in turn. It is fixed, so that no result depends on the threads."""


@dataclass(frozen=True)
class Evaluation:
    """A plan's recourse in every scenario."""

    costs: Vector
    """Infinite where the plan cannot serve a scenario."""
    slopes: NDArray[np.float64]
    """Of the probability-weighted costs in the plan: one row for their sum, or one for each scenario, or none."""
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

    def __init__(self, problem: TwoStage, options: SolverOptions = DEFAULT_OPTIONS, *, bounded: bool = True) -> None:
        """A scenario that is unbounded raises `UnboundedError` or, unless `bounded`, costs minus infinity."""
        self.problem, self._bounded = problem, bounded
        self._threads = options.threads
        self._options = options.model_copy(update={"threads": 1, "time_limit": None, "node_limit": None, "gap": 0})
        self._is_continuous = not problem.template.program.integer[problem.own].any()
        self._entries = problem.entries  # now, since Pyomo is not safe in threads
        self._instances: dict[int, Instance] = {}
        self._elastic: dict[int, tuple[Program, Instance]] = {}

    def evaluate(self, plan: Vector, slopes: str = "none") -> Evaluation:
        """Solve every scenario. `slopes` is "none", "sum" or "each"."""
        problem = self.problem
        chunks = [range(start, min(start + CHUNK, len(problem))) for start in range(0, len(problem), CHUNK)]
        if self._threads > 1 and len(chunks) > 1:
            parts = in_threads(lambda chunk: self._solve(plan, chunk, slopes), chunks, self._threads)
        else:
            parts = [self._solve(plan, chunk, slopes) for chunk in chunks]
        costs, rows = (np.concatenate(part) for part in zip(*parts, strict=True))
        mean = np.inf if np.isposinf(costs).any() else problem.probabilities @ costs
        expected = float(problem.first_stage.cost @ plan + mean)
        totals = problem.first_stage_costs(plan) + costs
        return Evaluation(costs, rows.sum(axis=0, keepdims=True) if slopes == "sum" else rows, expected, totals)

    def solution(self, plan: Vector, index: int) -> Vector:
        """Return every column of one scenario, with the cheapest recourse."""
        instance = self._at(self._instance(index), plan, index)
        self._vary(instance, index)
        if (result := instance.solve()).status == Status.UNBOUNDED:
            raise UnboundedError(f"the objective is unbounded in scenario {index + 1}")
        if not result.solved:
            raise NoSolutionError(f"the plan cannot serve scenario {index + 1}")
        return instance.values

    def feasibility_cuts(self, plan: Vector, index: int) -> Rows:
        """Return feasibility cuts: constraints that `plan` violates, and no plan that can serve this scenario does.

        The minimum total violation is convex in the plan, and must be zero. Its dual separates where the violations
        share no recourse variable, such as shortages on different days, and each part gives a cut of its own.
        """
        problem, key = self.problem, 0 if self.problem.only_right_hand_sides else index
        if key not in self._elastic:
            program = problem.recourse(key).relaxed()
            self._elastic = {key: (program, Instance(program.elastic(np.arange(len(program.rows))), self._options))}
        program, instance = self._elastic[key]
        self._at(instance, plan, index)
        if not instance.solve().solved:
            raise NoSolutionError("the bounds of a recourse variable contradict each other")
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

    def _solve(self, plan: Vector, chunk: range, slopes: str) -> tuple[Vector, NDArray[np.float64]]:
        problem = self.problem
        costs = np.full(len(chunk), np.inf)
        cut_count = {"none": 0, "sum": 1, "each": len(chunk)}[slopes]
        rows = np.zeros((cut_count, len(problem.first)))
        for i, index in enumerate(chunk):
            if i == 0 or not self._is_reusable:
                instance = self._at(self._instance(index), plan, index)
            else:
                instance.fix(problem.uncertain, problem.scenarios[index])
            self._vary(instance, index)
            result = instance.solve()
            if result.status == Status.UNBOUNDED:
                if self._bounded:
                    raise UnboundedError(f"the objective is unbounded in scenario {index + 1}")
                costs[i] = -np.inf
            elif result.status != Status.INFEASIBLE:
                costs[i] = result.objective
                if len(rows):
                    rows[i % len(rows)] += problem.probabilities[index] * instance.reduced_costs[problem.first]
        return costs, rows

    def _instance(self, index: int) -> Instance:
        """Keep the instances of the first chunk, which is all of a small problem. Others would only fill memory."""
        key = index // CHUNK * CHUNK if self._is_reusable else index
        if key in self._instances:
            return self._instances[key]
        program = self.problem.recourse(index)
        instance = Instance(program.relaxed() if self._is_continuous else program, self._options)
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
