"""Among plans that cost the same, choose the one that an operator would."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from repro.devices import specs
from repro.site.day import Day
from repro.site.settlement import Settlement
from repro.solver.program import ZERO, Program, Vector
from repro.solver.ties import break_ties


def tidied(day: Day, program: Program, solution: Vector) -> Vector:
    """Return a solution of a program for one trajectory, with ties broken and flows that suit the stores' modes.

    It ends, since after the first round a mode only ever changes from charging to discharging.
    """
    effort = np.pad(day.effort, (0, program.width - len(day.effort)))
    values = break_ties(program, solution, effort)
    while not np.array_equal(ready := _ready_to_discharge(day, values), values):
        values = break_ties(program, ready, effort)
    return values


def _ready_to_discharge(day: Day, solution: Vector) -> Vector:
    """Return a solution in which a store that is idle, and whose mode is free, is left ready to discharge.

    In a day with a limit on surplus, it may have to take up that surplus, and so keeps a mode of charging.
    """
    charges = solution[day.columns(_with_free_modes(day), "charging" if day.limits_surplus else "charge")] > ZERO
    return _with_modes(day, solution, charges)


def ready_in_all(settlement: Settlement, plan: Vector, trajectories: Iterable[Vector]) -> Vector:
    """Return a plan for several trajectories in which a store is ready to discharge, unless one of them charges it."""
    day, stores = settlement.day, _with_free_modes(settlement.day)
    charging = plan[day.columns(stores, "charging")] > 0.5
    idle = charging & (not day.limits_surplus)
    for trajectory in trajectories:
        if idle.any():
            idle &= settlement.operate(plan, trajectory)[0][day.columns(stores, "charge")] <= ZERO
    return _with_modes(day, plan, charging & ~idle)


def _with_modes(day: Day, values: Vector, charges: NDArray[np.bool_]) -> Vector:
    changed, stores = values.copy(), _with_free_modes(day)
    changed[day.columns(stores, "charging")], changed[day.columns(stores, "discharging")] = charges, ~charges
    return changed


def _with_free_modes(day: Day) -> list[str]:
    """Return the exclusive stores for which being in a mode costs nothing, and forces no flow."""
    stores = day.of_kind(specs.Storage).items()
    return [name for name, spec in stores if spec.exclusive and not (spec.min_rate or spec.start_up_cost)]


def without_phantoms(settlement: Settlement, plan: Vector, trajectories: Sequence[Vector]) -> Vector:
    """Return a plan without needless switches and orders. `trajectories` are the scenarios that it was made for.

    No fleet starts one unit as it stops another, and nothing is bought and sold in one step. Where imbalance is free in
    one direction, an order stays within the flows of the trajectories. Where it is free in both, it is the forecast
    flow.
    """
    day, plan = settlement.day, plan.copy()
    for name, spec in day.of_kind(specs.Generator).items():
        if spec.committed and not spec.unit_by_unit:
            change = np.diff(plan[day.columns([name], "on")], prepend=spec.units_on_at_start)
            plan[day.columns([name], "starts", "stops")] = np.append(change, -change).clip(min=0)
    if not day.markets:
        return plan
    plan, orders = _netted(day, plan), day.columns(day.markets, "buy", "sell")
    charges = np.hstack(
        [
            np.outer([spec.imbalance_premium, spec.imbalance_discount], day.plant.per_step(price)) if most else ones
            for spec in day.markets.values()
            for price, most in [(spec.buy_price, spec.max_buy), (spec.sell_price, spec.max_sell)]
            for ones in [np.ones((2, len(day.plant.hours)))]
        ]
    )
    free = (np.abs(charges) <= ZERO).sum(axis=0)
    if free.any():
        metered = day.problem.template.non_negative(day.variables(day.markets, "drawn", "fed")).matrix
        if (free == 1).any():
            flows = np.array([metered @ settlement.operate(plan, trajectory)[0] for trajectory in trajectories])
            plan[orders[free == 1]] = plan[orders].clip(flows.min(axis=0), flows.max(axis=0))[free == 1]
        plan[orders[free == 2]] = (metered @ settlement.operate(_netted(day, plan))[0])[free == 2]
    return _netted(day, plan)


def _netted(day: Day, plan: Vector) -> Vector:
    netted = plan.copy()
    for carrier in day.plant.carriers:
        if names := [name for name, spec in day.markets.items() if spec.carrier == carrier]:
            sides = [day.columns(names, side).reshape(len(names), -1) for side in ("buy", "sell")]
            totals = [plan[columns].sum(axis=0) for columns in sides]
            for columns, total in zip(sides, totals, strict=True):
                netted[columns] *= 1 - np.minimum(*totals) / np.where(total > 0, total, 1)
    return netted.clip(min=0)
