"""What a plant carries over midnight: its stores' levels, its running units, and the peak that it has paid for."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro.devices import specs
from repro.devices.audit import metered
from repro.devices.ledger import Ledger
from repro.site.config.equipment import SiteGrid, SiteStorage, is_absent
from repro.site.config.settings import Settings

State = Mapping[str, Mapping[str, Any]]
"""By device, the keys of site.yaml that describe the start of a day. The state of the first day is empty."""


def starting_from(settings: Settings, state: State, day: datetime.date) -> Settings:
    """Return the settings of a day that begins in a state. A new billing period has no peak yet."""
    devices = {name: device.model_copy(update=state.get(name)) for name, device in settings.devices.items()}
    for name, grid in devices.items():
        if isinstance(grid, SiteGrid) and grid.billing_period and day.day == 1 and name in state:
            devices[name] = grid.model_copy(update={"peak_so_far": 0.0})
    return settings.model_copy(update={"devices": devices})


def state_after(
    settings: Settings, plant: specs.Plant, hourly: pd.DataFrame, highest_charges: Mapping[str, float]
) -> State:
    """Return the state at the end of a day that was run with these settings.

    A fleet of identical units gets the time in state of the unit that switched last, and the mean output. Where a
    demand charge varies, the peak rises by what the day paid, divided by the billing period's `highest_charges`.
    """
    state: dict[str, dict[str, Any]] = {}
    for name, spec in plant.devices.items():
        device = settings.devices[name]
        if isinstance(device, SiteStorage) and isinstance(spec, specs.Storage):
            level = np.clip(hourly[f"{name}.level"].iloc[-1], 0, spec.capacity)
            state[name] = device.levels(spec.capacity) | {"initial_level": round(float(level), 9)}
        elif isinstance(spec, specs.Switched) and not is_absent(device):
            state[name] = _of_units(plant, spec, hourly, name)
        elif isinstance(spec, specs.Connection) and name in highest_charges:
            drawn = metered(Ledger(plant, hourly), name, spec).clip(min=0)
            paid = max(0, *np.multiply(spec.demand_charge, drawn - spec.peak_so_far))
            state[name] = {"peak_so_far": spec.peak_so_far + (float(paid) / highest_charges[name] if paid else 0)}
    return state


def _of_units(plant: specs.Plant, spec: specs.Switched, hourly: pd.DataFrame, name: str) -> dict[str, Any]:
    keys: dict[str, Any] = {"output_at_start": None}
    running = spec.running_at_start
    if f"{name}.on" in hourly:
        running = keys["units_on_at_start"] = round(hourly[f"{name}.on"].iloc[-1])
        switched = np.flatnonzero(hourly[f"{name}.starts"] + hourly[f"{name}.stops"] > 0.5)
        before = np.inf if spec.hours_in_state_at_start is None else spec.hours_in_state_at_start
        if len(switched):
            hours = plant.step_hours * (len(hourly) - switched[-1])
        else:
            hours = before + plant.step_hours * len(hourly)
        keys["hours_in_state_at_start"] = float(hours) if hours < max(spec.min_up_hours, spec.min_down_hours) else None
    if spec.ramp_kw_per_hour and running:
        keys["output_at_start"] = float(np.clip(hourly[f"{name}.output"].iloc[-1] / running, *spec.output_range))
    return keys
