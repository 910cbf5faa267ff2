"""Sampled chance constraints on a two-stage problem. Equations are Marino's.

A *margin* is an expression that should not be negative. The margins of a *group* must hold together, in all but a
share `risk` of the scenarios. One group of many is a joint constraint (3.34); many groups of one are individual (3.33).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyomo.core.expr import polynomial_degree
from scipy import sparse

from repro.errors import InputError
from repro.methods.two_stage import TwoStage, held
from repro.solver.instance import Instance
from repro.solver.program import Program, Rows, Vector

Table = NDArray[np.float64]
Mask = NDArray[np.bool_]
TOLERANCE = 1e-6
"""A margin holds if it misses by no more than this, or by this share of a larger right side."""


def allowed_violations(scenarios: int, risk: float) -> int:
    """Return floor(N x risk) of (3.40). In floating point, 100 x 0.29 falls just short of 29."""
    if not 0 <= risk <= 1:
        raise InputError(f"a risk must lie between 0 and 1; got {risk}")
    return math.floor(round(scenarios * risk, 9))


def sorted_need(needs: ArrayLike, risk: float) -> Table:
    """Return section 3.3.4 for each column: the least level that covers all but the allowed number of rows."""
    values = np.asarray(needs, dtype=float)
    allowed = allowed_violations(len(values), risk)
    return np.asarray(np.sort(values, axis=0)[-1 - allowed] if allowed < len(values) else values[0] - np.inf)


@dataclass(frozen=True)
class Outcome:
    """A plan in every scenario, with each group met wherever it can be."""

    costs: Vector
    """Of both stages together; infinite where the plan has no recourse at all."""
    values: Table
    """Every column of each scenario."""
    violated: Mask
    """By scenario and group. It is read from the values, and not from any indicator."""


@dataclass(frozen=True)
class ChanceProblem:
    """A two-stage problem with equally likely scenarios, and groups of margins in its Pyomo variables."""

    problem: TwoStage
    groups: Sequence[Sequence[Any]]

    def __post_init__(self) -> None:
        if np.ptp(self.problem.probabilities) > 1e-12:
            raise InputError("a sampled chance constraint counts scenarios, so they must be equally likely")

    def with_scenarios(self, scenarios: ArrayLike) -> "ChanceProblem":
        """Return the same model and margins with other scenarios."""
        return replace(self, problem=self.problem.with_scenarios(scenarios))

    @property
    def needs(self) -> Table:
        """The right side of each margin, by scenario: what its decisions must add up to."""
        return self._compiled[1]

    @cached_property
    def group_of(self) -> NDArray[np.intp]:
        """The group of each margin."""
        return np.repeat(np.arange(len(self.groups)), [len(group) for group in self.groups])

    @cached_property
    def decided(self) -> Mask:
        """Which margins have one left side in all scenarios, fixed by the plan. Only for these do quantiles count."""
        matrices = self._compiled[0]
        return np.asarray((len(matrices) == 1) & (matrices[0][:, self.problem.own].count_nonzero(axis=1) == 0))

    def matrix(self, index: int) -> Any:
        """Return the left sides in one scenario."""
        return self._compiled[0][index % len(self._compiled[0])]

    def reach(self, program: Program) -> tuple[Table, Table]:
        """Return the least and the greatest left sides within the bounds of `program`, by scenario."""
        ends = [
            Rows.at_least(matrix, self.needs[0]).reach(program.lower, program.upper) for matrix in self._compiled[0]
        ]
        least, most = (np.broadcast_to(end, self.needs.shape) for end in zip(*ends, strict=True))
        return least, most

    def out_of_reach(self, plan: Vector | None = None) -> Mask:
        """Return, by scenario and group, where the bounds alone forbid a margin, for any plan or for this one."""
        program = self.problem.template.program
        return self._short(
            self.reach(program if plan is None else program.with_bounds(self.problem.first, plan, plan))[1]
        )

    def outcome(self, plan: Vector) -> Outcome:
        """Solve each scenario with all the groups that are within reach or, if they conflict, with none."""
        problem, reachable = self.problem, ~self.out_of_reach(plan)[:, self.group_of]
        costs, values = np.full(len(problem), np.inf), np.zeros((len(problem), problem.template.program.width))
        sides = np.full(self.needs.shape, -np.inf)
        for index, needs in enumerate(self.needs):
            if index == 0 or not (problem.only_right_hand_sides and len(self._compiled[0]) == 1):
                program = problem.recourse(index).with_bounds(problem.first, plan, plan).relaxed()
                instance = Instance(program.with_rows(Rows.at_least(self.matrix(index), needs)))
            instance.fix(problem.uncertain, problem.scenarios[index])
            for imposed in (reachable[index] & ~self.decided, False):
                instance.set_row_bounds(
                    len(program.rows) + np.arange(len(needs)), np.where(imposed, needs, -np.inf), np.inf
                )
                if (result := instance.solve()).solved:
                    costs[index], values[index] = result.objective, instance.values
                    sides[index] = self.matrix(index) @ values[index]
                    break
        return Outcome(problem.first_stage.cost @ plan + costs, values, self._short(sides))

    def _short(self, sides: Table) -> Mask:
        short = sides < self.needs - TOLERANCE * np.maximum(1, np.abs(self.needs))
        return np.column_stack([short[:, self.group_of == group].any(axis=1) for group in range(len(self.groups))])

    @cached_property
    def _compiled(self) -> tuple[list[Any], Table]:
        """One matrix for all scenarios, or one for each if uncertain quantities multiply decisions; and the needs."""
        problem, margins = self.problem, [margin for group in self.groups for margin in group]
        if all(polynomial_degree(margin) in (0, 1) for margin in margins):
            rows, is_decision = problem.template.non_negative(margins), np.ones(problem.template.program.width)
            is_decision[problem.uncertain] = 0
            needs = rows.lower - problem.scenarios @ rows.matrix[:, problem.uncertain].T
            return [sparse.csr_array(rows.matrix * is_decision)], needs
        each, uncertain = [], [problem.template.variables[column] for column in problem.uncertain]
        for scenario in problem.scenarios:
            with held(uncertain, scenario):
                if any(polynomial_degree(margin) not in (0, 1) for margin in margins):
                    raise InputError("a margin must be linear in the decisions")
                each.append(problem.template.non_negative(margins))
        return [rows.matrix for rows in each], np.array([rows.lower for rows in each])
