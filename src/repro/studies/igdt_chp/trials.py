"""The Monte Carlo study of section 3.3.5, and the same days met with a commitment held."""

import itertools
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
from repro.studies.igdt_chp.tables import promises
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
    """Return each trial's profit when the units are switched as in the IGDT schedule, and all else may adapt."""
    days, tables = sample_days(config), []
    for tie, grid, base in base_cases(config, shard.of(TIES)):
        (alpha,) = grid.robustness(base, [config.beta])
        trials = _trials(grid, grid.schedule(1 - alpha), days, promised_profit(base, config.beta))
        tables.append(trials.assign(tie=tie, alpha=alpha)[["tie", "alpha", *trials]])
    return pd.concat(tables) if tables else pd.DataFrame()


def promise_controls(config: Config, shard: Shard) -> pd.DataFrame:
    """Return how often each commitment reaches IGDT's promise, on the same days, for each correlation of the hours.

    The `deterministic` commitment is the best one for the forecast.
    """
    tables = []
    for tie, grid, base in base_cases(config, shard.of(TIES)):
        (alpha,) = grid.robustness(base, [config.beta])
        commitments = {"igdt": grid.schedule(1 - alpha), "deterministic": base}
        switches = [held.hourly.filter(regex=r"\.on$") for held in commitments.values()]
        labels = {"tie": tie, "alpha": alpha, "unit_hours_changed": int((switches[0] != switches[1]).sum().sum())}
        for (name, held), correlation in itertools.product(commitments.items(), sorted(config.hour_correlations)):
            trials = _trials(grid, held, sample_days(config, correlation), promised_profit(base, config.beta))
            tables.append(
                promises(trials.assign(**labels)).assign(commitment=name, hour_correlation=correlation, **labels)
            )
    return pd.concat(tables) if tables else pd.DataFrame()


def _trials(grid: Microgrid, held: Schedule, days: NDArray[np.float64], promise: float) -> pd.DataFrame:
    """`profit` is blank where the held units cannot serve the day.

    More wind or sun never hurts, since it can be curtailed. So if a day with none reaches the promise, none `can_fail`.
    """
    results = list(solve_days(grid, days, held))
    profits = [np.nan if result.status == Status.INFEASIBLE else -result.objective for result in results]
    (calm,) = solve_days(grid, 0 * days[:1], held)
    return pd.DataFrame(
        {
            "promised_profit": promise,
            "trial": range(1, len(days) + 1),
            "status": [result.status for result in results],
            "profit": profits,
            "gap": [result.gap for result in results],
            "can_fail": calm.status == Status.INFEASIBLE or -calm.objective < promise,
        }
    )
