"""Benders decomposition on the commitment alone, with cuts that price each whole state of each period.

The relaxation of a commitment runs a unit for just the share that it needs, so ordinary cuts are weak. Here a
commitment is evaluated by one linear program over all scenarios. Its duals price the constraints that link periods,
such as the balance of a store. At those prices the periods are independent, and one further program for each state
(off, on) gives the true cost of that state in every period. Their sum is a Lagrangian bound for every commitment, and
exact for the one that was evaluated. It is a strengthened Benders cut in the sense of Zou, Ahmed and Sun (2019), and is
found by enumeration.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from repro.methods.two_stage.extensive import extensive_form
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.search import Search
from repro.solver.instance import Instance
from repro.solver.program import ZERO, Indices, Program, Rows, Vector
from repro.solver.result import Status

MAX_STATES, MAX_ITERATIONS = 8, 60
DIVE_SHARE = 0.3
"""Of the periods whose modes are still fractional, this share is decided at a time."""


@dataclass(frozen=True)
class Commitment:
    """The part of a plan that the master chooses."""

    periods: NDArray[np.intp]
    """Of each column of the template."""
    leading: NDArray[np.intp]
    """The integer columns that make up a state, with a row for each period."""
    following: Indices
    """The columns that they decide, such as starts and stops."""
    modes: NDArray[np.intp]
    """The plan's other binaries, such as the modes of a store, with a row for each period."""


def search_by_states(problem: TwoStage, commitment: Commitment, search: Search, whole: Program | None = None) -> None:
    """Improve the plan and the bound of a search.

    It may leave the gap open: if the states are too many, if the recourse has integers, if a commitment cannot be run,
    or if the modes matter too much. It then keeps a third of the time for another method. `whole` is the
    extensive form with other costs or bounds, if a method has changed them.
    """
    counts = problem.first_stage.upper[commitment.leading].max(axis=0, initial=0) + 1
    if not commitment.leading.size or counts.prod() > MAX_STATES or problem.has_integer_recourse:
        return
    states = np.array(list(product(*map(np.arange, counts))))
    _Decomposition(problem, whole or extensive_form(problem), commitment, states, search).run()


