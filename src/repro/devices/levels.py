"""The limits on a store's level at the end of each step, in the carrier's unit of energy."""

import numpy as np
from numpy.typing import NDArray

from repro.devices.specs import ManagedStorage, Plant, Storage


def lowest_levels(plant: Plant, spec: Storage) -> NDArray[np.float64]:
    """Return the hard lower bound, `min_level`. A managed store may fall further, as far as idling would take it."""
    if not isinstance(spec, ManagedStorage):
        return plant.per_step(spec.min_level)
    level_if_idle = spec.initial_level * (1 - spec.standing_loss) ** _elapsed_hours(plant)
    return np.minimum(spec.min_level, level_if_idle)


def asked_levels(plant: Plant, spec: ManagedStorage) -> NDArray[np.float64]:
    """Return the soft target for the level: `final_level` in the last step, and `min_level` before it.

    For a store that begins below `min_level`, the target rises as fast as charging at the maximum rate allows.
    """
    target = plant.per_step(spec.min_level).copy()
    if spec.max_rate is not None and spec.initial_level < spec.min_level:
        inflow = spec.max_rate * plant.per_step(1 if spec.rates_inside else spec.charge_efficiency).min()
        largest_loss = -np.log1p(-spec.standing_loss) * spec.min_level
        target = np.minimum(target, spec.initial_level + max(inflow - largest_loss, 0) * _elapsed_hours(plant))
    target[-1] = spec.final_level
    return target


def _elapsed_hours(plant: Plant) -> NDArray[np.float64]:
    return plant.step_hours * np.arange(1.0, len(plant.hours) + 1)
