"""Timed comparisons. Each solve has the same data, gap and threads, and includes the building of its model."""

import itertools
import resource
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import pandas as pd

from repro.inputs.config import changed
from repro.reporting.progress import progress
from repro.studies.benders_cchp.config import SEASONS, Config
from repro.studies.benders_cchp.experiments import instances
from repro.studies.benders_cchp.solving import Cchp, timed_run


def benchmark(config: Config) -> pd.DataFrame:
    """Return the extensive form, also pooled, and `accelerated` on the hard set; the last also at the sweeps' gap."""
    runs = [
        ("extensive", "extensive", False, config.gap),
        ("pooled_extensive", "extensive", True, config.gap),
        ("accelerated", "accelerated", True, config.gap),
    ]
    limits, hard = config.instances, config.hard()
    wide = _timed(instances(hard, limits.benchmark_seasons), runs)
    narrow = _timed(
        instances(hard, limits.narrow_gap_seasons or limits.benchmark_seasons),
        [("accelerated", "accelerated", True, config.sweeps.gap)],
        limits.narrow_gap_time_limit,
    )
    return pd.concat([wide, narrow])


def contributions(config: Config) -> pd.DataFrame:
    """Return what each part of `accelerated` adds to `multicut`, on the smallest and the largest hard winter instance.

    The windows bound the mean scenario, so they cannot be had without it. Pooling can be left out alone.
    """
    runs = [
        ("multicut", "multicut", False, config.gap),
        ("with pooling", "multicut", True, config.gap),
        ("with pooling and the mean scenario", "without_windows", True, config.gap),
        ("with pooling, the mean scenario and windows", "accelerated", True, config.gap),
        ("with the mean scenario and windows", "accelerated", False, config.gap),
    ]
    cases = sorted(
        instances(config.hard(), ["winter"]), key=lambda case: (case.periods, case.buildings, case.scenarios)
    )
    return _timed([cases[0], cases[-1]], runs)


def _timed(
    cases: Sequence[Config], runs: Sequence[tuple[str, str, bool, float]], seconds: float | None = None
) -> pd.DataFrame:
    """`counted_seconds` is at most the limit, although HiGHS can overrun it. A ratio to it is then a lower bound."""
    rows = []
    for settings, (name, method, pooled, gap) in progress(list(itertools.product(cases, runs)), "benchmark"):
        limit = seconds or settings.instances.benchmark_time_limit
        run = timed_run(Cchp(settings, method, pooled=pooled), settings.options(gap, limit))
        rows.append({**run.row(), "method": name, "wanted_gap": gap, "counted_seconds": min(run.seconds, limit)})
    return pd.DataFrame(rows)


def scaling(config: Config) -> pd.DataFrame:
    """Return the time and peak memory of the hard set's largest instance, each solve in a process of its own."""
    largest = {"periods": max(config.instances.periods), "buildings": max(config.instances.buildings)}
    counts = sorted(config.scaling_scenarios)
    cases = [
        (season, count, threads)
        for season in SEASONS
        for count, threads in [*((n, 2) for n in counts), (counts[-2:][0], 1)]
    ]
    rows = []
    for season, count, threads in progress(cases, "scaling"):
        settings = changed(config.hard(), largest | {"season": season, "scenarios": count, "solver.threads": threads})
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            rows.append(pool.submit(_measure, settings).result() | {"threads": threads})
    return pd.DataFrame(rows)


def _measure(config: Config) -> dict[str, Any]:
    row = timed_run(Cchp(config), config.options(config.gap)).row()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in bytes on macOS, and in KiB elsewhere
    return row | {"peak_mib": peak / (2**20 if sys.platform == "darwin" else 2**10)}
