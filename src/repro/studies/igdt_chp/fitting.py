"""Recover the inputs that the paper leaves out. `split` says which, and from which results."""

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
    """Return the fitted results of Cases 1 to 3.

    With unlimited trade, alpha at beta = 1 is the profit over the market value of wind and sun. Unlike a solve, that
    ratio goes on beyond 0 and 1, so the fit is never left without a slope.
    """
    day = forecast_day(config)
    island = Microgrid(config, day, 0.0, shifting=False).schedule().hourly.sum()
    rigid, shifting = (-Microgrid(config, day, shifting=shifts).schedule().cost for shifts in (False, True))
    return {
        "alpha_at_1": shifting / (day[list(SOURCES)].sum(axis=1) @ day["price"]),
        "case_3_profit": shifting,
        "shifting_gains": (shifting - rigid) / abs(rigid),
        "island_chp2_heat": island["chp2.heat"] / island[["chp1.heat", "chp2.heat", "boiler.output"]].sum(),
    }
