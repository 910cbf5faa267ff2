"""Check the claims again on plausible sets of inputs: other buildings, tariffs, storage and start-up costs.

The claims on the algorithms are not among them, since the races have instances of their own.
"""

from functools import partial

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.inputs.library import Library, pick
from repro.pipeline.plausible import Drawn, Plausible
from repro.pipeline.study import Shard
from repro.reporting.checks import Printed
from repro.reporting.claims import Claim
from repro.studies.benders_cchp import claims
from repro.studies.benders_cchp.config import SAVING_SPANS, SEASONS, Config
from repro.studies.benders_cchp.fitting import measure
from repro.studies.benders_cchp.repeating_day import curve, exact_sweeps
from repro.studies.benders_cchp.sampling import compare_plans
from repro.studies.benders_cchp.solving import Cchp
from repro.studies.benders_cchp.split import SPLIT
from repro.studies.benders_cchp.sweeps import swept

QUANTITIES = {"electric": "appliances", "cooling": "cooling", "heat": "heat"}
TYPES = ("first_building", "second_building")
PREDICTED = ("grid_winter", "battery", "heat_store", "first_5_kw", "tariff", "stochastic_much_better")
ROUNDING = {"grid_summer_saving": Printed(0.01, 2).rounding / 0.01}


def plausible(config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each claim's outcome on each set of inputs, and the draws."""
    return Plausible(_draw, _judge, SPLIT, partial(_measure, {}), ROUNDING).run(config, shard)


def _draw(config: Config, library: Library, stream: np.random.Generator) -> Drawn:
    buildings = {kind: pick(stream, library.sources(*QUANTITIES.values())) for kind in TYPES}
    files = {
        f"{season}_loads": pd.DataFrame(
            {
                f"{kind}_{load}_kw": library.day(quantity, building, season)
                for kind, building in buildings.items()
                for load, quantity in QUANTITIES.items()
            }
        )
        for season in SEASONS
    }
    return Drawn(buildings, files, {"building_types": TYPES})


def _measure(solved: dict[str, float], config: Config) -> dict[str, float]:
    """The fit solves the mean scenario of one day, and takes the cost of Table 2.6 as a multiple of that day's."""
    hours = min(config.periods, config.day.periods)
    mean_day = {"periods": hours, "instances.periods": (hours,), "scenarios": 1, "uncertainty": 0.0}
    results = measure(solved, changed(config, mean_day))
    results["stochastic_cost_5"] *= max(config.instances.periods) / hours
    return results


def _judge(config: Config) -> list[Claim]:
    """Return the predictions. Table 2.6 is checked on its largest cluster, where the paper's two costs differ most."""
    grid = pd.DataFrame(curve(swept(config), "grid", "winter", SAVING_SPANS["grid"]))
    exact, tariffs = exact_sweeps(config)
    largest = {"periods": max(config.instances.periods), "buildings": max(config.instances.buildings)}
    quality = pd.DataFrame([largest | compare_plans(Cchp(changed(config, largest)), sampled=False)])
    found = [
        *claims.capacity_claims(grid, exact),
        *claims.grid_claims(grid, exact),
        claims.tariff_claim(tariffs, config.season),
        *claims.quality_claims(quality),
    ]
    return [claim for claim in found if claim.id.startswith(PREDICTED)]
