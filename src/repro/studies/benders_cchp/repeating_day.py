"""The sweeps whose differences are too small for the gaps of the whole horizon, solved almost exactly.

That is affordable on one day. The day repeats, so that its first and last hours distort nothing. Its scenarios come in
antithetic pairs, so that their mean is the true one and a wider band adds no sampling error to the mean load.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from repro.devices.plant import PlantModel
from repro.errors import InfeasibleError
from repro.inputs.config import changed
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.methods.two_stage.recourse import Recourse
from repro.reporting.progress import progress
from repro.studies.benders_cchp.config import LEVEL_SPANS, PAPER_SAVINGS, SEASONS, STORES, TARIFFS, Config
from repro.studies.benders_cchp.demand import mean_loads, sample_loads
from repro.studies.benders_cchp.model import build_pooled, shortfall_when_off
from repro.studies.benders_cchp.sweeps import UNSERVED, outcome, saving, sized, swept

MAX_EXPONENT, HALVINGS = 20, 7


def exact_sweeps(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a day's cost in dollars at the capacities that the paper names, and by tariff and uncertainty.

    The grid is swept in the winter of `_where_the_grid_saves`, and all else on the plant of the other sweeps.
    """
    plant = swept(config)
    points = curve(_where_the_grid_saves(plant), "grid", "winter", (0, 5, 30))
    for device, season in progress(list(itertools.product(STORES, SEASONS)), "storage"):
        points += curve(plant, device, season, (0, *LEVEL_SPANS[device, season]))
    levels = (min(config.sweeps.uncertainty), max(config.sweeps.uncertainty))
    cases = [
        {"season": season, "tariff": tariff, "uncertainty": level}
        for season, tariff, level in itertools.product(SEASONS, TARIFFS, levels)
    ]
    tariffs = [case | solve_day(changed(plant, case)) for case in progress(cases, "tariffs")]
    return pd.DataFrame(points), pd.DataFrame(tariffs)


def curve(config: Config, device: str, season: str, sizes: Sequence[float]) -> list[dict[str, Any]]:
    """Return a row for each capacity of a device."""
    labels = {"device": device, "season": season, "exponent": getattr(config.thermal_load, f"{season}_exponent")}
    cases = {size: changed(config, {"season": season, **sized(config, device, size)}) for size in sizes}
    return [{**labels, "capacity": size, **solve_day(case)} for size, case in cases.items()]


def _where_the_grid_saves(config: Config) -> Config:
    """Return the winter whose thermal load is so peaked that the grid saves the paper's share at the mean loads."""
    low, high, key = 1.0, float(MAX_EXPONENT), "thermal_load.winter_exponent"
    for _ in range(HALVINGS):
        middle = math.sqrt(low * high)
        day = changed(config, {"season": "winter", "uncertainty": 0.0, key: middle})
        saved = saving(day, "grid", lambda each: solve_day(each)["upper_bound"] or math.nan)
        low, high = (middle, high) if saved < PAPER_SAVINGS["grid", "winter"] else (low, middle)
    return changed(config, {key: high})


def solve_day(config: Config) -> dict[str, Any]:
    """Return the bounds on the cost of a weekday that repeats. They are blank if no plan serves its loads."""
    day = changed(config, {"periods": config.day.periods})
    mean = mean_loads(day, day.season, day.periods).sum(axis=1)
    drawn = sample_loads(day, config.exact.pairs if day.uncertainty else 1)
    scenarios = np.unique(np.vstack([drawn, (2 * mean.ravel() - drawn).clip(min=0)]).round(9), axis=0)
    model = build_pooled(day, mean)
    _repeat(model)
    loads = list(model.block.demand.values())
    margins = shortfall_when_off(model, np.fromiter(loads, dtype=object), day)
    model.block.backed_up = pyo.Constraint(range(len(margins)), rule=lambda _, i: margins[i] >= 0)
    options = changed(config.options(config.exact.gap), {"heuristics": False, "node_limit": config.exact.node_limit})
    problem = two_stage(model.block, model.switches(), loads, scenarios)
    try:
        solution = solve_extensive(problem, options)
    except InfeasibleError:
        return UNSERVED
    problem.template.load(Recourse(problem).solution(solution.plan, 0))
    return outcome(solution, model.table())


def _repeat(model: PlantModel) -> None:
    """Let the first hour follow the last, in (2.11), (2.23), (2.30), (2.40) and (2.47)."""
    last, unit = model.steps[-1], model.block.device["generator"]
    if "generator" in model.switched:
        unit.switching[0].set_value(unit.starts[0] - unit.stops[0] == unit.on[0] - unit.on[last])
    for store in (model.block.device[name] for name in STORES):
        store.level_before[0].set_value(store.level[last])
        if hasattr(store, "starting"):
            now, before = (store.charging[t] + store.discharging[t] for t in (0, last))
            store.starting[0].set_value(store.starts[0] >= now - before)
