"""The cheapest operation of a whole period, with all of it known. No run that lives through it can cost less."""

import datetime
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from repro.devices.audit import check_plant, close
from repro.devices.ledger import TOLERANCE, Ledger
from repro.devices.schedule import by_hour
from repro.errors import naming
from repro.site.accounts import Rows, outcome_of
from repro.site.day import Day
from repro.site.describing import describe_day
from repro.site.loading import Site
from repro.site.method_settings import WITH_FORESIGHT
from repro.site.state import State, closed, closing_terms, highest_demand_charges, starting_from, state_after
from repro.solver.result import Result
from repro.solver.squares import Squares, SquaresSolver
from repro.solver.ties import break_ties


def foresight_rows(site: Site, days: Sequence[datetime.date], rival: Rows) -> Rows:
    """Return a row for each day.

    The `rival` is the cheapest run. It stands in if it lies within the gap between our solution and its bound.
    """
    settings, started, steps = site.settings, time.perf_counter(), [site.steps_of(day) for day in days]
    values = site.values(steps[0].append(steps[1:]), list(settings.series))
    terms = closing_terms(settings, values.loc[steps[-1]])
    with naming(f"perfect foresight from {days[0]} to {days[-1]}"):
        prices = {name: price for name, (_, price) in terms.items()}
        table, result = _cheapest(Day(settings, values), prices, math.ceil(len(days) / 7))
    seconds, charges, rows = (time.perf_counter() - started) / len(days), highest_demand_charges(settings, values), []
    state: State = {}
    for day, times in zip(days, steps, strict=True):
        today, part = starting_from(settings, state, values.loc[times]), table[values.index.isin(times)[table.index]]
        ledger = Ledger(describe_day(today, values.loc[times]), by_hour(part))
        check_plant(ledger)  # for the day's costs: the period was audited as a whole
        rows.append(
            outcome_of(today, ledger, part, result).row(str(day), WITH_FORESIGHT._asdict(), str(result.status), seconds)
        )
        state = state_after(today, ledger.plant, ledger.hourly, charges)
    rows = closed(rows, state, terms)
    if result.bound is not None and result.bound - TOLERANCE <= total_cost(rival) < total_cost(rows):
        label = WITH_FORESIGHT._asdict() | {"status": str(result.status), "seconds": seconds}
        return [row | label for row in rival]
    return rows


def total_cost(rows: Rows) -> float:
    """Return the cost of all the days."""
    return float(sum(row["cost"] for row in rows))


def _cheapest(period: Day, prices: Mapping[str, float], weeks: int) -> tuple[pd.DataFrame, Result]:
    """Return the audited schedule, indexed by step. As in the runs, only a store's last level has a price."""
    whole, solver = period.problem.program(0), period.settings.solver
    running = replace(whole, cost=whole.cost - period.shortfall_penalty)
    ends = period.problem.template.columns(period.model.block.device[name].shortfall["end"] for name in prices)
    program = replace(running, cost=running.cost + np.bincount(ends, list(prices.values()), whole.width))
    limits = {"node_limit": None, "time_limit": solver.time_limit and weeks * solver.time_limit}
    options = solver.model_copy(update={**limits, "heuristics": True, "restarts": True})
    search = SquaresSolver(program, squares := Squares(period.problem.template), options)
    result = search.solve_exactly()
    result.objective  # noqa: B018 - raises if there is no solution
    assert search.values is not None
    values = break_ties(
        search.program, search.values, period.effort + np.sign(period.shortfall_penalty), squares.arguments
    )
    period.problem.template.load(values := squares.lifted(values))
    table = period.model.table()
    ledger = Ledger(period.plant, by_hour(table))
    check_plant(ledger)
    unpaid = -sum(ledger.costs[f"{name}_shortfall"] for name in prices)
    close(Ledger(period.plant, ledger.hourly), running.objective(values), {"levels": unpaid})
    return table.set_index(table.index % len(period.plant.hours)), result
