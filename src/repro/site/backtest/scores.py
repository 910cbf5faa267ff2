"""Score the days of a backtest."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from repro.site.config.settings import Backtest


def tail_mean(costs: ArrayLike, tail: float) -> Any:
    """Return the CVaR along the last axis: the mean of the highest `tail` of the costs. One cost may count in part."""
    ordered = np.sort(np.asarray(costs, dtype=float))[..., ::-1]
    weights = np.clip(tail * ordered.shape[-1] - np.arange(ordered.shape[-1]), 0, 1)
    return np.average(ordered[..., weights > 0], axis=-1, weights=weights[weights > 0])


def mean_interval(values: ArrayLike, confidence: float) -> tuple[float, float]:
    """Return a confidence interval for the mean of a daily series.

    Daily values are autocorrelated, so the interval is the wider of Student's interval and that of Newey and West.
    """
    from statsmodels.regression.linear_model import OLS  # slow to import, and a schedule does not need it

    days = np.asarray(values, dtype=float)
    model, lags = OLS(days, np.ones(len(days))), int(len(days) ** (1 / 3))
    fits = [model.fit(), model.fit(cov_type="HAC", cov_kwds={"maxlags": lags, "use_correction": True}, use_t=True)]
    ends = np.array([fit.conf_int(1 - confidence)[0] for fit in fits])
    return float(ends.min()), float(ends.max())


def summarise(days: pd.DataFrame, backtest: Backtest) -> pd.DataFrame:
    """Return a row for each method and parameter value. `extra_cost` is paired, day by day, with `deterministic`."""
    base, rows = days[days["method"] == "deterministic"].set_index("day")["cost"], []
    for (method, _), run in days.groupby(["method", "value"], sort=False, dropna=False):
        extra = run.set_index("day")["cost"] - base
        low, high = mean_interval(extra, backtest.confidence)
        rows.append(
            {"method": method, **run.iloc[0][["knob", "value", "chosen"]], "days": len(run)}
            | {"mean_cost": run["cost"].mean(), "extra_cost": extra.mean(), "extra_low": low, "extra_high": high}
            | {"cvar": tail_mean(run["cost"], backtest.tail), "unserved_kwh": run["unserved_kwh"].mean()}
            | {"days_at_limit": int((run["status"] != "optimal").sum()), "seconds": run["seconds"].mean()}
            | {"mean_penalty": run["penalty"].mean(), "co2_kg": run["co2_kg"].astype(float).mean()}
        )
    return pd.DataFrame(rows)
