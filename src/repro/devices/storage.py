"""Batteries and heat stores."""

import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.devices.specs import Storage


def add_storage(model: PlantModel, name: str) -> pyo.Block:
    """Add a store: Hussain et al. (10), (11) for the battery and (14), (15) for the heat store.

        level[t] = kept x level_before[t] + span x (charge[t] x charge_efficiency
                                                    - discharge[t] / discharge_efficiency)

    `charge` and `discharge` are rates at the plant's side, and `level` is the energy at the end of the step.
    For hourly steps kept = 1 - standing_loss and span = 1 h. For other steps both are chosen so that a
    steady flow leaves the same level after an hour. The binaries charging[t] and discharging[t] of an
    exclusive store are (57) to (59) of the IGDT paper.
    """
    block, spec = model.new_device(name, Storage)
    steps, step_hours = model.steps, model.plant.step_hours
    kept = (1 - spec.standing_loss) ** step_hours
    span = (1 - kept) / spec.standing_loss if kept < 1 else step_hours

    block.charge = pyo.Var(steps, bounds=(0, spec.max_rate))
    block.discharge = pyo.Var(steps, bounds=(0, spec.max_rate))
    block.level = pyo.Var(steps, bounds=(spec.min_level, spec.capacity))
    block.level_before = pyo.Expression(steps, rule=lambda b, t: b.level[t - 1] if t else spec.initial_level)
    block.inflow = pyo.Expression(
        steps, rule=lambda b, t: b.charge[t] * spec.charge_efficiency - b.discharge[t] / spec.discharge_efficiency
    )
    block.continuity = pyo.Constraint(
        steps, rule=lambda b, t: b.level[t] == kept * b.level_before[t] + span * b.inflow[t]
    )
    model.add_flow(name, "charge", block.charge, spec.carrier, -1)
    model.add_flow(name, "discharge", block.discharge, spec.carrier, +1)
    model.quantities[name, "level"] = (block.level, model.plant.carriers[spec.carrier].energy_unit)
    if spec.exclusive:
        _add_modes(model, name, spec)
    return block


def _add_modes(model: PlantModel, name: str, spec: Storage) -> None:
    block, steps = model.block.device[name], model.steps
    block.charging = pyo.Var(steps, domain=pyo.Binary)
    block.discharging = pyo.Var(steps, domain=pyo.Binary)
    block.one_mode = pyo.Constraint(steps, rule=lambda b, t: b.charging[t] + b.discharging[t] <= 1)
    block.in_mode = pyo.ConstraintList()
    for flow, mode in [(block.charge, block.charging), (block.discharge, block.discharging)]:
        model.quantities[name, mode.local_name] = (mode, "units")
        for t in steps:
            block.in_mode.add(flow[t] <= spec.max_rate * mode[t])
