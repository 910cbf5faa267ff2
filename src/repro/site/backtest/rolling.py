"""Operate many days with hindsight: one model for each month, whose integers are decided day by day."""

import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd
from pyomo.common.gc_manager import PauseGC

from repro.devices.ledger import TOLERANCE
from repro.devices.schedule import by_hour
from repro.errors import naming
from repro.inputs.config import changed
from repro.site.backtest.period import highest_charges
from repro.site.config.loading import Site
from repro.site.config.method_settings import MAX_HORIZON_HOURS
from repro.site.config.settings import Settings
from repro.site.forecasting.timeline import day_numbers
from repro.site.model.accounts import SettledDay, audited, part_of
from repro.site.model.day import Day
from repro.site.model.describing import describe_day
from repro.site.model.state import State, starting_from, state_after
from repro.solver.instance import Instance
from repro.solver.program import Program, Vector
from repro.solver.relax_and_fix import OF_ALL, relax_and_fix
from repro.solver.result import Result, Status
from repro.solver.squares import Squares, SquaresSolver
from repro.solver.ties import break_ties

SOLVED_WHOLE = 96
"""A model of up to so many steps is solved as one mixed-integer program."""
PRIORITY = 1000.0
"""A plan has no forbidden surplus that could be avoided. Where one appears, its penalty is raised by this factor."""
Days = Sequence[datetime.date]


def months_of(days: Days) -> list[Days]:
    """Return the days of each calendar month."""
    return [list(each) for _, each in groupby(days, lambda day: (day.year, day.month))]


def operate(site: Site, values: pd.DataFrame, months: Iterable[Days]) -> SettledDay:
    """Return the operation on the steps of `values`, audited month by month and costed as a whole.

    What the stores lack at the very end is charged at the price of refilling them.
    """
    settings, parts, results = site.settings, [], []
    beyond, state = _days_ahead(settings) * pd.Timedelta(days=1), _peaks(settings, values)
    for days in months:
        kept, start = values.loc[site.steps_in(days)], starting_from(settings, state, days[0])
        # Building a model makes many objects, and almost no garbage.
        with naming(f"the days from {days[0]} to {days[-1]}"), PauseGC():
            outcome = _cheapest(Day(start, values.loc[kept.index[0] : kept.index[-1] + beyond], carries_over=True))
        parts.append(outcome.hourly.iloc[: len(kept)])
        results.append(outcome.result)
        state = state_after(start, describe_day(start, kept), parts[-1], highest_charges(settings, values, days[0]))
    plant, labels = describe_day(settings, values, carries_over=True), outcome.table.iloc[:: len(outcome.hourly)]
    table = labels.loc[labels.index.repeat(len(values))]
    table = table.assign(hour=np.tile(plant.hours, len(labels)), value=np.vstack(parts).ravel("F"))
    worst = max(results, key=lambda result: result.status != Status.OPTIMAL)
    return part_of(table, worst, settings, plant, shortfall_share=1.0)


def day_by_day(day: Day, program: Program) -> tuple[Vector | None, Result]:
    """Return a good solution of a program of many days, or None, as `relax_and_fix` does."""
    periods = np.where(day.steps < 0, OF_ALL, day_numbers(day.values.index)[day.steps])
    options = changed(day.settings.solver, {"gap": day.settings.solver.gap / 4})
    return relax_and_fix(program, periods, _days_ahead(day.settings), options, day.problem.template.program.cost)


def _days_ahead(settings: Settings) -> int:
    """One day, or as many as a minimum up or down time lasts."""
    return math.ceil(min(max(settings.longest_minimum_hours, 24), MAX_HORIZON_HOURS) / 24)


def _cheapest(day: Day) -> SettledDay:
    program, squares = day.problem.program(0), Squares(day.problem.template)
    values, result = _solved(day, program, squares)
    if day.surplus_penalty @ values > TOLERANCE:
        values, result = _solved(day, replace(program, cost=program.cost + PRIORITY * day.surplus_penalty), squares)
    return audited(day, day.plant, squares.lifted(values), result)


def _solved(day: Day, program: Program, squares: Squares) -> tuple[Vector, Result]:
    """Return a solution with its ties broken, in which no store flows both ways."""
    options = changed(day.settings.solver, {"gap": day.settings.solver.gap / 4})
    values = None
    if len(day.values) > SOLVED_WHOLE:
        values, result = day_by_day(day, program)
    solved = program
    if values is None or len(squares):
        solver = SquaresSolver(program if values is None else program.held_at(values), squares, options)
        day.require_solution(exact := solver.solve_exactly())
        solved, values, result = solver.program, solver.values, exact if values is None else result
    assert values is not None
    values = break_ties(solved, values, day.effort, squares.arguments)
    stricter = day.directions.enforced(program, values)
    return (values, result) if stricter is None else _solved(day, stricter, squares)


def _peaks(settings: Settings, values: pd.DataFrame) -> State:
    """Return, for each demand charge that is paid once in several months, the peak of the whole run's relaxation.

    The months may then reach it for free. Each by itself would weigh the whole charge against its own costs.
    """
    charges = highest_charges(settings, values, values.index[0].date())
    once = [name for name, grid in settings.charged_grids.items() if not grid.billing_period]
    if not once or len(months_of(values.index.date)) == 1:
        return {}
    day = Day(settings, values, carries_over=True)
    instance = Instance(day.problem.program(0).relaxed())
    day.require_solution(instance.solve())
    day.problem.template.load(instance.values)
    grids = changed(day.plant, {"devices": {name: day.plant.devices[name] for name in once}})
    return state_after(settings, grids, by_hour(day.model.table()), charges)
