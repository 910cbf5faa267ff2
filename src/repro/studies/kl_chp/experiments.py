"""The experiments of sections 5.2.2 to 5.2.6. Costs are dollars for the day."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from repro.devices.schedule import Schedule
from repro.reporting.progress import progress
from repro.studies.kl_chp.config import SUFFIXES, AlwaysOn, Config
from repro.studies.kl_chp.model import STRATEGIES, hourly_inputs, solve_strategy, with_chp
from repro.studies.kl_chp.price_level import price_levels

COST_ITEMS = ("chp_fuel", "chp_no_load", "chp_start_up", "boiler_fuel", "grid_purchases", "price_risk")
ALWAYS_ON_READINGS = {
    "DS as defined": AlwaysOn(),
    "DS starts for free": AlwaysOn(free_start=True),
    "DS at full output": AlwaysOn(full_output=True),
    "DS starts for free, at full output": AlwaysOn(free_start=True, full_output=True),
}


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


def readings(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return what ROS saves with each ambiguity of the paper read the other way, and at other levels of the prices."""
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
    solved = {
        reading: {name: solve_strategy(settings, day, hours, name) for name in STRATEGIES}
        for reading, (settings, hours) in progress(choices.items(), "readings")
    }
    for reading, always_on in ALWAYS_ON_READINGS.items():
        if always_on != config.always_on:
            settings = config.model_copy(update={"always_on": always_on})
            others = {name: solve_strategy(settings, day, config.budget, name) for name in ("DS4", "DS8")}
            solved[reading] = solved["as configured"] | others
    rows = [
        {
            "reading": reading,
            "cost": by_name["ROS"].cost,
            "chp_mwh": by_name["ROS"].hourly["chp.output"].sum(),
            **{f"saving_against_{name}": by_name[name].cost - by_name["ROS"].cost for name in STRATEGIES[1:]},
            "wasted_by_DS8_mwh": by_name["DS8"].hourly["electricity.surplus"].sum(),
        }
        for reading, by_name in solved.items()
    ]
    return pd.DataFrame(rows), price_levels(config)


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
