"""A two-stage stochastic program: one Pyomo model of a single scenario, and the scenarios as rows of numbers."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike, NDArray

from repro.errors import InfeasibleError, InputError
from repro.methods.two_stage.probabilities import checked_probabilities
from repro.solver.compiler import Compilation, compile_model
from repro.solver.instance import Instance
from repro.solver.program import Indices, Program, Vector
from repro.solver.variation import CONSTANT, OBJECTIVE, Variation

TOLERANCE = 1e-6
"""By how much a given plan may violate the first stage."""
NO_PLAN = "no plan can serve every scenario"
NO_LIMIT = "the objective is unbounded: it can be improved without end"


class NoPlanError(InfeasibleError):
    """No plan can serve the scenarios of `problem`, which is not the one that the caller posed."""

    def __init__(self, message: str, problem: "TwoStage | None" = None) -> None:
        super().__init__(message)
        self.problem = problem


@dataclass(frozen=True)
class TwoStage:
    """Minimise the expected objective. The first-stage decisions are shared, and all others are recourse.

    The columns of every program here are the first stage, then the uncertain quantities, then the recourse.
    """

    template: Compilation
    """The model with its uncertain quantities as columns. What they multiply is in its `variation`."""
    first: Indices
    uncertain: Indices
    scenarios: NDArray[np.float64]
    """A row for each scenario, and a column for each uncertain quantity."""
    probabilities: Vector

    def __len__(self) -> int:
        return len(self.scenarios)

    @property
    def only_right_hand_sides(self) -> bool:
        """Whether the model is linear in decisions and uncertain quantities together, as its compilation showed.

        The recourse cost is then convex in the scenario, so the mean scenario gives a lower bound (Jensen).
        """
        return not len(self.template.variation)

    @property
    def has_integer_recourse(self) -> bool:
        """Whether some recourse variable is an integer."""
        return bool(self.template.program.integer[self.own].any())

    @property
    def own(self) -> slice:
        """The columns of the recourse."""
        return slice(len(self.first) + len(self.uncertain), None)

    def program(self, index: int) -> Program:
        """Return the whole model in one scenario."""
        return self.program_at(self.scenarios[index])

    def program_at(self, values: Vector) -> Program:
        """Return the whole model with the uncertain quantities at `values`."""
        return self._at(self.template.program, self.template.variation, values)

    @cached_property
    def mean(self) -> Vector:
        """The mean scenario."""
        return self.probabilities @ self.scenarios

    @cached_property
    def first_stage(self) -> Program:
        """The first-stage decisions alone, with their expected cost and the constraints on them alone."""
        alone = replace(self.template.program.select(self.first, np.flatnonzero(~self.is_recourse_row)), offset=0.0)
        columns, costs = self._uncertain_first_costs
        return replace(alone, cost=alone.cost + np.bincount(columns, self.probabilities @ costs, alone.width))

    def first_stage_costs(self, plan: Vector) -> Vector:
        """Return what a plan itself costs in each scenario."""
        columns, costs = self._uncertain_first_costs
        return np.asarray(self.template.program.cost[self.first] @ plan + costs @ plan[columns])

    @property
    def first_stage_prices(self) -> NDArray[np.float64]:
        """The cost of each first-stage decision, with a row for each scenario."""
        columns, costs = self._uncertain_first_costs
        prices = np.tile(self.template.program.cost[self.first], (len(self), 1))
        prices[:, columns] += costs
        return prices

    def allows(self, plan: Vector) -> bool:
        """Return whether a plan meets the bounds, integrality and constraints of the first stage."""
        return not any(map(len, self.broken_by(plan)))

    def broken_by(self, plan: Vector) -> tuple[Indices, Indices]:
        """Return the columns whose bounds or integrality a plan breaks, and the template's first-stage rows."""
        whole = self.snapped(plan)
        rows = np.flatnonzero(~self.is_recourse_row)[self.first_stage.rows.violation(whole) > TOLERANCE]
        return np.flatnonzero(np.abs(whole - plan) > TOLERANCE), rows

    def snapped(self, plan: Vector) -> Vector:
        """Return a given plan with whole integers, and within its bounds."""
        first = self.first_stage
        return np.where(first.integer, plan.round(), plan).clip(first.lower, first.upper)

    @cached_property
    def is_recourse_row(self) -> NDArray[np.bool_]:
        """Which rows of the template are uncertain, or contain more than first-stage decisions."""
        rows = self.template.program.rows
        later = np.diff(rows.matrix[:, len(self.first) :].indptr) > 0
        return np.asarray(later | np.isin(np.arange(len(rows)), self.template.variation.rows))

    @cached_property
    def second_stage(self) -> tuple[Program, Variation]:
        """The template without the cost of the first stage, and without the rows of `first_stage`."""
        program, rows = self.template.program, np.flatnonzero(self.is_recourse_row)
        cost = program.cost.copy()
        cost[self.first] = 0
        variation = self.template.variation[~self._is_first_cost].within(rows)
        return replace(program, cost=cost, rows=program.rows[rows]), variation

    @cached_property
    def entries(self) -> NDArray[np.float64]:
        """The varying entries of `second_stage`, with a row for each scenario."""
        return self.second_stage[1].values(self.scenarios)

    def recourse(self, index: int) -> Program:
        """Return `second_stage` in one scenario."""
        return self._at(*self.second_stage, self.scenarios[index], self.entries[index])

    def require_continuous_recourse(self, method: str, advice: str = "") -> None:
        """Raise `InputError` with the name of a recourse variable that is an integer."""
        for column in np.flatnonzero(self.template.program.integer[self.own]).tolist():
            name = self.template.variables[self.own][column].name
            raise InputError(
                f"{method} needs continuous recourse, but {name} is an integer: make it a first-stage decision{advice}"
            )

    def extended(self, program: Program, variation: Variation, first: int) -> "TwoStage":
        """Return the problem of a template with further rows and columns. So many of these columns join the plan."""
        count, width = len(self.first), self.template.program.width
        order = np.r_[self.first, width : width + first, count:width, width + first : program.width]
        variables = [*self.template.variables, *[None] * (program.width - width)]
        template = replace(self.template, program=program, variables=variables, variation=variation)
        return self._reordered(template, order, count + first)

    def without_plan(self) -> "TwoStage":
        """Return the problem in which every decision is recourse."""
        order = np.r_[self.uncertain, self.first, self.own.start : self.template.program.width]
        return self._reordered(self.template, order, 0)

    def with_program(self, program: Program) -> "TwoStage":
        """Return the problem of a template with the same columns, and with any varying entries in the same rows."""
        return replace(self, template=replace(self.template, program=program))

    def rough_bound(self, seconds: float) -> float | None:
        """Return a lower bound from linear programs alone, for a search that was stopped before it proved one."""
        cases = self.with_scenarios([self.mean]) if self.only_right_hand_sides else self
        deadline, bound = time.perf_counter() + seconds, 0.0
        for index, share in enumerate(cases.probabilities.tolist()):
            result = Instance(cases.program(index).relaxed()).solve(seconds=deadline - time.perf_counter())
            if result.bound is None or time.perf_counter() > deadline:
                return None
            bound += share * result.bound
        return bound

    @cached_property
    def order(self) -> Indices:
        """The scenarios with similar ones side by side: each half, quarter and so on is split at its widest median."""
        order, count = np.arange(len(self)), len(self)
        for parts in 2 ** np.arange(min(count.bit_length() - 1, 10) * bool(len(self.uncertain))):
            values, starts = self.scenarios[order] - self.mean, np.arange(parts) * count // parts
            sizes = np.diff(starts, append=count)
            spreads = np.add.reduceat(values**2, starts) - np.add.reduceat(values, starts) ** 2 / sizes[:, None]
            part = np.repeat(np.arange(parts), sizes)
            order = order[np.lexsort((values[np.arange(count), spreads.argmax(axis=1)[part]], part))]
        return order

    def sampled(self, count: int) -> "TwoStage":
        """Return the problem of a stratified sample of up to so many scenarios. It is the same in every call."""
        levels = (np.arange(count) + np.random.default_rng(0).random(count)) / count
        drawn = np.searchsorted(self.probabilities[self.order].cumsum()[:-1], levels)
        places, times = np.unique(drawn, return_counts=True)
        return self.with_scenarios(self.scenarios[self.order[places]], times / count)

    def with_scenarios(self, scenarios: ArrayLike, probabilities: ArrayLike | None = None) -> "TwoStage":
        """Return the same model with other scenarios, equally likely unless `probabilities` are given."""
        values = _checked_scenarios(scenarios, len(self.uncertain))
        return replace(self, scenarios=values, probabilities=checked_probabilities(probabilities, len(values)))

    def _reordered(self, template: Compilation, order: Indices, first: int) -> "TwoStage":
        variation = template.variation
        columns = np.where(variation.columns == CONSTANT, CONSTANT, np.argsort(order)[variation.columns])
        template = replace(
            template,
            program=template.program.select(order),
            variables=[template.variables[column] for column in order],
            variation=replace(variation, columns=columns),
        )
        return replace(
            self, template=template, first=np.arange(first), uncertain=first + np.arange(len(self.uncertain))
        )

    def _at(self, program: Program, variation: Variation, values: Vector, entries: Vector | None = None) -> Program:
        entries = variation.values(values[None])[0] if entries is None else entries
        return variation.applied(program, entries).with_bounds(self.uncertain, values, values)

    @cached_property
    def _is_first_cost(self) -> NDArray[np.bool_]:
        variation = self.template.variation
        return np.asarray((variation.rows == OBJECTIVE) & np.isin(variation.columns, self.first))

    @cached_property
    def _uncertain_first_costs(self) -> tuple[Indices, NDArray[np.float64]]:
        variation = self.template.variation[self._is_first_cost]
        return variation.columns, variation.values(self.scenarios)


