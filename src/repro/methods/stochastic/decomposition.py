"""The default decomposition: from small samples to all scenarios, and then over the integers of the plan.

It stops where the extensive form promises to be quicker. That is judged by a count of effort, not by a clock.
"""

import math
from functools import cached_property
from itertools import islice

import numpy as np

from repro.errors import InfeasibleError, OutOfTimeError
from repro.methods.stochastic.descent import STEP_EFFORT, Descent
from repro.methods.stochastic.integer_recourse import IntegerRecourse
from repro.methods.stochastic.master import Ambiguity
from repro.methods.two_stage.extensive import extensive_form
from repro.methods.two_stage.problem import NO_PLAN, TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.solver.instance import Instance
from repro.solver.program import ZERO, Program, Vector
from repro.solver.result import Status

THINNING = 8
"""Each sample has this many times the scenarios of the one before."""
SMALL = 20_000
"""A sample with fewer coefficients than this, or of fewer scenarios than `THINNING`, is solved as one program."""
GROWTH, MIXED_GROWTH = 1.3, 1.5
"""The effort of an extensive form grows with this power of its scenarios, without integers and with them."""
INTEGER_EFFORT, AMBIGUITY_EFFORT = 30, 5
"""With integers, or with an ambiguity, it is taken to need so many times the effort."""
NODES = 100
"""Of the search on a sample that tells how hard the integers are."""
LEAST_STEPS = 10
"""A decomposition is begun if the extensive form would take as long as so many steps."""
GROUPS, MIXED_GROUPS = 512, 32
"""The most groups of scenarios with cuts of their own. A master with integers has fewer, since it cannot start warm."""
FIRST_GAP = 0.01
"""Of the first master with integers."""
SAMPLE_GAP, ROUGH_GAP, ROUGH_STEPS = 1e-4, 1e-3, 50
"""A sample or a relaxation is solved only this far."""


def decompose(
    recourse: Recourse, search: Search, ambiguity: Ambiguity | None = None, *, to_the_end: bool = False
) -> None:
    """Advance a search. It goes `to_the_end` if told so, or if it has a limit on iterations."""
    problem, to_the_end = recourse.problem, to_the_end or search.iteration_limit is not None
    relaxed, integers = problem.with_program(problem.template.program.relaxed()), problem.template.program.integer.any()
    if problem.has_integer_recourse and (ambiguity or not problem.first_stage.is_binary.all()):
        return
    if not len(problem.first) or search.seconds_left <= 0:
        return
    if not to_the_end and (len(problem) == 1 or (not integers and _size(problem) < SMALL)):
        return
    start, effort = _from_samples(relaxed, search, ambiguity)
    effort *= (INTEGER_EFFORT if integers else 1) * (AMBIGUITY_EFFORT if ambiguity else 1)
    if start is not None and (to_the_end or effort > LEAST_STEPS * STEP_EFFORT):
        linear = Recourse(relaxed, search.options) if problem.has_integer_recourse else recourse
        _Decomposition(problem, linear, search, ambiguity, math.inf if to_the_end else effort).run(start)


def _size(problem: TwoStage) -> int:
    return int(len(problem) * problem.second_stage[0].rows.matrix.nnz)


def _from_samples(problem: TwoStage, search: Search, ambiguity: Ambiguity | None) -> tuple[Vector | None, float]:
    """Return a good plan for a sample of a continuous problem, and a guess at the effort of its extensive form."""
    sample = problem.sampled(math.ceil(len(problem) / THINNING))
    if _size(sample) < SMALL or len(sample) < THINNING:
        instance = Instance(extensive_form(sample), search.options)
        if (result := instance.solve(seconds=search.seconds_left)).status == Status.INFEASIBLE:
            raise InfeasibleError(NO_PLAN)
        plan, effort = instance.values[problem.first] if result.solved else None, instance.effort
    else:
        plan, effort = _from_samples(sample, search, ambiguity)
        if plan is not None:
            descent = Descent(Recourse(sample, search.options), search, ambiguity, GROUPS)
            steps = descent.steps(plan, sample.first_stage, max(search.options.gap, SAMPLE_GAP))
            for step in islice(steps, ROUGH_STEPS):
                plan = step[0]
                if descent.effort > effort or search.seconds_left < (search.options.time_limit or 0) * 3 / 4:
                    break
    return plan, effort * (len(problem) / len(sample)) ** GROWTH


