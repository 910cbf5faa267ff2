"""The experiments of sections 5.2.2 to 5.2.6. Costs are dollars for the day."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from repro.devices.schedule import Schedule
from repro.reporting.progress import progress
from repro.studies.kl_chp.config import SUFFIXES, Config
from repro.studies.kl_chp.model import STRATEGIES, hourly_inputs, solve_strategy, with_chp

COST_ITEMS = ("chp_fuel", "chp_no_load", "chp_start_up", "boiler_fuel", "grid_purchases", "price_risk")


def fleet_sizes(config: Config) -> pd.DataFrame:
    """Return the cost for each number of installed units, with and without solar panels."""
    return _sweep(config, "units", config.fleet_sizes, lambda units: (with_chp(config, units=units), config.budget))


def strategies(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the cost of each strategy with and without solar panels, and its schedule with solar panels."""
    day, rows, schedules = hourly_inputs(config), [], {}
    for solar, strategy in progress(_with_and_without_solar(STRATEGIES), "strategies"):
        schedule = solve_strategy(config, day, config.budget, strategy, solar=solar)
        rows.append(_row(schedule, strategy=strategy, solar=solar))
        if solar:
            schedules[strategy] = schedule.table
    return pd.DataFrame(rows), pd.concat(schedules, names=["strategy"]).reset_index("strategy")


def price_budgets(config: Config) -> pd.DataFrame:
    """Return the cost for each budget Gamma, with and without solar panels."""
    return _sweep(config, "budget", config.price_budgets, lambda budget: (config, budget))


def heat_ratios(config: Config) -> pd.DataFrame:
    """Return the cost for each heat ratio eta, with and without solar panels."""
    return _sweep(
        config, "heat_ratio", config.heat_ratios, lambda ratio: (with_chp(config, heat_ratio=ratio), config.budget)
    )


def sensitivity(config: Config) -> pd.DataFrame:
    """Return the cost when one threshold, net of solar output, changes by the same share in every hour."""
    day, rows = hourly_inputs(config), []
    day["electric_threshold_mwh"] -= day["solar_mwh"]
    for kind, change in progress(list(itertools.product(SUFFIXES, sorted(config.threshold_changes))), "sensitivity"):
        column = f"{kind}_threshold_{SUFFIXES[kind]}"
        changed = day.assign(**{column: day[column] * (1 + change)})
        rows.append(_row(solve_strategy(config, changed, config.budget, solar=False), threshold=kind, change=change))
    return pd.DataFrame(rows)


def readings(config: Config) -> pd.DataFrame:
    """Return what ROS saves against the other strategies, with each ambiguity of the paper read the other way."""
    day, chp = hourly_inputs(config), config.chp
    unit, unit_name = ("mmbtu_per_mwh", "mmBTU") if chp.heat_ratio_unit == "mwh_per_mwh" else ("mwh_per_mwh", "MWh")
    on_at_start = 0 if chp.units_on_at_start else chp.units
    budget = 0 if config.budget else len(day)
    choices = {
        "as configured": (config, config.budget),
        f"heat ratio in {unit_name} per MWh": (with_chp(config, heat_ratio_unit=unit), config.budget),
        f"{on_at_start} units on at the start": (with_chp(config, units_on_at_start=on_at_start), config.budget),
        f"price budget {budget}": (config, budget),
    }
    rows = []
    for reading, (settings, hours) in progress(choices.items(), "readings"):
        best, *others = (solve_strategy(settings, day, hours, strategy) for strategy in STRATEGIES)
        savings = {
            f"saving_against_{name}": other.cost - best.cost for name, other in zip(STRATEGIES[1:], others, strict=True)
        }
        rows.append({"reading": reading, "cost": best.cost, "chp_mwh": best.hourly["chp.output"].sum(), **savings})
    return pd.DataFrame(rows)


def _sweep(
    config: Config, column: str, values: Iterable[float], vary: Callable[[float], tuple[Config, float]]
) -> pd.DataFrame:
    """Solve ROS for each value, with and without solar panels. `vary` gives a value's config and price budget."""
    day, rows = hourly_inputs(config), []
    for solar, value in progress(_with_and_without_solar(sorted(values)), f"{column} sweep"):
        settings, budget = vary(value)
        rows.append(_row(solve_strategy(settings, day, budget, solar=solar), **{column: value}, solar=solar))
    return pd.DataFrame(rows)


def _with_and_without_solar(values: Any) -> list[tuple[bool, Any]]:
    return list(itertools.product([True, False], values))


def _row(schedule: Schedule, **labels: Any) -> dict[str, Any]:
    totals = schedule.hourly.sum()
    chp_heat = totals.get("chp.heat", 0.0) - totals["heat.surplus"]
    heat = chp_heat + totals["boiler.output"]
    return {
        **labels,
        "cost": schedule.cost,
        **{item: schedule.costs.get(item, 0.0) for item in COST_ITEMS},
        "chp_heat_share": chp_heat / heat if heat > 0 else np.nan,
        "wasted_electricity_mwh": totals["electricity.surplus"],
        "status": schedule.result.status,
        "gap": schedule.result.gap,
        "wasted_heat_mmbtu": totals["heat.surplus"],
    }