def two_stage(
    model: pyo.Block,
    first_stage: Sequence[Any],
    uncertain: Sequence[Any],
    scenarios: ArrayLike,
    probabilities: ArrayLike | None = None,
) -> TwoStage:
    """Compile a model that minimises, as it is now. Each scenario gives values to its `uncertain` quantities.

    They are variables or mutable parameters, and may stand in right-hand sides, bounds, costs or coefficients.
    """
    template = compile_model(model, first_stage, uncertain)
    return of_template(template, len(first_stage), len(uncertain)).with_scenarios(scenarios, probabilities)


def of_template(template: Compilation, first: int, uncertain: int) -> TwoStage:
    """Return the problem of a compilation that begins with so many first-stage and uncertain columns.

    Its one scenario has the quantities at their lower bounds.
    """
    if template.program.maximise:
        raise InputError("a two-stage model should minimise: negate its objective")
    plan, quantities = np.split(np.arange(first + uncertain), [first])
    return TwoStage(template, plan, quantities, template.program.lower[None, quantities], np.ones(1))


def _checked_scenarios(scenarios: ArrayLike, quantities: int) -> NDArray[np.float64]:
    values = np.asarray(scenarios, dtype=float)
    if values.ndim != 2 or not len(values) or values.shape[1] != quantities:
        raise InputError(
            f"the scenarios should be one or more rows of {quantities} values, not of shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise InputError("a scenario holds a value that is not finite")
    return values
