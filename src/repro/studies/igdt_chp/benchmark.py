"""The Monte Carlo study on one compiled model, against building the Pyomo model anew for each trial."""

import time

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.reporting.progress import progress
from repro.solver.highs import solve
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.model import Microgrid
from repro.studies.igdt_chp.trials import solve_days
from repro.studies.igdt_chp.weather import forecast_day, sample_days


def benchmark(config: Config) -> pd.DataFrame:
    """Return the time of each approach, model building included, and the largest difference between their profits."""
    day, days = forecast_day(config), sample_days(changed(config, {"trials": config.benchmark_trials}))
    grids = [Microgrid(config, day.assign(wind=wind, solar=solar)) for wind, solar in days]
    ways = {
        "rebuilt": (solve(grid.build().block, config.solver) for grid in progress(grids, "rebuilding")),
        "warm": solve_days(Microgrid(config, day), days),
    }
    rows, profits = [], {}
    for way, solves in ways.items():
        started = time.perf_counter()
        results = list(solves)
        seconds = time.perf_counter() - started
        profits[way] = np.array([-result.objective for result in results])
        rows.append(
            {
                "way": way,
                "trials": len(results),
                "seconds": seconds,
                "largest_gap": max(result.gap or 0 for result in results),
                "largest_difference": np.abs(profits[way] / profits["rebuilt"] - 1).max(),
            }
        )
    return pd.DataFrame(rows).assign(speed_up=lambda table: table.at[0, "seconds"] / table["seconds"])
