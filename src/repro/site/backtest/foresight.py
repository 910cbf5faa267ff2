"""Perfect foresight: the cheapest operation of a whole period that is known in advance. No run can cost less."""

import math
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from repro.devices.audit import close
from repro.devices.ledger import TOLERANCE, Ledger
from repro.devices.schedule import by_hour
from repro.errors import naming
from repro.site.backtest.period import Period
from repro.site.backtest.rolling import day_by_day
from repro.site.config.method_settings import WITH_FORESIGHT
from repro.site.model.accounts import Rows, part_of
from repro.site.model.day import Day
from repro.site.model.describing import describe_day
from repro.site.model.state import State, starting_from, state_after
from repro.solver.result import Result
from repro.solver.squares import Squares, SquaresSolver


def foresight_rows(period: Period, best_run: Rows) -> Rows:
    """Return a row for each day.

    `best_run` is the cheapest simulated run. It replaces our solution if its cost lies between that solution's cost
    and the solver's bound.
    """
    started = time.perf_counter()
    with naming(f"perfect foresight from {min(period.days)} to {max(period.days)}"):
        table, result = _cheapest_operation(period)
    seconds, rows = (time.perf_counter() - started) / len(period.days), []
    state: State = {}
    for day, values in period.days.items():
        settings = starting_from(period.settings, state, day)
        is_today = period.values.index.isin(values.index)
        plant = describe_day(settings, values)
        outcome = part_of(table[is_today[table.index]], result, settings, plant)
        rows.append(outcome.row(str(day), WITH_FORESIGHT._asdict(), str(result.status), seconds))
        state = state_after(settings, plant, outcome.hourly, period.highest_charges[day])
    rows = period.with_refill_cost(rows, state)
    if result.bound is not None and result.bound - TOLERANCE <= total_cost(best_run) < total_cost(rows):
        label = WITH_FORESIGHT._asdict() | {"status": str(result.status), "seconds": seconds}
        return [row | label for row in best_run]
    return rows


def total_cost(rows: Rows) -> float:
    """Return the cost of all the days."""
    return float(sum(row["cost"] for row in rows))


def _cheapest_operation(period: Period) -> tuple[pd.DataFrame, Result]:
    """Return the audited schedule, indexed by step. As in the runs, a dip below `min_level` is avoided, not billed."""
    horizon, solver = Day(period.settings, period.values, carries_over=True), period.settings.solver
    template, whole = horizon.problem.template, horizon.problem.program(0)
    operation = replace(whole, cost=whole.cost - horizon.shortfall_penalty)
    final_shortfalls = template.columns(horizon.model.block.device[name].shortfall["end"] for name in period.storage)
    dips = horizon.columns([name for name, spec in period.storage.items() if spec.can_dip], "shortfall")
    program = replace(operation, cost=operation.cost.copy())
    program.cost[dips] = whole.cost[dips]
    program.cost[final_shortfalls] = [spec.shortfall_cost for spec in period.storage.values()]

    days, (start, _) = len(period.days), day_by_day(horizon, program)
    limits = {
        "time_limit": solver.time_limit and math.ceil(days / 7) * solver.time_limit,
        "node_limit": None if start is None else solver.node_limit and math.ceil(solver.node_limit / days),
    }  # a node takes longer as the days grow
    options = solver.model_copy(update={**limits, "heuristics": start is None})
    squares = Squares(template)
    search = SquaresSolver(program, squares, options)
    search.values = start
    result = search.solve_exactly()
    horizon.require_solution(result)
    weights = horizon.effort + np.sign(horizon.shortfall_penalty)
    values, result = horizon.directions.one_way(search, result, weights, options)
    values = squares.lifted(values)

    template.load(values)
    table, plant = horizon.model.table(), horizon.plant
    unpriced = {
        name: plant.devices[name].model_copy(update={"shortfall_cost": 0.0, "dip_cost": 0.0}) for name in period.storage
    }
    without_shortfall_cost = plant.model_copy(update={"devices": {**plant.devices, **unpriced}})
    close(Ledger(without_shortfall_cost, by_hour(table)), operation.objective(values))
    return table.set_index(table.index % len(plant.hours)), result
