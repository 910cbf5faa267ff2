"""The sweeps of section 2.5.2, by `accelerated`. Each cost has a lower bound, so noise cannot pass as a trend."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from repro.devices.schedule import by_hour
from repro.errors import InfeasibleError
from repro.inputs.config import changed
from repro.methods.two_stage.search import Solution
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.program import Vector
from repro.solver.result import Status
from repro.studies.benders_cchp.config import SAVING_SPANS, SEASONS, STORES, TARIFFS, Config
from repro.studies.benders_cchp.solving import Cchp

SWEPT = {"grid": "grid_kw", "battery": "battery_kwh", "heat_store": "heat_store_kwh", "generator": "generator_kw"}
OUTCOME = ("lower_bound", "upper_bound", "gap", "status", "generator_kwh", "wasted_heat_kwh")
UNSERVED = dict.fromkeys(OUTCOME) | {"status": Status.INFEASIBLE}


def capacities(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the cost at each capacity of each device, in kW or kWh. It is blank where no plan serves the loads."""
    rows = []
    for device, season in itertools.product(shard.of(list(SWEPT)), SEASONS):
        sizes = sorted(getattr(config.sweeps, SWEPT[device]))
        cases = [{"season": season, **sized(config, device, size)} for size in sizes]
        outcomes = _solve_in_turn(config, progress(cases, f"{device}, {season}"))
        rows += [
            {"device": device, "season": season, "capacity": size, **row}
            for size, row in zip(sizes, outcomes, strict=True)
        ]
    return pd.DataFrame(rows)


def tariff_plans(config: Config) -> pd.DataFrame:
    """Return the cost under each tariff, at each width of the loads' 95 % band."""
    rows = []
    for season, tariff in progress(list(itertools.product(SEASONS, TARIFFS)), "tariffs"):
        cases = [
            {"season": season, "tariff": tariff, "uncertainty": level} for level in sorted(config.sweeps.uncertainty)
        ]
        rows += [case | row for case, row in zip(cases, _solve_in_turn(config, cases), strict=True)]
    return pd.DataFrame(rows)


def readings(config: Config) -> pd.DataFrame:
    """Return the cost in each season without each store, and under both readings of each misprinted equation."""
    stores = {}
    for device, key in zip(STORES, ("battery_charging", "heat_release"), strict=True):
        without, within = (sized(config, device, size) for size in (0, getattr(config, device).capacity_kwh))
        stores[device] = {
            "without it": without,
            "as printed": within | {key: "printed"},
            "corrected": within | {key: "corrected"},
        }
    loads = {"as printed": {"uncertain_loads": "electric"}, "corrected": {"uncertain_loads": "all"}}  # (2.15), (2.16)
    groups: dict[str, dict[str, Any]] = {**stores, "thermal_loads": loads}
    rows = []
    for season, (device, cases) in progress(list(itertools.product(SEASONS[::-1], groups.items())), "readings"):
        outcomes = _solve_in_turn(changed(config, {"season": season}), cases.values())
        rows += [
            {"device": device, "reading": reading, **row, "season": season}
            for reading, row in zip(cases, outcomes, strict=True)
        ]
    return pd.DataFrame(rows)


def swept(config: Config) -> Config:
    """Return the config with the thermal shape of section 2.5.2."""
    exponents = {key: getattr(config.sweeps, key) for key in (f"{season}_exponent" for season in SEASONS)}
    return changed(config, {f"thermal_load.{key}": value for key, value in exponents.items() if value is not None})


def solve_point(instance: Cchp, starts: Sequence[Vector] = ()) -> Solution:
    """Solve one point of a curve, within the sweeps' limits."""
    sweeps = instance.config.sweeps
    gap = sweeps.gap if sweeps.curve_gap is None else sweeps.curve_gap
    return instance.solve(instance.config.options(gap), sweeps.iteration_limit, starts=starts)


def saving(config: Config, device: str, cost: Callable[[Config], float]) -> float:
    """Return the share of the `cost` that a device saves between the two capacities that the paper compares."""
    small, large = (cost(changed(config, sized(config, device, size))) for size in SAVING_SPANS[device])
    return 1 - large / small


def sized(config: Config, device: str, size: float) -> dict[str, Any]:
    """Return the config keys that give a device this capacity."""
    if device not in STORES:
        return {"grid_kw" if device == "grid" else "generator.capacity_kw": size}
    store = getattr(config, device)
    levels = {f"{device}.{key}": min(size, getattr(store, key)) for key in ("min_kwh", "initial_kwh")}
    return {"grid_kw": config.sweeps.storage_grid_kw, f"{device}.capacity_kwh": size, **levels}


def outcome(solution: Solution, schedule: pd.DataFrame) -> dict[str, Any]:
    """Return the columns `OUTCOME` of one point. The energies are those of its `schedule` in the first scenario."""
    totals = by_hour(schedule).sum()
    return solution.columns | {"generator_kwh": totals["generator.output"], "wasted_heat_kwh": totals["heat.surplus"]}


def _solve_in_turn(config: Config, cases: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Each solve also tries the plan before it, so a larger device never seems to cost more for want of a good plan."""
    starts: list[Vector] = []
    for case in cases:
        instance = Cchp(changed(swept(config), case))
        try:
            solution = solve_point(instance, starts)
        except InfeasibleError:
            yield UNSERVED
            continue
        starts = [solution.plan]
        yield outcome(solution, instance.schedule(solution.plan))
