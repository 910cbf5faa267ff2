"""Switching units on and off."""

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import HEAT, Switched


def add_commitment(model: PlantModel, name: str, spec: Switched, units: int = 1) -> None:
    """Add on[t], the number of units that run, with its starts[t] and stops[t] and what they cost.

    The three rows make starts and stops exact for one unit, so they need not be integers: they are the linear
    form of (32), (33) of the IGDT paper, and Marino's (2.6) to (2.11) and (3.23) to (3.29). The heat that
    switching takes and gives is (61) of the IGDT paper.
    """
    block, steps = model.block.device[name], model.steps
    block.on = pyo.Var(steps, domain=pyo.NonNegativeIntegers, bounds=(0, units))
    model.quantities[name, "on"] = (block.on, "units")
    model.add_cost(spec.no_load_cost, block.on)

    before = [spec.units_on_at_start, *block.on.values()]
    block.starts = pyo.Var(steps, bounds=(0, units))
    block.stops = pyo.Var(steps, bounds=(0, units))
    block.switching = pyo.Constraint(steps, rule=lambda b, t: b.starts[t] - b.stops[t] == b.on[t] - before[t])
    block.started_runs = pyo.Constraint(steps, rule=lambda b, t: b.starts[t] <= b.on[t])
    block.stopped_rests = pyo.Constraint(steps, rule=lambda b, t: b.stops[t] <= units - b.on[t])
    for quantity, series, cost in [
        ("starts", block.starts, spec.start_up_cost),
        ("stops", block.stops, spec.shut_down_cost),
    ]:
        model.quantities[name, quantity] = (series, "units")
        model.add_cost(cost, series, per_hour=False)

    if spec.start_up_heat_loss or spec.shut_down_heat_gain:
        gain, loss = (heat / model.plant.step_hours for heat in (spec.shut_down_heat_gain, spec.start_up_heat_loss))
        block.switching_heat = pyo.Expression(steps, rule=lambda b, t: gain * b.stops[t] - loss * b.starts[t])
        model.add_flow(name, "switching_heat", block.switching_heat, HEAT, +1)
