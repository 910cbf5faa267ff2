"""How a planner counts on the units that can be started on the day."""

from collections.abc import Iterable
from typing import Any

import pyomo.core as pyo

from repro.devices import specs
from repro.devices.plant import PlantModel


def add_standby(model: PlantModel, quick: Iterable[str]) -> list[Any]:
    """Let these units, where idle, serve load that would be lost, without the integers of a start.

    A kWh bears its share of the start-up and no-load costs, as if the unit gave its minimum output, or a quarter of
    its maximum if that is more. On the Cambridge building b0, a higher price made the plans run units needlessly.
    """
    block, plant, found = model.block, model.plant, []
    block.standby_limits = pyo.ConstraintList()
    by_carrier: dict[tuple[str, int], list[Any]] = {}
    for name in quick:
        spec, device = plant.devices[name], block.device[name]
        carrier = getattr(spec, "carrier", specs.ELECTRICITY)
        if not (isinstance(spec, specs.Generator | specs.Cogenerator) and name in model.switched):
            continue
        (minimum, maximum), lost = spec.output_range, plant.carriers[carrier].lost_load_cost
        if lost is None or not maximum:
            continue
        start_and_stop = plant.per_step(spec.start_up_cost) + plant.per_step(spec.shut_down_cost)
        switching = start_and_stop / max(spec.min_up_hours, 1)
        fuel = plant.per_step(spec.marginal_cost if isinstance(spec, specs.Generator) else spec.power_cost)
        price = fuel + (plant.per_step(spec.no_load_cost) + switching) / max(minimum, maximum / 4)
        saving = (plant.step_hours * (plant.per_step(lost) - price)).tolist()
        device.standby = pyo.Var(model.steps, bounds=(0, 0))
        for t, room in enumerate((maximum * plant.per_step(spec.available)).tolist()):
            block.standby_limits.add(device.standby[t] <= room * (device.on[t].ub - device.on[t]))
            by_carrier.setdefault((carrier, t), []).append(device.standby[t])
        block.cost.expr -= sum(saving[t] * device.standby[t] for t in model.steps)
        found += device.standby.values()
    for key, served in by_carrier.items():
        block.standby_limits.add(sum(served) <= block.lost_load[key])
    return found
