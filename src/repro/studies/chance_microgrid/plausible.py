"""Check the claims again on plausible sets of inputs: other buildings, sunshine, grids, storage and generators."""

from typing import Any

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.inputs.library import Library, pick
from repro.pipeline.plausible import Drawn, Plausible
from repro.pipeline.study import Shard
from repro.reporting.claims import Claim
from repro.studies.chance_microgrid import experiments, sampling, sweeps
from repro.studies.chance_microgrid.claims import solved_claims
from repro.studies.chance_microgrid.config import SEASONS, Config
from repro.studies.chance_microgrid.fitting import measuring
from repro.studies.chance_microgrid.split import SPLIT
from repro.studies.chance_microgrid.tables import PAPER_BOUNDS

RESTARTED = ("solar_kw", "penalty_usd_per_kwh")
"""These inputs are refitted from their declared starts: a penalty below the fuel's cost gives no slope."""
SAA_ITERATIONS = 1
"""One iteration measures the noise, from which the expected gaps follow."""


def plausible(config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each claim's outcome on each set of inputs, and the draws."""
    return Plausible(_draw, _judge, SPLIT, measuring(), smaller=_smaller).run(config, shard)


def _draw(config: Config, library: Library, stream: np.random.Generator) -> Drawn:
    """Draw a building, a site and a season. The building gets the configured daily energy, which sets the cost."""
    building, site = pick(stream, library.sources("electric")), pick(stream, library.sources("sun"))
    chosen = pick(stream, SEASONS)
    loads = {season: library.day("electric", building, season) for season in SEASONS}
    scale = changed(config, {"season": chosen}).read_day()["load"].sum() / loads[chosen].sum()
    days = {f"{season}_load_kw": scale * loads[season] for season in SEASONS}
    days |= {f"{season}_sun_w_per_m2": library.day("sun", site, season) for season in SEASONS}
    starts = {unknown.key: unknown.start for unknown in SPLIT.free if unknown.key in RESTARTED}
    labels: dict[str, Any] = {"building": building, "sun": site, "season": chosen}
    summer, winter = (days[f"{season}_load_kw"] for season in SEASONS)
    measures = {"peak_load_kw": max(summer.max(), winter.max())}
    measures["winter_to_summer_morning_load"] = winter.loc[5:8].sum() / summer.loc[5:8].sum()
    return Drawn(labels | measures, {"days": pd.DataFrame(days)}, {"season": chosen, **starts})


def _smaller(config: Config) -> dict[str, Any]:
    facilities = config.saa.facilities
    return {"scenarios": min(config.scenarios, 20), "saa.facilities": tuple(sorted({min(facilities), max(facilities)}))}


def _judge(config: Config) -> list[Claim]:
    tables = {
        "capacities": sweeps.capacities(config),
        "dispatch": experiments.dispatch(config),
        "outages": sweeps.outages(config),
        "risk_levels": experiments.risk_levels(config),
        "combined_saa": sampling.bounds_table(config, Shard(), SAA_ITERATIONS),
    }
    not_run = {f"cost_of_{count}" for count in PAPER_BOUNDS["facilities"] if count not in config.saa.facilities}
    return [claim for claim in solved_claims(tables.__getitem__, config.saa.gap) if claim.id not in not_run]
