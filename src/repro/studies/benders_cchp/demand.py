"""The loads of the buildings, their scenarios, and the price of electricity."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.inputs.distributions import NORMAL_95
from repro.inputs.profiles import sharpened
from repro.inputs.seeds import random_stream
from repro.studies.benders_cchp.config import LOADS, SEASONS, Config


def mean_loads(config: Config, season: str, periods: int) -> NDArray[np.float64]:
    """Return the mean in kW by load (electric, cooling, heat), building and hour. The cluster's peak is given."""
    days = config.read_loads(season)
    kinds = [config.building_types[i % len(config.building_types)] for i in range(config.buildings)]
    means = np.array([[days[f"{kind}_{load}_kw"] for kind in kinds] for load in LOADS])
    if config.cluster_peak_kw is not None:
        means *= config.cluster_peak_kw / means[0].sum(axis=0).max()
        thermal = means[1:].sum(axis=(0, 1))
        wanted = sharpened(thermal, getattr(config.thermal_load, f"{season}_exponent"))
        wanted_mean = getattr(config.thermal_load, f"{season}_kw")
        if wanted_mean is not None and wanted.any():
            wanted = wanted * wanted_mean / wanted.mean()
        means[1:] *= np.divide(wanted, thermal, out=np.zeros_like(thermal), where=thermal > 0)
    return np.asarray(means[:, :, np.arange(periods) % len(days)])


def sample_loads(config: Config, count: int, label: str = "scenarios", *, pooled: bool = True) -> NDArray[np.float64]:
    """Return a row for each scenario: section 2.4.1, with independent normal errors, and no load below zero.

    A row is ordered by load, building and hour. If `pooled`, the same draws are summed over the buildings.
    """
    means, stream = mean_loads(config, config.season, config.periods), random_stream(config.seed, label)
    rows = np.empty((count, means[:, 0].size if pooled else means.size))
    spread = np.full((len(LOADS), 1, 1), config.uncertainty / NORMAL_95)
    if config.uncertain_loads == "electric":  # (2.15) and (2.16) give the thermal loads no scenario
        spread[1:] = 0
    for row in rows:  # one at a time, so that pooled scenarios never need the memory of all the buildings
        drawn = means * np.maximum(0, 1 + spread * stream.standard_normal(means.shape))
        row[:] = (drawn.sum(axis=1) if pooled else drawn).ravel()
    return rows


def prices(config: Config) -> NDArray[np.float64]:
    """Return the price of each hour in $/kWh. The horizon begins on a Monday."""
    tariff = getattr(getattr(config.tariffs, config.season), config.tariff)
    days, hours = np.divmod(np.arange(config.periods), 24)
    is_peak = (days % 7 < 5) & np.isin(hours + 1, tariff.peak_hours)
    return np.asarray(np.where(is_peak, tariff.peak_price, tariff.price))


def loads(config: Config) -> pd.DataFrame:
    """Return the first day's mean loads in kW, summed over the buildings of each type."""
    tables = []
    for season in SEASONS:
        for i, means in enumerate(mean_loads(config, season, 24).transpose(1, 2, 0)):
            kind = config.building_types[i % len(config.building_types)]
            table = pd.DataFrame(means, columns=[f"{load}_kw" for load in LOADS])
            tables.append(table.assign(season=season, building_type=kind, hour=range(1, 25)))
    return pd.concat(tables).groupby(["season", "building_type", "hour"], sort=False).sum().reset_index()
