"""Check the claims on other apartment blocks, sunshine and prices. The paper prints no result to fit."""

from typing import Any

import numpy as np
import pandas as pd

from repro.inputs.library import Library, pick
from repro.inputs.recovery import configured
from repro.pipeline.plausible import Drawn, Plausible
from repro.pipeline.study import Shard
from repro.reporting.claims import Claim
from repro.studies.interval_cchp import experiments, sampling
from repro.studies.interval_cchp.claims import all_claims
from repro.studies.interval_cchp.config import PRICES, Config

SEASONS = {"winter": ("winter",), "mild": ("spring", "autumn"), "summer": ("summer",)}
LOADS = {"electricity_kw": "appliances", "heat_kw": "heat", "cooling_kw": "cooling"}
SCALED = (*PRICES, "prime_mover.price", "pv.price", "battery.price", "grid_kw")
FACTOR = 1.5
"""Each of `SCALED` is multiplied by a factor between this and its inverse, drawn log-uniformly."""


def plausible(config: Config, shard: Shard) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each claim's outcome on each set of inputs, and the draws."""
    return Plausible(_draw, _judge, smaller=_smaller).run(config, shard)


def _draw(config: Config, library: Library, stream: np.random.Generator) -> Drawn:
    buildings = library.sources(*LOADS.values())
    building = pick(stream, [name for name in buildings if "apartment" in name] or buildings)
    site = pick(stream, library.sources("sun"))
    sources = {name: (quantity, building) for name, quantity in LOADS.items()} | {"sun_w_per_m2": ("sun", site)}
    days = {
        f"{season}_{name}": sum(library.day(quantity, source, part) for part in parts) / len(parts)
        for season, parts in SEASONS.items()
        for name, (quantity, source) in sources.items()
    }
    factors = {key: round(FACTOR ** stream.uniform(-1, 1), 2) for key in SCALED}
    changes = {key: _scaled(configured(config, key), factor) for key, factor in factors.items()}
    labels = {"building": building, "sun": site} | {f"{key}_factor": factor for key, factor in factors.items()}
    return Drawn(labels, {"days": pd.DataFrame(days)}, changes)


def _scaled(value: float | tuple[float, float], factor: float) -> Any:
    return tuple(factor * end for end in value) if isinstance(value, tuple) else factor * value


def _smaller(config: Config) -> dict[str, Any]:
    return {"draws": min(config.draws, 20)}


def _judge(config: Config) -> list[Claim]:
    tables = {
        "robustness_levels": experiments.robustness_levels(config)[0],
        "strategies": experiments.strategies(config),
        "checks": experiments.checks(config),
        "coverage": sampling.coverage(config),
    }
    return all_claims(tables.__getitem__)
