"""The paper's five cases, their alternative optima, and the readings: interpretations of what the paper leaves open."""

from typing import Any

import numpy as np
import pandas as pd

from repro.devices.plant import PlantModel
from repro.errors import InfeasibleError
from repro.reporting.progress import progress
from repro.solver.highs import CompiledModel
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.model import solve_case
from repro.studies.robust_trigen.optima import NARROW_CASES, Optima
from repro.studies.robust_trigen.plant import CASES
from repro.studies.robust_trigen.statements import judge_statements

RANGED = (
    *("chp.output", "boiler.output", "chiller.output", "heat_pump.output"),
    *("battery.level", "heat_store.level", "grid.buy", "grid.sell"),
)


def cases(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each case's cost with its items (won), and its schedule.

    `battery_overlap_kwh` is energy charged and discharged within the same hour, which (8)-(10) allow.
    """
    rows, schedules = [], {}
    for case in CASES:
        _, schedule = solve_case(config, case, config.budget)
        overlap = schedule.hourly[["battery.charge", "battery.discharge"]].min(axis="columns").sum()
        outcome = {"status": schedule.result.status, "gap": schedule.result.gap, "battery_overlap_kwh": overlap}
        rows.append({"case": case, "cost": schedule.cost, **schedule.costs, **outcome})
        schedules[case] = schedule.table
    return pd.DataFrame(rows), pd.concat(schedules, names=["case"]).reset_index("case")


def optimal_ranges(config: Config) -> pd.DataFrame:
    """Return the lowest and highest value of each quantity over all optima, in kW or kWh: see `Optima`."""
    return _ranges_and_costs(config)[0]


def readings(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the cost of each case under each reading, and which statements of the paper hold under it."""
    costs: list[dict[str, Any]] = []
    statements = []
    for reading, settings in progress(_readings(config).items(), "readings"):
        try:
            ranges, cost = _ranges_and_costs(settings)
        except InfeasibleError as error:
            if settings is config:
                raise
            costs.append({"reading": reading, "status": str(error)})
            continue
        costs.append({"reading": reading, **cost, "status": "optimal"})
        judged = judge_statements(settings, Optima(ranges))
        statements += [{"reading": reading, "id": each.id, "holds": each.check.agrees} for each in judged]
    return pd.DataFrame(costs), pd.DataFrame(statements)


def row_budgets(config: Config) -> pd.DataFrame:
    """Return the cost of Case 4 (won) for each budget of (23), given to every balance alike."""
    budgets = sorted(set(config.row_budgets))
    return pd.DataFrame({"budget": budgets, "cost": [solve_case(config, "all", each)[1].cost for each in budgets]})


def _ranges_and_costs(config: Config) -> tuple[pd.DataFrame, dict[str, float]]:
    as_narrow = dict.fromkeys(["electric", "heat"], config.deviation.cooling)
    narrow = config.model_copy(update={"deviation": config.deviation.model_copy(update=as_narrow)})
    runs = {case: (config, case) for case in CASES} | {name: (narrow, case) for name, case in NARROW_CASES.items()}
    buy_price = config.read_profile()["buy_price"]
    tables, costs = {}, {}
    for name, (settings, case) in runs.items():
        model, schedule = solve_case(settings, case, config.budget)
        costs[name] = schedule.cost
        table = _windowed_quantities(model, buy_price)
        ranges = CompiledModel(model.block, config.solver).optimal_ranges(list(table.pop("expression")))
        tables[name] = table.assign(lowest=ranges[:, 0], highest=ranges[:, 1])
    return pd.concat(tables, names=["case"]).reset_index("case"), {case: costs[case] for case in CASES}


def _windowed_quantities(model: PlantModel, buy_price: pd.Series) -> pd.DataFrame:
    series: dict[str, list[Any]] = {
        f"{device}.{quantity}": [values[t] for t in model.steps]
        for (device, quantity), (values, _) in model.quantities.items()
    }
    chosen = {name: series[name] for name in RANGED}
    for net, plus, minus in [
        ("grid.net", "grid.buy", "grid.sell"),
        ("battery.net", "battery.charge", "battery.discharge"),
    ]:
        chosen[net] = [more - less for more, less in zip(series[plus], series[minus], strict=True)]
    hours = {str(hour): [t] for t, hour in enumerate(model.plant.hours)}
    windows = dict(hours)
    windows["day"] = list(model.steps)
    windows["peak"] = np.flatnonzero(buy_price == buy_price.max()).tolist()
    windows["above_off_peak"] = np.flatnonzero(buy_price > buy_price.min()).tolist()
    windows["off_peak"] = np.flatnonzero(buy_price == buy_price.min()).tolist()
    rows = [
        (name, window, sum(values[t] for t in steps))
        for name, values in chosen.items()
        for window, steps in (hours if name.endswith(".level") else windows).items()
    ]
    return pd.DataFrame(rows, columns=["quantity", "window", "expression"])


def _readings(config: Config) -> dict[str, Config]:
    """Return the config as it is, and with one open point at a time read the other way."""

    def heat_store(**change: Any) -> Config:
        return config.model_copy(update={"heat_store": config.heat_store.model_copy(update=change)})

    equation = "corrected" if config.heat_store.equation_12 == "as_printed" else "as_printed"
    loss = "throughput" if config.heat_store.efficiency_applies_to == "standing" else "standing"
    side = "input" if config.cooling_limits_on == "output" else "output"
    half_full = {
        name: store.model_copy(update={"initial_kwh": (store.min_kwh + store.capacity_kwh) / 2})
        for name, store in [("battery", config.battery), ("heat_store", config.heat_store)]
    }
    return {
        "as configured": config,
        f"(12) {equation.replace('_', ' ')}": heat_store(equation_12=equation),
        f"heat store with {loss} loss": heat_store(efficiency_applies_to=loss),
        "heat store without loss": heat_store(efficiency=1.0),
        f"cooling limits on the {side}": config.model_copy(update={"cooling_limits_on": side}),
        "stores half full at the start": config.model_copy(update=half_full),
    }
