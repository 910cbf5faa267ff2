"""Minimise the worst-case expected cost, over all probabilities q of a sample with KL(q || p) <= distance.

By duality (Ben-Tal et al., 2013) the worst-case expectation of the scenario costs z is the minimum of
mu + lambda x distance + sum p_s w_s, where w_s >= r (z_s - mu) - lambda (r ln r - r + 1) for every likelihood ratio
r >= 0. The default decomposition adds such cuts for groups of scenarios. Where that does not pay, or the recourse has
integers, the master problem is the extensive form with the cuts of a few ratios, and so gives a lower bound. The exact
worst case of its solution gives an upper bound, and the ratios q_s / p_s of new cuts.
"""

import math
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.special import rel_entr, softmax, xlogy

from repro.errors import InfeasibleError, InputError, NoSolutionError, UnboundedError
from repro.methods.stochastic.decomposition import decompose
from repro.methods.stochastic.engine import minimise
from repro.methods.stochastic.master import Ambiguity
from repro.methods.two_stage.extensive import with_scenario_costs
from repro.methods.two_stage.problem import NO_LIMIT, NO_PLAN, TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Program, Rows, Vector
from repro.solver.result import Result, Status

ROUNDS = 200
"""The limit on rounds of cuts for one choice of the integers. A dozen rounds usually reach the solver's precision."""


def worst_probabilities(costs: Vector, probabilities: Vector, distance: float) -> Vector:
    """Return the probabilities in the ball with the highest expected cost: the reference, tilted exponentially."""
    finite = np.isfinite(costs)
    if not finite.all():  # an unbounded scenario gets no weight, which uses up some of the distance
        worst, share = np.zeros(len(costs)), probabilities[finite].sum()
        worst[finite] = worst_probabilities(costs[finite], probabilities[finite] / share, distance + math.log(share))
        return worst
    has_highest_cost = costs >= costs.max() - 1e-12 * np.abs(costs).max()
    on_highest = np.where(has_highest_cost, probabilities, 0.0)
    if distance >= -math.log(on_highest.sum()) - 1e-14:  # the ball allows all the weight on the highest cost
        return np.asarray(on_highest / on_highest.sum())
    scaled_costs = np.where(on_highest > 0, 0.0, (costs - costs.max()) / np.ptp(costs))

    def tilted(log_tilt: float) -> Vector:
        return np.asarray(softmax(np.log(probabilities) + math.exp(log_tilt) * scaled_costs))

    def excess(log_tilt: float) -> float:
        return float(rel_entr(tilted(log_tilt), probabilities).sum()) - distance

    if distance <= 0 or excess(-40) >= 0:
        return probabilities
    return tilted(brentq(excess, -40, 50, xtol=1e-13))


def solve_kl(problem: TwoStage, distance: float, options: SolverOptions = DEFAULT_OPTIONS) -> Solution:
    """Solve until the gap or a limit is reached. The recourse may have integers."""
    if not 0 <= distance < math.inf:
        raise InputError(f"a KL distance must be zero or more, and finite; got {distance}")

    def worst(costs: Vector, probabilities: Vector) -> tuple[Vector, Vector]:
        found = worst_probabilities(costs, probabilities, distance)
        return found, rel_entr(found, probabilities) - found + probabilities

    stages = [partial(decompose, ambiguity=Ambiguity(distance, worst) if distance else None)]
    return minimise(problem, Search(options), stages, partial(_on_extensive_form, distance))


def _on_extensive_form(distance: float, problem: TwoStage, search: Search) -> Solution:
    master, tried, options = _Master(problem, distance, search), set(), search.options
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
        choice = values[integer].tobytes()
        if choice in tried:  # the master has all the cuts of this choice, so only a smaller gap can raise the bound
            gap = gap / 10 if gap > 0 else -1  # a gap of zero cannot shrink, and -1 ends the loop
        tried.add(choice)
        master.refine(master.program.held_at(values, integer))
        search.end_iteration()
    return search.solution()