class _Decomposition:
    """The master's columns are the commitment, an indicator of each state in each period, and the cost of the rest."""

    def __init__(
        self, problem: TwoStage, whole: Program, commitment: Commitment, states: NDArray[np.float64], search: Search
    ) -> None:
        self._problem, self._search, self._leading, self._states = problem, search, commitment.leading, states
        self._whole = whole
        self._periods = np.append(
            commitment.periods[problem.first], np.tile(commitment.periods[problem.own], len(problem))
        )
        self._chosen = np.append(commitment.leading, commitment.following)
        is_chosen = np.isin(np.arange(whole.width), self._chosen)
        is_masters = abs(whole.rows.matrix) @ ~is_chosen == 0
        self._master = self._with_states(whole.select(self._chosen, np.flatnonzero(is_masters)))
        self._rest = replace(
            whole.relaxed(), cost=whole.cost * ~is_chosen, rows=whole.rows[np.flatnonzero(~is_masters)]
        )
        self._evaluator = Instance(self._rest, search.options)

        matrix = self._rest.rows.matrix
        first, last = (
            end.reduceat(self._periods[matrix.indices], matrix.indptr[:-1]) for end in (np.minimum, np.maximum)
        )
        self._is_priced = (first != last) | (abs(matrix[:, commitment.following]).sum(axis=1) > 0)
        apart = replace(self._rest, rows=self._rest.rows[np.flatnonzero(~self._is_priced)])
        held = [state.clip(whole.lower[self._leading], whole.upper[self._leading]) for state in states]
        self._modes = commitment.modes
        self._without_mode = [Instance(apart.with_bounds(columns, 0, 0), search.options) for columns in self._modes.T]
        self._in_state = [Instance(apart.with_bounds(self._leading, each, each), search.options) for each in held]

    def run(self) -> None:
        search, gap, reserve = self._search, self._search.options.gap, self._search.seconds_left / 3
        master, choice = Instance(self._master, search.options, lean=True), self._first_choice()
        best, least, tried = None, math.inf, set[bytes]()
        while choice is not None and choice.tobytes() not in tried and len(tried) < MAX_ITERATIONS:
            tried.add(choice.tobytes())
            if (cost := self._evaluate(choice)) is None or (cut := self._cut()) is None:
                break
            if cost < least:
                best, least = choice, cost
            master.add_rows(cut)
            result = master.solve(gap=gap / 10, seconds=search.seconds_left / 4)
            search.prove(result.bound)
            choice = master.values[: len(self._chosen)].round(6) if result.solved else None
            size = max(abs(least), search.options.gap_floor)
            if best is not None and least - search.lower <= gap * size:
                self._dive(best)
                best = None
            search.end_iteration()
            if search.over or search.seconds_left < reserve or least - search.lower <= gap * size / 5:
                break
        if best is not None:
            self._dive(best)

    def _with_states(self, master: Program) -> Program:
        periods, count = len(self._leading), len(self._states)
        each = sparse.eye_array(periods)
        chosen = sparse.vstack(
            [sparse.eye_array(self._leading.size, master.width), sparse.csr_array((periods, master.width))]
        )
        indicators = sparse.vstack([sparse.kron(each, -self._states.T), sparse.kron(each, np.ones((1, count)))])
        sides = np.append(np.zeros(self._leading.size), np.ones(periods))
        master = replace(master, offset=0.0).with_columns(np.zeros(periods * count), 0, 1, integer=count > 2)
        master = master.with_rows(Rows(sparse.hstack([chosen, indicators], format="csr"), sides, sides))
        return master.with_columns([1], -np.inf, np.inf)

    def _first_choice(self) -> Vector | None:
        """Return the commitment that is nearest to the mean scenario's relaxation."""
        relaxed = Instance(self._problem.program_at(self._problem.mean).relaxed())
        if not relaxed.solve().solved:
            return None
        distances = np.abs(relaxed.values[self._leading][:, None] - self._states).sum(axis=2)
        nearest = Instance(replace(self._master, cost=np.r_[0 * self._chosen, distances.ravel(), 0]), lean=True)
        return nearest.values[: len(self._chosen)].round(6) if nearest.solve(gap=0.01).solved else None

    def _evaluate(self, choice: Vector) -> float | None:
        """Return the cost of a commitment, with all other integers relaxed."""
        self._evaluator.fix(self._chosen, choice)
        result = self._evaluator.solve(seconds=self._search.seconds_left)
        own = float(self._whole.cost[self._chosen] @ choice)
        return result.objective + own if result.status == Status.OPTIMAL else None

    def _cut(self) -> Rows | None:
        """Return the cut at the commitment that was just evaluated."""
        (cost, constant), following = self._priced(), self._chosen[self._leading.size :]
        slopes, cost[following] = cost[following], 0
        by_state = np.array([self._by_period(instance, cost) for instance in self._in_state])
        if not np.isfinite(by_state).all():
            return None
        least = by_state.min(axis=0)
        extra = (by_state - least).T.ravel()
        return Rows.at_least([np.r_[np.zeros(self._leading.size), -slopes, -extra, 1]], constant + least.sum())

    def _priced(self) -> tuple[Vector, float]:
        """Return the costs and the constant with the joining rows priced at the last evaluation's duals."""
        rest, prices = self._rest, self._evaluator.duals * self._is_priced
        return rest.cost - prices @ rest.rows.matrix, rest.offset + prices @ (rest.rows.matrix @ self._evaluator.values)

    def _by_period(self, instance: Instance, cost: Vector) -> Vector:
        instance.minimise(cost)
        if instance.solve(seconds=self._search.seconds_left).status != Status.OPTIMAL:
            return np.full(len(self._leading), np.inf)
        return np.asarray(np.bincount(self._periods, cost * instance.values, len(self._leading)), dtype=float)

    def _dive(self, choice: Vector) -> None:
        """Decide the modes, first those whose loss would cost most. Offer the plan."""
        whole, modes, search = self._whole, self._modes, self._search
        for instance in self._without_mode:
            instance.fix(self._chosen, choice)
        while (cost := self._evaluate(choice)) is not None and cost < search.upper:
            values = self._evaluator.values
            is_open = np.abs(values[modes] - values[modes].round()) > ZERO
            if not is_open.any():
                solution = np.where(whole.integer, values.round(), values)
                search.offer(solution[self._problem.first], cost, solution)
                break
            priced, periods = self._priced()[0], np.flatnonzero(is_open.any(axis=1))
            without = np.array([self._by_period(instance, priced) for instance in self._without_mode]).T
            losses = np.nan_to_num(without - np.bincount(self._periods, priced * values)[:, None], posinf=1e30)
            ranked = np.sort(np.c_[losses * is_open, np.zeros(len(losses))], axis=1)
            order = np.argsort((ranked[:, -2] - ranked[:, -1])[periods], kind="stable")
            decided = periods[order[: max(math.ceil(DIVE_SHARE * len(periods)), len(losses) // 24)]]
            self._evaluator.fix(modes[decided, np.where(is_open, losses, -np.inf)[decided].argmax(axis=1)], 1)
        self._evaluator.set_bounds(modes.ravel(), whole.lower[modes.ravel()], whole.upper[modes.ravel()])
