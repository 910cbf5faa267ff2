"""Batteries and thermal storage."""

import math

import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike

from repro.devices.levels import asked_levels, lowest_levels, max_rates
from repro.devices.plant import PlantModel
from repro.devices.specs import ManagedStorage, Storage


def add_storage(model: PlantModel, name: str) -> pyo.Block:
    """Add a battery or a heat store, with the flows charge[t] and discharge[t] in kW, and level[t] in kWh.

    The flows are measured at the plant's side of the losses, and the level at the end of the step. `continuity` is the
    energy balance, and the bounds of `level` are the limits on the state of charge:

    ==============  ==============  ==============  ====================
    paper           storage         continuity      bounds of level
    ==============  ==============  ==============  ====================
    Hussain et al.  battery, heat   (10), (14)      (11), (15)
    IGDT paper      battery, heat   (55), (62)      (56), (63)
    Marino, ch. 2   battery, heat   (2.47), (2.30)  (2.48-49), (2.31-32)
    Marino, ch. 3   battery         (3.7)           (3.8-9)
    ==============  ==============  ==============  ====================
    """
    block, spec = model.new_device(name, Storage)
    steps, step_hours = model.steps, model.plant.step_hours
    eta_in, eta_out = model.per_step(spec.charge_efficiency), model.per_step(spec.discharge_efficiency)
    max_charge, max_discharge = _flow_limits(model, spec, *max_rates(model.plant, spec))
    min_level = lowest_levels(model.plant, spec).tolist()

    kept = (1 - spec.standing_loss) ** step_hours  # as in the papers, the loss is on the level at the step's start
    # The quotient is 1 but for rounding. Stored hourly results rest on it, as it decides among plans within the gap.
    span = (1 - kept) / spec.standing_loss if step_hours == 1 and kept < 1 else step_hours

    block.charge = pyo.Var(steps, bounds=lambda _, t: (0, max_charge[t]))
    block.discharge = pyo.Var(steps, bounds=lambda _, t: (0, max_discharge[t]))
    block.level = pyo.Var(steps, bounds=lambda _, t: (min_level[t], spec.capacity))
    block.level_before = pyo.Expression(steps, rule=lambda b, t: b.level[t - 1] if t > 0 else spec.initial_level)
    block.inflow = pyo.Expression(steps, rule=lambda b, t: b.charge[t] * eta_in[t] - b.discharge[t] / eta_out[t])
    block.continuity = pyo.Constraint(
        steps, rule=lambda b, t: b.level[t] == kept * b.level_before[t] + span * b.inflow[t]
    )

    model.add_flow(name, "charge", block.charge, spec.carrier, -1)
    model.add_flow(name, "discharge", block.discharge, spec.carrier, +1)
    model.quantities[name, "level"] = (block.level, model.plant.carriers[spec.carrier].energy_unit)
    if spec.wear_cost:
        model.add_cost(spec.wear_cost, block.discharge)

    if isinstance(spec, ManagedStorage):  # a user's own plant only: soft targets for the level
        target = asked_levels(model.plant, spec).tolist()
        lacking = [*(f"dip {period:g}" for period in model.per_step(spec.periods)[:-1]), "end"]
        block.shortfall = pyo.Var(list(dict.fromkeys(["dip 0", *lacking])), bounds=(0, max(target)))
        block.asked = pyo.Constraint(
            [t for t in steps if target[t] > min_level[t]],
            rule=lambda b, t: b.level[t] + b.shortfall[lacking[t]] >= target[t],
        )
        *dips, end = block.shortfall.values()
        model.step_costs[-1] += spec.dip_cost * sum(dips) + spec.shortfall_cost * end
    is_limited = model.plant.is_limited(name, "charge", "discharge")  # flowing both ways could evade a limit
    if spec.exclusive:
        _add_modes(model, name, spec)
    elif isinstance(spec, ManagedStorage) and (min(*eta_in, *eta_out) < 1 or is_limited):
        _add_direction(model, name, spec)
    return block


def _add_direction(model: PlantModel, name: str, spec: Storage) -> None:
    """Add the binary filling[t], so that a store cannot waste energy in its losses by charging while it discharges.

    Unlike a mode, it is not a part of the plan. No flow can do more than fill or empty the store within a step.
    """
    block, whole = model.block.device[name], spec.capacity / model.plant.step_hours
    eta_in, eta_out = model.per_step(spec.charge_efficiency), model.per_step(spec.discharge_efficiency)
    block.filling = pyo.Var(model.steps, domain=pyo.Binary)
    block.one_way = pyo.ConstraintList()
    for t in model.steps:
        charge, discharge = block.charge[t], block.discharge[t]
        block.one_way.add(charge <= min(charge.ub or math.inf, whole / eta_in[t]) * block.filling[t])
        block.one_way.add(discharge <= min(discharge.ub or math.inf, whole * eta_out[t]) * (1 - block.filling[t]))


def _flow_limits(model: PlantModel, spec: Storage, inward: ArrayLike, outward: ArrayLike) -> list[list[float]]:
    """Return limits on the two rates as limits on `charge` and on `discharge` in each step."""
    charge, discharge = model.plant.per_step(inward), model.plant.per_step(outward)
    if spec.rates_inside:
        charge, discharge = np.divide(1, spec.charge_efficiency) * charge, discharge * spec.discharge_efficiency
    return [model.per_step(charge), model.per_step(discharge)]


def _add_modes(model: PlantModel, name: str, spec: Storage) -> None:
    """Add the binaries charging[t] and discharging[t], which forbid doing both at once.

    `one_mode` is (59) of the IGDT paper, and (2.17), (2.34) and (3.14) of Marino. `in_mode` keeps a flow between its
    minimum and maximum rate in its mode, and at zero otherwise: (57) and (58) of the IGDT paper, and (2.26) to (2.29),
    (2.43) to (2.46) and (3.10) to (3.13) of Marino. `starting` counts the start-ups from idle, in place of Marino's
    (2.18) to (2.23) and (2.35) to (2.40). One inequality is enough for that, since start-ups have a cost.
    """
    block, steps = model.block.device[name], model.steps
    min_charge, min_discharge = _flow_limits(model, spec, spec.min_rate, spec.min_rate)

    block.charging = pyo.Var(steps, domain=pyo.Binary)
    block.discharging = pyo.Var(steps, domain=pyo.Binary)
    active = [block.charging[t] + block.discharging[t] for t in steps]
    block.one_mode = pyo.Constraint(steps, rule=lambda _, t: active[t] <= 1)

    block.in_mode = pyo.ConstraintList()
    for flow, mode, minimum in [
        (block.charge, block.charging, min_charge),
        (block.discharge, block.discharging, min_discharge),
    ]:
        model.quantities[name, mode.local_name] = (mode, "units")
        for t in steps:
            block.in_mode.add(flow[t] <= flow[t].ub * mode[t])  # the upper bound ub is the maximum rate
            if spec.min_rate:
                block.in_mode.add(flow[t] >= minimum[t] * mode[t])

    if spec.start_up_cost:
        active_before = [0, *active]  # the storage is idle before the first step
        block.starts = pyo.Var(steps, bounds=(0, 1))
        block.starting = pyo.Constraint(steps, rule=lambda b, t: b.starts[t] >= active[t] - active_before[t])
        model.quantities[name, "starts"] = (block.starts, "units")
        model.add_cost(spec.start_up_cost, block.starts, per_hour=False)
