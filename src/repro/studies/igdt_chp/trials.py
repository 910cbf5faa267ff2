"""The Monte Carlo study of section 3.3.5, and the same days simulated with a fixed unit commitment."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.schedule import Schedule
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.highs import CompiledModel
from repro.solver.result import Result, Status
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.model import TIES, Microgrid, available, base_cases, commitment_of, profit_target
from repro.studies.igdt_chp.tables import target_shares
from repro.studies.igdt_chp.weather import SOURCES, forecast_day, sample_days


def solve_days(grid: Microgrid, days: NDArray[np.float64], commitment: Schedule | None = None) -> Iterator[Result]:
    """Solve each sampled day with perfect foresight, on one compiled model.

    With a `commitment`, each unit's on/off status is fixed to that of the given schedule.
    """
    model = grid.build()
    compiled, uncertain = CompiledModel(model.block, grid.config.solver), available(model)
    if commitment is not None:
        for (device, quantity), (on, _) in model.quantities.items():
            if quantity == "on":
                compiled.fix(on.values(), commitment.hourly[f"{device}.on"])
    results = compiled.solve_each(uncertain, days.reshape(len(days), len(uncertain)))
    for _ in progress(days, "trials"):
        yield next(results)


def profits_of(results: Iterable[Result]) -> NDArray[np.float64]:
    """Return each day's profit in $, or NaN where it cannot be served."""
    return np.array([np.nan if result.status == Status.INFEASIBLE else -result.objective for result in results])


def monte_carlo(config: Config) -> pd.DataFrame:
    """Return each trial's optimal profit, its renewable energy, and its minimum share of the forecast in any hour."""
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
    """Return each trial's profit with the IGDT schedule's commitment fixed. All other variables may adapt."""
    days, tables = sample_days(config), []
    for tie, grid, base in base_cases(config, shard.of(TIES)):
        (alpha,) = grid.robustness(base, [config.beta])
        trials = _trials(grid, grid.schedule(1 - alpha), days, profit_target(base, config.beta))
        tables.append(trials.assign(tie=tie, alpha=alpha)[["tie", "alpha", *trials]])
    return pd.concat(tables) if tables else pd.DataFrame()


def promise_controls(config: Config, shard: Shard) -> pd.DataFrame:
    """Return how often each commitment reaches the profit target on the same days, for each hourly correlation.

    The `deterministic` commitment is the optimal commitment for the forecast.
    """
    tables = []
    for tie, grid, base in base_cases(config, shard.of(TIES)):
        (alpha,) = grid.robustness(base, [config.beta])
        commitments = {"igdt": grid.schedule(1 - alpha), "deterministic": base}
        igdt_on, deterministic_on = map(commitment_of, commitments.values())
        labels = {"tie": tie, "alpha": alpha, "unit_hours_changed": int((igdt_on != deterministic_on).sum())}
        for (name, schedule), correlation in itertools.product(commitments.items(), sorted(config.hour_correlations)):
            trials = _trials(grid, schedule, sample_days(config, correlation), profit_target(base, config.beta))
            shares = target_shares(trials.assign(**labels))
            tables.append(shares.assign(commitment=name, hour_correlation=correlation, **labels))
    return pd.concat(tables) if tables else pd.DataFrame()


def _trials(grid: Microgrid, commitment: Schedule, days: NDArray[np.float64], target: float) -> pd.DataFrame:
    """Return each day's profit under a fixed commitment. `profit` is blank where those units cannot serve the day.

    More renewable power never lowers the profit, since it can be curtailed. So `can_fail` is false if even a day
    without any renewable power reaches the target.
    """
    results = list(solve_days(grid, days, commitment))
    (calm,) = solve_days(grid, np.zeros_like(days[:1]), commitment)
    return pd.DataFrame(
        {
            "promised_profit": target,
            "trial": range(1, len(days) + 1),
            "status": [result.status for result in results],
            "profit": profits_of(results),
            "gap": [result.gap for result in results],
            "can_fail": calm.status == Status.INFEASIBLE or -calm.objective < target,
        }
    )
