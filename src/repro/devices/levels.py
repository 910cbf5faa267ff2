"""The limits on a store's rates in each step, and on its level at the step's end."""

import numpy as np
from numpy.typing import NDArray

from repro.devices.specs import ManagedStorage, Plant, Storage


def max_rates(plant: Plant, spec: Storage) -> list[NDArray[np.float64]]:
    """Return the maximum rates of charge and of discharge, which are infinite where there is no limit."""
    available, rates = plant.per_step(spec.available), (getattr(spec, key) for key in spec.rate_keys)
    return [available * np.where(available > 0, np.inf if rate is None else rate, 0) for rate in rates]


def lowest_levels(plant: Plant, spec: Storage) -> NDArray[np.float64]:
    """Return the hard lower bound, `min_level`. A managed store may fall further, as far as idling would take it."""
    if not isinstance(spec, ManagedStorage):
        return plant.per_step(spec.min_level)
    elapsed_hours = plant.step_hours * np.arange(1.0, len(plant.hours) + 1)
    return np.minimum(spec.min_level, spec.initial_level * (1 - spec.standing_loss) ** elapsed_hours)


def asked_levels(plant: Plant, spec: ManagedStorage) -> NDArray[np.float64]:
    """Return the soft target for the level: `final_level` in the last step, and `min_level` before it.

    For a store that begins below `min_level`, the target rises as fast as charging at the maximum rate allows.
    """
    target = plant.per_step(spec.min_level).copy()
    if spec.initial_level < target.max():
        inflow = max_rates(plant, spec)[0] * plant.per_step(1 if spec.rates_inside else spec.charge_efficiency).min()
        largest_loss = -np.log1p(-spec.standing_loss) * target.max()
        gained = plant.step_hours * np.cumsum((inflow - largest_loss).clip(min=0))
        target = np.minimum(target, spec.initial_level + gained)
    target[-1] = spec.final_level
    return target
