"""The worst case of a plan within a budget set, when the recourse adapts: the subproblem of `adaptive`.

The recourse cost is convex in the deviations, so the worst case is a vertex. By duality, finding it is a
mixed-integer program in which binaries multiply the cost's slopes. That needs bounds on the slopes, and a guessed big M
would void the proof, so we compute the bounds by LPs. If some deviation leaves no feasible recourse, the slopes are
unbounded, and we try the upper bound from an affine recourse. Failing that, we maximise a vertex's distance from the
points that cost no more than the worst known point. The slopes of that distance lie between -1 and 1.

`shares` are scaled deviations: each entry's deviation as a share of its maximum, from -1 to 1.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from repro.errors import UnboundedError
from repro.methods.robust.affine import affine_bound
from repro.methods.robust.budget import BudgetSet
from repro.methods.two_stage.problem import NO_LIMIT
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import ZERO, Indices, Program, Rows, Vector
from repro.solver.result import Status

NEAR = 1e-6
"""A vertex counts as feasible if it is within this scaled deviation of a feasible point."""
TIGHTENINGS = 8
RANDOM_STARTS = 20


@dataclass(frozen=True)
class Point:
    """A point of the set, and the plan's cost there, which is infinite if no recourse is feasible."""

    shares: Vector
    cost: float


class WorstCase:
    """`program` is the LP of one plan. Its first columns are the shares, and the rest is the recourse."""

    def __init__(self, program: Program, points: BudgetSet, options: SolverOptions) -> None:
        self._program, self._shares, self._budget = program, np.arange(len(points)), min(points.budget, len(points))
        self._set = replace(points, budget=self._budget)
        self._options = options.model_copy(update={"time_limit": None})
        self._recourse = Instance(program, self._options)
        self._shortfall = Instance(program.elastic(np.arange(len(program.rows))), self._options)

    def climb(self, shares: Vector) -> Point:
        """Search locally by LPs: from `shares`, move to the vertex that the slopes favour while the cost rises."""
        best = Point(shares, -math.inf)
        while True:
            self._recourse.fix(self._shares, shares)
            result = self._recourse.solve()
            if result.status == Status.UNBOUNDED:
                raise UnboundedError(NO_LIMIT)
            if result.status == Status.INFEASIBLE:
                return Point(self._deepen(shares), math.inf)
            if result.objective <= best.cost + 1e-9 * abs(result.objective):
                return best
            best = Point(shares, result.objective)
            shares = self._set.worst(self._recourse.reduced_costs[self._shares])

    def explore(self, known: Sequence[Vector]) -> Point:
        """Return the worst point of many local searches.

        They start from the `known` points, from the deviations that cost most on their own, and from random vertices.
        """
        starts, count = list(known), len(self._shares)
        if self._budget:
            moves = min(self._budget, 1) * np.eye(count)
            alone = np.array(
                [[self._cost(end * move) for move in moves] for end in (self._set.up, -self._set.down)]
            ).clip(max=1e30)
            worse_sign = 1 - 2 * alone.argmax(axis=0)
            harm = worse_sign * (alone.max(axis=0) - alone.min())
            drawn = np.random.default_rng(0).normal(size=(min(count, RANDOM_STARTS), count))
            starts += [self._set.worst(slopes) for slopes in [harm, *drawn, *np.copysign(drawn, harm)]]
        return max(map(self.climb, starts), key=lambda point: point.cost)

    def prove(self, known: Point, slack: float, seconds: Callable[[], float], enough: float) -> tuple[Point, float]:
        """Return the worst point that is found, and an upper bound on the cost that is within `slack` of its cost.

        `known` is a point with a feasible recourse. The bound may be infinite if the time runs out, or if a point costs
        more than `enough`, so that the plan is not worth a long proof.
        """
        if not self._budget:
            return known, known.cost
        dual = _dual(self._program, len(self._shares))
        bounded = _with_slope_bounds(dual, self._shares, self._options)
        if bounded is None:
            bound = affine_bound(self._program, self._set, self._options, seconds() / 2)
            if bound > known.cost + slack:
                known, proved = self._prove_by_distance(known, slack, seconds, enough)
                bound = min(bound, proved)
            return known, max(bound, known.cost)
        for _ in range(TIGHTENINGS):  # only slopes at which some vertex might beat the known point matter
            search = _Vertices(bounded, self._set)
            relaxed = search.program.relaxed()
            if (bound := Instance(relaxed, self._options).solve().objective) <= known.cost + slack:
                return known, max(bound, known.cost)
            beating = relaxed.with_rows(Rows.at_least([relaxed.cost], known.cost - relaxed.offset))
            tighter = _with_slope_bounds(beating, self._shares, self._options) or beating
            before, after = ((each.upper - each.lower)[self._shares].sum() for each in (bounded, tighter))
            if after > 0.9 * before or seconds() <= 0:
                break
            bounded = bounded.with_bounds(self._shares, tighter.lower[self._shares], tighter.upper[self._shares])
        instance = Instance(search.program, self._options)
        result = instance.solve(gap=0, slack=slack, seconds=seconds())
        if result.solved:
            known = max(known, self.climb(search.shares(instance.values)), key=lambda point: point.cost)
        return known, max(known.cost, bound if result.bound is None else result.bound)

    def _prove_by_distance(
        self, known: Point, slack: float, seconds: Callable[[], float], enough: float
    ) -> tuple[Point, float]:
        program, instance = self._program, None
        while known.cost < enough:
            if instance is None:
                level = program.without_objective().with_rows(
                    Rows.at_least([-program.cost], program.offset - known.cost - slack)
                )
                dual = _dual(level, len(self._shares)).with_bounds(self._shares, -1, 1)
                search = _Vertices(dual, self._set)
                instance = Instance(search.program, self._options)
            result = instance.solve(gap=0.5, slack=NEAR / 2, seconds=seconds())
            if result.status == Status.INFEASIBLE or (result.bound is not None and result.bound <= NEAR):
                return known, known.cost + slack
            if not result.solved or seconds() <= 0:
                break
            point = self.climb(search.shares(instance.values))
            if point.cost > known.cost + slack / 2:
                known, instance = point, None
            else:  # only rounding made that vertex look far
                instance.add_rows(search.other_than(instance.values))
        return known, math.inf

    def _cost(self, shares: Vector) -> float:
        self._recourse.fix(self._shares, shares)
        return result.objective if (result := self._recourse.solve()).solved else math.inf

    def _deepen(self, shares: Vector) -> Vector:
        """Return a vertex that is even more infeasible than `shares`, and so restricts the master problem more."""
        best, largest = shares, -math.inf
        while True:
            self._shortfall.fix(self._shares, shares)
            if not (result := self._shortfall.solve()).solved or result.objective <= largest + ZERO:
                return best
            best, largest = shares, result.objective
            shares = self._set.worst(self._shortfall.reduced_costs[self._shares])


