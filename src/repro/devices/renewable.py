"""Wind and solar output."""

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import Renewable


def add_renewable(model: PlantModel, name: str) -> pyo.Block:
    """Add the rate output[t]: P^DG of Hussain et al. (2) or, with curtailment, (52) and (54) of the IGDT paper.

    `available[t]` is a variable that its bounds hold at the given output, so that a method can move it.
    """
    block, spec = model.new_device(name, Renewable)
    block.available = pyo.Var(model.steps, bounds=lambda _, t: (spec.output[t], spec.output[t]))
    output = block.available
    if spec.curtailable:
        output = block.output = pyo.Var(model.steps, domain=pyo.NonNegativeReals)
        block.at_most = pyo.Constraint(model.steps, rule=lambda b, t: b.output[t] <= b.available[t])
    model.add_flow(name, "output", output, spec.carrier, +1)
    return block
