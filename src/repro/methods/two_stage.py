"""A two-stage stochastic program: one Pyomo model of a single scenario, and the scenarios as rows of numbers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import ArrayLike, NDArray

from repro.errors import InputError
from repro.methods.probabilities import checked_probabilities
from repro.solver.compiler import Compilation, NonlinearError, compile_model
from repro.solver.instance import Instance
from repro.solver.program import Indices, Program, Vector

NO_PLAN = "no plan can serve every scenario"


@dataclass(frozen=True)
class TwoStage:
    """Minimise the expected objective. The first-stage decisions are shared, and all others are recourse.

    The columns of every program here are the first stage, then the uncertain quantities, then the recourse.
    """

    template: Compilation
    """The model with its uncertain quantities as columns. If they multiply decisions, that of the first scenario."""
    first: Indices
    uncertain: Indices
    scenarios: NDArray[np.float64]
    """A row for each scenario, and a column for each uncertain quantity."""
    probabilities: Vector
    compile_at: Callable[[Vector], Program] | None = None
    """Compiles one scenario. It is needed only if more than right-hand sides are uncertain."""

    def __len__(self) -> int:
        return len(self.scenarios)

    @property
    def only_right_hand_sides(self) -> bool:
        """Whether the model is linear in decisions and uncertain quantities together, as its compilation showed.

        The recourse cost is then convex in the scenario, so the mean scenario gives a lower bound (Jensen).
        """
        return self.compile_at is None

    @property
    def own(self) -> slice:
        """The columns of the recourse."""
        return slice(len(self.first) + len(self.uncertain), None)

    def program(self, index: int) -> Program:
        """Return the whole model in one scenario."""
        return self._programs[index] if self.compile_at else self.program_at(self.scenarios[index])

    def program_at(self, values: Vector) -> Program:
        """Return the whole model with the uncertain quantities at `values`."""
        program = self.compile_at(values) if self.compile_at else self.template.program
        return program.with_bounds(self.uncertain, values, values)

    @cached_property
    def mean(self) -> Vector:
        """The mean scenario."""
        return self.probabilities @ self.scenarios

    @cached_property
    def first_stage(self) -> Program:
        """The first-stage decisions alone, with their expected cost and the rows that hold nothing else."""
        program = self.program(0)
        alone = replace(program.select(self.first, np.flatnonzero(~self.is_recourse_row(program))), offset=0.0)
        if self.only_right_hand_sides:
            return alone
        return replace(alone, cost=self.probabilities @ np.array([each.cost[self.first] for each in self._programs]))

    def allows(self, plan: Vector) -> bool:
        """Return whether a plan keeps the bounds, integers and rows of the first stage."""
        first = self.first_stage
        whole = np.where(first.integer, plan.round(), plan).clip(first.lower, first.upper)
        return bool(np.abs(whole - plan).max(initial=0) <= 1e-6 and first.rows.violation(plan).max(initial=0) <= 1e-6)

    def is_recourse_row(self, program: Program) -> NDArray[np.bool_]:
        """Return which rows of a scenario's program hold more than first-stage decisions."""
        return np.asarray(np.diff(program.rows.matrix[:, len(self.first) :].indptr) > 0)

    def recourse(self, index: int) -> Program:
        """Return a scenario's program without the cost of the first stage, and without the rows of `first_stage`."""
        program = self.program(index)
        cost = program.cost.copy()
        cost[self.first] = 0
        rows = (
            program.rows[np.flatnonzero(self.is_recourse_row(program))] if self.only_right_hand_sides else program.rows
        )
        return replace(program, cost=cost, rows=rows)

    def rough_bound(self) -> float | None:
        """Return a lower bound from linear programs alone, for a search that was stopped before it proved one."""
        cases = self.with_scenarios([self.mean]) if self.only_right_hand_sides else self
        results = [Instance(cases.program(index).relaxed()).solve() for index in range(len(cases))]
        if not all(result.solved for result in results):
            return None
        return float(cases.probabilities @ [result.objective for result in results])

    def with_scenarios(self, scenarios: ArrayLike, probabilities: ArrayLike | None = None) -> "TwoStage":
        """Return the same model with other scenarios, equally likely unless `probabilities` are given."""
        values = _checked_scenarios(scenarios, len(self.uncertain))
        return replace(self, scenarios=values, probabilities=checked_probabilities(probabilities, len(values)))

    @cached_property
    def _programs(self) -> list[Program]:
        return [self.program_at(values) for values in self.scenarios]


def two_stage(
    model: pyo.Block,
    first_stage: Sequence[Any],
    uncertain: Sequence[Any],
    scenarios: ArrayLike,
    probabilities: ArrayLike | None = None,
) -> TwoStage:
    """Compile a model that minimises. Its `uncertain` quantities are variables, which each scenario gives values.

    They may stand anywhere: in right-hand sides, in costs, or as coefficients of decisions.
    """
    values = _checked_scenarios(scenarios, len(uncertain))
    leading = [*first_stage, *uncertain]
    named = set(map(id, leading))
    for variable in leading:
        if variable.fixed:
            raise InputError(f"{variable.name} is fixed; hold it with its bounds instead")
    variables = [*leading, *(v for v in model.component_data_objects(pyo.Var) if id(v) not in named and not v.fixed)]

    def compiled() -> Compilation:
        found = compile_model(model, keep=variables)
        return Compilation(found.program.select(found.columns(variables)), variables, found.constraints)

    def compiled_at(scenario: Vector) -> Compilation:
        with held(uncertain, scenario):
            return compiled()

    compile_at = None
    try:
        template = compiled()
    except NonlinearError:
        template, compile_at = compiled_at(values[0]), lambda scenario: compiled_at(scenario).program
    if template.program.maximise:
        raise InputError("a two-stage model should minimise: negate its objective")
    first, quantities = np.split(np.arange(len(leading)), [len(first_stage)])
    return TwoStage(template, first, quantities, values, checked_probabilities(probabilities, len(values)), compile_at)


@contextmanager
def held(variables: Sequence[Any], values: Vector) -> Iterator[None]:
    """Make Pyomo variables count as constants within the block."""
    try:
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.fix(value, skip_validation=True)
        yield
    finally:
        for variable in variables:
            variable.unfix()


def _checked_scenarios(scenarios: ArrayLike, quantities: int) -> NDArray[np.float64]:
    values = np.asarray(scenarios, dtype=float)
    if values.ndim != 2 or not len(values) or values.shape[1] != quantities:
        raise InputError(
            f"the scenarios should be one or more rows of {quantities} values, not of shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise InputError("a scenario holds a value that is not finite")
    return values
