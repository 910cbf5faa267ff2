"""Check the claims on costs again, with other price shapes, price budgets and starting states."""

import numpy as np
import pandas as pd

from repro.inputs.library import Library, at_level_of, pick
from repro.pipeline.plausible import Drawn, Plausible
from repro.pipeline.study import Shard
from repro.reader.cells.study_tables import read_hourly
from repro.reporting.claims import Claim
from repro.studies.kl_chp import experiments
from repro.studies.kl_chp.claims import cost_claims
from repro.studies.kl_chp.config import Config
from repro.studies.kl_chp.fitting import measure
from repro.studies.kl_chp.split import SPLIT
from repro.studies.kl_chp.uncertainty import robust_supply


def plausible(config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each claim's outcome on each set of inputs, and the draws.

    The heat ratio's unit is fixed. With the other unit no CHP unit ever runs, which the paper's Figure 2 rules out.
    """
    return Plausible(_draw, _judge, SPLIT, measure, held=("chp.heat_ratio_unit",)).run(config, shard)


def _draw(config: Config, library: Library, stream: np.random.Generator) -> Drawn:
    """Draw a winter price shape of the market in New York, since the paper uses a January day of that market."""
    market = pick(stream, library.sources("price", "price_deviation"))
    period = "january" if "january" in library.periods("price", market) else "winter"
    own = read_hourly(config.prices, ["mean", "deviation"])
    prices = {
        column: at_level_of(library.day(quantity, market, period), own[column])
        for column, quantity in [("mean", "price"), ("deviation", "price_deviation")]
    }
    return Drawn({"price_shape": market}, {"prices": pd.DataFrame(prices)})


def _judge(config: Config) -> list[Claim]:
    sweeps = (experiments.fleet_sizes, experiments.price_budgets, experiments.heat_ratios, experiments.sensitivity)
    tables = {sweep.__name__: sweep(config) for sweep in sweeps}
    tables |= {"strategies": experiments.strategies(config)[0], "thresholds": robust_supply(config).reset_index()}
    return cost_claims(config, tables.__getitem__)
