"""Chillers, heat pumps and other converters between energy carriers."""

import pyomo.core as pyo

from repro.devices.commitment import add_commitment, add_output, add_output_limits
from repro.devices.plant import PlantModel
from repro.devices.specs import Converter


def add_converter(model: PlantModel, name: str) -> pyo.Block:
    """Add a device that turns one energy carrier into another: output[t] = efficiency x input[t], both in kW.

    This is (6) and (7) of Hussain et al., and (2.13) and (2.14) of Marino. The input is an expression in the output, so
    the equation needs no constraint. The capacity is a bound on the output.
    """
    block, spec = model.new_device(name, Converter)
    efficiency = model.per_step(spec.efficiency)

    add_output(model, block, spec, 1)
    block.input = pyo.Expression(model.steps, rule=lambda b, t: b.output[t] / efficiency[t])

    model.add_flow(name, "output", block.output, spec.carrier, +1)
    model.add_flow(name, "input", block.input, spec.source, -1)
    model.add_cost(spec.marginal_cost, block.output)
    if spec.committed:
        add_commitment(model, name, spec)
    add_output_limits(model, block, spec, spec.running_at_start)
    return block
