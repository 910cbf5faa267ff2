"""The record that an audit keeps of a schedule's supply, costs and violated constraints."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from repro.devices.specs import Plant
from repro.errors import AuditError

TOLERANCE = 1e-5
"""Ten times the solver's feasibility tolerance; relative for values above 1."""


class Ledger:
    """The supply, the costs and the violated constraints (`faults`) of one schedule."""

    def __init__(self, plant: Plant, hourly: pd.DataFrame) -> None:
        self.plant = plant
        self.hourly = hourly
        self.faults: list[str] = []
        self.supply = {name: np.zeros(len(plant.hours)) for name in plant.carriers}
        self.costs: dict[str, float] = {}
        self.co2_kg: dict[str, float] = {}

    def series(self, device: str, quantity: str) -> NDArray[np.float64]:
        """Return one column of the schedule."""
        return np.asarray(self.hourly[f"{device}.{quantity}"], dtype=float)

    def count(self, device: str, quantity: str, maximum: int) -> NDArray[np.float64]:
        """Return a column that counts units. Record a fault unless it holds integers from 0 to `maximum`."""
        count = self.series(device, quantity)
        self.within(f"{device} units {quantity}", count, 0, maximum)
        self.equal(f"{device} units {quantity}", count, count.round())
        return count

    def within(self, what: str, values: ArrayLike, lower: ArrayLike, upper: ArrayLike | None) -> None:
        """Record a fault for the first step in which `values` leave their limits. NaN is outside all limits."""
        value, low, high = np.broadcast_arrays(values, lower, np.inf if upper is None else upper)
        margin = TOLERANCE * np.maximum(1, np.abs(value))
        is_within = np.isfinite(value) & (value >= low - margin) & (value <= high + margin)
        if not is_within.all():
            t = np.flatnonzero(~is_within)[0]
            wanted = f"{low[t]:g}" if low[t] == high[t] else f"between {low[t]:g} and {high[t]:g}"
            self.faults.append(f"{what} is {value[t]:g} in hour {self.plant.hours[t]:g}, and should be {wanted}")

    def equal(self, what: str, values: ArrayLike, wanted: ArrayLike) -> None:
        """Record a fault for the first step in which `values` differ from `wanted`."""
        self.within(what, values, wanted, wanted)

    def raise_faults(self) -> None:
        """Raise `AuditError` if any fault was recorded."""
        if self.faults:
            raise AuditError("the schedule fails its audit: " + "; ".join(self.faults))

    def pay(self, item: str, price: ArrayLike, rate: ArrayLike) -> None:
        """Record the cost of a flow over the horizon, at a price per unit of energy."""
        self.costs[item] = float(np.sum(np.multiply(price, rate)) * self.plant.step_hours)

    def pay_each(self, item: str, price: ArrayLike, count: ArrayLike) -> None:
        """Record the cost of events such as start-ups, at a price per event."""
        self.costs[item] = float(np.sum(np.multiply(price, count)))

    def emit(self, device: str, kg_per_kwh: ArrayLike | None, rate: ArrayLike) -> None:
        """Record the CO2 emissions of a flow over the horizon, if its emission factor is known."""
        if kg_per_kwh is not None:
            self.co2_kg[device] = float(np.sum(np.multiply(kg_per_kwh, rate)) * self.plant.step_hours)
