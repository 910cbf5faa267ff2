"""Our runs that look for causes: why the paper's Benders variants stall, and why winter's grid saves nothing."""

import itertools
from typing import Any

import pandas as pd

from repro.errors import InfeasibleError, NoSolutionError
from repro.inputs.config import changed
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.result import Status
from repro.studies.benders_cchp.config import PAPER_VARIANTS, SAVING_SPANS, STORES, Config
from repro.studies.benders_cchp.demand import sample_loads
from repro.studies.benders_cchp.solving import Cchp, timed_run
from repro.studies.benders_cchp.sweeps import saving, solve_point, swept

COLUMNS = ["case", "starting_plan", "method", "status", "iterations", "work", "lower_bound", "upper_bound", "gap"]
MIN_RATE_SHARE = 0.1
OPTIMUM = ["optimum_low", "optimum_high"]


def stalls(config: Config, shard: Shard) -> pd.DataFrame:
    """Return each variant on the configured instance, with one thing at a time changed that might explain a stall.

    Limits on iterations and on each master's nodes end a run, and no clock. The optimum is bracketed by `accelerated`,
    so that a gap can be attributed to the bound or to the plan.
    """
    rows, options = [], changed(config.options(config.gap), {"node_limit": config.instances.stall_node_limit})
    runs = shard.of(list(itertools.product(_cases(config), PAPER_VARIANTS)))
    for (name, settings), method in progress(runs, "stalls"):
        best = Cchp(settings).solve(config.options(config.sweeps.gap), config.sweeps.iteration_limit)
        row: dict[str, Any] = {"case": name, "starting_plan": settings.starting_plan, "method": method}
        try:
            row |= timed_run(Cchp(settings, method), options, config.instances.stall_iteration_limit).row()
        except InfeasibleError:
            raise
        except NoSolutionError:
            row["status"] = Status.NO_SOLUTION
        rows.append(row | dict(zip(OPTIMUM, (best.lower_bound, best.upper_bound), strict=True)))
    return pd.DataFrame(rows, columns=[*COLUMNS, *OPTIMUM])


def winter_shapes(config: Config) -> pd.DataFrame:
    """Return what the grid and the generator save in winter, for each thermal exponent. Nothing is refitted."""
    rows = []
    for exponent in progress(sorted(config.sweeps.winter_exponents), "winter shapes"):
        plant = changed(config, {"season": "winter", "thermal_load.winter_exponent": exponent})
        savings = {f"{device}_saving": saving(plant, device, _cost) for device in SAVING_SPANS}
        rows.append({"winter_exponent": exponent, **savings})
    return pd.DataFrame(rows)


def _cost(config: Config) -> float:
    return solve_point(Cchp(config)).upper_bound


def _cases(config: Config) -> list[tuple[str, Config]]:
    cold, warm = (changed(config, {"starting_plan": plan}) for plan in ("none", "always_on"))
    highest = float(sample_loads(config, config.scenarios)[:, : config.periods].max())
    return [
        ("as configured", cold),
        ("no stores", changed(cold, {f"{store}.max_rate_kw": 0 for store in STORES}).with_min_rates(0)),
        ("generator as large as the highest load", changed(cold, {"generator.capacity_kw": highest})),
        ("no idle fuel", changed(cold, {"generator.idle_fuel_kw": 0})),
        ("stores with minimum rates", cold.with_min_rates(MIN_RATE_SHARE)),
        ("as configured", warm),
        (
            "the largest generator of the sweeps",
            changed(warm, {"generator.capacity_kw": max(config.sweeps.generator_kw)}),
        ),
        ("the thermal shape of the sweeps", swept(warm)),
    ]
