"""What wind turbines and solar panels can give in a given weather. Equations are those of the IGDT paper."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def wind_share(speed: ArrayLike, cut_in: float, rated: float, cut_out: float) -> NDArray[np.float64]:
    """Return (51) as a share of the rated power. All speeds are in one unit."""
    speeds = np.asarray(speed, dtype=float)
    return np.where(speeds > cut_out, 0.0, np.clip((speeds - cut_in) / (rated - cut_in), 0, 1))


def solar_kw(
    radiation_kw_per_m2: ArrayLike, temperature_c: ArrayLike, area_m2: float, efficiency: float, loss_per_kelvin: float
) -> NDArray[np.float64]:
    """Return (53). The efficiency is that at 25 °C."""
    derating = np.maximum(0, 1 - loss_per_kelvin * (np.asarray(temperature_c, dtype=float) - 25))
    return np.asarray(efficiency * area_m2 * np.asarray(radiation_kw_per_m2) * derating)
