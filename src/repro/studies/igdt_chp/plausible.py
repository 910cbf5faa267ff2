"""Check the claims again, with other buildings, seasons, price profiles, initial states and sampled days."""

from functools import partial

import numpy as np
import pandas as pd

from repro.devices.schedule import by_hour
from repro.inputs.config import changed
from repro.inputs.library import Library, pick
from repro.pipeline.plausible import Drawn, Plausible
from repro.pipeline.study import Shard
from repro.reporting.claims import Claim
from repro.studies.igdt_chp import claims, experiments, fitting, trials, weather
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.island import nearest_split
from repro.studies.igdt_chp.model import TIES
from repro.studies.igdt_chp.split import SPLIT
from repro.studies.igdt_chp.tables import target_shares

ISLAND_GAP = 0.01
"""The relative gap of the island's solves during the fit. The claims are checked at the configured gap."""


def plausible(config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each claim's outcome on each set of inputs, and the draws.

    The kind of forecast is not drawn: sections 2.7 and 3.3.1 say that it is the mean power.
    """
    return Plausible(_draw, _judge, SPLIT, partial(_measure, {}), held=("forecast",)).run(config, shard)


def _draw(config: Config, library: Library, stream: np.random.Generator) -> Drawn:
    building, market = pick(stream, library.sources("electric", "heat")), pick(stream, library.sources("price"))
    season, period = pick(stream, library.periods("heat", building)), pick(stream, library.periods("price", market))
    shapes = config.read_shapes().assign(
        electric=library.day("electric", building, season),
        heat=library.day("heat", building, season),
        price=library.day("price", market, period),
    )
    labels = {"building": building, "season": season, "price_shape": market, "price_season": period}
    return Drawn(labels, {"shapes": shapes}, {"seed": int(stream.spawn(1)[0].integers(2**31))})


def _measure(islands: dict[str, float], config: Config) -> dict[str, float]:
    """Return the fitted results. The island does not depend on the price, so `islands` caches CHP2's heat share."""
    island = changed(config, {"solver.gap": max(config.solver.gap, ISLAND_GAP), "solver.heuristics": False})
    key = repr(changed(island, {"levels.price": None, "price_exponent": None}))
    if key not in islands:
        islands[key] = fitting.island_heat_share(island)
    return {**fitting.market_results(config), "island_chp2_heat": islands[key]}


def _judge(config: Config) -> list[Claim]:
    (cases, schedules), day = experiments.cases(config), weather.forecast(config)[0]
    tables = {"cases": cases, "cases_schedules": schedules, "forecast": day, "shifting": experiments.shifting(config)}
    # The split of wind and solar power holds by construction, so no verdict reads it here, and it gets no solve.
    first_case = by_hour(schedules[schedules["case"] == 1])
    tables["island_split"] = nearest_split(first_case, weather.forecast_day(config))
    fixed = trials.held_commitment(config, Shard(TIES.index("unlimited"), len(TIES)))
    return [
        *claims.case_claims(tables.__getitem__),
        *claims.trial_claims(trials.monte_carlo(config), cases, day, target_shares(fixed)),
        *claims.conclusion_claims(cases, day, experiments.effort(config)),
    ]
