"""Generators, CHP units and boilers."""

import pyomo.environ as pyo

from repro.devices.commitment import add_commitment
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

    Counting the units that run, in place of a binary for each, is exact while they are identical and have no
    ramps or minimum run times. It also spares the solver their permutations.
    """
    block, spec = model.new_device(name, Generator)
    steps = model.steps
    unlimited = spec.capacity is None and spec.units > 0
    block.output = pyo.Var(steps, bounds=(0, None if unlimited else spec.units * (spec.capacity or 0)))
    model.add_flow(name, "output", block.output, spec.carrier, +1)
    model.add_cost(spec.marginal_cost, block.output)
    if spec.committed:
        add_commitment(model, name, spec, spec.units)
        block.at_least = pyo.Constraint(steps, rule=lambda b, t: b.output[t] >= spec.min_output * b.on[t])
        block.at_most = pyo.Constraint(steps, rule=lambda b, t: b.output[t] <= spec.capacity * b.on[t])
    if spec.makes_heat:
        idling = [spec.no_load_heat * block.on[t] if spec.no_load_heat else 0 for t in steps]
        block.heat = pyo.Expression(steps, rule=lambda b, t: spec.heat_ratio * b.output[t] + idling[t])
        model.add_flow(name, "heat", block.heat, HEAT, +1)
    if spec.squared_cost:
        _add_segments(model, block, spec)
    return block


def _add_segments(model: PlantModel, block: pyo.Block, spec: Generator) -> None:
    """Add Marino's (3.3), (3.19) and (3.22). The cost is convex, so the running units share their output equally."""
    pieces, length, least = range(spec.segments), spec.segment_length, spec.min_output
    on = block.on if spec.committed else [spec.units for _ in model.steps]
    block.segment = pyo.Var(pieces, model.steps, bounds=(0, spec.units * length))
    block.in_segments = pyo.Constraint(
        model.steps, rule=lambda b, t: b.output[t] == least * on[t] + sum(b.segment[m, t] for m in pieces)
    )
    if spec.committed and spec.units > 1:
        block.segment_limit = pyo.Constraint(
            pieces, model.steps, rule=lambda b, m, t: b.segment[m, t] <= length * on[t]
        )
    slopes = [2 * least + (2 * m + 1) * length for m in pieces]
    squares = [least**2 * on[t] + sum(slopes[m] * block.segment[m, t] for m in pieces) for t in model.steps]
    model.add_cost(spec.squared_cost, squares)
