"""The trial: every week of a year, in each building and situation. Its design is data/comparison/trial.yaml."""

import datetime
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from repro.inputs.config import changed
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.site.backtest.period import Period
from repro.site.backtest.replay import simulate_days
from repro.site.backtest.simulation import SimulatedDay
from repro.site.config.loading import Site
from repro.site.config.method_settings import BASE, Run
from repro.site.model.accounts import OPERATION, Rows
from repro.site.model.state import State
from repro.studies.comparison.archive import building_site
from repro.studies.comparison.config import LOOK_AHEAD, Config, Sample
from repro.studies.comparison.metered import days_of


def development(config: Config, shard: Shard) -> pd.DataFrame:
    """Return a row for each week and run, in the buildings on which the design was piloted."""
    return _weeks(config, config.read_trial().development, shard)


def confirmation(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the same for the buildings and the year that were held out."""
    return _weeks(config, config.read_trial().confirmation, shard)


def _weeks(config: Config, sample: Sample, shard: Shard) -> pd.DataFrame:
    """Each week begins with the site's own state, so that the weeks are separate runs."""
    trial, rows = config.read_trial(), []
    config = config.model_copy(update={"metered": config.metered.model_copy(update=dict(sample))})
    cases = list(product(range(0, config.metered.weeks, trial.every), trial.situations, sample.heat_per_gas))
    for week, name, building in progress(shard.of(cases), "weeks", "week"):
        situation, days = trial.situations[name], days_of(config.metered, week)
        site = building_site(config, building, situation.grid, {"backtest.methods": trial.methods} | situation.changes)
        site = _at_mean_price(site, trial.mean_price)
        by_day = simulate_days(site, days)
        runs = [by_day[first :: len(by_day) // len(days)] for first in range(len(by_day) // len(days))]
        runs.append(_looking_ahead(site, days, trial.look_ahead))
        price = site.settings.demands["electricity"].lost_load_cost
        rows += [{"situation": name, "building": building, **_in_one_row(run, price)} for run in runs]
    return pd.DataFrame(rows)


def _looking_ahead(site: Site, days: list[datetime.date], changes: dict[str, Any]) -> Rows:
    """Run the deterministic plan with a longer horizon. On the last day it ends with the week, as every run's does."""
    period, further, rows = Period(site, days), replace(site, settings=changed(site.settings, changes)), []
    state: State = {}
    for day in days:
        today = SimulatedDay(site if day == days[-1] else further, day, period.highest_charges[day])
        row, state, _ = today.simulate(Run(BASE), state)
        rows.append(row | {"method": LOOK_AHEAD})
    return period.with_refill_cost(rows, state)


def _at_mean_price(site: Site, mean: float) -> Site:
    prices, table = sorted(site.settings.prices), site.table
    return replace(site, table=table.assign(**table[prices] * mean / table["price"].mean()))


def _in_one_row(run: Rows, lost_load_cost: Any) -> dict[str, Any]:
    """`lost_kwh` is of electricity alone. `penalty` has its price, and all the other penalties."""
    lost = sum(day[OPERATION]["penalties"]["electricity_lost_load"] for day in run) / lost_load_cost
    return {
        "week": run[0]["day"],
        **{key: run[0][key] for key in ("method", "value", "chosen")},
        "lost_kwh": round(lost, 2),
        "penalty": round(sum(day["penalty"] for day in run), 2),
        "days_at_limit": sum(day["status"] != "optimal" for day in run),
        **{f"cost_{number}": round(day["cost"], 2) for number, day in enumerate(run, 1)},
    }
