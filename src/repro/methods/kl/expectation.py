"""The least worst-case expected cost, over all probabilities q of a sample within KL(q || p) <= distance.

By duality (Ben-Tal et al., 2013) the worst expectation of the costs z is the least of
mu + lambda x distance + sum p_s w_s, where w_s >= r (z_s - mu) - lambda (r ln r - r + 1) for every ratio r >= 0.
The master is the extensive form with a few of these ratios, and so gives a lower bound. The exact worst case of its
solution gives an upper bound, and the ratios q_s / p_s to add.
"""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.special import rel_entr, softmax, xlogy

from repro.errors import InfeasibleError, InputError, NoSolutionError, UnboundedError
from repro.methods.two_stage.extensive import with_scenario_costs
from repro.methods.two_stage.problem import NO_LIMIT, NO_PLAN, TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Program, Rows, Vector
from repro.solver.result import Result, Status

ROUNDS = 200
"""Of cuts for one choice of the integers. A dozen usually reach the solver's precision."""


def worst_probabilities(costs: Vector, probabilities: Vector, distance: float) -> Vector:
    """Return the probabilities in the ball with the highest expected cost: the reference, tilted exponentially."""
    if not (finite := np.isfinite(costs)).all():  # a scenario that is unbounded gets no weight, which uses up distance
        worst, share = np.zeros(len(costs)), probabilities[finite].sum()
        worst[finite] = worst_probabilities(costs[finite], probabilities[finite] / share, distance + math.log(share))
        return worst
    dearest = np.where(costs >= costs.max() - 1e-12 * np.abs(costs).max(), probabilities, 0.0)
    if distance >= -math.log(dearest.sum()) - 1e-14:  # the ball holds the reference conditioned on the dearest
        return np.asarray(dearest / dearest.sum())
    below = np.where(dearest > 0, 0.0, (costs - costs.max()) / np.ptp(costs))

    def tilted(log_tilt: float) -> Vector:
        return np.asarray(softmax(np.log(probabilities) + math.exp(log_tilt) * below))

    def excess(log_tilt: float) -> float:
        return float(rel_entr(tilted(log_tilt), probabilities).sum()) - distance

    return probabilities if excess(-40) >= 0 or distance <= 0 else tilted(brentq(excess, -40, 50, xtol=1e-13))


def solve_kl(problem: TwoStage, distance: float, options: SolverOptions = DEFAULT_OPTIONS) -> Solution:
    """Solve until the gap or a limit is reached. The recourse may have integers."""
    if not 0 <= distance < math.inf:
        raise InputError(f"a KL distance must be zero or more, and finite; got {distance}")
    search = Search(options)
    master, tried = _Master(problem, distance, search), set()
    master.bound_below()
    master.refine(master.program.relaxed(), is_relaxation=True)
    gap = options.gap / 2
    while master.program.integer.any() and not search.over and gap >= min(options.gap, ZERO) / 100:
        instance = Instance(master.program, options)
        result = _checked(instance.solve(gap=gap, seconds=search.seconds_left))
        search.prove(result.bound)
        if not result.solved:
            break
        integer, values = master.program.integer, instance.values
        master.offer(values)
        if values[integer].tobytes() in tried:  # its cuts are all there
            gap = gap / 10 or -1
        tried.add(values[integer].tobytes())
        master.refine(master.program.with_bounds(integer, values[integer], values[integer]).relaxed())
        search.end_iteration()
    return search.solution()


class _Master:
    """Its columns are those of the extensive form, each scenario's cost z, each one's w, and then mu and lambda."""

    def __init__(self, problem: TwoStage, distance: float, search: Search) -> None:
        self._problem, self._distance, self._search = problem, distance, search
        whole, count = with_scenario_costs(problem), len(problem)
        self._costs = np.arange(whole.width - count, whole.width)
        lower = np.append(np.full(count + 1, -np.inf), 0)
        self.program = whole.with_columns([*problem.probabilities, 1, distance], lower, np.inf)
        self._cut(problem.probabilities)
        self._cut(np.zeros(count))

    def bound_below(self) -> None:
        """Cut off each direction in which only the master falls without end, or prove the problem unbounded."""
        for _ in range(ROUNDS):
            if _checked(Instance(self.program.relaxed()).solve()).status != Status.UNBOUNDED:
                return
            directions = Instance(self.program.recession(1.0))
            directions.solve()
            worst, slope = self._worst(directions.values)
            if slope < -10 * ZERO:
                _checked(Instance(self.program.without_objective(), self._search.options).solve()).objective  # noqa: B018
                raise UnboundedError(NO_LIMIT)
            self._cut(worst)
        raise NoSolutionError("the objective could not be bounded: give the variables finite bounds")

    def refine(self, program: Program, *, is_relaxation: bool = False) -> None:
        """Add cuts until an LP, the master's relaxation or its restriction to some integers, has its true optimum."""
        search, instance, least = self._search, Instance(program, self._search.options), math.inf
        is_whole = not (is_relaxation and self.program.integer.any())
        for _ in range(ROUNDS):
            if search.over or not (result := instance.solve(seconds=search.seconds_left)).solved:
                return
            worst, cost = self._worst(values := instance.values)
            if is_relaxation:
                search.prove(result.bound)
            if is_whole:
                self.offer(values)
            least = min(least, cost)
            if least - result.objective <= search.options.gap / 4 * max(abs(least), search.options.gap_floor):
                return
            if not len(cuts := self._cut(worst, values)):
                return
            instance.add_rows(cuts)

    def offer(self, values: Vector) -> None:
        """Offer the search a solution with whole integers, at its true worst expectation."""
        self._search.offer(values[self._problem.first], self._worst(values)[1])

    def _worst(self, values: Vector) -> tuple[Vector, float]:
        worst = worst_probabilities(values[self._costs], self._problem.probabilities, self._distance)
        return worst, float(worst @ values[self._costs])

    def _cut(self, worst: Vector, values: Vector | None = None) -> Rows:
        """Add and return the cuts at the ratios of these probabilities, or only those that `values` break."""
        ratios = worst / self._problem.probabilities
        ratios[ratios < ZERO / 10] = 0  # HiGHS would drop so small a coefficient
        divergences = xlogy(ratios, ratios) - ratios + 1
        divergences[divergences < ZERO / 10] = np.where(ratios == 1, 0, ZERO / 10)[divergences < ZERO / 10]
        before = sparse.csr_array((len(ratios), self._costs[0]))
        blocks = [before, sparse.diags_array(-ratios), sparse.eye_array(len(ratios)), np.c_[ratios, divergences]]
        cuts = Rows.at_least(sparse.hstack(blocks), 0 * ratios)
        cuts = cuts if values is None else cuts[np.flatnonzero(cuts.violation(values) > ZERO)]
        self.program = self.program.with_rows(cuts)
        return cuts


def _checked(result: Result) -> Result:
    if result.status == Status.INFEASIBLE:
        raise InfeasibleError(NO_PLAN)
    return result
