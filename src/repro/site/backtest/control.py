"""Operate a plant step by step, by model predictive control.

In each step, the rest of the day is optimised on the latest forecast, and only that step is carried out. The plan's
on/off decisions and storage modes stay fixed, unless the step would lose load or dump a forbidden surplus. In that case
the units with a quick start and the storage modes are chosen again, over the longest minimum up or down time.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices import specs
from repro.errors import NoSolutionError
from repro.site.config.settings import Settings
from repro.site.model.accounts import SettledDay, audited
from repro.site.model.day import Day
from repro.site.model.describing import describe_day
from repro.site.model.directions import FLOW_TOLERANCE
from repro.site.model.load_following import with_load_following
from repro.site.planning.plan import Plan
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Indices, Vector
from repro.solver.squares import Squares

TIE_BREAK = 1e-4
"""Among alternative optima, costs of this relative size favour the least effort, and losing load later."""


class Operator:
    """Operates one day under any plan. What does not depend on the plan is prepared once."""

    def __init__(self, planned: Day, nowcasts: Sequence[pd.DataFrame]) -> None:
        """`planned` is the planner's model. `nowcasts` has, for each step, the day's series as they are seen then."""
        self._planned, self._nowcasts = planned, nowcasts
        values = np.array([nowcast.to_numpy() for nowcast in nowcasts])
        self._scenarios = planned.scenarios(values, nowcasts[0].columns)
        names = _built_into_the_model(planned.settings)
        seen = values[:, :, nowcasts[0].columns.get_indexer(names)]
        seen_before = np.concatenate([planned.values[names].to_numpy()[None], seen[:-1]])
        self._needs_new_model = (seen != seen_before).any(axis=(1, 2))
        self._outcomes: dict[tuple[bytes, str | None], SettledDay] = {}

    def under(self, plan: Plan) -> SettledDay:
        """Return the audited operation under a plan. Methods often agree, and equal plans are simulated once."""
        key = plan.decisions.tobytes(), plan.follows
        if key not in self._outcomes:
            self._outcomes[key] = self._simulate(plan)
        return replace(self._outcomes[key], result=plan.result)

    def _simulate(self, plan: Plan) -> SettledDay:
        controller = _Controller(self._first_model, plan)
        values = controller.act(0, self._scenarios[0], None)
        for step in range(1, len(self._nowcasts)):
            if self._needs_new_model[step]:
                controller = _Controller(self._model_at(step), plan)
            values = controller.act(step, self._scenarios[step], values)
        values = Squares(controller.day.problem.template).lifted(values)
        return audited(controller.day, self._realised_plant, values, plan.result)

    @cached_property
    def _first_model(self) -> Day:
        """Only this model is kept for other plans: a model for each of up to 288 steps would fill the memory."""
        return self._model_at(0) if self._needs_new_model[0] else self._planned

    def _model_at(self, step: int) -> Day:
        return Day(self._planned.settings, self._nowcasts[step], carries_over=True)

    @cached_property
    def _realised_plant(self) -> specs.Plant:
        return describe_day(self._planned.settings, self._nowcasts[-1], carries_over=True)


def _built_into_the_model(settings: Settings) -> list[str]:
    """Return the series that appear in costs or coefficients. A demand or an output can change without a new model."""
    return [
        name for name, accepts in dict(settings.references().values()).items() if accepts.kind in ("price", "number")
    ]


class _Controller:
    """One linear program, warm-started from step to step. Past variables are fixed, and past constraints dropped."""

    def __init__(self, day: Day, plan: Plan) -> None:
        self.day, self._plan, template = day, plan, day.problem.template
        program, last = template.program, len(day.plant.hours) - 1
        typical = np.median(np.abs(program.cost[program.cost != 0])) if program.cost.any() else 1.0
        tie_breaking = TIE_BREAK * (typical * day.effort + day.penalty * (last - day.periods) / (last + 1))
        program = replace(program, cost=program.cost + tie_breaking)
        program = with_load_following(day, program, plan.follows) if plan.follows else program
        self._periods = np.append(day.periods, np.resize(np.arange(last + 1), program.width - len(day.periods)))
        matrix = program.rows.matrix
        self._row_periods = (abs(matrix).sign() * self._periods).max(axis=1).toarray()
        self._program, self._decisions = program, np.arange(len(day.decisions))

        quick = [spec for name, spec in day.model.switched.items() if name in day.quick]
        self._switches = np.append(day.on_the_day, day.columns(day.plant.devices, "charging", "discharging"))
        hours = [max(spec.min_up_hours, spec.min_down_hours) for spec in quick]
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
        self._fix_the_past(step, before)
        self._set(self.day.problem.uncertain, scenario, scenario)
        values = self._solve()
        now = self._periods == step
        if len(self._switches) and (values is None or self._is_penalised(values, now)):
            self._switch(step)
            values = self._solve()
        if values is None:
            raise NoSolutionError(
                f"with the plan fixed, step {step + 1} of the day has no feasible operation{self.day.suspects}"
            )
        return self._without_simultaneous_flows(values, now)[: len(self.day.periods)]

    def _is_penalised(self, values: Vector, now: NDArray[np.bool_]) -> bool:
        """Return whether the columns of the current step lose load, or dump a forbidden surplus."""
        return bool(values[self._penalised[now[self._penalised]]].max(initial=0) > FLOW_TOLERANCE)

    def _without_simultaneous_flows(self, values: Vector, now: NDArray[np.bool_]) -> Vector:
        """While a store both charges and discharges in the current step, fix the smaller flow at 0 and solve again."""
        flows = self._flows[:, now[self._flows[0]]]
        while (does_both := values[flows].min(axis=0, initial=np.inf) > FLOW_TOLERANCE).any():
            smaller = flows[values[flows].argmin(axis=0), np.arange(flows.shape[1])]
            self._set(smaller[does_both], 0, 0)
            if (again := self._solve()) is None:
                break
            values = again
        return values

    def _fix_the_past(self, step: int, before: Vector | None) -> None:
        if self._past == 0:
            fixed = np.setdiff1d(self._decisions, self._counts)
            decided = (self._plan.decisions if before is None else before)[fixed]
            self._set(fixed, decided, decided)
        if before is not None:
            done = np.flatnonzero((self._past <= self.day.periods) & (self.day.periods < step))
            self._set(done, before[done], before[done])
            rows = np.flatnonzero((self._past <= self._row_periods) & (self._row_periods < step))
            self._instance.set_row_bounds(rows, -np.inf, np.inf)
            self._past = step

    def _switch(self, step: int) -> None:
        """Choose the on/off decisions and the storage modes again, for this step and the next few."""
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
