"""Unit commitment: switching units on and off, minimum up and down times, and limits on the output."""

from typing import Any

import pyomo.core as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import HEAT, Modulating, Plant, Switched


def add_commitment(model: PlantModel, name: str, spec: Switched, units: int = 1) -> None:
    """Add the commitment of `units` identical units, with its no-load, start-up and shut-down costs.

    These costs are terms of (6) of Wang et al., (27) of the IGDT paper, and (2.1) and (3.1) of Marino.
    `switching_heat`, in kW, is the heat that a stop releases less the heat that a start takes: (61) of the IGDT paper.
    """
    block, steps = model.block.device[name], model.steps
    add_switching(block, model.plant, spec, units, spec.units_on_at_start)
    model.switched[name] = spec
    for count in (block.on, block.starts, block.stops):
        model.quantities[name, count.local_name] = (count, "units")

    model.add_cost(spec.no_load_cost, block.on)
    model.add_cost(spec.start_up_cost, block.starts, per_hour=False)
    model.add_cost(spec.shut_down_cost, block.stops, per_hour=False)

    if spec.start_up_heat_loss or spec.shut_down_heat_gain:
        gain = spec.shut_down_heat_gain / model.plant.step_hours
        loss = spec.start_up_heat_loss / model.plant.step_hours
        block.switching_heat = pyo.Expression(steps, rule=lambda b, t: gain * b.stops[t] - loss * b.starts[t])
        model.add_flow(name, "switching_heat", block.switching_heat, HEAT, +1)


def add_switching(block: pyo.Block, plant: Plant, spec: Switched, units: int, on_at_start: int) -> None:
    """Add on[t], starts[t] and stops[t]: the numbers of units that run, start and stop in step t.

    Without minimum up and down times, the three constraints are:

        on[t] - on[t-1] = starts[t] - stops[t],    starts[t] <= on[t],    stops[t] <= units - on[t]

    For one unit they determine starts and stops exactly, so only `on` must be an integer. They are the linear form of
    (32) and (33) of the IGDT paper, and are equivalent to (2.6) to (2.11) and (3.23) to (3.29) of Marino. Minimum times
    extend the last two to the inequalities of Rajan and Takriti (2005), and end with the horizon.
    """
    steps, can_run = range(len(plant.hours)), plant.can_run(spec)

    block.on = pyo.Var(steps, domain=pyo.NonNegativeIntegers, bounds=lambda _, t: (0, units if can_run[t] else 0))
    block.starts = pyo.Var(steps, bounds=(0, units))
    block.stops = pyo.Var(steps, bounds=(0, units))
    on_before = [on_at_start, *block.on.values()]

    must_run = _locked_units(plant, spec, block.starts, spec.min_up_hours, on_at_start)
    must_rest = _locked_units(plant, spec, block.stops, spec.min_down_hours, units - on_at_start)
    block.switching = pyo.Constraint(steps, rule=lambda b, t: b.starts[t] - b.stops[t] == b.on[t] - on_before[t])
    # Without minimum up and down times, must_run[t] is just starts[t], and must_rest[t] is stops[t].
    block.started_runs = pyo.Constraint(steps, rule=lambda b, t: must_run[t] <= b.on[t])
    block.stopped_rests = pyo.Constraint(steps, rule=lambda b, t: must_rest[t] <= units - b.on[t])


def _locked_units(plant: Plant, spec: Switched, switches: Any, min_hours: float, in_state_at_start: int) -> list[Any]:
    """Return, for each step, the number of units that must stay in a state because they entered it so recently.

    `switches` are the starts or the stops. Without a minimum time, the result is just switches[t].
    """
    window = max(1, plant.steps_in(min_hours))
    initial_steps = plant.steps_locked(spec, min_hours)
    locked = []
    for t in range(len(plant.hours)):
        recent = sum(switches[earlier] for earlier in range(max(0, t + 1 - window), t + 1))
        locked.append(recent + in_state_at_start if t < initial_steps else recent)
    return locked


def add_output(model: PlantModel, block: pyo.Block, spec: Modulating, units: int) -> None:
    """Add output[t] in kW, between zero and the available capacity of all `units`."""
    unlimited = spec.capacity is None and units > 0
    max_output = _max_output(model, spec)
    block.output = pyo.Var(model.steps, bounds=lambda _, t: (0, None if unlimited else units * max_output[t]))


def add_output_limits(model: PlantModel, block: pyo.Block, spec: Modulating, running_at_start: int) -> None:
    """Keep each running unit between its minimum and maximum output, and within any ramp limits.

    `at_least` and `at_most` are (2) of Wang et al., (48) to (50) of the IGDT paper, and (3.20) and (3.21) of Marino.
    `at_most` also takes the place of Marino's big-M constraint (2.4).
    """
    if spec.committed:
        min_output, max_output = model.per_step(spec.min_output), _max_output(model, spec)
        block.at_least = pyo.Constraint(model.steps, rule=lambda b, t: b.output[t] >= min_output[t] * b.on[t])
        block.at_most = pyo.Constraint(model.steps, rule=lambda b, t: b.output[t] <= max_output[t] * b.on[t])
    add_ramps(block, model.plant, spec, running_at_start)


def _max_output(model: PlantModel, spec: Modulating) -> list[float]:
    """Return the available capacity of one unit in each step, or zeros if it has no stated capacity."""
    return [(spec.capacity or 0) * share for share in model.per_step(spec.available)]


def add_ramps(block: pyo.Block, plant: Plant, spec: Switched, running_at_start: int) -> None:
    """Limit the change of output[t] between steps, for one committed unit or for units that are always on.

    A unit starts at, and stops from, at most its minimum output or one step's ramp, whichever is greater.
    """
    if spec.ramp_kw_per_hour is None:
        return
    ramps = (plant.per_step(spec.ramp_kw_per_hour) * plant.step_hours).tolist()
    min_output = plant.per_step(spec.min_outputs).tolist()
    output_before = [running_at_start * (spec.output_at_start or 0), *block.output.values()]
    initial_output_is_known = spec.output_at_start is not None or not running_at_start

    block.ramps = pyo.ConstraintList()
    for t in range(0 if initial_output_is_known else 1, len(plant.hours)):
        change, ramp = block.output[t] - output_before[t], ramps[t]
        if hasattr(block, "on"):
            stays_on = block.on[t] - block.starts[t]
            block.ramps.add(change <= ramp * stays_on + max(ramp, min_output[t]) * block.starts[t])
            block.ramps.add(-change <= ramp * stays_on + max(ramp, min_output[max(t - 1, 0)]) * block.stops[t])
        else:
            block.ramps.add((-ramp * running_at_start, change, ramp * running_at_start))
