"""Wind and solar output."""

import pyomo.core as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import Renewable


def add_renewable(model: PlantModel, name: str) -> pyo.Block:
    """Add a wind or solar source, whose available[t] and output[t] are in kW.

    `available` is a variable with equal bounds, and not a number, so that a method can vary it without a new model.
    Without curtailment it is also the output: P^DG in (2) of Hussain et al. With curtailment, `at_most` is (52) and
    (54) of the IGDT paper, and (3.15) of Marino.
    """
    block, spec = model.new_device(name, Renewable)

    block.available = pyo.Var(model.steps, bounds=lambda _, t: (spec.output[t], spec.output[t]))
    if spec.curtailable:
        block.output = pyo.Var(model.steps, domain=pyo.NonNegativeReals)
        block.at_most = pyo.Constraint(model.steps, rule=lambda b, t: b.output[t] <= b.available[t])

    output = block.output if spec.curtailable else block.available
    model.add_flow(name, "output", output, spec.carrier, +1)
    if spec.marginal_cost:
        model.add_cost(spec.marginal_cost, output)
    return block
