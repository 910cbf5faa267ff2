"""Two-stage programs with intervals, (2) of Ji et al., and a robustness term that is our reconstruction.

The term is a weight rho times the mean absolute deviation of the recourse cost, as in Mulvey, Vanderbei and Zenios.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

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
    """One end of the interval solution: a submodel's decisions, and their cost on that submodel's data."""

    optimum: Optimum
    plan: Vector
    recourse: Vector
    """A row for each scenario."""
    cost: float
    """The expected cost of both stages, without the robustness term."""
    deviation: float
    """The mean absolute deviation of the recourse cost."""
    waste: float
    """The expected recourse cost above the minimum for this plan. A high weight can make such waste optimal."""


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
        """The weight below which waste is never optimal.

        Waste in a scenario of probability p lowers the mean absolute deviation by at most 2 (1 - p) times what it adds
        to the expected cost.
        """
        smallest = float(self.one.probabilities.min())
        return 1 / (2 * (1 - smallest)) if smallest < 1 else math.inf

    def solve(self, weight: float = 0.0) -> tuple[End, End]:
        """Return both ends of the two-step solution."""
        if not 0 <= weight < math.inf:
            raise InputError(f"a robustness weight must be zero or more, and finite; got {weight}")
        first, second = self.program.two_step(self.options, partial(self._with_robustness_term, weight=weight))
        return self._end(first), self._end(second)

    def wasteful_weight(self, largest: float, steps: int = 10) -> float | None:
        """Return by bisection a weight at which waste begins, or None if there is no waste at the weight `largest`."""

        def wastes(weight: float) -> bool:
            return any(end.waste > 0 for end in self.solve(weight))

        low, high = self.safe_weight, largest
        if high < low or not wastes(high):
            return None
        for _ in range(steps):
            middle = (low + high) / 2
            low, high = (low, middle) if wastes(middle) else (middle, high)
        return high

    def _deviations(self, program: Program) -> sparse.csr_array:
        """Return the matrix that gives each scenario's recourse cost minus the mean recourse cost."""
        probabilities, start = self.one.probabilities, len(self.one.first)
        weighted = program.cost[start : self.program.best.width].reshape(len(probabilities), -1)
        costs = sparse.block_diag([[row] for row in weighted / probabilities[:, None]])
        centred = sparse.csr_array(np.eye(len(probabilities)) - probabilities) @ costs
        return sparse.hstack([sparse.csr_array((len(probabilities), start)), centred], format="csr")

    def _with_robustness_term(self, program: Program, weight: float) -> Program:
        """Add the robustness term. The deviations above the mean make up half of it, so a scenario needs one slack."""
        probabilities = self.one.probabilities
        slack_minus_deviation = sparse.hstack([-self._deviations(program), sparse.eye_array(len(probabilities))])
        above = Rows.at_least(slack_minus_deviation, np.zeros(len(probabilities)))
        return program.with_columns(2 * weight * probabilities, 0, np.inf).with_rows(above)

    def _end(self, optimum: Optimum) -> End:
        width, first = self.program.best.width, self.one.first
        plain = optimum.program.select(np.arange(width), slice(0, -len(self.one)))
        values, plan = optimum.values[:width], optimum.values[first]
        cost = plain.objective(values)
        cheapest = Optimum.of(plain.with_bounds(first, plan, plan), self.options, "the cheapest recourse")
        waste = cost - cheapest.objective
        deviation = float(self.one.probabilities @ np.abs(self._deviations(plain) @ values))
        recourse = values[len(first) :].reshape(len(self.one), -1)
        return End(optimum, plan, recourse, cost, deviation, waste if waste > TOLERANCE * max(1, abs(cost)) else 0.0)
