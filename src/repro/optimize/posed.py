"""A problem with the data of one call, and the conversion of its results to the model's own sense and unit."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from repro.methods.two_stage.problem import TwoStage
from repro.optimize.operation import Operation
from repro.optimize.scaling import Scales
from repro.solver.options import SolverOptions
from repro.solver.program import Vector
from repro.solver.result import Result

Fields = tuple[str, float, float, float, pd.Series, pd.DataFrame, Operation, Scales]


@dataclass(frozen=True)
class Posed:
    """`problem` minimises, and is scaled. `table` is in the user's units."""

    problem: TwoStage
    table: pd.DataFrame
    """The scenarios, with their labels."""
    scales: Scales
    decisions: list[str]
    options: SolverOptions

    @property
    def unit(self) -> float:
        """The objective of `problem` times this is the objective of the user's model."""
        return self.scales.objective

    @property
    def data_units(self) -> Vector:
        """Likewise of the uncertain entries."""
        return self.scales.columns[self.problem.uncertain]

    @property
    def plan_units(self) -> Vector:
        """Likewise of the plan."""
        return self.scales.columns[self.problem.first]

    def at(self, values: Vector, label: str) -> "Posed":
        """Return the same problem in this one scaled scenario."""
        table = pd.DataFrame([values * self.data_units], [label], self.table.columns)
        return replace(self, problem=self.problem.with_scenarios([values]), table=table)

    def operation(self, plan: Vector) -> Operation:
        """Return a plan with the best recourse in each scenario."""
        return Operation.at_best(self.problem, list(self.table.index), plan, self.options)

    def fields(self, result: Result, plan: Vector, operation: Operation | None = None) -> Fields:
        """Return the fields of `results.Result`, in the model's own sense and unit. Adding 0.0 turns -0.0 into 0.0."""
        return (
            str(result.status),
            self.unit * result.objective + 0.0,
            self.unit * (-math.inf if result.bound is None else result.bound) + 0.0,
            math.inf if result.gap is None else result.gap,
            pd.Series(plan * self.plan_units + 0.0, self.decisions, name="value"),
            self.table,
            operation or self.operation(plan),
            self.scales,
        )
