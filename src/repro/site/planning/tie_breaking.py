"""Among alternative optima, which are plans that cost the same, choose the plan that an operator would."""

from collections.abc import Iterable, Sequence

import numpy as np

from repro.devices import specs
from repro.site.forecasting.timeline import Floats
from repro.site.model.day import Day
from repro.site.model.settlement import Settlement
from repro.solver.program import ZERO, Program, Vector
from repro.solver.ties import break_ties


def with_ties_broken(day: Day, program: Program, solution: Vector) -> Vector:
    """Return the solution of a one-scenario program that has the least effort, and its idle storage ready to discharge.

    The flows are solved again whenever a mode changes. The loop ends, since after the first round a mode can only
    change from charging to discharging.
    """
    effort = np.pad(day.effort, (0, program.width - len(day.effort)))
    values = break_ties(program, solution, effort)
    if not np.array_equal(opened := _with_room_for_surplus(day, values), values):
        values = break_ties(program, opened, effort)
    while not np.array_equal(ready := with_idle_storage_ready(day, values, [values]), values):
        values = break_ties(program, ready, effort)
    return values


def _with_room_for_surplus(day: Day, solution: Vector) -> Vector:
    """Return a solution in which each idle store is in charging mode wherever its carrier is dumped."""
    opened, surplus = solution.copy(), day.model.block.surplus
    for name in _with_free_modes(day):
        carrier = day.of_kind(specs.Storage)[name].carrier
        charging, discharging, discharge = (
            day.columns([name], each) for each in ("charging", "discharging", "discharge")
        )
        dumped = day.problem.template.columns(surplus[carrier, t] for t in day.model.steps)
        steps = (solution[dumped] > ZERO) & (solution[discharge] <= solution[dumped] + ZERO)
        opened[charging[steps]], opened[discharging[steps]] = 1, 0
    return opened


def with_idle_storage_ready(day: Day, plan: Vector, operations: Iterable[Vector]) -> Vector:
    """Return a plan in which each store is in discharging mode, except where one of the `operations` charges it.

    Only stores whose mode is free are changed. In a day with a limit on surplus, a store may have to take up that
    surplus, and so it keeps its charging mode. The `operations` are read only as far as they are needed.
    """
    stores = _with_free_modes(day)
    charging, discharging, charge = (day.columns(stores, part) for part in ("charging", "discharging", "charge"))
    is_charging = plan[charging] > 0.5
    is_idle, remaining = is_charging & (not day.limits_surplus), iter(operations)
    while is_idle.any() and (operation := next(remaining, None)) is not None:
        is_idle &= operation[charge] <= ZERO
    ready, stays_charging = plan.copy(), is_charging & ~is_idle
    ready[charging], ready[discharging] = stays_charging, ~stays_charging
    return ready


def _with_free_modes(day: Day) -> list[str]:
    """Return the exclusive stores for which being in a mode costs nothing, forces no flow, and is not limited."""
    stores = day.of_kind(specs.Storage).items()
    free = [name for name, spec in stores if spec.exclusive and not (spec.min_rate or spec.start_up_cost)]
    return [name for name in free if not day.plant.is_limited(name, "charging", "discharging")]


def without_needless_actions(settlement: Settlement, plan: Vector, trajectories: Sequence[Vector]) -> Vector:
    """Return a plan without needless starts and orders. `trajectories` are the scenarios that it was made for.

    No fleet starts one unit as it stops another, and nothing is bought and sold in one step. Where imbalance is free in
    one direction, an order stays within the flows of the trajectories. Where it is free in both, it is the forecast
    flow.
    """
    day, plan = settlement.day, plan.copy()
    for name, spec in day.model.switched.items():
        if not (isinstance(spec, specs.Generator) and spec.unit_by_unit):
            change = np.diff(plan[day.columns([name], "on")], prepend=spec.units_on_at_start)
            plan[day.columns([name], "starts", "stops")] = np.append(change, -change).clip(min=0)
    if not day.markets:
        return plan
    plan, orders = _netted(day, plan), day.columns(day.markets, "buy", "sell")
    free_directions = (np.abs(_imbalance_charges(day)) <= ZERO).sum(axis=0)
    if free_directions.any():
        one_way, both_ways = free_directions == 1, free_directions == 2
        metered = day.problem.template.non_negative(day.variables(day.markets, "drawn", "fed")).matrix
        if one_way.any():
            flows = np.array([metered @ operation for operation in settlement.operations(plan, trajectories)])
            plan[orders[one_way]] = plan[orders].clip(flows.min(axis=0), flows.max(axis=0))[one_way]
        at_forecast = metered @ settlement.operate(_netted(day, plan))[0]
        plan[orders[both_ways]] = at_forecast[both_ways]
    return _netted(day, plan)


def _imbalance_charges(day: Day) -> Floats:
    """Return the charges for the two directions of imbalance, with a column for each order. A closed side has 1."""
    charges = []
    for spec in day.markets.values():
        for price, limit in [(spec.buy_price, spec.max_buy), (spec.sell_price, spec.max_sell)]:
            if limit:
                charges.append(np.outer([spec.imbalance_premium, spec.imbalance_discount], day.plant.per_step(price)))
            else:
                charges.append(np.ones((2, len(day.plant.hours))))
    return np.hstack(charges)


def _netted(day: Day, plan: Vector) -> Vector:
    """Return a plan in which each step's purchases and sales of a carrier are set off against each other."""
    netted = plan.copy()
    for carrier in day.plant.carriers:
        if names := [name for name, spec in day.markets.items() if spec.carrier == carrier]:
            sides = [day.columns(names, side).reshape(len(names), -1) for side in ("buy", "sell")]
            totals = [plan[columns].sum(axis=0) for columns in sides]
            for columns, total in zip(sides, totals, strict=True):
                netted[columns] *= 1 - np.minimum(*totals) / np.where(total > 0, total, 1)
    return netted.clip(min=0)
