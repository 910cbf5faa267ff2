"""The available power of wind turbines and solar panels in given weather. Equations are those of the IGDT paper."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def wind_share(speed: ArrayLike, cut_in: float, rated: float, cut_out: float) -> NDArray[np.float64]:
    """Return the turbine's power curve (51), as a share of its rated power. All speeds are in the same unit.

    The power rises linearly from the cut-in speed to the rated speed, and is zero above the cut-out speed.
    """
    speeds = np.asarray(speed, dtype=float)
    share = np.clip((speeds - cut_in) / (rated - cut_in), 0, 1)
    return np.where(speeds > cut_out, 0.0, share)


def solar_kw(
    radiation_kw_per_m2: ArrayLike, temperature_c: ArrayLike, area_m2: float, efficiency: float, loss_per_kelvin: float
) -> NDArray[np.float64]:
    """Return the panels' power (53) in kW. `efficiency` applies at 25 °C, and falls as the temperature rises."""
    derating = np.maximum(0, 1 - loss_per_kelvin * (np.asarray(temperature_c, dtype=float) - 25))
    return np.asarray(efficiency * area_m2 * np.asarray(radiation_kw_per_m2) * derating)