class _Master:
    """The master problem. Its variables are the extensive form's, each scenario's z and w, and then mu and lambda."""

    def __init__(self, problem: TwoStage, distance: float, search: Search) -> None:
        self._problem, self._distance, self._search = problem, distance, search
        whole, count = with_scenario_costs(problem), len(problem)
        self._costs = np.arange(whole.width - count, whole.width)
        lower = np.append(np.full(count + 1, -np.inf), 0)
        self.program = whole.with_columns([*problem.probabilities, 1, distance], lower, np.inf)
        self._cut(problem.probabilities)
        self._cut(np.zeros(count))

    def bound_below(self) -> None:
        """Cut off each direction in which only the master is unbounded, or prove the problem unbounded."""
        for _ in range(ROUNDS):
            if _checked(Instance(self.program.relaxed()).solve()).status != Status.UNBOUNDED:
                return
            directions = Instance(self.program.recession(1.0))
            directions.solve()
            worst, slope = self._worst(directions.values)
            if slope < -10 * ZERO:
                feasibility = _checked(Instance(self.program.without_objective(), self._search.options).solve())
                feasibility.objective  # noqa: B018 (this raises unless a feasible point was found)
                raise UnboundedError(NO_LIMIT)
            self._cut(worst)
        raise NoSolutionError("the objective could not be bounded: give the variables finite bounds")

    def refine(self, program: Program, *, is_relaxation: bool = False) -> None:
        """Add cuts to an LP until its optimum is exact. The LP is the master, with its integers relaxed or fixed."""
        search, instance, best = self._search, Instance(program, self._search.options), math.inf
        is_integral = not (is_relaxation and self.program.integer.any())
        for _ in range(ROUNDS):
            if search.over or not (result := instance.solve(seconds=search.seconds_left)).solved:
                return
            worst, cost = self._worst(values := instance.values)
            if is_relaxation:
                search.prove(result.bound)
            if is_integral:
                self.offer(values)
            best = min(best, cost)
            if best - result.objective <= search.options.gap / 4 * max(abs(best), search.options.gap_floor):
                return
            if not len(cuts := self._cut(worst, values)):
                return
            instance.add_rows(cuts)

    def offer(self, values: Vector) -> None:
        """Offer the search an integer-feasible solution, at its exact worst-case expectation."""
        self._search.offer(values[self._problem.first], self._worst(values)[1])

    def _worst(self, values: Vector) -> tuple[Vector, float]:
        worst = worst_probabilities(values[self._costs], self._problem.probabilities, self._distance)
        return worst, float(worst @ values[self._costs])

    def _cut(self, worst: Vector, values: Vector | None = None) -> Rows:
        """Add and return the cuts at the ratios of these probabilities, or only the cuts that `values` violate."""
        ratios = worst / self._problem.probabilities
        ratios[ratios < ZERO / 10] = 0  # HiGHS would drop so small a coefficient
        divergences = xlogy(ratios, ratios) - ratios + 1
        tiny = divergences < ZERO / 10
        divergences[tiny] = np.where(ratios[tiny] == 1, 0, ZERO / 10)  # rounding up keeps the cut valid
        zeros = sparse.csr_array((len(ratios), self._costs[0]))
        blocks = [zeros, sparse.diags_array(-ratios), sparse.eye_array(len(ratios)), np.c_[ratios, divergences]]
        cuts = Rows.at_least(sparse.hstack(blocks), 0 * ratios)
        if values is not None:
            cuts = cuts[np.flatnonzero(cuts.violation(values) > ZERO)]
        self.program = self.program.with_rows(cuts)
        return cuts


def _checked(result: Result) -> Result:
    """Return the result, or raise `InfeasibleError` if it is infeasible."""
    if result.status == Status.INFEASIBLE:
        raise InfeasibleError(NO_PLAN)
    return result
