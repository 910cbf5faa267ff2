"""A site's `limits`, and the keys that are shorthands for such limits, as those of a `Plant`."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro.devices import specs
from repro.errors import InputError
from repro.site.config import equipment
from repro.site.config.limits import SiteLimit
from repro.site.config.settings import Settings
from repro.site.forecasting.timeline import day_numbers
from repro.site.model import penalties

Named = Iterator[tuple[str, SiteLimit]]


def limits_of(
    settings: Settings, plant: specs.Plant, values: pd.DataFrame, lost_load: Mapping[str, Any], *, by_day: bool
) -> dict[str, specs.Limit]:
    """Return each limit by the key that sets it. `by_day` keeps shifted demand within its day."""
    given = {f"limits.{name}": limit for name, limit in settings.limits.items()}
    found = {}
    for key, limit in [*given.items(), *_of_devices(settings, plant, by_day=by_day)]:
        if described := _described(limit, settings, values):
            found[key] = described
    for name, spec in plant.devices.items():
        if isinstance(spec, specs.Switched) and (required := _must_run(settings, plant, values, name, spec)):
            found[f"devices.{name}.must_run"] = required
    for carrier, demand in settings.demands.items():
        if demand.spill_from is not None and settings.may_spill(carrier):
            terms = {(carrier, "surplus"): 1.0} | _supplies(settings, demand.spill_from, carrier)
            penalty = penalties.surplus_cost(carrier, plant.devices, lost_load)
            found[f"demands.{carrier}.spill_from"] = specs.Limit(terms=terms, maximum=0, penalty=penalty)
    return found


def refuse_horizon_limits(settings: Settings) -> None:
    """Raise `InputError` if a limit is for the horizon, which means nothing where plans follow each other."""
    for name, limit in settings.limits.items():
        if limit.per == "horizon":
            raise InputError(
                f"limits.{name}.per = horizon: this run is a chain of plans, so give a limit for each `day`"
            )


def _of_devices(settings: Settings, plant: specs.Plant, *, by_day: bool) -> Named:
    for name, device in settings.devices.items():
        if isinstance(device, equipment.Unit):
            if device.max_kwh_per_day is not None:
                yield f"devices.{name}.max_kwh_per_day", _of(name, "output", max=device.max_kwh_per_day, per="day")
            if device.max_starts_per_day is not None and _is_switched(plant.devices[name]):
                yield (
                    f"devices.{name}.max_starts_per_day",
                    _of(name, "starts", max=device.max_starts_per_day, per="day"),
                )
        elif isinstance(device, equipment.SiteStorage) and isinstance(device.capacity, str):
            yield f"devices.{name}.capacity", _of(name, "level", max=device.capacity)
        elif isinstance(device, equipment.SiteDemandResponse) and by_day:
            yield f"devices.{name}", _of(name, "shift", min=0, max=0, per="day")
        elif isinstance(device, equipment.SiteGrid) and device.sell_from is not None:
            yield f"devices.{name}.sell_from", _sales(settings, device.carrier, device.sell_from)


def _of(device: str, quantity: str, **keys: Any) -> SiteLimit:
    return SiteLimit.model_construct(sum={f"{device}.{quantity}": 1.0}, **keys)


def _sales(settings: Settings, carrier: str, sources: Iterable[str]) -> SiteLimit:
    """What these sources give bounds the net export of all the grids that may sell nothing else."""
    terms = _supplies(settings, sources, carrier)
    for name, grid in settings.devices.items():
        is_bound = isinstance(grid, equipment.SiteGrid) and grid.carrier == carrier and grid.sell_from is not None
        if is_bound and set(dict(grid)["sell_from"]) <= set(sources):
            terms |= {(name, "sell"): 1.0, (name, "buy"): -1.0}
    return SiteLimit.model_construct(sum={".".join(key): factor for key, factor in terms.items()}, max=0.0)


def _supplies(settings: Settings, names: Iterable[str], carrier: str) -> dict[tuple[str, str], float]:
    """Return the terms that subtract what these devices give of a carrier."""
    present = [name for name in names if not equipment.is_absent(settings.devices[name])]
    return {(name, str(equipment.supply_of(settings.devices[name], carrier))): -1.0 for name in present}


def _must_run(
    settings: Settings, plant: specs.Plant, values: pd.DataFrame, name: str, spec: specs.Switched
) -> specs.Limit | None:
    """It gives way to an outage, and to a minimum down time that began before the horizon."""
    asked = dict(settings.devices[name])["must_run"]
    if not asked or not _is_switched(spec):
        return None
    is_resting = np.arange(len(values)) < plant.steps_locked(spec, spec.min_down_hours)
    units = np.where(is_resting, spec.units_on_at_start, specs.units_of(spec)) * plant.can_run(spec)
    return specs.Limit(terms={(name, "on"): 1.0}, minimum=tuple((units * _by_step(asked, values)).tolist()))


def _is_switched(spec: Any) -> bool:
    return getattr(spec, "committed", True)


def _described(limit: SiteLimit, settings: Settings, values: pd.DataFrame) -> specs.Limit | None:
    """Return a limit without the devices that are absent, or None if nothing is left of it.

    A later day of which the horizon holds only the beginning asks for nothing that its rest could still do.
    """
    terms = {
        key: tuple(values[factor].tolist()) if isinstance(factor, str) else factor
        for key, factor in limit.terms.items()
        if not equipment.is_absent(settings.devices.get(key[0]))
    }
    times, periods, is_cut = values.index, None, np.zeros(len(values), dtype=bool)
    if limit.per != "step":
        periods = day_numbers(times) * (limit.per == "day")
        if periods[-1] and (times[-1] + pd.Timedelta(minutes=settings.step_minutes)).date() == times[-1].date():
            is_cut = periods == periods[-1]
    bounds: dict[str, Any] = {}
    for key, given, loosened in [("minimum", limit.min, np.minimum), ("maximum", limit.max, np.maximum)]:
        if given is not None:
            bound = _by_step(given, values)
            bounds[key] = tuple(np.where(is_cut, loosened(bound, 0), bound).tolist())
    labels = None if periods is None else tuple(periods.tolist())
    return specs.Limit(terms=terms, periods=labels, **bounds) if terms else None


def _by_step(given: Any, values: pd.DataFrame) -> Any:
    return values[given].to_numpy() if isinstance(given, str) else np.full(len(values), float(given))
