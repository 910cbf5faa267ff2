"""A solved and audited schedule."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from repro.solver.result import Result


@dataclass(frozen=True)
class Schedule:
    """What each device does in each step, and what that costs."""

    table: pd.DataFrame
    """Tidy, with the columns hour, device, quantity, unit and value."""
    costs: dict[str, float]
    """Cost items, as the audit computed them from the table. They add up to `cost`."""
    result: Result

    @property
    def cost(self) -> float:
        """The objective."""
        return self.result.objective

    @property
    def hourly(self) -> pd.DataFrame:
        """The table with a row for each step and a column for each `device.quantity`."""
        return by_hour(self.table)


def by_hour(table: pd.DataFrame) -> pd.DataFrame:
    """Pivot a tidy schedule to a row for each step and a column for each `device.quantity`.

    Every audit calls this, and `DataFrame.pivot` would take several times as long.
    """
    columns, names = pd.factorize(table["device"] + "." + table["quantity"])
    rows, hours = pd.factorize(table["hour"], sort=True)
    values = np.full((len(hours), len(names)), np.nan)
    values[rows, columns] = table["value"]
    if len(np.unique(rows * len(names) + columns)) < len(table):
        raise ValueError("the schedule gives a quantity twice for one hour")
    return pd.DataFrame(values, hours.rename("hour"), names)
