"""Build the model of any plant."""

from collections.abc import Sequence

import pyomo.core as pyo

from repro.devices import specs
from repro.devices.cogenerator import add_cogenerator
from repro.devices.connection import add_connection, add_meters
from repro.devices.converter import add_converter
from repro.devices.demand_response import add_demand_response
from repro.devices.generator import add_generator
from repro.devices.grid import add_grid
from repro.devices.limits import add_limits
from repro.devices.plant import PlantModel
from repro.devices.renewable import add_renewable
from repro.devices.storage import add_storage

BLOCKS = {
    specs.Cogenerator: add_cogenerator,
    specs.Connection: add_connection,
    specs.Converter: add_converter,
    specs.DemandResponse: add_demand_response,
    specs.Generator: add_generator,
    specs.Grid: add_grid,
    specs.Renewable: add_renewable,
    specs.Storage: add_storage,
}


def model_of(plant: specs.Plant, uncertain: Sequence[str] = (), block: pyo.Block | None = None) -> PlantModel:
    """Return the complete model, with a block for each device. `uncertain` is as in `PlantModel.add_balances`."""
    model = PlantModel(plant, block)
    for name, spec in plant.devices.items():
        add_device = next(add for kind, add in BLOCKS.items() if isinstance(spec, kind))
        add_device(model, name)
    add_meters(model)
    model.add_balances(uncertain)
    add_limits(model)
    return model
