"""Recover the inputs that the paper leaves out. `split` lists them, and the results that they are fitted to."""

import pandas as pd

from repro.inputs.recovery import recover
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.model import Microgrid
from repro.studies.igdt_chp.split import SPLIT
from repro.studies.igdt_chp.weather import SOURCES, forecast_day


def fit(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the unknown inputs with their fitted values, and the fitted results."""
    return recover(config, SPLIT, measure)


def measure(config: Config) -> dict[str, float]:
    """Return the fitted results of Cases 1 to 3."""
    return {**market_results(config), "island_chp2_heat": island_heat_share(config)}


def market_results(config: Config) -> dict[str, float]:
    """Return the fitted results of Cases 2 and 3.

    With unlimited trade, alpha at beta = 1 is the profit over the market value of the wind and solar power. A solve
    would clip alpha to between 0 and 1. This ratio is not clipped, so the fit always has a gradient to follow.
    """
    day = forecast_day(config)
    rigid, shifting = (-Microgrid(config, day, shifting=shifts).schedule().cost for shifts in (False, True))
    return {
        "alpha_at_1": shifting / (day[list(SOURCES)].sum(axis=1) @ day["price"]),
        "case_3_profit": shifting,
        "shifting_gains": (shifting - rigid) / abs(rigid),
    }


def island_heat_share(config: Config) -> float:
    """Return CHP2's share of the heat in Case 1."""
    island = Microgrid(config, forecast_day(config), 0.0, shifting=False)
    totals = island.schedule().hourly.sum()
    return float(totals["chp2.heat"] / totals[["chp1.heat", "chp2.heat", "boiler.output"]].sum())
