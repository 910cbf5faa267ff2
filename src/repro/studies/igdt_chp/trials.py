"""The Monte Carlo study of section 3.3.5, and the same days met with the IGDT commitment held."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.schedule import Schedule
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.highs import CompiledModel
from repro.solver.result import Result, Status
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.model import TIES, Microgrid, available, base_cases, promised_profit
from repro.studies.igdt_chp.weather import SOURCES, forecast_day, sample_days


def solve_days(grid: Microgrid, days: NDArray[np.float64], held: Schedule | None = None) -> Iterator[Result]:
    """Solve each sampled day with foresight, on one compiled model. With `held`, units are on when they are there."""
    model = grid.build()
    compiled, uncertain = CompiledModel(model.block, grid.config.solver), available(model)
    if held is not None:
        for (device, quantity), (on, _) in model.quantities.items():
            if quantity == "on":
                compiled.fix(on.values(), held.hourly[f"{device}.on"])
    results = compiled.solve_each(uncertain, days.reshape(len(days), len(uncertain)))
    for _ in progress(days, "trials"):
        yield next(results)


def monte_carlo(config: Config) -> pd.DataFrame:
    """Return each trial's best profit, its renewable energy, and the least share of the forecast in any hour."""
    day, days = forecast_day(config), sample_days(config)
    expected = day[list(SOURCES)].to_numpy().T
    results = list(solve_days(Microgrid(config, day), days))
    return pd.DataFrame(
        {
            "trial": range(1, config.trials + 1),
            "profit": [-result.objective for result in results],
            "gap": [result.gap for result in results],
            **{f"{name}_mwh": days[:, i].sum(axis=1) for i, name in enumerate(SOURCES)},
            "least_hourly_share": (days[:, expected > 0] / expected[expected > 0]).min(axis=1, initial=np.inf),
        }
    )


def held_commitment(config: Config, shard: Shard) -> pd.DataFrame:
    """Return each trial's profit when the units are switched as in the IGDT schedule, and all else may adapt.

    `profit` is blank where those units cannot serve the day.
    """
    days, rows = sample_days(config), []
    for tie, grid, base in base_cases(config, shard.of(TIES)):
        (alpha,) = grid.robustness(base, [config.beta])
        promise = {"tie": tie, "alpha": alpha, "promised_profit": promised_profit(base, config.beta)}
        for trial, result in enumerate(solve_days(grid, days, grid.schedule(1 - alpha)), 1):
            profit = np.nan if result.status == Status.INFEASIBLE else -result.objective
            rows.append({**promise, "trial": trial, "status": result.status, "profit": profit, "gap": result.gap})
    return pd.DataFrame(rows)
