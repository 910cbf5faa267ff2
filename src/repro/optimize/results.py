"""What the methods return. Every objective is in the model's own sense and unit."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from repro.optimize.operation import Operation
from repro.optimize.scaling import Scales


@dataclass(frozen=True, eq=False)
class Result:
    """A plan, its objective, and a bound that no plan can beat."""

    status: str
    """`optimal` if the gap is closed and `feasible` if not. A given plan that fails in a scenario is `infeasible`."""
    objective: float
    bound: float
    gap: float
    """The distance from the objective to the bound, as a share of the objective."""
    plan: pd.Series = field(repr=False)
    """The first-stage decisions, by name."""
    scenarios: pd.DataFrame = field(repr=False)
    """The scenarios that were given or, for `robust` and `igdt`, the one row `worst`."""
    _operation: Operation = field(repr=False)
    _scales: Scales = field(repr=False)

    @cached_property
    def objectives(self) -> pd.Series:
        """The objective of the plan in each scenario. It is infinite where the plan has no recourse."""
        return pd.Series(
            self._scales.objective * self._operation.costs(), list(self._operation.labels), name="objective"
        )

    def recourse(self, scenario: Hashable) -> pd.Series:
        """Return the second-stage decisions in the scenario with this row label, by name."""
        problem = self._operation.problem
        names = [variable.name for variable in problem.template.variables[problem.own]]
        return pd.Series((self._scales.columns * self._operation.columns(scenario))[problem.own], names, name="value")

    def load(self, scenario: Hashable | None = None) -> None:
        """Put the plan into the model. With a scenario's label, also put in its uncertain values and its recourse.

        If the model has a Suffix `dual`, that gets the scenario's duals, with the plan and all integers fixed.
        """
        template, scales = self._operation.problem.template, self._scales
        if scenario is None:
            template.load(self.plan.to_numpy(), self._operation.problem.first)
        else:
            values = scales.columns * self._operation.columns(scenario)
            template.load(values[~np.isnan(values)], np.flatnonzero(~np.isnan(values)).tolist())
        suffix = template.model.component("dual")
        if isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
            suffix.clear()
            duals = {} if scenario is None else self._operation.duals(scenario)
            for row, dual in duals.items():
                if (constraint := template.constraints[row]).ctype is pyo.Constraint:
                    suffix[constraint] = suffix.get(constraint, 0.0) + float(dual * scales.rows[row] * scales.objective)


@dataclass(frozen=True, eq=False)
class KlResult(Result):
    """The result of `Problem.kl`."""

    probabilities: pd.Series = field(repr=False)
    """The worst-case probabilities for the plan, by scenario."""


@dataclass(frozen=True, eq=False)
class IgdtResult(Result):
    """The result of `Problem.igdt`. Its plan and objective are the optimum for the worst data within the radius."""

    radius: float
    """The share of its own value by which every uncertain entry may deviate. It is at most 1."""
    target: float
    """The worst objective that beta allows."""


@dataclass(frozen=True, eq=False)
class IntervalResult(Result):
    """The result of `Problem.interval`. Its plan and objective are those of the worst case."""

    interval: tuple[float, float]
    """The lower and the upper end of the objective."""
    plans: pd.DataFrame = field(repr=False)
    """The first-stage decisions, in the columns `best` and `worst`."""


@dataclass(frozen=True, eq=False)
class SaaResult(Result):
    """The result of `Problem.saa`. Its objective and bound are statistical, so its status is never `optimal`."""

    objective_limit: float
    """The plan's true expected objective is no worse than this, at the same confidence as the bound."""
    served: float
    """The share of the fresh scenarios in which the plan has a recourse."""
