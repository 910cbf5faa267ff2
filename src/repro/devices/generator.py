"""Generators, CHP units and boilers."""

from typing import Any

import pyomo.core as pyo

from repro.devices.commitment import add_commitment, add_output, add_output_limits, add_switching
from repro.devices.plant import PlantModel
from repro.devices.specs import HEAT, Generator


def add_generator(model: PlantModel, name: str) -> pyo.Block:
    """Add a fleet of identical generators, CHP units or boilers.

    =========  =================================  ================  ================
    name       meaning (unit)                     Hussain et al.    Wang et al.
    =========  =================================  ================  ================
    output[t]  output of the whole fleet (kW)     P^CHP, H^HOB      sum of x, or U
    heat[t]    heat_ratio x output (kW)           H^CHP, (5)        eta x, in (4)
    on[t]      units that are running (count)                       sum of y, in (2)
    starts[t]  units that are started (count)                       sum of z, in (6)
    =========  =================================  ================  ================

    One integer counts the running units, in place of a binary for each unit. This is exact for identical units without
    ramp limits, since the unit that has been on or off for longest can always switch first. It also removes the
    symmetry between units. Committed units with ramp limits are also modelled one by one, as on_1[t], output_1[t], etc.
    """
    block, spec = model.new_device(name, Generator)
    steps = model.steps

    add_output(model, block, spec, spec.units)
    model.add_flow(name, "output", block.output, spec.carrier, +1)
    model.add_cost(spec.marginal_cost, block.output)

    if spec.committed:  # on and off matter, because of a minimum output or a start-up cost, for example
        add_commitment(model, name, spec, spec.units)
    if spec.unit_by_unit:
        _add_each_unit(model, name, spec)
    else:
        _add_limits(model, block, spec, spec.units, spec.running_at_start)

    if spec.makes_heat:
        heat_ratio = model.per_step(spec.heat_ratio)
        no_load_heat = [spec.no_load_heat * block.on[t] if spec.no_load_heat else 0 for t in steps]
        block.heat = pyo.Expression(steps, rule=lambda b, t: heat_ratio[t] * b.output[t] + no_load_heat[t])
        model.add_flow(name, "heat", block.heat, HEAT, +1)
    return block


def _add_limits(model: PlantModel, block: pyo.Block, spec: Generator, units: int, running_at_start: int) -> None:
    """Add the limits on the output, and any quadratic cost."""
    add_output_limits(model, block, spec, running_at_start)
    if spec.squared_cost:
        _add_segments(model, block, spec, units)


def _add_each_unit(model: PlantModel, name: str, spec: Generator) -> None:
    """Add a block for each unit, with the fleet's variables as totals. Units that are initially on come first."""
    block = model.block.device[name]
    block.unit = pyo.Block(range(1, spec.units + 1))
    for number, unit in block.unit.items():
        on_at_start = int(number <= spec.units_on_at_start)
        add_output(model, unit, spec, 1)
        add_switching(unit, model.plant, spec, 1, on_at_start)
        _add_limits(model, unit, spec, 1, on_at_start)
        model.quantities[name, f"on_{number}"] = (unit.on, "units")
        model.quantities[name, f"output_{number}"] = (unit.output, model.plant.carriers[spec.carrier].unit)

    def total(b: pyo.Block, variable: str, t: int) -> Any:
        return b.component(variable)[t] == sum(unit.component(variable)[t] for unit in b.unit.values())

    block.totals = pyo.Constraint(["output", "on", "starts"], model.steps, rule=total)


def _add_segments(model: PlantModel, block: pyo.Block, spec: Generator, units: int) -> None:
    """Add the cost squared_cost x output² as a piecewise linear function: (3.3) of Marino.

    segment[m, t] is the output in kW on the m-th of equal segments above the minimum output. Its bound is (3.22), and
    `in_segments` is (3.19). The slopes rise with m, so the segments fill in order without any binaries. For the same
    reason, the running units of a fleet share their output equally.
    """
    steps, segments = model.steps, range(spec.segments)
    length, min_output = spec.segment_length, spec.output_range[0]
    on = block.on if spec.committed else [units for _ in steps]

    block.segment = pyo.Var(segments, steps, bounds=(0, units * length))
    block.in_segments = pyo.Constraint(
        steps, rule=lambda b, t: b.output[t] == min_output * on[t] + sum(b.segment[m, t] for m in segments)
    )
    if spec.committed and units > 1:
        block.segment_limit = pyo.Constraint(segments, steps, rule=lambda b, m, t: b.segment[m, t] <= length * on[t])

    # The chord of the parabola P² between two outputs has their sum as its slope.
    slopes = [2 * min_output + (2 * m + 1) * length for m in segments]
    squares = [min_output**2 * on[t] + sum(slopes[m] * block.segment[m, t] for m in segments) for t in steps]
    model.add_cost(spec.squared_cost, squares)
