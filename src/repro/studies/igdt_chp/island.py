"""How Case 1 splits its electricity between wind and solar power. Both are free, so the optimum is not unique."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from repro.errors import InfeasibleError
from repro.inputs.config import changed
from repro.reporting.checks import SIZE, ratio
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.model import Microgrid
from repro.studies.igdt_chp.tables import PAPER_ISLAND_SHARES, SUPPLIERS
from repro.studies.igdt_chp.weather import forecast_day

BAND = 0.99 * SIZE
"""Just inside the claims' tolerance, so that no rounding error puts a share outside it."""


def island_split(config: Config) -> pd.DataFrame:
    """Return the shares of an optimum that agrees with the paper's, if one does, and else those of another optimum.

    Case 1 is solved again with both shares held near the paper's. It is an optimum if that costs no more than the gap.
    """
    day = forecast_day(config)
    island = Microgrid(changed(config, {"solver.heuristics": False}), day, 0.0, shifting=False)
    free, model = island.schedule(), island.build()
    energy = {name: sum(model.quantities[name, "output"][0].values()) for name in SUPPLIERS}
    model.block.shares = pyo.ConstraintList()
    for name, share in PAPER_ISLAND_SHARES.items():
        model.block.shares.add(energy[name] >= (1 - BAND) * share * sum(energy.values()))
        model.block.shares.add(energy[name] <= (1 + BAND) * share * sum(energy.values()))
    with suppress(InfeasibleError):
        held = island.solve(model)
        if held.cost - free.cost <= config.solver.gap * max(abs(free.cost), config.solver.gap_floor):
            mwh = {name: held.hourly[f"{name}.output"].sum() for name in SUPPLIERS}
            shares = {f"{name}_share": [ratio(mwh[name], sum(mwh.values()))] for name in PAPER_ISLAND_SHARES}
            return pd.DataFrame(shares).assign(cost=free.cost, extra_cost=held.cost - free.cost)
    return nearest_split(free.hourly, day).assign(cost=free.cost, extra_cost=0.0)


def nearest_split(hourly: pd.DataFrame, day: pd.DataFrame) -> pd.DataFrame:
    """Return the `wind_share` and `solar_share` nearest the paper's that give one schedule's hourly renewable power.

    This needs no solve, but another optimum may come nearer.
    """
    used, total = hourly["wind.output"] + hourly["solar.output"], hourly[[f"{n}.output" for n in SUPPLIERS]].sum().sum()
    least, most = (used - day["wind"]).clip(lower=0).sum(), used.clip(upper=day["solar"]).sum()
    solar = np.clip(PAPER_ISLAND_SHARES["solar"] * total, least, most)
    return pd.DataFrame({"wind_share": [ratio(used.sum() - solar, total)], "solar_share": [ratio(solar, total)]})
