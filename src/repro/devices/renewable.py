"""Wind and solar output."""

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import Renewable


def add_renewable(model: PlantModel, name: str) -> pyo.Block:
    """Add the given rate output[t]: P^DG of Hussain et al. (2)."""
    block, spec = model.new_device(name, Renewable)
    block.output = pyo.Param(model.steps, initialize=dict(enumerate(spec.output)))
    model.add_flow(name, "output", block.output, spec.carrier, +1)
    return block
