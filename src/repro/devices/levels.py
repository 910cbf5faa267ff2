"""The limits on a store's level at the end of each step, in the carrier's unit of energy."""

import numpy as np
from numpy.typing import NDArray

from repro.devices.specs import ManagedStorage, Plant, Storage


def lowest_levels(plant: Plant, spec: Storage) -> NDArray[np.float64]:
    """Return the hard limit: `min_level` or, for a managed store, what standing idle would leave if that is less."""
    if not isinstance(spec, ManagedStorage):
        return plant.per_step(spec.min_level)
    return np.minimum(spec.min_level, spec.initial_level * (1 - spec.standing_loss) ** _elapsed(plant))


def asked_levels(plant: Plant, spec: ManagedStorage) -> NDArray[np.float64]:
    """Return `min_level` from when charging at the full rate could have reached it, and `final_level` at the end."""
    asked = plant.per_step(spec.min_level).copy()
    if spec.max_rate is not None and spec.initial_level < spec.min_level:
        inflow = spec.max_rate * plant.per_step(1 if spec.rates_inside else spec.charge_efficiency).min()
        net = inflow + np.log1p(-spec.standing_loss) * spec.min_level  # less the most that it loses on the way
        asked = np.minimum(asked, spec.initial_level + max(net, 0) * _elapsed(plant))
    asked[-1] = spec.final_level
    return asked


def _elapsed(plant: Plant) -> NDArray[np.float64]:
    return plant.step_hours * np.arange(1.0, len(plant.hours) + 1)
