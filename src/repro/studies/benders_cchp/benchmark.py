"""Timed comparisons. Each solve has the same data, gap and threads, and includes the building of its model."""

import itertools
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import pandas as pd

from repro.inputs.config import changed
from repro.reporting.progress import progress
from repro.studies.benders_cchp.config import SEASONS, Config
from repro.studies.benders_cchp.experiments import instances
from repro.studies.benders_cchp.solving import timed_run


def benchmark(config: Config) -> pd.DataFrame:
    """Return `extensive` and `accelerated` at the paper's gap, and `accelerated` at that of the sweeps.

    `counted_seconds` is at most the limit, although HiGHS can overrun it on a large model.
    """
    limit, rows = config.instances.benchmark_time_limit, []
    runs = [("extensive", config.gap), ("accelerated", config.gap), ("accelerated", config.sweeps.gap)]
    for settings, (method, gap) in progress(list(itertools.product(instances(config, SEASONS), runs)), "benchmark"):
        run = timed_run(settings, method, config.options(gap, limit))
        rows.append({**run.row(), "wanted_gap": gap, "counted_seconds": min(run.seconds, limit)})
    return pd.DataFrame(rows)


def scaling(config: Config) -> pd.DataFrame:
    """Return the time and peak memory of the largest instance in each season, each solve in a process of its own."""
    largest = {"periods": max(config.instances.periods), "buildings": max(config.instances.buildings)}
    counts = sorted(config.scaling_scenarios)
    cases = [
        (season, count, threads)
        for season in SEASONS
        for count, threads in [*((n, 2) for n in counts), (counts[-2:][0], 1)]
    ]
    rows = []
    for season, count, threads in progress(cases, "scaling"):
        settings = changed(config, largest | {"season": season, "scenarios": count, "solver.threads": threads})
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            rows.append(pool.submit(_measure, settings).result() | {"threads": threads})
    return pd.DataFrame(rows)


def _measure(config: Config) -> dict[str, Any]:
    row = timed_run(config, "accelerated", config.options(config.gap)).row()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in bytes on macOS, and in KiB elsewhere
    return row | {"peak_mib": peak / (2**20 if sys.platform == "darwin" else 2**10)}
