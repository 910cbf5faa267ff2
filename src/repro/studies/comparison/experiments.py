"""Backtests on made-up series, so that the distribution of the errors is known."""

import datetime
import itertools
from collections.abc import Sequence

import pandas as pd

from repro.inputs.config import changed
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.site.backtest.replay import make_plans, settle_plans
from repro.site.config.loading import Site, read_settings
from repro.site.config.method_settings import ALL_METHODS, METHODS
from repro.site.example import FIRST_DAY, made_up_series, read_typical_day
from repro.site.model.accounts import Rows, days_table
from repro.studies.comparison.config import Config

TO_SITE_UNITS = {"sun": 1e-3, "price": 1e-3}
HARM = {"electricity": 1, "heat": 1, "cooling": 1, "sun": -1, "price": 0}


def reference_site(config: Config, errors: str, methods: Sequence[str] = METHODS) -> tuple[Site, list[datetime.date]]:
    """Return the plant with series of one kind, and the days to replay. All kinds share their random numbers.

    Each day stands alone and is settled whole, so that only the plans differ, and a shifted day leaves no trace.
    """
    settings = read_settings(config.site)
    suited = [method for method in methods if not settings.unsuited(method)]
    settings = changed(settings, {"backtest.settlement": "whole_day", "backtest.methods": suited})
    if not config.frontiers or errors == "heavy_tailed":
        settings = changed(settings, {f"methods.{method}.frontier": () for method, _ in settings.methods})
    days = pd.date_range(FIRST_DAY, periods=settings.uncertainty.history_days + config.days + 1, tz=settings.timezone)
    times = pd.date_range(days[0], days[-1], freq="h", inclusive="left")
    degrees = config.degrees if errors == "heavy_tailed" else None
    series = made_up_series(
        read_typical_day(config.day, config.replaced("day")),
        times,
        config.seed,
        dict(config.spreads),
        config.memory,
        degrees,
    )
    table = {name: series[name] * TO_SITE_UNITS.get(name, 1) * source.scale for name, source in settings.series.items()}
    return Site(settings, pd.DataFrame(table)), list(days.date[-1 - config.days : -1])


def backtests(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the rows of every day, for the papers' methods."""
    return days_table(_replayed(config, METHODS, shard))


def seeds(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the same for several seeds and for all methods, each at the site's own value."""
    rows = []
    for seed in range(config.seed, config.seed + config.seeds):
        again = config.model_copy(update={"seed": seed, "frontiers": False})
        rows += [{"seed": seed, **row} for row in _replayed(again, ALL_METHODS, shard)]
    return days_table(rows).round(4)


def _replayed(config: Config, methods: Sequence[str], shard: Shard) -> Rows:
    """A shifted day has the history of a normal one, and so the same plans."""
    sites, rows = {errors: reference_site(config, errors, methods) for errors in ("normal", "heavy_tailed")}, []
    for day, errors in progress(shard.of(list(itertools.product(sites["normal"][1], sites))), "days", "day"):
        site = sites[errors][0]
        entries, actual = make_plans(site, day), site.table.loc[site.steps_of(day)]
        factors = [max(0, 1 + HARM[name] * config.shift * getattr(config.spreads, name)) for name in actual]
        days = {errors: actual}
        if errors == "normal":
            days["shifted"] = actual * factors
        rows += [{"errors": kind, **row} for kind in days for row in settle_plans(site.settings, entries, days[kind])]
    return rows
