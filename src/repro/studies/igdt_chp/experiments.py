"""Cases 1 to 4, the radii, and other readings of the paper. Money is in dollars for the day."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from repro.devices.polygon import convex_hull
from repro.devices.schedule import Schedule
from repro.errors import InfeasibleError, naming
from repro.inputs.config import changed
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.work import counting_work
from repro.studies.igdt_chp.config import Config
from repro.studies.igdt_chp.model import TIES, Microgrid, base_cases, profit_target
from repro.studies.igdt_chp.weather import SOURCES, forecast_day, sample_days


def cases(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of Table 6, and the schedules behind them."""
    day = forecast_day(config)
    grids = {1: Microgrid(config, day, 0.0, shifting=False), 2: Microgrid(config, day, shifting=False)}
    grids[3] = grids[4] = Microgrid(config, day)
    schedules: dict[int, Schedule] = {}
    rows = []
    for case, grid in grids.items():
        with naming(f"case {case}"):
            alpha = grid.robustness(schedules[3], [config.beta])[0] if case == 4 else 0.0
            schedules[case] = grid.schedule(1 - alpha)
        beta = config.beta if case == 4 else 0.0
        rows.append({"case": case, **accounts(schedules[case], day["price"]), "alpha": alpha, "beta": beta})
    tables = {case: schedule.table for case, schedule in schedules.items()}
    return pd.DataFrame(rows), pd.concat(tables, names=["case"]).reset_index("case")


def shifting(config: Config) -> pd.DataFrame:
    """Return the profit and the peak demand with a third, two thirds and all of the configured demand response."""
    day, rows = forecast_day(config), []
    for share in (1 / 3, 2 / 3, 1):
        limits = {key: share * limit for key, limit in config.demand_response}
        schedule = Microgrid(changed(config, {f"demand_response.{key}": limits[key] for key in limits}), day).schedule()
        peak = (day["electric"] + schedule.hourly["demand_response.shift"]).max()
        rows.append({**limits, "profit": -schedule.cost, "peak_mw": peak})
    return pd.DataFrame(rows)


def radii(config: Config, shard: Shard) -> pd.DataFrame:
    """Return both radii for each beta and grid tie, with demand response. `opportunity` is blank if above 1."""
    tables, betas = [], sorted(config.betas)
    for tie, grid, base in base_cases(config, shard.of(TIES)):
        table = {
            "tie": tie,
            "beta": betas,
            "promised_profit": [profit_target(base, beta) for beta in betas],
            "alpha": grid.robustness(base, betas),
            "opportunity": np.array(grid.opportunity(base, betas), dtype=float),
        }
        tables.append(pd.DataFrame(table))
    return pd.concat(tables) if tables else pd.DataFrame()


def effort(config: Config) -> pd.DataFrame:
    """Return the solver's work for Case 3, and for the further solve that finds the radius of Case 4."""
    grid = Microgrid(config, forecast_day(config))
    with counting_work() as deterministic:
        base = grid.schedule()
    with counting_work() as radius:
        grid.robustness(base, [config.beta])
    return pd.DataFrame({"model": ["deterministic", "radius"], "work": [deterministic.units, radius.units]})


def readings(config: Config) -> pd.DataFrame:
    """Return the main results, with one open or misprinted point of the paper at a time read the other way.

    `value_deviation` is the standard deviation of the market value of a sampled day's renewable power. With unlimited
    trade, the day's profit has the same standard deviation.
    """

    def other(key: str, *both: Any) -> dict[str, dict[str, Any]]:
        value = next(value for value in both if value != getattr(config, key))
        return {f"{key} = {value}": {key: value}}

    stores = {"battery": config.battery, "heat_store": config.heat_store}
    choices: dict[str, dict[str, Any]] = {
        "as configured": {},
        **other("constant_cost", "every_hour", "while_on"),
        **other("forecast", "expected", "at_mean"),
        **other("beta_distribution", "corrected", "printed"),
        **other("weibull_shape", "printed", "exact"),
        f"battery.exclusive = {not config.battery.exclusive}": {"battery.exclusive": not config.battery.exclusive},
        "CHP1 in the convex hull of its region": {"chp1.region": convex_hull(config.chp1.region)},
        "the two regions swapped": {"chp1.region": config.chp2.region, "chp2.region": config.chp1.region},
        "both CHP units on at the start": {"chp1.units_on_at_start": 1, "chp2.units_on_at_start": 1},
        "both stores full at the start": {f"{name}.initial_mwh": store.capacity_mwh for name, store in stores.items()},
    }
    rows, solved = [], {}
    for reading, changes in progress(choices.items(), "readings"):
        settings = changed(config, changes)
        day = forecast_day(settings)
        plant = repr(Microgrid(settings, day).describe())
        if plant not in solved:  # a reading that changes only the weather's spread leaves the plant as it was
            solved[plant] = _profits_and_radius(settings, day)
        market_values = sample_days(settings).sum(axis=1) @ day["price"].to_numpy()
        rows.append(
            {
                "reading": reading,
                "renewable_mwh": day[list(SOURCES)].sum().sum(),
                **solved[plant],
                "value_deviation": market_values.std(ddof=1),
            }
        )
    return pd.DataFrame(rows)


def _profits_and_radius(config: Config, day: pd.DataFrame) -> dict[str, float]:
    """Return the profits of Cases 1 and 3, and the radius. A case that cannot be served is left blank."""
    results = dict.fromkeys(["profit_case_1", "profit_case_3", "alpha"], np.nan)
    plain = changed(config, {"solver.heuristics": False})  # the island solves in half the time without them
    with suppress(InfeasibleError):
        results["profit_case_1"] = -Microgrid(plain, day, 0.0, shifting=False).schedule().cost
    grid = Microgrid(config, day)
    try:
        base = grid.schedule()
    except InfeasibleError:
        return results
    return results | {"profit_case_3": -base.cost, "alpha": grid.robustness(base, [config.beta])[0]}


def accounts(schedule: Schedule, price: pd.Series) -> dict[str, Any]:
    """Return a schedule's row of Table 6. Purchases and sales have one price, so they are netted in each hour."""
    sold = schedule.hourly["grid.sell"] - schedule.hourly["grid.buy"]
    return {
        "profit": -schedule.cost,
        "generation_cost": sum(cost for item, cost in schedule.costs.items() if not item.startswith("grid")),
        "sale_revenue": price @ sold.clip(lower=0),
        "purchase_cost": price @ (-sold).clip(lower=0),
        "status": schedule.result.status,
        "gap": schedule.result.gap,
    }
