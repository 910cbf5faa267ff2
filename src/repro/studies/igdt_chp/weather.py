"""From Tables 4 and 5 to available power: the forecast, and sampled days."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.power_curves import solar_kw, wind_share
from repro.inputs.distributions import normal, quantile_grid, sample
from repro.inputs.seeds import random_stream
from repro.studies.igdt_chp.config import Config

SOURCES = ("wind", "solar")


def forecast_day(config: Config) -> pd.DataFrame:
    """Return each hour's demands, price and temperature, with the forecast of `wind` and `solar` power in MW."""
    day, wind, radiation = config.read_day(), config.read_wind_speed(), config.read_radiation()
    speeds = quantile_grid(list(wind["distribution"])) if config.forecast == "expected" else wind[["mean"]].T
    # (53) is linear in radiation and in temperature, which are independent, so their means give the mean power.
    solar = _solar_mw(config, radiation["mean"], day["temperature_c"])
    return day.assign(wind=_wind_mw(config, speeds).mean(axis=0), solar=solar)


def sample_days(config: Config, correlation: float = 0.0, *labels: str) -> NDArray[np.float64]:
    """Return available power in MW, by trial, source and hour. `correlation` is that of neighbouring hours.

    Other `labels` give an independent sample.
    """
    means = config.read_day()["temperature_c"]
    distributions = {
        "wind": list(config.read_wind_speed()["distribution"]),
        "radiation": list(config.read_radiation()["distribution"]),
        "temperature": [normal(mean, config.temperature_deviation * abs(mean)) for mean in means],
    }
    speed, radiation, temperature = (
        sample(hourly, config.trials, random_stream(config.seed, name, *labels), correlation)
        for name, hourly in distributions.items()
    )
    return np.stack([_wind_mw(config, speed), _solar_mw(config, radiation, temperature)], axis=1)


def forecast(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the day's inputs, and a table of each hour's mean and standard deviation.

    The table has the values that the paper states, beside those of the printed and of the corrected distribution.
    """
    units = {"electric": "electric_mw", "heat": "heat_mw", "wind": "wind_mw", "solar": "solar_mw"}
    printed = config.model_copy(update={"beta_distribution": "printed", "weibull_shape": "printed"})
    corrected = config.model_copy(update={"beta_distribution": "corrected", "weibull_shape": "exact"})
    moments = {}
    for quantity, read in [("wind_speed", Config.read_wind_speed), ("radiation", Config.read_radiation)]:
        moments[quantity] = table = read(config)[["mean", "deviation"]].copy()
        for reading, settings in [("printed", printed), ("corrected", corrected)]:
            distributions = read(settings)["distribution"]
            table[f"{reading}_law_mean"] = [distribution.mean() for distribution in distributions]
            table[f"{reading}_law_deviation"] = [distribution.std() for distribution in distributions]
    day = forecast_day(config).rename(columns=units).reset_index()
    return day, pd.concat(moments, names=["quantity"]).reset_index()


def _wind_mw(config: Config, speed: Any) -> NDArray[np.float64]:
    wind = config.wind
    return sum(wind.rated_mw) * wind_share(speed, wind.cut_in, wind.rated, wind.cut_out)


def _solar_mw(config: Config, radiation: Any, temperature: Any) -> NDArray[np.float64]:
    solar = config.solar
    return solar_kw(radiation, temperature, solar.area_m2, solar.efficiency, solar.loss_per_kelvin) / 1000
