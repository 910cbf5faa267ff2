"""Questions about all the optimal schedules at once, answered from the table `optimal_ranges`.

The LP has alternative optima, and a solver may return any of them. So the paper's statements are judged by the ranges.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

NARROW_CASES = {"electric_narrow": "electric", "heat_narrow": "heat"}
"""Cases 1 and 2 again, with the box as narrow as that of Case 3."""


@dataclass(frozen=True)
class Span:
    """The minimum and the maximum over all optima."""

    low: float
    high: float

    def __sub__(self, other: "Span") -> "Span":
        return Span(self.low - other.high, self.high - other.low)

    def __format__(self, form: str) -> str:
        low, high = format(self.low, form), format(self.high, form)
        return low if low == high else f"{low} to {high}"


class Optima:
    """The ranges of each case. A window is an hour, or a sum of hours, such as `day` or `peak`."""

    def __init__(self, ranges: pd.DataFrame) -> None:
        self._ranges = ranges.assign(window=ranges["window"].astype(str))
        self._spans = {
            (row.case, row.quantity, row.window): Span(row.lowest, row.highest) for row in self._ranges.itertuples()
        }
        self.hours = [int(window) for window in self._ranges["window"].unique() if window.lstrip("-").isdigit()]

    def span(self, case: str, quantity: str, window: int | str) -> Span:
        """Return the range of a quantity; NaN, which meets no condition, for an hour that the profile lacks."""
        return self._spans.get((case, quantity, str(window)), Span(np.nan, np.nan))

    def change(self, case: str, quantity: str, window: int | str) -> Span:
        """Return the range of the difference from the nominal case."""
        return self.span(case, quantity, window) - self.span("nominal", quantity, window)

    def hourly(self, case: str, quantity: str) -> pd.DataFrame:
        """Return the columns `low` and `high` for each hour."""
        return pd.DataFrame(self._ends(case, quantity), index=self.hours, columns=["low", "high"])

    def distance(self, case: str, other: str, quantities: Sequence[str]) -> float:
        """Return how far two cases lie apart: the mean shift of the ends of their hourly ranges (kW or kWh)."""
        shifts = [self._ends(case, quantity) - self._ends(other, quantity) for quantity in quantities]
        return float(np.abs(shifts).mean())

    def _ends(self, case: str, quantity: str) -> NDArray[np.float64]:
        spans = [self.span(case, quantity, hour) for hour in self.hours]
        return np.array([(span.low, span.high) for span in spans])
