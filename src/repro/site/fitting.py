"""Fit one series with statsmodels: a daily and weekly shape, and autocorrelated errors whose size follows the clock."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special, stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.ar_model import AutoReg

Floats = NDArray[np.float64]
KL_EDGES = np.array([-np.inf, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, np.inf])
"""The bins, in deviations, on which errors are compared with the normal law."""
DAYS_FOR_A_WEEKLY_SHAPE = 14


@dataclass(frozen=True)
class Fit:
    """value = shape + spread x error, where an error depends on those a step, a day, and a day and a step before."""

    step: pd.Timedelta
    shape: Floats
    """The coefficients of `_design`."""
    weekly: bool
    spread: Floats
    """By the step of the day, as is `shock_size`."""
    lags: dict[int, float]
    errors: Floats
    shock_size: Floats
    shocks: Floats
    """What the lags left unexplained in each step after the first day, in units of `shock_size`."""
    diagnostics: dict[str, Any]

    def simulate(self, times: pd.DatetimeIndex, shocks: Floats) -> Floats:
        """Continue the history over `times`, with a row of standard normal `shocks` for each path."""
        slots, memory = _slots(times, self.step), max(self.lags, default=1)
        errors = np.hstack([np.tile(self.errors[-memory:], (len(shocks), 1)), shocks * self.shock_size[slots]])
        for t in range(memory, errors.shape[1]):
            errors[:, t] += sum(weight * errors[:, t - lag] for lag, weight in self.lags.items())
        return np.asarray(_design(times, self.step, self.weekly) @ self.shape + self.spread[slots] * errors[:, memory:])


def fit_series(history: pd.Series, step: pd.Timedelta) -> Fit:
    """Fit three or more days without gaps. The weekend gets a shape of its own if that lowers the BIC."""
    values, slots, per_day = history.to_numpy(), _slots(history.index, step), pd.Timedelta(days=1) // step
    noise, choices = (
        1e-9 * np.abs(values).max(),
        [False, True][: 1 + (len(values) >= DAYS_FOR_A_WEEKLY_SHAPE * per_day)],
    )
    with np.errstate(all="ignore"):  # a series without errors has no likelihood
        shapes = [OLS(values, _design(history.index, step, weekly)).fit() for weekly in choices]
        weekly = bool(np.abs(shapes[0].resid).max() > noise and shapes[-1].bic < shapes[0].bic)
    shape = shapes[weekly]
    spread = _size_by_slot(shape.resid, slots, noise)
    errors = _scaled(shape.resid, spread[slots])
    lags, left = {}, errors[per_day + 1 :]
    if errors.any():
        with warnings.catch_warnings(action="ignore"):  # errors that repeat exactly make the lags collinear
            memory = AutoReg(errors, [1, per_day, per_day + 1], trend="n").fit()
        lags, left = dict(zip([1, per_day, per_day + 1], memory.params.tolist(), strict=True)), memory.resid
    shock_size = _size_by_slot(left, slots[per_day + 1 :], 1e-9)
    shocks = _scaled(left, (shock_size * (spread > 0))[slots[per_day + 1 :]])
    diagnostics = {
        "days": len(values) / per_day,
        "weekly_shape": weekly,
        "explained_by_shape": 1 - shape.ssr / shape.centered_tss if errors.any() else 1.0,
        "step_memory": lags.get(1, 0.0),
        "day_memory": lags.get(per_day, 0.0),
        **_judge(shocks[shocks != 0], per_day),
    }
    return Fit(step, shape.params, weekly, spread, lags, errors, shock_size, shocks, diagnostics)


def _judge(shocks: Floats, per_day: int) -> dict[str, float]:
    """Return how far the shocks are from being independent and normal, as the scenarios assume."""
    if len(shocks) < 2 * per_day or np.ptp(shocks) == 0:
        return {"ljung_box_p": math.nan, "excess_kurtosis": math.nan, "kl_distance": 0.0}
    seen = np.histogram(shocks, KL_EDGES)[0] / len(shocks)
    return {
        "ljung_box_p": float(acorr_ljungbox(shocks, [per_day], model_df=3)["lb_pvalue"].iloc[0]),
        "excess_kurtosis": float(stats.kurtosis(shocks)),
        "kl_distance": float(special.rel_entr(seen, np.diff(special.ndtr(KL_EDGES))).sum()),
    }


def _slots(times: pd.DatetimeIndex, step: pd.Timedelta) -> NDArray[np.intp]:
    return np.asarray((60 * times.hour + times.minute) // (step // pd.Timedelta(minutes=1)), dtype=np.intp)


def _design(times: pd.DatetimeIndex, step: pd.Timedelta, weekly: bool) -> Floats:
    """A column for each step of the day and, if `weekly`, for each hour of a weekend day."""
    daily = np.eye(pd.Timedelta(days=1) // step)[_slots(times, step)]
    return np.hstack([daily, np.eye(24)[times.hour] * np.c_[times.day_of_week >= 5]]) if weekly else daily


def _size_by_slot(values: Floats, slots: NDArray[np.intp], noise: float) -> Floats:
    sizes = np.sqrt(np.bincount(slots, values**2) / np.maximum(np.bincount(slots) - 1, 1))
    return np.where(sizes > noise, sizes, 0.0)


def _scaled(values: Floats, sizes: Floats) -> Floats:
    return np.asarray(np.divide(values, sizes, out=np.zeros(len(values)), where=sizes > 0))
