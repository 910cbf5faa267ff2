"""What an operation cost, with cash apart from penalties."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from repro.devices.audit import check_plant, close
from repro.devices.ledger import Ledger
from repro.devices.schedule import by_hour
from repro.devices.specs import Plant
from repro.site.config.settings import Settings
from repro.site.model.day import Day
from repro.solver.program import Vector
from repro.solver.result import Result

Rows = list[dict[str, Any]]
Flows = list[tuple[str, str, str, list[float]]]
"""Each quantity of a schedule: its device, name and unit, and its value in each step."""
OPERATION = "operation"
"""The key of a backtest's row that holds the day's `flows`, `cash` and `penalties`, and is no column of `days`."""


@dataclass(frozen=True)
class SettledDay:
    """An audited day."""

    table: pd.DataFrame
    """Tidy, with the columns hour, device, quantity, unit and value."""
    hourly: pd.DataFrame
    """The same values, with a row for each step and a column for each `device.quantity`."""
    cash: dict[str, float]
    penalties: dict[str, float]
    """Like `cash`, by the audit's cost items. A penalty is an assumed value, which nobody is billed for."""
    unserved_kwh: float
    co2_kg: float | None
    """The emissions of the devices that have a CO2 factor, or None if no device has one."""
    result: Result
    plant: Plant

    @property
    def flows(self) -> Flows:
        """The schedule's quantities, and then each carrier's demand."""
        labels = self.table[["device", "quantity", "unit"]].to_numpy()[:: len(self.hourly)]
        found = [(name, what, unit, self.hourly[f"{name}.{what}"].tolist()) for name, what, unit in labels]
        return found + [(name, "demand", each.unit, list(each.demand)) for name, each in self.plant.carriers.items()]

    @property
    def penalty(self) -> float:
        """The sum of the penalties."""
        return sum(self.penalties.values())

    @property
    def cost(self) -> float:
        """Cash and penalties."""
        return sum(self.cash.values()) + self.penalty

    def row(self, day: str, label: dict[str, Any], status: str, seconds: float) -> dict[str, Any]:
        """Return this outcome as a row of a backtest."""
        first = {"day": day, **label, "cost": self.cost, "unserved_kwh": self.unserved_kwh}
        then = {"status": status, "seconds": seconds, "penalty": self.penalty, "co2_kg": self.co2_kg}
        return first | then | {OPERATION: {"flows": self.flows, "cash": self.cash, "penalties": self.penalties}}


def days_table(rows: Rows) -> pd.DataFrame:
    """Return the table `days` of a backtest's rows."""
    return pd.DataFrame(rows).drop(columns=OPERATION, errors="ignore")


def schedule_table(flows: Flows, times: pd.DatetimeIndex) -> pd.DataFrame:
    """Return a tidy schedule, with the columns timestamp, device, quantity, unit and value."""
    table = pd.DataFrame([each[:3] for each in flows], columns=["device", "quantity", "unit"])
    table = table.loc[table.index.repeat(len(times))].reset_index(drop=True)
    table.insert(0, "timestamp", times[np.tile(np.arange(len(times)), len(flows))])
    return table.assign(value=np.concatenate([each[3] for each in flows]))


def audited(day: Day, plant: Plant, values: Vector, result: Result, shortfall_share: float = 0.0) -> SettledDay:
    """Audit a solution of a day's program against the plant, and cost it. Only this share of a shortfall counts."""
    day.problem.template.load(values)
    table = day.model.table()
    ledger = Ledger(plant, by_hour(table))
    close(ledger, day.problem.template.program.objective(values))
    return _outcome_of(day.settings, ledger, table, result, shortfall_share)


def part_of(
    schedule: pd.DataFrame, result: Result, settings: Settings, plant: Plant, shortfall_share: float = 0.0
) -> SettledDay:
    """Return the costs of steps that were audited within other horizons."""
    ledger = Ledger(plant, by_hour(schedule))
    check_plant(ledger)
    return _outcome_of(settings, ledger, schedule, result, shortfall_share)


def _outcome_of(
    settings: Settings, ledger: Ledger, table: pd.DataFrame, result: Result, shortfall_share: float = 0.0
) -> SettledDay:
    """Split the cost items of an audited ledger into cash and penalties."""
    plant, cash = ledger.plant, dict(ledger.costs)
    penalties = {item: cash.pop(item) for name in plant.carriers if (item := f"{name}_lost_load") in cash}
    for name in plant.carriers:
        if not settings.may_spill(name):
            penalties[f"{name}_surplus"] = cash.pop(f"{name}_surplus")
    for name in plant.devices:
        if (item := f"{name}_shortfall") in cash:
            penalties[item] = shortfall_share * cash.pop(item)
    penalties |= {item: cash.pop(item) for name in plant.limits if (item := f"{name}_excess") in cash}
    unserved = table.loc[table["quantity"] == "lost_load", "value"].sum() * plant.step_hours
    co2 = sum(ledger.co2_kg.values()) if ledger.co2_kg else None
    return SettledDay(table, ledger.hourly, cash, penalties, float(unserved), co2, result, plant)
