"""What a plan costs once the day is known, with cash apart from penalties.

A surplus that may not be dumped, and a store's shortfall, have the prices of `penalties`. The part of a shortfall that
perfect foresight would have too is reported, and costs nothing: the store then does what it is there for.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.audit import close
from repro.devices.ledger import TOLERANCE, Ledger
from repro.devices.schedule import by_hour
from repro.errors import InfeasibleError, NoSolutionError
from repro.site.day import Day
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Program, Vector
from repro.solver.result import Result, Status
from repro.solver.squares import Squares, SquaresSolver
from repro.solver.ties import break_ties

GAP, GAP_ON_PATHS = 1e-6, 1e-4


@dataclass(frozen=True)
class Outcome:
    """An audited day."""

    table: pd.DataFrame
    """Tidy, with the columns hour, device, quantity, unit and value."""
    cash: dict[str, float]
    penalties: dict[str, float]
    """Both by the audit's items. A penalty is an assumed value, and nobody's bill."""
    unserved_kwh: float
    co2_kg: float | None
    """Of the devices that have a factor; None if none has."""
    result: Result

    @property
    def penalty(self) -> float:
        """All penalties."""
        return sum(self.penalties.values())

    @property
    def cost(self) -> float:
        """Cash and penalties."""
        return sum(self.cash.values()) + self.penalty


class Settlement:
    """Runs a day as cheaply as a plan allows."""

    def __init__(self, day: Day) -> None:
        self.day, self._squares = day, Squares(day.problem.template)
        self._held = np.setdiff1d(np.arange(len(day.decisions)), day.on_the_day)
        self._options = SolverOptions(gap=GAP, heuristics=False, time_limit=day.settings.solver.time_limit)

    def settle(self, plan: Vector | None) -> Outcome:
        """Return the audited operation under a plan or, with None, under perfect foresight."""
        day, (values, result) = self.day, self._foresight if plan is None else self.operate(plan)
        day.problem.template.load(values)
        table, objective = day.model.table(), day.problem.template.program.objective(values)
        ledger = Ledger(day.plant, by_hour(table))
        cash = close(ledger, objective)
        penalties = {item: cash.pop(item) for name in day.plant.carriers if (item := f"{name}_lost_load") in cash}
        for name in day.plant.carriers:
            if not day.settings.may_spill(name):
                penalties[f"{name}_surplus"] = cash.pop(f"{name}_surplus")
        total, excused = day.shortfall_penalty @ values, self._excused(values)
        share = float(1 - excused / total) if total > excused + TOLERANCE else 0.0
        penalties |= {
            item: share * cash.pop(item) for name in day.plant.devices if (item := f"{name}_shortfall") in cash
        }
        unserved = table.loc[table["quantity"] == "lost_load", "value"].sum() * day.plant.step_hours
        co2 = sum(ledger.co2_kg.values()) if ledger.co2_kg else None
        return Outcome(table, cash, penalties, float(unserved), co2, result)

    def operate(self, plan: Vector | None, scenario: Vector | None = None) -> tuple[Vector, Result]:
        """Return every column of the cheapest operation, on the day's course or in a scenario, with ties broken."""
        solver = SquaresSolver(self._program(plan, scenario), self._squares, self._options)
        result = solver.solve_exactly()
        if solver.values is None:
            if plan is None:
                self.day.model.solve_unaudited(self._options)  # raises, with the cause in the plant's words
            error = InfeasibleError if result.status == Status.INFEASIBLE else NoSolutionError
            raise error(f"with the plan held, the day ended with the status: {result.status}")
        values = break_ties(solver.program, solver.values, self.day.effort, self._squares.arguments)
        return self._squares.lifted(values), result

    def costs(self, plan: Vector, scenarios: NDArray[np.float64]) -> Vector:
        """Return a plan's true cost in each scenario; infinite where it cannot be run."""
        options = self._options.model_copy(update={"gap": GAP_ON_PATHS if len(self.day.on_the_day) else GAP})
        solver = SquaresSolver(self._program(plan), self._squares, options)
        costs = np.full(len(scenarios), np.inf)
        excusable = self._excused(self.operate(plan)[0])
        distinct, places = np.unique(scenarios, axis=0, return_inverse=True)
        for index, scenario in enumerate(distinct):
            solver.set_bounds(self.day.problem.uncertain, scenario, scenario)
            if (result := solver.solve_exactly()).solved and solver.values is not None:
                costs[places == index] = result.objective - min(
                    float(self.day.shortfall_penalty @ solver.values), excusable
                )
        return costs

    @cached_property
    def least_surplus(self) -> float:
        """The least penalty for surplus that any plan has on the day's course."""
        program = replace(self._program(None), cost=self.day.surplus_penalty, offset=0.0)
        return Instance(program, self._options).solve().objective

    def _excused(self, values: Vector) -> float:
        """Return the penalty for shortfall that could not have been avoided."""
        penalty = self.day.shortfall_penalty
        return float(min(penalty @ values, penalty @ self._foresight[0])) if penalty @ values > TOLERANCE else 0.0

    @cached_property
    def _foresight(self) -> tuple[Vector, Result]:
        return self.operate(None)

    def _program(self, plan: Vector | None, scenario: Vector | None = None) -> Program:
        problem = self.day.problem
        program = problem.program_at(problem.mean if scenario is None else scenario)
        if plan is None:
            return program
        integer = program.integer & ~np.isin(np.arange(program.width), self._held)
        return replace(program.with_bounds(self._held, plan[self._held], plan[self._held]), integer=integer)
