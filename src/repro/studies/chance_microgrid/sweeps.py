"""The sweeps of sections 3.5.1 and 3.5.3. Each cost has a lower bound, so a solver's gap cannot pass as a trend."""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd

from repro.inputs.config import changed
from repro.reporting.progress import progress
from repro.studies.chance_microgrid.config import SEASONS, Config
from repro.studies.chance_microgrid.solving import Microgrid

SWEPT = {"grid": "grid_kw", "store": "store_kwh", "generator": "generator_kw"}


def capacities(config: Config) -> pd.DataFrame:
    """Return the cost at each total capacity of each kind of device, in kW or kWh for each facility."""
    return _capacities(config, list(SWEPT))


def readings(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return Figures 3.3 and 3.4 behind a weak grid, and Figure 3.8 with storage that starts full."""
    weak, full = changed(config, {"grid_kw": config.sweeps.weak_grid_kw}), changed(config, {"store.initial_share": 1})
    return _capacities(weak, ["store", "generator"]), _outages(full, ["store"])


def outages(config: Config) -> pd.DataFrame:
    """Return the cost of a day without the grid, by number of generators or storage units, with and without panels."""
    return _outages(config, ["generator", "store"])


def outage(config: Config, device: str, units: int, *, solar: bool) -> dict[str, Any]:
    """Return the outcome without the grid, with `units` devices of one kind and none of the other kind."""
    return _solve(_without_grid(config, device, units, solar=solar))


def _capacities(config: Config, devices: Sequence[str]) -> pd.DataFrame:
    cases = [
        (device, season, size)
        for device, season in itertools.product(devices, SEASONS)
        for size in sorted(getattr(config.sweeps, SWEPT[device]))
    ]
    solve = cache(_solve)  # the configured plant is a point of every device's curve
    return pd.DataFrame(
        {"device": device, "season": season, "capacity": size}
        | solve(changed(config, {"season": season, **_sized(config, device, size)}))
        for device, season, size in progress(cases, "capacities")
    )


def _outages(config: Config, devices: Sequence[str]) -> pd.DataFrame:
    cases = itertools.product(devices, (False, True), sorted(config.sweeps.units))
    solve = cache(_solve)  # every device's curve begins with the same plant, which has no units
    return pd.DataFrame(
        {"device": device, "solar": solar, "units": units} | solve(_without_grid(config, device, units, solar=solar))
        for device, solar, units in progress(list(cases), "outages")
    )


def _without_grid(config: Config, device: str, units: int, *, solar: bool) -> Config:
    changes = {"grid_kw": 0, "generator.units": 0, "store.units": 0} | {f"{device}.units": units}
    if not solar:  # no solar share can be met without panels, so the chance constraint is dropped
        changes |= {"solar_kw": 0, "risk": 1}
    return changed(config, changes)


def _sized(config: Config, device: str, size: float) -> dict[str, float]:
    if device == "grid":
        return {"grid_kw": size}
    each = size / max(getattr(config, device).units, 1)
    if device == "store":
        return {"store.capacity_kwh": each}
    return {"generator.capacity_kw": each, "generator.min_output_kw": min(each, config.generator.min_output_kw)}


def _solve(config: Config) -> dict[str, Any]:
    microgrid = Microgrid(config, config.sweeps.scenarios)
    solution, outcome = microgrid.solve(config.policy, config.risk)
    schedule = microgrid.mean_schedule(outcome)
    unmet = schedule.loc[schedule["quantity"] == "lost_load", "value"].sum()
    mean_daily_load = microgrid.loads.sum() / len(microgrid.loads)
    return solution.columns | {"unmet_share": unmet / (mean_daily_load or 1)}