class _Decomposition:
    """`budget` is the effort that the extensive form is expected to take."""

    def __init__(
        self, problem: TwoStage, linear: Recourse, search: Search, ambiguity: Ambiguity | None, budget: float
    ) -> None:
        self._problem, self._search, self._budget = problem, search, budget
        self._integer = problem.first_stage.integer
        self._descent = Descent(linear, search, ambiguity, MIXED_GROUPS if self._integer.any() else GROUPS)
        self._first, self._master = linear.problem.first_stage, self._descent.master
        self._exact = IntegerRecourse(problem, search) if problem.has_integer_recourse else None
        for cuts in search.cuts:
            self._master.add(cuts)
        self._effort, self._due, self._last_gap = 0.0, budget, 10 * math.sqrt(max(search.options.gap, ZERO))
        self._gap = max(search.options.gap / 2, FIRST_GAP)
        """Of the mixed-integer master. It narrows with the search's own gap, and whenever a round gives no cut."""

    def run(self, start: Vector) -> None:
        search = self._search
        try:
            search.prove(self._descent.bound(search.seconds_left))
            if not self._integer.any():
                self._descend(start, self._first, search.options.gap * 0.99)
                return
            if search.plan is not None and not search.history:  # one master may certify a given plan
                self._descent.cut_at(search.plan)
                self._gap = search.options.gap / 2
                self._round()
            if not search.over:
                self._descend(start, self._first, ROUGH_GAP, is_relaxation=True)
            while not search.over and self._is_lighter() and self._pays() and self._round():
                pass
        finally:
            if search.seconds_left <= 0 and search.plan is not None:
                search.prove(self._descent.bound(search.grace))

    def _descend(
        self, start: Vector, domain: Program, gap: float, values: Vector | None = None, *, is_relaxation: bool = False
    ) -> None:
        """Search the continuous entries of the plan. The others are relaxed, or else fixed in `domain`."""
        search, is_whole = self._search, domain is self._first
        steps = self._descent.steps(start, domain, gap, search.upper, values)
        for plan, cost, bound in islice(steps, ROUGH_STEPS if is_relaxation else None):
            if not is_relaxation and self._exact is None:
                search.offer(plan, cost)
            if is_whole and bound == math.inf:
                raise InfeasibleError(NO_PLAN)
            if is_whole:
                search.prove(bound)
            if is_whole and not is_relaxation:
                search.end_iteration()
            if search.over or (self._spent > self._budget / 2 if is_relaxation else not self._pays()):
                return

    def _round(self) -> bool:
        """Choose integers by the master, and cut at them. Return whether another round can help."""
        search, master, integer = self._search, self._master, self._integer
        program, added = master.program, master.added
        mixed = Instance(program.with_integers(np.flatnonzero(integer)), search.options, lean=True)
        result = mixed.solve(gap=self._gap, seconds=search.seconds_left)
        self._effort += mixed.effort
        if result.status == Status.INFEASIBLE and search.plan is None:
            raise InfeasibleError(NO_PLAN)
        search.prove(result.bound if master.is_bound else None)
        if search.seconds_left <= 0:
            raise OutOfTimeError
        if result.solved and search.gap > search.options.gap:
            plan = mixed.values[self._problem.first]
            if integer.all():
                cost = self._descent.cut_at(plan, mixed.values)
                search.offer(plan, math.inf if self._exact else cost)
            else:
                fixed = self._first.with_bounds(integer, plan[integer], plan[integer])
                self._descend(plan, fixed, search.options.gap / 4, mixed.values)
            if self._exact and (master.added == added or search.plan is None) and master.is_bound:
                master.add(self._exact.cut_at(plan, program.cost))
        search.end_iteration()
        self._gap = min(self._gap, max(search.gap / 8, finest := search.options.gap / 2))
        if master.added == added:
            self._gap = max(self._gap / 10, finest) if self._gap > finest else self._gap / 10
        return result.solved and (master.added > added or self._gap > ZERO / 100)

    @property
    def _spent(self) -> float:
        return self._effort + self._descent.effort + (self._exact.effort if self._exact else 0)

    def _is_lighter(self) -> bool:
        """Return whether the master is smaller than the extensive form. With few scenarios it may not be."""
        return self._budget == math.inf or self._master.program.rows.matrix.nnz < _size(self._problem)

    def _pays(self) -> bool:
        """Return whether to go on. Each budget of effort must cut the gap to a tenth."""
        search = self._search
        if self._spent < self._due:
            return True
        search.prove(self._descent.bound(search.seconds_left))
        if search.gap <= self._last_gap / 10:
            self._due, self._last_gap = self._spent + self._budget, search.gap
        elif self._integer.any():
            self._due = self._budget = max(self._budget, self._mixed_effort)
        return self._spent < self._due

    @cached_property
    def _mixed_effort(self) -> float:
        """A better guess at the extensive form's effort, from a sample with its integers. That costs time too."""
        problem, search = self._problem, self._search
        sample = problem.sampled(math.ceil(len(problem) / THINNING))
        instance = Instance(extensive_form(sample), search.options.model_copy(update={"node_limit": NODES}))
        is_done = instance.solve(seconds=search.seconds_left / THINNING).status == Status.OPTIMAL
        return float(
            instance.effort * (1 if is_done else INTEGER_EFFORT) * (len(problem) / len(sample)) ** MIXED_GROWTH
        )
