"""Switching units on and off, and ramping them."""

from typing import Any

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import HEAT, Plant, Switched


def add_commitment(model: PlantModel, name: str, spec: Switched, units: int = 1) -> None:
    """Add on[t], the number of units that run, with its starts[t] and stops[t] and what they cost.

    The heat that switching takes and gives is (61) of the IGDT paper.
    """
    block, steps = model.block.device[name], model.steps
    add_switching(block, model.plant, spec, units, spec.units_on_at_start)
    model.quantities[name, "on"] = (block.on, "units")
    model.add_cost(spec.no_load_cost, block.on)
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


def add_switching(block: pyo.Block, plant: Plant, spec: Switched, units: int, on_at_start: int) -> None:
    """Add the counts on[t], starts[t] and stops[t] to a block.

    The three rows make starts and stops exact for one unit, so they need not be integers: they are the linear form of
    (32), (33) of the IGDT paper, and Marino's (2.6) to (2.11) and (3.23) to (3.29). Least times up and down widen the
    last two to the inequalities of Rajan and Takriti (2005). One that reaches beyond the horizon ends with it.
    """
    steps, (least, most), available = range(len(plant.hours)), spec.output_range, plant.per_step(spec.available)
    can_run = (available > 0) & (available * most >= least * (1 - 1e-9))
    block.on = pyo.Var(steps, domain=pyo.NonNegativeIntegers, bounds=lambda _, t: (0, units if can_run[t] else 0))
    before = [on_at_start, *block.on.values()]
    block.starts = pyo.Var(steps, bounds=(0, units))
    block.stops = pyo.Var(steps, bounds=(0, units))

    def held(switches: Any, hours: float, at_start: int, t: int) -> Any:
        recent = range(max(0, t + 1 - max(1, plant.steps_in(hours))), t + 1)
        return sum(switches[each] for each in recent) + at_start * (t < plant.steps_held(spec, hours))

    block.switching = pyo.Constraint(steps, rule=lambda b, t: b.starts[t] - b.stops[t] == b.on[t] - before[t])
    block.started_runs = pyo.Constraint(
        steps, rule=lambda b, t: held(b.starts, spec.min_up_hours, on_at_start, t) <= b.on[t]
    )
    block.stopped_rests = pyo.Constraint(
        steps, rule=lambda b, t: held(b.stops, spec.min_down_hours, units - on_at_start, t) <= units - b.on[t]
    )


def add_ramps(block: pyo.Block, plant: Plant, spec: Switched, running_at_start: int) -> None:
    """Limit the change of output[t], of one switched unit or of units that are never switched.

    A unit starts at, and stops from, no more than its least output or one step's ramp, whichever is greater.
    """
    if spec.ramp_kw_per_hour is None:
        return
    ramp, is_known = spec.ramp_kw_per_hour * plant.step_hours, spec.output_at_start is not None or not running_at_start
    jump, block.ramps = max(ramp, spec.output_range[0]), pyo.ConstraintList()
    before = [running_at_start * (spec.output_at_start or 0), *block.output.values()]
    for t in range(not is_known, len(plant.hours)):
        change = block.output[t] - before[t]
        if hasattr(block, "on"):
            steady = ramp * (block.on[t] - block.starts[t])
            block.ramps.add(change <= steady + jump * block.starts[t])
            block.ramps.add(-change <= steady + jump * block.stops[t])
        else:
            block.ramps.add((-ramp * running_at_start, change, ramp * running_at_start))
