"""The level of electricity prices from which the CHP units pay. The paper does not print its prices."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import pandas as pd

from repro.devices.schedule import Schedule
from repro.studies.kl_chp.config import Config
from repro.studies.kl_chp.model import hourly_inputs, solve_strategy

CENT = 0.01
HIGHEST_SCALE = 10.0
"""Where the search begins if the units do not pay at the configured prices."""


class Saving(NamedTuple):
    """What ROS saves against DS0, in dollars a day."""

    total: float
    on_purchases: float
    """The part that is proportional to the prices."""
    cost_without_chp: float


def price_levels(config: Config) -> pd.DataFrame:
    """Return what the CHP units save at the unscaled prices, where they begin to pay, and at the configured prices.

    `mean_price` is the day's mean of the top of the band, in $/MWh. If the units never pay, no row is `break-even`.
    """
    day, mean_price = hourly_inputs(config), config.read_prices()["high"].mean()

    @cache
    def saving(scale: float) -> Saving:
        prices = {column: day[column] * scale / config.price_scale for column in ("low_price", "price_band")}
        best, without = (solve_strategy(config, day.assign(**prices), config.budget, name) for name in ("ROS", "DS0"))
        return Saving(without.cost - best.cost, _purchases(without) - _purchases(best), without.cost)

    start = config.price_scale if saving(config.price_scale).total > CENT else HIGHEST_SCALE
    scales = {"unscaled": 1.0, "break-even": _break_even(saving, start), "configured": config.price_scale}
    rows = [
        (level, scale, mean_price * scale / config.price_scale, saving(scale).cost_without_chp, saving(scale).total)
        for level, scale in scales.items()
        if not math.isnan(scale)
    ]
    table = pd.DataFrame(rows, columns=["level", "price_scale", "mean_price", "cost_without_chp", "saving"])
    return table.assign(saving_share=table["saving"] / table["cost_without_chp"])


def _break_even(saving: Callable[[float], Saving], scale: float) -> float:
    """Return the scale below which nothing is saved, or NaN if nothing is saved at `scale`, by Dinkelbach's method.

    One schedule's saving is linear in the scale. Each step goes down to where the best schedule so far saves nothing.
    """
    if saving(scale).total <= CENT:
        return math.nan
    while (found := saving(scale)).total > CENT:
        if found.total >= found.on_purchases:  # the heat alone pays for the units
            return 0.0
        scale *= 1 - found.total / found.on_purchases
    return scale


def _purchases(schedule: Schedule) -> float:
    return schedule.costs.get("grid_purchases", 0.0) + schedule.costs["price_risk"]
