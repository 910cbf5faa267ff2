"""Demand that can be moved in time."""

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import DemandResponse


def add_demand_response(model: PlantModel, name: str) -> pyo.Block:
    """Add the rate shift[t] by which demand rises: P^inc - P^dec in (23) to (26) of the IGDT paper."""
    block, spec = model.new_device(name, DemandResponse)
    demand = [max(rate, 0) for rate in model.plant.carriers[spec.carrier].demand]
    block.shift = pyo.Var(
        model.steps, bounds=lambda _, t: (-spec.max_decrease * demand[t], spec.max_increase * demand[t])
    )
    block.same_energy = pyo.Constraint(expr=sum(block.shift.values()) == 0)
    model.add_flow(name, "shift", block.shift, spec.carrier, -1)
    return block
