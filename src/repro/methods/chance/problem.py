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
from scipy import sparse

from repro.errors import InputError
from repro.methods.two_stage.problem import TwoStage
from repro.solver.instance import Instance
from repro.solver.program import Indices, Program, Rows, Vector
from repro.solver.variation import Variation

Table = NDArray[np.float64]
Mask = NDArray[np.bool_]
TOLERANCE = 1e-6
"""A margin holds if it misses by no more than this, or by this share of a larger right side."""


def allowed_violations(scenarios: int, risk: float) -> int:
    """Return floor(N x risk) of (3.40). In floating point, 100 x 0.29 falls just short of 29."""
    if not 0 <= risk <= 1:
        raise InputError(f"a risk must lie between 0 and 1; got {risk}")
    return math.floor(round(scenarios * risk, 9))


def allowance(probabilities: Vector, risk: float) -> tuple[Vector, float]:
    """Return a weight for each scenario, and the total weight of those that may be violated.

    Equally likely scenarios are counted. Other probabilities are scaled up, away from the solver's tolerance.
    """
    allowed = allowed_violations(len(probabilities), risk)
    if np.ptp(probabilities) <= 1e-12:
        return np.ones(len(probabilities)), allowed
    return 1e4 * probabilities, 1e4 * (risk + 1e-9)


def sorted_need(needs: ArrayLike, risk: float, probabilities: Vector | None = None) -> Table:
    """Return section 3.3.4 for each column: the least level that covers all but the allowed share of rows."""
    values = np.asarray(needs, dtype=float)
    weights, allowed = allowance(np.ones(len(values)) if probabilities is None else probabilities, risk)
    order = np.argsort(-values, axis=0)
    must_hold = weights[order].cumsum(axis=0) > allowed
    return np.asarray(np.where(must_hold, np.take_along_axis(values, order, axis=0), -np.inf).max(axis=0))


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
    """A two-stage problem, and margins as lower limits on the columns of its template."""

    problem: TwoStage
    margins: Rows
    variation: Variation
    """The uncertain coefficients of the margins."""
    group_of: Indices
    """The group of each margin, from 0."""
    names: Sequence[str]
    """Of each margin, for messages."""

    @classmethod
    def of(cls, problem: TwoStage, groups: Sequence[Sequence[Any]]) -> "ChanceProblem":
        """Compile groups of margins, which are expressions in the problem's Pyomo variables."""
        template, margins = problem.template, [margin for group in groups for margin in group]
        rows, variation = template.uncertain_rows(margins, [template.variables[i] for i in problem.uncertain])
        group_of = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        return cls(problem, rows, variation, group_of, [f"margin {number + 1}" for number in range(len(margins))])

    @classmethod
    def of_rows(cls, problem: TwoStage, groups: Indices) -> "ChanceProblem":
        """Make margins of the template's own rows. `groups` has each row's group, or -1 if it must always hold."""
        template, chosen, hard = problem.template, np.flatnonzero(groups >= 0), np.flatnonzero(groups < 0)
        margins, origins, signs = template.program.rows[chosen].one_sided()
        origins, varying = chosen[origins], template.variation
        sides, entries = np.nonzero(origins[:, None] == varying.rows)
        names = [template.constraints[row].name for row in origins]
        group_of = np.unique(groups[origins], return_inverse=True)[1]
        rest = replace(
            template,
            program=replace(template.program, rows=template.program.rows[hard]),
            constraints=[template.constraints[row] for row in hard.tolist()],
            variation=varying.within(hard),
        )
        variation = replace(varying[entries], rows=sides).scaled(signs[sides])
        return cls(replace(problem, template=rest), margins, variation, group_of, names)

    def with_scenarios(self, scenarios: ArrayLike) -> "ChanceProblem":
        """Return the same model and margins with other scenarios."""
        return replace(self, problem=self.problem.with_scenarios(scenarios))

    @property
    def groups(self) -> int:
        """The number of groups."""
        return int(self.group_of.max()) + 1

    @property
    def needs(self) -> Table:
        """The right side of each margin, by scenario: what its decisions must add up to."""
        return self._compiled[1]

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
        return Outcome(problem.first_stage_costs(plan) + costs, values, self._short(sides))

    def _short(self, sides: Table) -> Mask:
        short = sides < self.needs - TOLERANCE * np.maximum(1, np.abs(self.needs))
        return np.column_stack([short[:, self.group_of == group].any(axis=1) for group in range(self.groups)])

    @cached_property
    def _compiled(self) -> tuple[list[Any], Table]:
        """One matrix for all scenarios, or one for each if uncertain quantities multiply decisions; and the needs."""
        problem, variation = self.problem, self.variation
        program = replace(problem.template.program, rows=self.margins)
        is_decision = ~np.isin(np.arange(program.width), problem.uncertain)
        needs = self.margins.lower - problem.scenarios @ self.margins.matrix[:, problem.uncertain].T
        certain = replace(
            program, rows=replace(self.margins, matrix=sparse.csr_array(self.margins.matrix * is_decision))
        )
        if not len(variation):
            return [certain.rows.matrix], needs
        each = [variation.applied(certain, entries).rows for entries in variation.values(problem.scenarios)]
        return [rows.matrix for rows in each], needs + [rows.lower - self.margins.lower for rows in each]
