"""Run a day step by step, by model predictive control.

In each step the rest of the day is optimised on the latest forecast, and only that step is carried out. The plan's
switches hold unless the step would lose load or dump a forbidden surplus. Then the units with a quick start, and the
stores' modes, may change for as long as a switch binds them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from repro.devices import specs
from repro.errors import NoSolutionError
from repro.site.accounts import Outcome, audited
from repro.site.day import Day
from repro.site.describing import describe_day
from repro.site.following import following
from repro.site.plan import Plan
from repro.site.settings import Settings
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Vector
from repro.solver.squares import Squares

NOTICEABLE = 1e-6
"""In kW."""
NUDGE = 1e-4
"""Ties are broken at this share of the costs: toward the least effort, and toward losing load later."""


def run_day(planned: Day, plan: Plan, views: Sequence[pd.DataFrame]) -> Outcome:
    """Return the audited operation under a plan. `views` are the trajectories of the day as each step sees it."""
    settings, built = planned.settings, _built_into_the_model(planned.settings)
    controller, values, shown = None, None, planned.values[built].to_numpy()
    places = views[0].columns.get_indexer(built)
    for step, view in enumerate(views):
        if not np.array_equal(now := view.to_numpy()[:, places], shown):
            controller, shown = _Controller(Day(settings, view, goes_on=True), plan), now
        controller = controller or _Controller(planned, plan)
        values = controller.act(step, controller.day.scenario(view), values)
    assert controller is not None
    assert values is not None
    day = controller.day
    values = Squares(day.problem.template).lifted(values)
    return audited(day, describe_day(settings, views[-1], goes_on=True), values, plan.result)


def _built_into_the_model(settings: Settings) -> list[str]:
    """Return the series that stand in costs or coefficients. A demand or an output can change without a new model."""
    return [
        name for name, accepts in dict(settings.references().values()).items() if accepts.kind in ("price", "number")
    ]


class _Controller:
    """One linear program, warm from step to step, in which the past is held and its rows are dropped."""

    def __init__(self, day: Day, plan: Plan) -> None:
        self.day, self._plan, template = day, plan, day.problem.template
        program, last = template.program, len(day.plant.hours) - 1
        typical = np.median(np.abs(program.cost[program.cost != 0])) if program.cost.any() else 1.0
        nudges = NUDGE * (typical * day.effort + day.penalty * (last - day.periods) / (last + 1))
        program = replace(program, cost=program.cost + nudges)
        program = following(day, program, plan.follows) if plan.follows else program
        self._periods = np.append(day.periods, np.resize(np.arange(last + 1), program.width - len(day.periods)))
        matrix = program.rows.matrix
        self._row_periods = (abs(matrix).sign() * self._periods).max(axis=1).toarray()
        self._program, self._decisions = program, np.arange(len(day.decisions))

        quick = [name for name in day.quick if hasattr(day.model.block.device[name], "on")]
        self._switches = np.append(day.on_the_day, day.columns(day.plant.devices, "charging", "discharging"))
        hours = [
            max(spec.min_up_hours, spec.min_down_hours)
            for name, spec in day.of_kind(specs.Switched).items()
            if name in quick
        ]
        self._window = max(1, day.plant.steps_in(max(hours, default=0)))
        self._counts = np.setdiff1d(day.on_the_day, np.flatnonzero(program.integer))
        self._penalised = np.flatnonzero(day.penalty)
        stores = [name for name, spec in day.of_kind(specs.Storage).items() if not spec.exclusive]
        self._flows = np.array([day.columns(stores, flow) for flow in ("charge", "discharge")])
        self._options = SolverOptions(gap=1e-6, heuristics=False, time_limit=day.settings.solver.time_limit)
        self._lower, self._upper, self._past = program.lower.copy(), program.upper.copy(), 0
        relaxed = replace(program, integer=program.integer & (np.arange(program.width) >= len(day.decisions)))
        self._instance = Instance(relaxed, self._options)

    def act(self, step: int, scenario: Vector, before: Vector | None) -> Vector:
        """Return the day's columns: as carried out up to this step, and as intended after it."""
        self._hold_the_past(step, before)
        self._set(self.day.problem.uncertain, scenario, scenario)
        values = self._solve()
        now = self._periods == step
        if len(self._switches) and (
            values is None or values[self._penalised[now[self._penalised]]].max(initial=0) > NOTICEABLE
        ):
            self._switch(step)
            values = self._solve()
        if values is None:
            raise NoSolutionError(f"with the plan held, step {step + 1} of the day cannot be run")
        flows = self._flows[:, now[self._flows[0]]]
        while (both := values[flows].min(axis=0, initial=np.inf) > NOTICEABLE).any():  # no store can do both at once
            self._set(flows[values[flows].argmin(axis=0), np.arange(flows.shape[1])][both], 0, 0)
            if (again := self._solve()) is None:
                break
            values = again
        return values[: len(self.day.periods)]

    def _hold_the_past(self, step: int, before: Vector | None) -> None:
        if self._past == 0:
            held = np.setdiff1d(self._decisions, self._counts)
            decided = (self._plan.decisions if before is None else before)[held]
            self._set(held, decided, decided)
        if before is not None:
            done = np.flatnonzero((self._past <= self.day.periods) & (self.day.periods < step))
            self._set(done, before[done], before[done])
            rows = np.flatnonzero((self._past <= self._row_periods) & (self._row_periods < step))
            self._instance.set_row_bounds(rows, -np.inf, np.inf)
            self._past = step

    def _switch(self, step: int) -> None:
        """Choose the switches of this step and of the next few again."""
        program, periods = self._program, self._periods[self._switches]
        free = np.setdiff1d(self._switches[(step <= periods) & (periods < step + self._window)], self._counts)
        rest = replace(
            program, lower=self._lower, upper=self._upper, rows=program.rows[np.flatnonzero(self._row_periods >= step)]
        )
        instance = Instance(rest.with_bounds(free, program.lower[free], program.upper[free]), self._options)
        if instance.solve().solved:
            self._set(free, instance.values[free], instance.values[free])

    def _set(self, columns: Indices, lower: Vector | float, upper: Vector | float) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        self._instance.set_bounds(columns, lower, upper)

    def _solve(self) -> Vector | None:
        return self._instance.values if self._instance.solve().solved else None
