"""Linear limits on the quantities of a plant's schedule."""

import math
from typing import Any

import pyomo.core as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import EVENTS, Connection, Limit
from repro.errors import InputError, suggest


def add_limits(model: PlantModel) -> None:
    """Add limit[name, t] for the step or the period that begins at t, and excess[name, t] in kW if it has a penalty."""
    block, limits = model.block, model.plant.limits
    if not limits:
        return
    block.excess = pyo.Var([name for name, limit in limits.items() if limit.penalty], model.steps, bounds=(0, None))
    block.total, block.limit = pyo.Expression(pyo.Any), pyo.Constraint(pyo.Any)
    for name, limit in limits.items():
        by_step = _by_step(model, name, limit)
        if limit.penalty:
            by_step = [each - block.excess[name, t] for t, each in enumerate(by_step)]
            block.cost.expr += limit.penalty * model.plant.step_hours * sum(block.excess[name, :])
        lower = model.per_step(-math.inf if limit.minimum is None else limit.minimum)
        upper = model.per_step(math.inf if limit.maximum is None else limit.maximum)
        periods: dict[int, list[int]] = {}
        for t, label in enumerate(limit.periods or model.steps):
            periods.setdefault(label, []).append(t)
        for steps in periods.values():
            row = name, steps[0]
            block.total[row] = sum(by_step[t] for t in steps)
            block.limit[row] = (max(lower[t] for t in steps), block.total[row], min(upper[t] for t in steps))


def _by_step(model: PlantModel, name: str, limit: Limit) -> list[Any]:
    """Return what each step adds to the limited total."""
    found: list[Any] = [0.0 for _ in model.steps]
    for (owner, quantity), factor in limit.terms.items():
        series = _quantities(model, owner)
        if quantity not in series:
            raise InputError(f"{name}: {owner} has no quantity {quantity}; {suggest(quantity, series)}")
        hours = model.plant.step_hours if limit.periods and quantity not in EVENTS else 1.0
        found = [found[t] + hours * each * series[quantity][t] for t, each in enumerate(model.per_step(factor))]
    return found


def _quantities(model: PlantModel, owner: str) -> dict[str, Any]:
    """Return the quantities of a device or a carrier."""
    block, plant = model.block, model.plant
    if isinstance(plant.devices.get(owner), Connection):
        return {"buy": block.device[owner].drawn, "sell": block.device[owner].fed}
    found = {quantity: series for (name, quantity), (series, _) in model.quantities.items() if name == owner}
    if owner in plant.carriers:
        is_uncertain = (owner, 0) in block.demand
        found["demand"] = (
            [block.demand[owner, t] for t in model.steps] if is_uncertain else plant.carriers[owner].demand
        )
    return found
