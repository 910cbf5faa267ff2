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
from repro.site.config.settings import Settings
from repro.site.forecasting.timeline import day_numbers
from repro.site.model import penalties
from repro.site.model.limits import limits_of

SPECS: dict[str, Any] = {
    "generator": specs.Generator,
    "cogenerator": specs.Cogenerator,
    "converter": specs.Converter,
    "storage": specs.ManagedStorage,
    "renewable": specs.Renewable,
    "demand_response": specs.DemandResponse,
    "grid": specs.Connection,
}
KEPT_IF_ABSENT = ("source", "carrier", "efficiency", "capacity", "marginal_cost", "heat_ratio")
"""A device without capacity keeps its rows in a schedule, all zero."""


def describe_day(settings: Settings, values: pd.DataFrame, *, carries_over: bool = False) -> specs.Plant:
    """Return the plant for one trajectory of the series. Its steps are labelled with the hours since the start.

    `carries_over` says that the next day begins with the stores as this one leaves them.
    """

    def keys_of(section: BaseModel) -> dict[str, Any]:
        return dict(section) | {key: tuple(values[name].tolist()) for key, (name, _) in references_of(section).items()}

    def by_step(value: Any) -> tuple[float, ...]:
        return tuple(np.broadcast_to(value, len(values)).tolist())

    when, devices = f"from {values.index[0]:%Y-%m-%d %H:%M}", {}
    for name, device in settings.devices.items():
        keys, spec = keys_of(device), SPECS[device.type]
        if isinstance(device, equipment.SiteRenewable):
            keys["output"] = by_step(keys["output"])
        elif isinstance(device, equipment.SiteStorage):
            keys = _of_store(device, keys)
        elif isinstance(device, specs.Modulating):
            keys = _of_units(device, keys)
        elif isinstance(device, equipment.SiteGrid):
            keys = _of_grid(device, keys, values.index)
        known = {key: value for key, value in keys.items() if key in spec.model_fields}
        devices[name] = validate(spec, known, f"devices.{name}, {when}")

    demands: dict[str, dict[str, Any]] = {name: keys_of(demand) for name, demand in settings.demands.items()}
    lost_load = {name: keys["lost_load_cost"] for name, keys in demands.items()}
    for name, store in devices.items():
        if isinstance(store, specs.ManagedStorage):
            cost = penalties.shortfall_cost(store, devices, lost_load, carries_over=carries_over)
            update: dict[str, Any] = {"shortfall_cost": cost, "dip_cost": cost}
            if store.can_dip and (carries_over or isinstance(store.min_level, tuple)):  # each day's dip counts anew
                update["periods"] = tuple(day_numbers(values.index).tolist())
                update["dip_cost"] = penalties.shortfall_cost(store, devices, lost_load)
            devices[name] = store.model_copy(update=update)
    carriers = {}
    for name in settings.carriers:
        keys = {"series": 0, "surplus_cost": 0.0, "lost_load_cost": None} | demands.get(name, {})
        if name in at_risk(settings) and name not in demands:  # a margin may exceed all that could be supplied
            keys["lost_load_cost"] = 2 * penalties.lost_load_cost(name, devices, lost_load)
        if not settings.may_spill(name):
            keys["surplus_cost"] = penalties.surplus_cost(name, devices, lost_load)
        costs = {key: keys[key] for key in ("surplus_cost", "lost_load_cost")}
        series = name in demands and settings.demands[name].series
        is_net = isinstance(series, str) and settings.series[series].negative == "keep"
        carriers[name] = specs.Carrier(demand=by_step(keys["series"]), spill=True, net=is_net, **costs)
    hours = settings.step_minutes / 60
    plant = {"hours": by_step(hours * np.arange(len(values))), "step_hours": hours}
    horizon = specs.Plant(**plant, carriers={}, devices={})
    devices |= {name: _yielding(spec, horizon) for name, spec in devices.items() if isinstance(spec, specs.Switched)}
    try:
        whole = specs.Plant(**plant, carriers=carriers, devices=devices)
    except ValidationError as error:
        raise InputError(f"devices.{error.errors()[0]['ctx']['error']} (planning {when})") from None
    return whole.model_copy(update={"limits": limits_of(settings, whole, values, lost_load, by_day=carries_over)})


def _of_store(store: equipment.SiteStorage, keys: dict[str, Any]) -> dict[str, Any]:
    """A capacity that is a series is among the plant's limits, below one that holds the level at the start."""
    if equipment.is_absent(store):
        return _absent(keys) | {"max_rate": 0, "final_level": 0, "shortfall_cost": 0}
    capacity = max(*keys["capacity"], store.initial_level) if isinstance(store.capacity, str) else store.capacity
    levels, lowest, highest = store.levels(capacity), np.ravel(keys["min_level"])[-1], np.ravel(keys["capacity"])[-1]
    final_level = float(max(min(levels["final_level"], highest), lowest))
    return keys | levels | {"capacity": capacity, "final_level": final_level, "shortfall_cost": 0}


def _of_units(units: specs.Modulating, keys: dict[str, Any]) -> dict[str, Any]:
    """A capacity that is a series becomes a share of its highest value."""
    if equipment.is_absent(units):
        return _absent(keys)
    if isinstance(units.capacity, str):
        highest = max(*keys["capacity"], *np.ravel(keys["min_output"]), units.output_at_start or 0, 1)
        shares = np.multiply(keys["available"], keys["capacity"]) / highest
        keys = keys | {"capacity": highest, "available": tuple(shares.tolist())}
    if isinstance(units.min_output, str) and units.output_at_start:
        keys = keys | {"output_at_start": max(units.output_at_start, min(keys["min_output"]))}
    if "units_on_at_start" in units.model_fields_set and not units.units_on_at_start:
        return keys | {"output_at_start": keys["output_at_start"] or 0}  # also for a unit that is never switched
    return keys


def _of_grid(grid: equipment.SiteGrid, keys: dict[str, Any], times: pd.DatetimeIndex) -> dict[str, Any]:
    max_sell = 0.0 if grid.sell_price is None else keys["max_buy" if grid.max_sell is None else "max_sell"]
    keys = keys | {"day_ahead": grid.market == "day_ahead", "max_sell": max_sell, "sell_price": keys["sell_price"] or 0}
    if grid.billing_period:
        keys["billing_periods"] = tuple(pd.factorize(12 * times.year + times.month)[0].tolist())
    return keys


def _absent(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key in KEPT_IF_ABSENT}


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
