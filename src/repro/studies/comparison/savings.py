"""The numbers that the study's text quotes, from its summaries."""

from collections.abc import Iterable

import pandas as pd

from repro.reporting.summaries import span
from repro.site.backtest.verdict import row_of, shown_to_pay
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.studies.comparison.scoring import GRIDS, cheapest, situations


class Savings:
    """What the methods save in some situations, or under some kinds of error, in per cent."""

    def __init__(self, tables: Iterable[pd.DataFrame]) -> None:
        self.tables = list(tables)

    def of(self, *methods: str, column: str = "extra_cost") -> pd.Series:
        """Return a saving for each table and method."""
        return -pd.Series([row_of(table, method)[column] for table in self.tables for method in methods])

    def against_base(self, *methods: str) -> str:
        """Return how some methods' costs compare with the deterministic plan's, as in '2.1 to 3.0% more'."""
        savings = self.of(*methods)
        if savings.min() < 0 < savings.max():
            return f"between {savings.max():.1f}% less and {-savings.min():.1f}% more"
        return f"{span(savings.abs(), '{:.1f}')}% {'less' if savings.max() > 0 else 'more'}"

    def of_cvar(self, method: str) -> pd.Series:
        """Return by how much a method lowers the CVaR, in per cent of the deterministic plan's."""
        return -100 * self.of(method, column="extra_cvar") / self.of(BASE, column="cvar")

    def paying(self, measure: str = "cost") -> list[str]:
        """Return the methods whose whole joint interval of saving lies above zero, in any table."""
        return list(dict.fromkeys(name for table in self.tables for name in shown_to_pay(table, measure)["method"]))

    def costlier(self) -> list[str]:
        """Return those whose interval lies below zero."""
        rows = pd.concat(self.tables)
        return list(rows.loc[rows["extra_cost_low"] > 0, "method"].unique())

    def best(self) -> pd.Series:
        """Return the row with the largest saving, picked with hindsight."""
        return min(map(cheapest, self.tables), key=lambda row: row["extra_cost"])

    def blind(self) -> int:
        """Return in how many tables the intervals are too wide to show even the saving of perfect foresight."""
        return int((self.of(FORESIGHT, column="extra_cost_high") <= 0).sum())


def metered(summary: pd.DataFrame, *names: str, aim: str = "mean") -> Savings:
    """Return the screening's savings in the named situations, and by default in those with quick starts."""
    tables = situations(summary, aim)
    return Savings(tables[name] for name in names or GRIDS)


def made_up(summary: pd.DataFrame, errors: str) -> Savings:
    """Return the savings under one kind of error."""
    return Savings([summary[summary["errors"] == errors]])
