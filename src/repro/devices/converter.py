"""Chillers and heat pumps."""

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import Converter


def add_converter(model: PlantModel, name: str) -> pyo.Block:
    """Add a device with output[t] = efficiency x input[t], both rates: Hussain et al. (6), (7)."""
    block, spec = model.new_device(name, Converter)
    efficiency, available = (model.plant.per_step(value).tolist() for value in (spec.efficiency, spec.available))
    block.output = pyo.Var(model.steps, bounds=lambda _, t: (0, spec.capacity and spec.capacity * available[t]))
    block.input = pyo.Expression(model.steps, rule=lambda b, t: b.output[t] / efficiency[t])
    model.add_flow(name, "output", block.output, spec.carrier, +1)
    model.add_flow(name, "input", block.input, spec.source, -1)
    model.add_cost(spec.marginal_cost, block.output)
    return block
