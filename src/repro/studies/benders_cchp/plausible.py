"""Check the claims again on plausible sets of inputs: other buildings, tariffs, storage and start-up costs."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.inputs.library import Library, pick
from repro.pipeline.plausible import Drawn, Plausible
from repro.pipeline.study import Shard
from repro.reporting.checks import Printed
from repro.reporting.claims import Claim
from repro.studies.benders_cchp import claims, sweeps
from repro.studies.benders_cchp.config import PAPER_VARIANTS, SEASONS, Config
from repro.studies.benders_cchp.fitting import measure
from repro.studies.benders_cchp.sampling import compare_plans
from repro.studies.benders_cchp.solving import Cchp, timed_run
from repro.studies.benders_cchp.split import SPLIT

QUANTITIES = {"electric": "appliances", "cooling": "cooling", "heat": "heat"}
TYPES = ("first_building", "second_building")
ROUNDING = {"grid_summer_saving": Printed(0.01, 2).rounding / 0.01}
SCENARIOS = 5
ITERATIONS = 12
"""A run that needs more iterations is stopped, and its work is then a lower bound."""


def plausible(config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each claim's outcome on each set of inputs, and the draws."""
    return Plausible(_draw, _judge, SPLIT, partial(_measure, {}), ROUNDING, smaller=_smaller).run(config, shard)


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


def _smaller(config: Config) -> dict[str, Any]:
    return {"periods": min(config.periods, config.day.periods), "scenarios": min(config.scenarios, SCENARIOS)}


def _measure(solved: dict[str, float], config: Config) -> dict[str, float]:
    """The fit solves the mean scenario, and takes the cost of Table 2.6 as a multiple of the smaller horizon's."""
    mean_day = {"instances.periods": (config.periods,), "scenarios": 1, "uncertainty": 0.0}
    results = measure(solved, changed(config, mean_day))
    results["stochastic_cost_5"] *= max(config.instances.periods) / config.periods
    return results


def _judge(config: Config) -> list[Claim]:
    return [*_judge_costs(config), *_judge_algorithms(config)]


def _judge_costs(config: Config) -> list[Claim]:
    """Table 2.6 is checked on its largest cluster, where the paper's two costs differ most."""
    capacities = sweeps.capacities(config, Shard())
    largest = {"periods": max(config.instances.periods), "buildings": max(config.instances.buildings)}
    quality = pd.DataFrame([largest | compare_plans(Cchp(changed(config, largest)), sampled=False)])
    others = tuple(f"_cost_{count}" for count in config.instances.buildings if count != largest["buildings"])
    return [
        *claims.capacity_claims(capacities),
        *claims.grid_claims(capacities),
        *claims.tariff_claims(sweeps.tariff_plans(config)),
        *(claim for claim in claims.quality_claims(quality) if not claim.id.endswith(others)),
    ]


def _judge_algorithms(config: Config) -> list[Claim]:
    """The algorithms are compared on one instance. At the full size it is the paper's smallest."""
    options = changed(config.options(config.gap), {"node_limit": config.instances.stall_node_limit})
    runs = pd.DataFrame(
        timed_run(Cchp(config, method), options, ITERATIONS).row() for method in (*PAPER_VARIANTS, "extensive")
    )
    days = []
    for used in (True, False):
        day = changed(config, {"periods": config.day.periods, "valid_inequalities": used})
        days.append({"valid_inequalities": used} | timed_run(Cchp(day, "pareto"), options, ITERATIONS).row())
    return [
        *claims.variant_claims(runs),
        claims.inequality_claim(pd.DataFrame(days)),
        claims.saa_claim(runs.assign(at_limit=runs["status"] != "optimal")),
    ]
