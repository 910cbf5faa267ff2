"""Turn a site's settings, and one trajectory of its series, into a `Plant` of `repro.devices`."""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, ValidationError

from repro.devices import specs
from repro.errors import InputError
from repro.inputs.config import validate
from repro.site.config import equipment
from repro.site.config.references import references_of
from repro.site.config.settings import CARRIERS, Settings
from repro.site.model import penalties

SPECS: dict[str, Any] = {
    "generator": specs.Generator,
    "cogenerator": specs.Cogenerator,
    "converter": specs.Converter,
    "storage": specs.ManagedStorage,
    "renewable": specs.Renewable,
    "demand_response": specs.DemandResponse,
    "grid": specs.Connection,
}


def describe_day(settings: Settings, values: pd.DataFrame, *, carries_over: bool = False) -> specs.Plant:
    """Return the plant for one trajectory of the series. Its steps are labelled with the hours since the start.

    `carries_over` says that the next day begins with the stores as this one leaves them.
    """

    def keys_of(section: BaseModel) -> dict[str, Any]:
        return dict(section) | {key: tuple(values[name]) for key, (name, _) in references_of(section).items()}

    def by_step(value: Any) -> tuple[float, ...]:
        return tuple(np.broadcast_to(value, len(values)).tolist())

    when, devices = f"from {values.index[0]:%Y-%m-%d %H:%M}", {}
    for name, device in settings.devices.items():
        keys, spec = keys_of(device), SPECS[device.type]
        if isinstance(device, equipment.SiteRenewable):
            keys["output"] = by_step(keys["output"])
        elif isinstance(device, equipment.SiteStorage):
            keys |= device.levels | {"shortfall_cost": 0}
        elif isinstance(device, equipment.SiteGenerator):
            if "units_on_at_start" in device.model_fields_set and not device.units_on_at_start:
                keys["output_at_start"] = keys["output_at_start"] or 0  # also for a unit that is never switched
        elif isinstance(device, equipment.SiteGrid):
            keys |= {"day_ahead": device.market == "day_ahead", "max_sell": device.export_limit}
            keys["sell_price"] = keys["sell_price"] or 0
        devices[name] = validate(spec, {key: keys[key] for key in spec.model_fields}, f"devices.{name}, {when}")

    demands: dict[str, dict[str, Any]] = {name: keys_of(demand) for name, demand in settings.demands.items()}
    lost_load = {name: keys["lost_load_cost"] for name, keys in demands.items()}
    for name, store in devices.items():
        if isinstance(store, specs.ManagedStorage):
            devices[name] = store.model_copy(
                update={
                    "shortfall_cost": penalties.shortfall_cost(store, devices, lost_load, carries_over=carries_over)
                }
            )
    carriers, used = {}, set().union(demands, *map(specs.carriers_of, devices.values()))
    for name in filter(used.__contains__, CARRIERS):
        keys = {"series": 0, "surplus_cost": 0.0, "lost_load_cost": None} | demands.get(name, {})
        if name in at_risk(settings) and name not in demands:  # a margin may exceed all that could be supplied
            keys["lost_load_cost"] = 2 * penalties.lost_load_cost(name, devices, lost_load)
        if not settings.may_spill(name):
            keys["surplus_cost"] = penalties.surplus_cost(name, devices, lost_load)
        costs = {key: keys[key] for key in ("surplus_cost", "lost_load_cost")}
        carriers[name] = specs.Carrier(demand=by_step(keys["series"]), spill=True, **costs)
    hours = settings.step_minutes / 60
    plant = {"hours": by_step(hours * np.arange(len(values))), "step_hours": hours}
    horizon = specs.Plant(**plant, carriers={}, devices={})
    devices |= {name: _yielding(spec, horizon) for name, spec in devices.items() if isinstance(spec, specs.Switched)}
    try:
        return specs.Plant(**plant, carriers=carriers, devices=devices)
    except ValidationError as error:
        raise InputError(f"devices.{error.errors()[0]['ctx']['error']} (planning {when})") from None


def _yielding(spec: specs.Switched, horizon: specs.Plant) -> specs.Switched:
    """Return a unit whose minimum up time, and if need be its ramp from the start, give way to an outage."""
    if not horizon.outage_conflict(spec):
        return spec
    out = np.flatnonzero(~horizon.can_run(spec))
    if len(out) and out[0] < horizon.steps_locked(spec, spec.min_up_hours):
        hours = float(spec.min_up_hours - out[0] * horizon.step_hours)
        spec = spec.model_copy(update={"hours_in_state_at_start": hours})
    return spec.model_copy(update={"output_at_start": None}) if horizon.outage_conflict(spec) else spec


def at_risk(settings: Settings) -> list[str]:
    """Return the carriers that have a demand or a renewable."""
    supplied = [device.carrier for device in settings.devices.values() if isinstance(device, equipment.SiteRenewable)]
    return list(dict.fromkeys([*settings.demands, *supplied]))
