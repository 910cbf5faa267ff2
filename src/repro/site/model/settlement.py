"""Settle a plan: find what it costs once the day is known, with cash apart from penalties.

A surplus that may not be dumped, and a store's shortfall, have the prices of `penalties`. The part of a shortfall that
no plan could avoid, at any cost, is reported but not charged, since covering such a need is the purpose of storage.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from repro.devices.ledger import TOLERANCE
from repro.errors import InfeasibleError, NoSolutionError
from repro.site.model.accounts import SettledDay, audited
from repro.site.model.day import Day
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Program, Vector
from repro.solver.result import Result, Status
from repro.solver.squares import Squares, SquaresSolver

GAP, GAP_ON_PATHS = 1e-6, 1e-4


class Settlement:
    """Operates a day as cheaply as a plan allows."""

    def __init__(self, day: Day) -> None:
        self.day, self._squares = day, Squares(day.problem.template)
        self._options = SolverOptions(gap=GAP, heuristics=False, time_limit=day.settings.solver.time_limit)

    def settle(self, plan: Vector | None) -> SettledDay:
        """Return the audited operation under a plan or, with None, under perfect foresight."""
        return self.outcome(*(self._foresight if plan is None else self.operate(plan)))

    def outcome(self, values: Vector, result: Result) -> SettledDay:
        """Audit and cost an operation that `operate` found on the day's own trajectory."""
        shortfall, unavoidable = self.day.shortfall_penalty @ values, self._unavoidable(values)
        avoidable_share = float(1 - unavoidable / shortfall) if shortfall > unavoidable + TOLERANCE else 0.0
        return audited(self.day, self.day.plant, values, result, avoidable_share)

    def operate(self, plan: Vector | None, scenario: Vector | None = None) -> tuple[Vector, Result]:
        """Return every column of the cheapest operation, on the day's trajectory or in a scenario, with ties broken."""
        scenario = self.day.problem.mean if scenario is None else scenario
        solver, result = next(self._solves(plan, [scenario], self._options))
        if solver.values is None:
            if plan is None:
                self.day.model.solve_unaudited(self._options)  # raises, and names the cause in terms of the plant
            error = InfeasibleError if result.status == Status.INFEASIBLE else NoSolutionError
            raise error(f"with the plan fixed, the day ended with the status: {result.status}{self.day.suspects}")
        values, result = self.day.directions.one_way(solver, result, self.day.effort, self._options)
        return self._squares.lifted(values), result

    def wastes(self, plan: Vector, scenarios: Iterable[Vector]) -> Iterator[float]:
        """Yield what a plan would gain in each scenario if the stores could charge while they discharge."""
        solver = SquaresSolver(self._program(plan, np.arange(len(self.day.decisions))), self._squares, self._options)
        for scenario in scenarios:
            solver.set_bounds(self.day.problem.uncertain, scenario, scenario)
            if (result := solver.solve_exactly()).solved:
                yield self._cost(solver, result, self._options)[1] - result.objective

    def operations(self, plan: Vector, scenarios: Iterable[Vector]) -> Iterator[Vector]:
        """Yield the columns of the cheapest operation in each scenario. Each is solved only when it is asked for."""
        return (self.operate(plan, scenario)[0] for scenario in scenarios)

    def costs(self, plan: Vector, scenarios: NDArray[np.float64]) -> Vector:
        """Return a plan's true cost in each scenario; infinite where the plan is infeasible."""
        options = self._options.model_copy(update={"gap": GAP_ON_PATHS if len(self.day.on_the_day) else GAP})
        costs, unavoidable = np.full(len(scenarios), np.inf), self._unavoidable(self.operate(plan)[0])
        distinct, places = np.unique(scenarios, axis=0, return_inverse=True)
        for index, (solver, result) in enumerate(self._solves(plan, distinct, options)):
            if result.solved:
                values, cost = self._cost(solver, result, options)
                costs[places == index] = cost - min(float(self.day.shortfall_penalty @ values), unavoidable)
        return costs

    def surplus_under(self, plan: Vector) -> float:
        """Return the penalty for surplus on the day's trajectory if the whole plan is fixed."""
        values = self._solved(self._program(plan, np.arange(len(self.day.decisions))))
        return 0.0 if values is None else float(self.day.surplus_penalty @ values)

    @cached_property
    def minimum_surplus(self) -> float:
        """The lowest surplus penalty of any plan on the day's trajectory."""
        if (values := self._solved(replace(self._program(), cost=self.day.surplus_penalty, offset=0.0))) is None:
            raise NoSolutionError("the least surplus was not found within the limits")
        return float(self.day.surplus_penalty @ values)

    def _solved(self, program: Program) -> Vector | None:
        instance = Instance(program, self._options)
        if not instance.solve().solved:
            return None
        stricter = self.day.directions.enforced(program, instance.values)
        return instance.values if stricter is None else self._solved(stricter)

    def _cost(self, solver: SquaresSolver, result: Result, options: SolverOptions) -> tuple[Vector, float]:
        """Return the solver's solution and its cost, or those without a store that flows both ways."""
        values = solver.values
        assert values is not None
        if self.day.directions.enforced(solver.program, values) is not None:
            values, result = self.day.directions.one_way(solver, result, self.day.effort, options)
        return values, result.objective

    def _solves(
        self, plan: Vector | None, scenarios: Iterable[Vector], options: SolverOptions
    ) -> Iterator[tuple[SquaresSolver, Result]]:
        """Solve each scenario in turn. A quick start may not make more surplus in a step than the plan would have."""
        day, decisions = self.day, np.arange(len(self.day.decisions))
        solver = SquaresSolver(self._program(plan, np.setdiff1d(decisions, day.on_the_day)), self._squares, options)
        surplus, as_planned = np.flatnonzero(day.surplus_penalty), None
        if plan is not None and len(day.on_the_day) and len(surplus):
            as_planned = Instance(self._program(plan, decisions), options)
        for scenario in scenarios:
            solver.set_bounds(day.problem.uncertain, scenario, scenario)
            if as_planned is not None:
                as_planned.fix(day.problem.uncertain, scenario)
                solver.set_bounds(surplus, 0, as_planned.values[surplus] if as_planned.solve().solved else np.inf)
            yield solver, solver.solve_exactly()

    def _unavoidable(self, values: Vector) -> float:
        """Return the penalty for shortfall that could not have been avoided."""
        shortfall = float(self.day.shortfall_penalty @ values)
        return min(shortfall, self._minimum_shortfall) if shortfall > TOLERANCE else 0.0

    @cached_property
    def _minimum_shortfall(self) -> float:
        """The shortfall penalty of the plan that minimises all penalties, or of perfect foresight if that is lower."""
        day, program = self.day, self._program()
        cost = day.shortfall_penalty + day.penalty
        instance = Instance(replace(program, cost=cost, offset=0.0), self._options)
        lowest = float(day.shortfall_penalty @ instance.values) if instance.solve().solved else 0.0
        return min(lowest, float(day.shortfall_penalty @ self._foresight[0])) if lowest > TOLERANCE else 0.0

    @cached_property
    def _foresight(self) -> tuple[Vector, Result]:
        return self.operate(None)

    def _program(self, plan: Vector | None = None, fixed: Indices | None = None) -> Program:
        """Return the day's program with these decisions of a plan fixed."""
        program = self.day.problem.program(0)
        if plan is None or fixed is None:
            return program
        integer = program.integer & ~np.isin(np.arange(program.width), fixed)
        return replace(program.with_bounds(fixed, plan[fixed], plan[fixed]), integer=integer)
