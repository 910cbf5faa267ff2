"""Demand response: load that can be shifted in time."""

import pyomo.core as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import DemandResponse


def add_demand_response(model: PlantModel, name: str) -> pyo.Block:
    """Add shift[t], the load in kW that is moved into step t, or out of it if negative.

    It is P^inc - P^dec in (23) of the IGDT paper. Its bounds are (24) and (25), and `same_energy` is (26).
    """
    block, spec = model.new_device(name, DemandResponse)
    demand = [max(load, 0) for load in model.plant.carriers[spec.carrier].demand]
    decrease, increase = model.per_step(spec.max_decrease), model.per_step(spec.max_increase)

    block.shift = pyo.Var(model.steps, bounds=lambda _, t: (-decrease[t] * demand[t], increase[t] * demand[t]))
    block.same_energy = pyo.Constraint(expr=sum(block.shift[t] for t in model.steps) == 0)

    model.add_flow(name, "shift", block.shift, spec.carrier, -1)
    return block
