"""The one model of a day, in which every method plans and every plan is settled.

The *plan* is which units run, each store's mode, and the day-ahead trades. All else adapts on the day: outputs, flows,
trades at imbalance prices, spill and lost load.
"""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from repro.devices import specs
from repro.devices.assembly import model_of
from repro.devices.audit import audit
from repro.devices.schedule import Schedule, by_hour
from repro.errors import InfeasibleError, NoSolutionError
from repro.methods.two_stage.problem import TwoStage, two_stage
from repro.site.settings import CARRIERS, Grid, Renewable, Settings, imbalance_of
from repro.solver.highs import CompiledModel
from repro.solver.options import SolverOptions
from repro.solver.program import Vector
from repro.solver.result import Status

SETTLEMENT = SolverOptions(gap=1e-6, heuristics=False)


def describe_day(settings: Settings, values: pd.DataFrame) -> specs.Plant:
    """Return the plant for one course of the series. Its steps are labelled with the hours since the start."""

    def course(source: str | float) -> Vector:
        return np.asarray(values[source] if isinstance(source, str) else np.full(len(values), source), dtype=float)

    devices: dict[str, specs.Device] = {}
    for name, device in settings.devices.items():
        if isinstance(device, Renewable):
            output = tuple(course(device.output))
            devices[name] = specs.Renewable(carrier=device.carrier, output=output, curtailable=device.curtailable)
        elif isinstance(device, Grid):
            buy = course(device.buy_price) + device.fee
            sell = buy if device.sell_price is None else np.minimum(course(device.sell_price), buy)
            dear, cheap = buy + device.imbalance_premium * abs(buy), sell - device.imbalance_discount * abs(sell)
            swing = device.max_buy + device.export_limit
            for tie, prices, limits in [
                (name, (buy, sell), (device.max_buy, device.export_limit)),
                (imbalance_of(name), (dear, cheap), (swing, swing)),
            ]:
                devices[tie] = specs.Grid(
                    carrier=device.carrier,
                    buy_price=tuple(prices[0]),
                    sell_price=tuple(prices[1]),
                    max_buy=limits[0],
                    max_sell=limits[1],
                )
        else:
            devices[name] = device
    used = set().union(*map(specs.carriers_of, devices.values()))
    carriers = {name: specs.Carrier(demand=tuple(course(0)), spill=True) for name in CARRIERS if name in used}
    for name, demand in settings.demands.items():
        costs = {"surplus_cost": demand.surplus_cost, "lost_load_cost": demand.lost_load_cost}
        carriers[name] = specs.Carrier(demand=tuple(course(demand.series)), spill=True, **costs)
    hours = settings.step_minutes / 60
    return specs.Plant(
        hours=tuple(hours * np.arange(len(values))), step_hours=hours, carriers=carriers, devices=devices
    )


class Day:
    """The model for one course of the series."""

    def __init__(self, settings: Settings, values: pd.DataFrame) -> None:
        self.settings = settings
        self.model = model = model_of(describe_day(settings, values), uncertain=list(settings.demands))
        block, last = model.block, model.steps[-1]
        self.trades: dict[str, list[Any]] = {"buy": [], "sell": []}
        self.sources: dict[tuple[str, str], str | float] = {
            (name, name): d.series for name, d in settings.demands.items()
        }
        """What is uncertain, by (carrier, demand or device), in the order of `uncertain`."""
        self.uncertain, pieces = list(block.demand.values()), []
        block.site_limits = pyo.ConstraintList()
        for name, spec in settings.devices.items():
            device = block.device[name]
            if isinstance(spec, Grid):
                other = block.device[imbalance_of(name)]
                for t in model.steps:
                    flow = device.buy[t] - device.sell[t] + other.buy[t] - other.sell[t]
                    block.site_limits.add((-spec.export_limit, flow, spec.max_buy))
                for side, trades in self.trades.items():
                    trades += getattr(device, side).values()
            elif isinstance(spec, specs.Storage):
                device.level[last].setlb(spec.initial_level)
            elif isinstance(spec, specs.Cogenerator):
                pieces += device.in_piece.values()
            elif isinstance(spec, Renewable):
                self.sources[spec.carrier, name] = spec.output
                self.uncertain += device.available.values()
        self.decisions = [*model.switches(), *pieces, *self.trades["buy"], *self.trades["sell"]]

    @cached_property
    def problem(self) -> TwoStage:
        """The two-stage problem, with this course as its one scenario."""
        return two_stage(self.model.block, self.decisions, self.uncertain, [[each.lb for each in self.uncertain]])

    def settle(self, plan: Vector | None) -> Schedule:
        """Return the audited cheapest operation under a plan or, with None, under perfect foresight."""
        if plan is None:
            return self.model.solve(SETTLEMENT.model_copy(update={"time_limit": self.settings.solver.time_limit}))
        self._compiled.fix(self.decisions, plan)
        result = self._compiled.solve()
        if not result.solved:
            error = InfeasibleError if result.status == Status.INFEASIBLE else NoSolutionError
            raise error(f"with the plan held, the day ended with the status: {result.status}")
        table = self.model.table()
        return Schedule(table, audit(self.model.plant, by_hour(table), result.objective), result)

    def unserved(self, schedule: Schedule) -> float:
        """Return the lost load of all carriers, in kWh."""
        table = schedule.table
        return float(table.loc[table["quantity"] == "lost_load", "value"].sum() * self.model.plant.step_hours)

    def penalty(self, schedule: Schedule) -> float:
        """Return the part of the cost that is the assumed value of lost load, and no cash."""
        return sum(schedule.costs.get(f"{name}_lost_load", 0.0) for name in self.settings.demands)

    @cached_property
    def _compiled(self) -> CompiledModel:
        return CompiledModel(self.model.block, SETTLEMENT)
