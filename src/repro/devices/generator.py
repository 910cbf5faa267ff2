"""Generators, CHP units and boilers."""

import pyomo.environ as pyo

from repro.devices.commitment import add_commitment, add_ramps, add_switching
from repro.devices.plant import PlantModel
from repro.devices.specs import HEAT, Generator


def add_generator(model: PlantModel, name: str) -> pyo.Block:
    """Add a fleet of identical units.

    ==========  =============================  =================  =============
    variable    meaning (unit)                 Hussain et al.     Wang et al.
    ==========  =============================  =================  =============
    output[t]   of the whole fleet (rate)      P^CHP, H^HOB       sum of x, U
    heat[t]     heat_ratio x output (rate)     H^CHP, (5)         eta x, in (4)
    on[t]       units that run (count)                            sum of y, (2)
    starts[t]   units switched on (count)                         sum of z, (6)
    ==========  =============================  =================  =============

    Counting the units that run, in place of a binary for each, is exact while they are identical and have no ramps:
    whichever has run or rested longest switches first. It also spares the solver their permutations. Switched units
    with ramps are also modelled one by one, as on_1[t], output_1[t] and so on.
    """
    block, spec = model.new_device(name, Generator)
    steps = model.steps
    _add_output(model, block, spec, spec.units)
    model.add_flow(name, "output", block.output, spec.carrier, +1)
    model.add_cost(spec.marginal_cost, block.output)
    if spec.committed:
        add_commitment(model, name, spec, spec.units)
    if spec.unit_by_unit:
        _add_each_unit(model, name, spec)
    else:
        _add_limits(model, block, spec, spec.units, spec.running_at_start)
    if spec.makes_heat:
        ratio = model.plant.per_step(spec.heat_ratio).tolist()
        idling = [spec.no_load_heat * block.on[t] if spec.no_load_heat else 0 for t in steps]
        block.heat = pyo.Expression(steps, rule=lambda b, t: ratio[t] * b.output[t] + idling[t])
        model.add_flow(name, "heat", block.heat, HEAT, +1)
    return block


def _add_output(model: PlantModel, block: pyo.Block, spec: Generator, units: int) -> None:
    unlimited, most = spec.capacity is None and units > 0, _largest(model, spec)
    block.output = pyo.Var(model.steps, bounds=lambda _, t: (0, None if unlimited else units * most[t]))


def _largest(model: PlantModel, spec: Generator) -> list[float]:
    return list(((spec.capacity or 0) * model.plant.per_step(spec.available)).tolist())


def _add_limits(model: PlantModel, block: pyo.Block, spec: Generator, units: int, running_at_start: int) -> None:
    if spec.committed:
        most = _largest(model, spec)
        block.at_least = pyo.Constraint(model.steps, rule=lambda b, t: b.output[t] >= spec.min_output * b.on[t])
        block.at_most = pyo.Constraint(model.steps, rule=lambda b, t: b.output[t] <= most[t] * b.on[t])
    add_ramps(block, model.plant, spec, running_at_start)
    if spec.squared_cost:
        _add_segments(model, block, spec, units)


def _add_each_unit(model: PlantModel, name: str, spec: Generator) -> None:
    """The units that are on at the start have the lowest numbers."""
    block = model.block.device[name]
    block.unit = pyo.Block(range(1, spec.units + 1))
    for number, unit in block.unit.items():
        on_at_start = int(number <= spec.units_on_at_start)
        _add_output(model, unit, spec, 1)
        add_switching(unit, model.plant, spec, 1, on_at_start)
        _add_limits(model, unit, spec, 1, on_at_start)
        model.quantities[name, f"on_{number}"] = (unit.on, "units")
        model.quantities[name, f"output_{number}"] = (unit.output, model.plant.carriers[spec.carrier].unit)
    block.totals = pyo.Constraint(
        ["output", "on", "starts"],
        model.steps,
        rule=lambda b, part, t: b.component(part)[t] == sum(unit.component(part)[t] for unit in b.unit.values()),
    )


def _add_segments(model: PlantModel, block: pyo.Block, spec: Generator, units: int) -> None:
    """Add Marino's (3.3), (3.19) and (3.22). The cost is convex, so the running units share their output equally."""
    pieces, length, least = range(spec.segments), spec.segment_length, spec.min_output
    on = block.on if spec.committed else [units for _ in model.steps]
    block.segment = pyo.Var(pieces, model.steps, bounds=(0, units * length))
    block.in_segments = pyo.Constraint(
        model.steps, rule=lambda b, t: b.output[t] == least * on[t] + sum(b.segment[m, t] for m in pieces)
    )
    if spec.committed and units > 1:
        block.segment_limit = pyo.Constraint(
            pieces, model.steps, rule=lambda b, m, t: b.segment[m, t] <= length * on[t]
        )
    slopes = [2 * least + (2 * m + 1) * length for m in pieces]
    squares = [least**2 * on[t] + sum(slopes[m] * block.segment[m, t] for m in pieces) for t in model.steps]
    model.add_cost(spec.squared_cost, squares)