def _dual(program: Program, count: int) -> Program:
    """Return the dual of an LP whose first `count` columns are fixed at 0. The dual begins with their slopes."""
    bounds = Rows(sparse.eye_array(program.width, format="csr"), program.lower, program.upper)[count:]
    rows = program.with_rows(bounds).rows
    equal = rows.lower == rows.upper
    sides = rows[np.flatnonzero(~equal)].one_sided()[0]
    matrix = sparse.hstack([sparse.eye_array(program.width, count), rows.matrix[equal].T, sides.matrix.T], format="csr")
    lower = np.append(np.full(count + equal.sum(), -np.inf), np.zeros(len(sides)))
    cost = np.concatenate([np.zeros(count), rows.lower[equal], sides.lower])
    stationary = Rows(matrix, program.cost, program.cost)
    return Program(cost, lower, np.full(len(cost), np.inf), cost < -np.inf, stationary, program.offset, maximise=True)


def _with_slope_bounds(program: Program, slopes: Indices, options: SolverOptions) -> Program | None:
    """Return an LP with the minimum and maximum of these columns as their bounds, or None if one is unbounded."""
    instance, ends = Instance(program, options), np.zeros((2, len(slopes)))
    for end, sign in zip(ends, (1, -1), strict=True):
        for column in slopes:
            instance.minimise(sign * (np.arange(program.width) == column).astype(float))
            if not (result := instance.solve()).solved:
                return None
            end[column] = sign * (result.objective - ZERO * abs(result.objective))
    return program.with_bounds(slopes, *ends)


class _Vertices:
    """A dual with bounded slopes, and a binary for each way in which an entry can deviate at a vertex.

    As many entries as the budget's whole part deviate fully, and one more by its fraction.
    """

    def __init__(self, dual: Program, points: BudgetSet) -> None:
        count, (whole, part) = len(points), divmod(points.budget, 1)
        lower, upper = dual.lower[:count], dual.upper[:count]
        steps = [1.0] if whole else []
        if part:
            steps.append(part)
        moves = [
            (entry, end * size, size)
            for entry in range(count)
            for end, harms in [(points.up[entry], upper[entry] > 0), (-points.down[entry], lower[entry] < 0)]
            for size in steps
            if harms and end
        ]
        entries, sizes, spent = np.array(moves, dtype=float).reshape(-1, 3).T
        entries, ways = entries.astype(np.intp), len(moves)
        self._moves = sparse.csr_array((sizes, (np.arange(ways), entries)), shape=(ways, count))
        self._chosen = dual.width + ways + np.arange(ways)
        lowest, highest = np.sort([sizes * lower[entries], sizes * upper[entries]], axis=0)
        effects = Rows.at_least(self._moves, lowest).widened(dual.width).matrix
        gains, is_full = -sparse.eye_array(ways), spent == 1
        limits = sparse.vstack(
            [abs(self._moves.T).sign(), sparse.csr_array(np.array([is_full, ~is_full], dtype=float))]
        )
        matrix = sparse.block_array(
            [
                [None, gains, sparse.diags_array(highest)],  # a move gains only if it is chosen,
                [effects, gains, sparse.diags_array(lowest)],  # and then at most its size times the slope
                [None, None, -limits],
            ]
        )
        rows = Rows.at_least(matrix, np.r_[np.zeros(ways), lowest, -np.ones(count), -whole, -1])
        program = dual.with_columns(np.ones(ways), 0, np.inf).with_columns(np.zeros(ways), 0, 1, integer=True)
        self.program = program.with_rows(rows)

    def shares(self, values: Vector) -> Vector:
        """Return the point that a solution chooses."""
        return np.asarray(values[self._chosen] @ self._moves)

    def other_than(self, values: Vector) -> Rows:
        """Return the no-good cut that excludes the vertex of this solution."""
        row, chosen = np.zeros(self.program.width), values[self._chosen]
        row[self._chosen] = 1 - 2 * chosen
        return Rows.at_least([row], 1 - chosen.sum())
