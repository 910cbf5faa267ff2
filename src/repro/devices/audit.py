"""Check a schedule against its plant with plain arithmetic.

Nothing here may use Pyomo or the blocks (import-linter holds that), so a wrong equation in a block cannot
hide by being wrong here in the same way.
"""

import math
from collections.abc import Mapping
from typing import assert_never

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from repro.devices.specs import HEAT, Converter, Generator, Grid, Plant, Renewable, Storage
from repro.errors import AuditError

TOLERANCE = 1e-5
"""Ten times the solver's feasibility tolerance; relative for values above 1."""


def audit(
    plant: Plant, hourly: pd.DataFrame, objective: float, extra_costs: Mapping[str, float] | None = None
) -> dict[str, float]:
    """Check balances, limits, storage levels and costs, and return the cost items.

    `hourly` has a column for each `device.quantity`. `extra_costs` are the parts of `objective` that no
    device causes. Raises `AuditError` with every rule that is broken.
    """
    ledger = Ledger(plant, hourly)
    costs = ledger.check_plant() | dict(extra_costs or {})
    total, turnover = sum(costs.values()), sum(abs(cost) for cost in costs.values())
    if not math.isclose(total, objective, abs_tol=1e-7 * turnover + TOLERANCE):
        ledger.faults.append(f"the cost items add up to {total:,.4f}, but the objective is {objective:,.4f}")
    ledger.raise_faults()
    return costs


class Ledger:
    """The supply, the costs and the broken rules of one schedule."""

    def __init__(self, plant: Plant, hourly: pd.DataFrame) -> None:
        self.plant = plant
        self.hourly = hourly
        self.faults: list[str] = []
        self._supply = {name: np.zeros(len(plant.hours)) for name in plant.carriers}
        self._costs: dict[str, float] = {}

    def series(self, device: str, quantity: str) -> NDArray[np.float64]:
        """Return one column of the schedule."""
        return np.asarray(self.hourly[f"{device}.{quantity}"], dtype=float)

    def within(self, what: str, values: ArrayLike, lower: ArrayLike, upper: ArrayLike | None) -> None:
        """Note the first step in which `values` leave their limits. NaN is outside all limits."""
        value, low, high = np.broadcast_arrays(values, lower, np.inf if upper is None else upper)
        margin = TOLERANCE * np.maximum(1, np.abs(value))
        broken = np.flatnonzero(~(np.isfinite(value) & (value >= low - margin) & (value <= high + margin)))
        if broken.size:
            t = broken[0]
            wanted = f"{low[t]:g}" if low[t] == high[t] else f"between {low[t]:g} and {high[t]:g}"
            self.faults.append(f"{what} is {value[t]:g} in hour {self.plant.hours[t]:g}, and should be {wanted}")

    def equal(self, what: str, values: ArrayLike, wanted: ArrayLike) -> None:
        """Note the first step in which `values` differ from `wanted`."""
        self.within(what, values, wanted, wanted)

    def raise_faults(self) -> None:
        """Raise `AuditError` if any rule was broken."""
        if self.faults:
            raise AuditError("the schedule fails its audit: " + "; ".join(self.faults))

    def check_plant(self) -> dict[str, float]:
        """Check every device and every balance, and return the cost items."""
        for name, spec in self.plant.devices.items():
            match spec:
                case Generator():
                    self._generator(name, spec)
                case Converter():
                    self._converter(name, spec)
                case Storage():
                    self._storage(name, spec)
                case Grid():
                    self._grid(name, spec)
                case Renewable():
                    self.equal(f"{name} output", self.series(name, "output"), spec.output)
                    self._supply[spec.carrier] += self.series(name, "output")
                case _:
                    assert_never(spec)
        for name, carrier in self.plant.carriers.items():
            surplus = self.series(name, "surplus")
            self.within(f"{name} surplus", surplus, 0, None if carrier.spill else 0)
            self.equal(f"{name} supply", self._supply[name], surplus + carrier.demand)
        return self._costs

    def _pay(self, item: str, price: ArrayLike, rate: NDArray[np.float64]) -> None:
        self._costs[item] = float(np.sum(np.multiply(price, rate)) * self.plant.step_hours)

    def _generator(self, name: str, spec: Generator) -> None:
        output = self.series(name, "output")
        self._supply[spec.carrier] += output
        self._pay(f"{name}_fuel", spec.marginal_cost, output)
        if spec.heat_ratio:
            self.equal(f"{name} heat", self.series(name, "heat"), spec.heat_ratio * output)
            self._supply[HEAT] += self.series(name, "heat")
        on = np.full(output.shape, float(spec.units))
        if spec.committed:
            on = self.series(name, "on")
            self.within(f"{name} units on", on, 0, spec.units)
            self.equal(f"{name} units on", on, on.round())
            needed = np.diff(on, prepend=spec.units_on_at_start).clip(min=0)
            self.within(f"{name} starts", self.series(name, "starts"), needed, spec.units)
            self._pay(f"{name}_no_load", spec.no_load_cost, on)
            self._costs[f"{name}_start_up"] = spec.start_up_cost * float(self.series(name, "starts").sum())
        most = np.where(on > 0, np.inf, 0) if spec.capacity is None else on * spec.capacity
        self.within(f"{name} output", output, on * spec.min_output, most)

    def _converter(self, name: str, spec: Converter) -> None:
        output, drawn = self.series(name, "output"), self.series(name, "input")
        self.within(f"{name} output", output, 0, spec.capacity)
        self.equal(f"{name} output", output, spec.efficiency * drawn)
        self._supply[spec.carrier] += output
        self._supply[spec.source] -= drawn
        self._pay(f"{name}_running", spec.marginal_cost, output)

    def _storage(self, name: str, spec: Storage) -> None:
        charge, discharge, level = (self.series(name, quantity) for quantity in ("charge", "discharge", "level"))
        self.within(f"{name} charge", charge, 0, spec.max_rate)
        self.within(f"{name} discharge", discharge, 0, spec.max_rate)
        self.within(f"{name} level", level, spec.min_level, spec.capacity)
        before = np.concatenate([[spec.initial_level], level[:-1]])
        inflow = spec.charge_efficiency * charge - discharge / spec.discharge_efficiency
        if spec.standing_loss:  # the level decays towards the one at which the loss equals the inflow
            lost = -math.expm1(self.plant.step_hours * math.log1p(-spec.standing_loss))
            self.equal(f"{name} level", level, before + lost * (inflow / spec.standing_loss - before))
        else:
            self.equal(f"{name} level", level, before + inflow * self.plant.step_hours)
        self._supply[spec.carrier] += discharge - charge

    def _grid(self, name: str, spec: Grid) -> None:
        bought = self.series(name, "buy")
        self.within(f"{name} purchase", bought, 0, None)
        self._supply[spec.carrier] += bought
        self._pay(f"{name}_purchases", spec.buy_price, bought)
        if spec.sell_price is not None:
            sold = self.series(name, "sell")
            self.within(f"{name} sale", sold, 0, None)
            self._supply[spec.carrier] -= sold
            self._pay(f"{name}_sales", spec.sell_price, -sold)
