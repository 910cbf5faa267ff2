"""A plant in plain numbers. The Pyomo blocks and the audit both start from these descriptions.

Flows are rates in their carrier's unit (kW, say), and are constant within a time step. Levels are energies (kWh), costs
are per unit of energy, and losses are per hour. So no value here depends on the length of a step. A `PerStep` is one
number for the whole horizon, or one for each step.
"""

from repro.devices.specs.plant import Carrier, Device, Limit, Plant, carriers_of
from repro.devices.specs.sources import Connection, Grid, Renewable
from repro.devices.specs.stores import DemandResponse, ManagedStorage, Storage
from repro.devices.specs.terms import COOLING, ELECTRICITY, EVENTS, HEAT, SWITCHES, PerStep, imbalance_of, is_switch
from repro.devices.specs.units import Cogenerator, Converter, Generator, Modulating, Switched, units_of

__all__ = [
    "COOLING",
    "ELECTRICITY",
    "EVENTS",
    "HEAT",
    "SWITCHES",
    "Carrier",
    "Cogenerator",
    "Connection",
    "Converter",
    "DemandResponse",
    "Device",
    "Generator",
    "Grid",
    "Limit",
    "ManagedStorage",
    "Modulating",
    "PerStep",
    "Plant",
    "Renewable",
    "Storage",
    "Switched",
    "carriers_of",
    "imbalance_of",
    "is_switch",
    "units_of",
]
