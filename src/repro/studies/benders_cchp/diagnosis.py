"""When the paper's Benders variants finish, and why they stall where they do. The runs are ours."""

import itertools
from typing import Any

import pandas as pd

from repro.errors import InfeasibleError, NoSolutionError
from repro.inputs.config import changed
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.result import Status
from repro.studies.benders_cchp.config import PAPER_VARIANTS, STORES, Config
from repro.studies.benders_cchp.demand import sample_loads
from repro.studies.benders_cchp.solving import Cchp, timed_run
from repro.studies.benders_cchp.sweeps import swept

COLUMNS = ["case", "starting_plan", "method", "status", "iterations", "work", "lower_bound", "upper_bound", "gap"]
MIN_RATE_SHARE = 0.1
OPTIMUM = ["optimum_low", "optimum_high"]


def stalls(config: Config, shard: Shard) -> pd.DataFrame:
    """Return each variant on the configured instance, with one thing at a time changed that might explain a stall.

    Only an iteration limit ends a run. The optimum is bracketed by `accelerated`, so that a gap can be laid to the
    bound or to the plan.
    """
    rows, options = [], config.options(config.gap)
    for (name, settings), method in progress(
        shard.of(list(itertools.product(_cases(config), PAPER_VARIANTS))), "stalls"
    ):
        best = Cchp(settings).solve(config.options(config.sweeps.gap), config.sweeps.iteration_limit)
        row: dict[str, Any] = {"case": name, "starting_plan": settings.starting_plan, "method": method}
        try:
            row |= timed_run(settings, method, options, config.instances.stall_iteration_limit).row()
        except InfeasibleError:
            raise
        except NoSolutionError:
            row["status"] = Status.NO_SOLUTION
        rows.append(row | dict(zip(OPTIMUM, (best.lower_bound, best.upper_bound), strict=True)))
    return pd.DataFrame(rows, columns=[*COLUMNS, *OPTIMUM])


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
