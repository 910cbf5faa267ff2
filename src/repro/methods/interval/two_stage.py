"""Two-stage programs with intervals, (2) of Ji et al., and a robustness term that is our reconstruction.

The term is a weight rho times the mean absolute deviation of the recourse cost, as in Mulvey, Vanderbei and Zenios.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from repro.errors import InputError
from repro.methods.interval.program import TOLERANCE, IntervalProgram, Optimum
from repro.methods.two_stage.extensive import extensive_form
from repro.methods.two_stage.problem import TwoStage
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Program, Rows, Vector


@dataclass(frozen=True)
class End:
    """What one submodel decided, and what that costs on its data."""

    optimum: Optimum
    plan: Vector
    recourse: Vector
    """A row for each scenario."""
    cost: float
    """The expected cost of both stages, without the robustness term."""
    deviation: float
    """The mean absolute deviation of the recourse cost."""
    waste: float
    """By how much the expected recourse cost exceeds the least that this plan allows. A high weight makes it pay."""


@dataclass(frozen=True)
class IntervalTwoStage:
    """One model, with the same scenarios, compiled at each end of its intervals."""

    one: TwoStage
    other: TwoStage
    options: SolverOptions = DEFAULT_OPTIONS

    @cached_property
    def program(self) -> IntervalProgram:
        """The extensive form."""
        if not np.array_equal(self.one.probabilities, self.other.probabilities):
            raise InputError("both ends must have the same scenarios, with the same probabilities")
        names, others = (
            [each.name for each in [*end.template.variables, *end.template.constraints]]
            for end in (self.one, self.other)
        )
        if names != others:
            odd = min(set(names) ^ set(others), default="their order")
            raise InputError(f"both ends must have the same variables and constraints, and they differ in {odd}")
        names = names[: self.one.template.program.width]
        columns = names[: len(self.one.first)] + names[self.one.own] * len(self.one)
        return IntervalProgram.between(extensive_form(self.one), extensive_form(self.other), columns)

    @property
    def safe_weight(self) -> float:
        """Below this weight a dearer recourse never pays: it can take at most 2 (1 - p) times as much off the term."""
        least = float(self.one.probabilities.min())
        return 1 / (2 * (1 - least)) if least < 1 else math.inf

    def solve(self, weight: float = 0.0) -> tuple[End, End]:
        """Return both ends of the two-step solution."""
        if not 0 <= weight < math.inf:
            raise InputError(f"a robustness weight must be zero or more, and finite; got {weight}")
        first, second = self.program.two_step(self.options, lambda program: self._with_term(program, weight))
        return self._end(first), self._end(second)

    def wasteful_weight(self, largest: float, steps: int = 10) -> float | None:
        """Return by bisection a weight at which the recourse stops being cost-minimal; None if it is at `largest`."""

        def wastes(weight: float) -> bool:
            return any(end.waste > 0 for end in self.solve(weight))

        low, high = self.safe_weight, largest
        if high < low or not wastes(high):
            return None
        for _ in range(steps):
            middle = (low + high) / 2
            low, high = (low, middle) if wastes(middle) else (middle, high)
        return high

    def _spreads(self, program: Program) -> sparse.csr_array:
        """Return the matrix that gives each scenario's recourse cost less their mean."""
        shares, start = self.one.probabilities, len(self.one.first)
        weighted = program.cost[start : self.program.best.width].reshape(len(shares), -1)
        costs = sparse.block_diag([[row] for row in weighted / shares[:, None]])
        centred = sparse.csr_array(np.eye(len(shares)) - shares) @ costs
        return sparse.hstack([sparse.csr_array((len(shares), start)), centred], format="csr")

    def _with_term(self, program: Program, weight: float) -> Program:
        """The deviations above the mean are half of all, so one slack for each scenario is enough."""
        shares = self.one.probabilities
        above = Rows.at_least(sparse.hstack([-self._spreads(program), sparse.eye_array(len(shares))]), 0 * shares)
        return program.with_columns(2 * weight * shares, 0, np.inf).with_rows(above)

    def _end(self, optimum: Optimum) -> End:
        width, first = self.program.best.width, self.one.first
        plain = optimum.program.select(np.arange(width), slice(0, -len(self.one)))
        values, plan = optimum.values[:width], optimum.values[first]
        cost = plain.objective(values)
        waste = cost - Optimum.of(plain.with_bounds(first, plan, plan), self.options, "the cheapest recourse").objective
        deviation = float(self.one.probabilities @ np.abs(self._spreads(plain) @ values))
        recourse = values[len(first) :].reshape(len(self.one), -1)
        return End(optimum, plan, recourse, cost, deviation, waste if waste > TOLERANCE * max(1, abs(cost)) else 0.0)
