"""Which price profiles give the paper's rise in the generation cost from Case 1 to Case 2."""

import pandas as pd

from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.experiments import accounts
from repro.studies.igdt_chp.model import Microgrid
from repro.studies.igdt_chp.weather import forecast_day

BELOW = 0.999
"""A capped price is this share of the power-only unit's marginal cost."""


def dear_hours(config: Config) -> pd.DataFrame:
    """Return Case 2 for each number of hours in which the price exceeds the power-only unit's marginal cost.

    The dearest hours keep their price, and the others are capped. `rise` is over the generation cost of Case 1.
    """
    day, limit, rows = forecast_day(config), config.power_only.marginal_cost, []
    island = Microgrid(config, day, 0.0, shifting=False).schedule().cost
    rank = day["price"].rank(method="first", ascending=False)
    for hours in range((day["price"] > limit).sum() + 1):
        price = day["price"].where(rank <= hours, day["price"].clip(upper=BELOW * limit))
        row = accounts(Microgrid(config, day.assign(price=price), shifting=False).schedule(), price)
        rows.append({"hours": hours, "rise": row["generation_cost"] / island - 1, **row})
    return pd.DataFrame(rows)
