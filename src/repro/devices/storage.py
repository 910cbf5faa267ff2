"""Batteries and heat stores."""

from collections.abc import Sequence

import pyomo.environ as pyo

from repro.devices.levels import asked_levels, lowest_levels
from repro.devices.plant import PlantModel
from repro.devices.specs import ManagedStorage, Storage


def add_storage(model: PlantModel, name: str) -> pyo.Block:
    """Add a store: Hussain et al. (10), (11) for the battery and (14), (15) for the heat store.

        level[t] = kept x level_before[t] + span x (charge[t] x charge_efficiency
                                                    - discharge[t] / discharge_efficiency)

    `charge` and `discharge` are rates at the plant's side, and `level` is the energy at the end of the step.
    For hourly steps kept = 1 - standing_loss and span = 1 h. For other steps both are chosen so that a
    steady flow leaves the same level after an hour. The binaries charging[t] and discharging[t] of an
    exclusive store are (57) to (59) of the IGDT paper and, with least rates and starts, Marino's (2.17) to (2.49).
    """
    block, spec = model.new_device(name, Storage)
    steps, step_hours = model.steps, model.plant.step_hours
    kept = (1 - spec.standing_loss) ** step_hours
    span = (1 - kept) / spec.standing_loss if kept < 1 else step_hours

    charging, discharging = (model.plant.per_step(each) for each in (spec.charge_efficiency, spec.discharge_efficiency))
    scales = [model.plant.per_step(each if spec.rates_inside else 1).tolist() for each in (1 / charging, discharging)]
    for quantity, scale in zip(("charge", "discharge"), scales, strict=True):
        most = {t: (0, spec.max_rate and scale[t] * spec.max_rate) for t in steps}
        block.add_component(quantity, pyo.Var(steps, bounds=most))
    lowest = lowest_levels(model.plant, spec).tolist()
    block.level = pyo.Var(steps, bounds=lambda _, t: (lowest[t], spec.capacity))
    block.level_before = pyo.Expression(steps, rule=lambda b, t: b.level[t - 1] if t else spec.initial_level)
    block.inflow = pyo.Expression(
        steps, rule=lambda b, t: b.charge[t] * float(charging[t]) - b.discharge[t] / float(discharging[t])
    )
    block.continuity = pyo.Constraint(
        steps, rule=lambda b, t: b.level[t] == kept * b.level_before[t] + span * b.inflow[t]
    )
    model.add_flow(name, "charge", block.charge, spec.carrier, -1)
    model.add_flow(name, "discharge", block.discharge, spec.carrier, +1)
    model.quantities[name, "level"] = (block.level, model.plant.carriers[spec.carrier].energy_unit)
    if spec.wear_cost:
        model.add_cost(spec.wear_cost, block.discharge)
    if isinstance(spec, ManagedStorage):
        asked = asked_levels(model.plant, spec).tolist()
        block.shortfall = pyo.Var(["dip", "end"], bounds=(0, max(asked)))
        block.asked = pyo.Constraint(
            [t for t in steps if asked[t] > lowest[t]],
            rule=lambda b, t: b.level[t] + b.shortfall["end" if t == steps[-1] else "dip"] >= asked[t],
        )
        model.step_costs[-1] += spec.shortfall_cost * sum(block.shortfall.values())
    if spec.exclusive:
        _add_modes(model, name, spec, scales)
    return block


def _add_modes(model: PlantModel, name: str, spec: Storage, scales: Sequence[Sequence[float]]) -> None:
    block, steps = model.block.device[name], model.steps
    block.charging = pyo.Var(steps, domain=pyo.Binary)
    block.discharging = pyo.Var(steps, domain=pyo.Binary)
    active = [0, *(block.charging[t] + block.discharging[t] for t in steps)]
    block.one_mode = pyo.Constraint(steps, rule=lambda _, t: active[t + 1] <= 1)
    block.in_mode = pyo.ConstraintList()
    for flow, mode, scale in zip(
        (block.charge, block.discharge), (block.charging, block.discharging), scales, strict=True
    ):
        model.quantities[name, mode.local_name] = (mode, "units")
        for t in steps:
            block.in_mode.add(flow[t] <= flow[t].ub * mode[t])
            if spec.min_rate:
                block.in_mode.add(flow[t] >= scale[t] * spec.min_rate * mode[t])
    if spec.start_up_cost:
        block.starts = pyo.Var(steps, bounds=(0, 1))
        block.starting = pyo.Constraint(steps, rule=lambda b, t: b.starts[t] >= active[t + 1] - active[t])
        model.quantities[name, "starts"] = (block.starts, "units")
        model.add_cost(spec.start_up_cost, block.starts, per_hour=False)
