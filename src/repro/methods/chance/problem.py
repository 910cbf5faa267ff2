"""Sampled chance constraints on a two-stage problem. Equation numbers are those of Marino (2016).

A *margin* is an expression that should not be negative: a constraint's left-hand side, which holds the decisions, less
its right-hand side. The margins of a *group* must hold together, in all but a share `risk` of the scenarios. One group
of many margins is a joint chance constraint (3.34). Many groups of one margin are individual chance constraints (3.33).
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
"""A margin counts as met if it falls short by at most this much, or by this share of a right-hand side above 1."""


def allowed_violations(scenarios: int, risk: float) -> int:
    """Return floor(N x risk) of (3.40). In floating point, 100 x 0.29 falls just short of 29."""
    if not 0 <= risk <= 1:
        raise InputError(f"a risk must lie between 0 and 1; got {risk}")
    return math.floor(round(scenarios * risk, 9))


def violation_budget(probabilities: Vector, risk: float) -> tuple[Vector, float]:
    """Return a weight for each scenario, and the total weight of the scenarios that may be violated.

    Equally likely scenarios each weigh 1. Other probabilities are scaled up, to stay well above the solver's tolerance.
    """
    allowed = allowed_violations(len(probabilities), risk)
    if np.ptp(probabilities) <= 1e-12:
        return np.ones(len(probabilities)), allowed
    return 1e4 * probabilities, 1e4 * (risk + 1e-9)


def required_quantile(needs: ArrayLike, risk: float, probabilities: Vector | None = None) -> Table:
    """Return, for each column of `needs`, the lowest level that covers all but a share `risk` of the scenarios.

    `needs` has one row for each scenario. The level is an empirical quantile: the sorting approach of section 3.3.4.
    """
    values = np.asarray(needs, dtype=float)
    weights, allowed = violation_budget(np.ones(len(values)) if probabilities is None else probabilities, risk)
    order = np.argsort(-values, axis=0)
    must_hold = weights[order].cumsum(axis=0) > allowed
    descending = np.take_along_axis(values, order, axis=0)
    return np.asarray(np.where(must_hold, descending, -np.inf).max(axis=0))


@dataclass(frozen=True)
class ScenarioResults:
    """The result of a first-stage plan in every scenario, when the recourse meets each group wherever it can."""

    costs: Vector
    """The cost of both stages in each scenario. It is infinite where the plan has no feasible recourse."""
    values: Table
    """The value of every variable in each scenario."""
    violated: Mask
    """Which groups are violated in each scenario. This is read from the values, and not from any binary indicator."""


@dataclass(frozen=True)
class ChanceProblem:
    """A two-stage problem, with its margins as constraints on the variables of its one-scenario template."""

    problem: TwoStage
    margins: Rows
    variation: Variation
    """The uncertain coefficients of the margins."""
    group_of: Indices
    """The group of each margin, numbered from 0."""
    names: Sequence[str]
    """The name of each margin, for messages."""

    @classmethod
    def of(cls, problem: TwoStage, groups: Sequence[Sequence[Any]]) -> "ChanceProblem":
        """Compile groups of margins, which are expressions in the problem's Pyomo variables."""
        template, margins = problem.template, [margin for group in groups for margin in group]
        rows, variation = template.uncertain_rows(margins, [template.variables[i] for i in problem.uncertain])
        group_of = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        return cls(problem, rows, variation, group_of, [f"margin {number + 1}" for number in range(len(margins))])

    @classmethod
    def of_rows(cls, problem: TwoStage, groups: Indices) -> "ChanceProblem":
        """Turn constraints of the template into margins. `groups` has each one's group, or -1 if it always holds."""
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
    def right_sides(self) -> Table:
        """The right-hand side of each margin in each scenario, which the margin's decision terms must reach."""
        return self._compiled[1]

    @cached_property
    def is_first_stage(self) -> Mask:
        """Which margins have a left-hand side that depends on the plan alone. Sorting is valid only for these."""
        matrices = self._compiled[0]
        same_in_all_scenarios = len(matrices) == 1
        without_recourse = matrices[0][:, self.problem.own].count_nonzero(axis=1) == 0
        return np.asarray(same_in_all_scenarios & without_recourse)

    def matrix(self, index: int) -> Any:
        """Return the coefficients of the left-hand sides in one scenario."""
        return self._compiled[0][index % len(self._compiled[0])]

    def left_side_range(self, program: Program) -> tuple[Table, Table]:
        """Return the minimum and the maximum left-hand sides within the variable bounds of `program`, by scenario."""
        ranges = [
            Rows.at_least(matrix, self.right_sides[0]).reach(program.lower, program.upper)
            for matrix in self._compiled[0]
        ]
        minimum, maximum = (np.broadcast_to(end, self.right_sides.shape) for end in zip(*ranges, strict=True))
        return minimum, maximum

    def unattainable(self, plan: Vector | None = None) -> Mask:
        """Return, by scenario and group, where the variable bounds alone force a violation: of `plan`, or of any."""
        program = self.problem.template.program
        if plan is not None:
            program = program.with_bounds(self.problem.first, plan, plan)
        _, maximum = self.left_side_range(program)
        return self._violated(maximum)

    def outcome(self, plan: Vector, groups: Mask | None = None) -> ScenarioResults:
        """Solve each scenario with all its attainable groups imposed or, if that is infeasible, with none.

        `groups` says by scenario which are attainable, where the variable bounds do not show it.
        """
        problem, attainable = self.problem, (~self.unattainable(plan) if groups is None else groups)[:, self.group_of]
        costs, values = np.full(len(problem), np.inf), np.zeros((len(problem), problem.template.program.width))
        left_sides = np.full(self.right_sides.shape, -np.inf)
        one_matrix = problem.only_right_hand_sides and len(self._compiled[0]) == 1
        for index, required in enumerate(self.right_sides):
            if index == 0 or not one_matrix:
                program = problem.recourse(index).with_bounds(problem.first, plan, plan).relaxed()
                instance = Instance(program.with_rows(Rows.at_least(self.matrix(index), required)))
                margin_rows = len(program.rows) + np.arange(len(required))
            instance.fix(problem.uncertain, problem.scenarios[index])
            for imposed in (attainable[index] & ~self.is_first_stage, False):
                instance.set_row_bounds(margin_rows, np.where(imposed, required, -np.inf), np.inf)
                if (result := instance.solve()).solved:
                    costs[index], values[index] = result.objective, instance.values
                    left_sides[index] = self.matrix(index) @ values[index]
                    break
        return ScenarioResults(problem.first_stage_costs(plan) + costs, values, self._violated(left_sides))

    def _violated(self, left_sides: Table) -> Mask:
        short = left_sides < self.right_sides - TOLERANCE * np.maximum(1, np.abs(self.right_sides))
        return np.column_stack([short[:, self.group_of == group].any(axis=1) for group in range(self.groups)])

    @cached_property
    def _compiled(self) -> tuple[list[Any], Table]:
        """The left-hand matrices and the right-hand sides.

        One matrix serves all scenarios, unless uncertain quantities multiply decisions. Then each scenario has its own.
        """
        problem, variation = self.problem, self.variation
        program = replace(problem.template.program, rows=self.margins)
        is_decision = ~np.isin(np.arange(program.width), problem.uncertain)
        right_sides = self.margins.lower - problem.scenarios @ self.margins.matrix[:, problem.uncertain].T
        certain = replace(
            program, rows=replace(self.margins, matrix=sparse.csr_array(self.margins.matrix * is_decision))
        )
        if not len(variation):
            return [certain.rows.matrix], right_sides
        each = [variation.applied(certain, entries).rows for entries in variation.values(problem.scenarios)]
        return [rows.matrix for rows in each], right_sides + [rows.lower - self.margins.lower for rows in each]
