"""The Pyomo model of a plant: its energy balances, its total cost, and a solve that returns an audited schedule."""

from collections.abc import Callable, Container, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import pyomo.core as pyo
from numpy.typing import ArrayLike

from repro.devices.audit import audit
from repro.devices.schedule import Schedule, by_hour
from repro.devices.specs import Plant, Switched, is_switch
from repro.errors import InfeasibleError, NoSolutionError
from repro.solver.highs import CompiledModel, solve
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.result import Result, Status

Spec = TypeVar("Spec")
ExtraCosts = Callable[[pd.DataFrame], Mapping[str, float]]
MAX_IMBALANCES_NAMED = 5


class PlantModel:
    """A plant under construction: add a block for each device, then call `add_balances`."""

    def __init__(self, plant: Plant, block: pyo.Block | None = None) -> None:
        self.plant = plant
        self.block = pyo.ConcreteModel() if block is None else block
        self.block.device = pyo.Block(pyo.Any)
        self.steps = range(len(plant.hours))
        self.quantities: dict[tuple[str, str], tuple[Any, str]] = {}
        """For each (device, quantity) of the schedule: its variable or expression in each step, and its unit."""
        self.switched: dict[str, Switched] = {}
        """The devices that can be switched on and off, each with the rules that `add_commitment` gave it."""
        self._flows: dict[str, list[tuple[float, Any]]] = {carrier: [] for carrier in plant.carriers}
        self.step_costs: list[Any] = [0.0 for _ in self.steps]

    def new_device(self, name: str, kind: type[Spec]) -> tuple[pyo.Block, Spec]:
        """Return an empty block for the plant's device `name`, and that device's specification."""
        spec = self.plant.devices[name]
        if not isinstance(spec, kind):
            raise TypeError(f"{name} is a {type(spec).__name__}, not a {kind.__name__}")
        return self.block.device[name], spec

    def per_step(self, value: Any) -> list[float]:
        """Return a parameter, which is one number or one for each step, as a list with a number for each step."""
        return list(self.plant.per_step(value).tolist())

    def add_flow(self, device: str, quantity: str, flow: Any, carrier: str, sign: int) -> None:
        """Add `flow[t]` to the schedule and to the carrier's balance. `sign` is +1 for supply and -1 for use."""
        self._flows[carrier].append((sign, flow))
        self.quantities[device, quantity] = (flow, self.plant.carriers[carrier].unit)

    def add_cost(self, price: ArrayLike, series: Any, *, per_hour: bool = True) -> None:
        """Add price[t] x series[t] to the cost of each step. `price` is one number, or one for each step.

        A flow in kW is also multiplied by the length of the step. For events such as start-ups, set `per_hour=False`.
        """
        prices = np.broadcast_to(price, len(self.steps)) * (self.plant.step_hours if per_hour else 1.0)
        self.step_costs = [self.step_costs[t] + float(prices[t]) * series[t] for t in self.steps]

    def add_balances(self, uncertain: Sequence[str] = ()) -> None:
        """Complete the model with balance[carrier, t], supply - surplus = demand in kW, and the objective `cost`.

        The balances are (2) to (4) of Hussain et al., (3) and (4) of Wang et al., and (3.4) of Marino. The surplus is
        fixed at zero unless the carrier may be spilled, which makes its balance an inequality. For the `uncertain`
        carriers, demand[carrier, t] is a variable with equal bounds, so that a method can vary it without a new model.
        """
        if missing := self.plant.devices.keys() - self.block.device.keys():
            raise TypeError(f"no block was added for {', '.join(sorted(missing))}")
        block, carriers = self.block, self.plant.carriers
        max_surplus = {name: None if carrier.spill else 0 for name, carrier in carriers.items()}
        load = {name: carrier.demand for name, carrier in carriers.items()}

        block.surplus = pyo.Var(list(carriers), self.steps, bounds=lambda _, name, t: (0, max_surplus[name]))
        block.demand = pyo.Var(list(uncertain), self.steps, bounds=lambda _, name, t: (load[name][t], load[name][t]))

        def balance(_: pyo.Block, name: str, t: int) -> Any:
            demand = block.demand[name, t] if name in uncertain else load[name][t]
            return self.supply(name, t) - block.surplus[name, t] - demand == 0

        self._add_lost_load(uncertain)
        block.balance = pyo.Constraint(list(carriers), self.steps, rule=balance)
        for name, carrier in carriers.items():
            surplus = [block.surplus[name, t] for t in self.steps]
            self.quantities[name, "surplus"] = (surplus, carrier.unit)
            if carrier.surplus_cost:
                self.add_cost(carrier.surplus_cost, surplus)
        block.cost = pyo.Objective(expr=sum(self.step_costs))

    def supply(self, carrier: str, step: int) -> Any:
        """Return the devices' net supply of a carrier: production less consumption. Lost load counts as supply."""
        return sum(sign * flow[step] for sign, flow in self._flows[carrier])

    def sheddable(self, carrier: str, step: int) -> Any:
        """Return the part of an uncertain demand that can be lost."""
        return (self.block.sheddable if self.plant.carriers[carrier].net else self.block.demand)[carrier, step]

    def _add_lost_load(self, uncertain: Sequence[str]) -> None:
        """Add lost_load[carrier, t], the unserved demand in kW, where it has a price: V in (3.4) of Marino.

        No more than the demand can be lost. For a net demand, sheddable[carrier, t] is its positive part, and is
        varied with it.
        """
        block, carriers = self.block, self.plant.carriers
        net = [name for name in uncertain if carriers[name].net]
        block.sheddable = pyo.Var(net, self.steps, bounds=lambda _, name, t: (max(carriers[name].demand[t], 0),) * 2)
        costs = {name: cost for name, carrier in carriers.items() if (cost := carrier.lost_load_cost) is not None}
        block.lost_load = pyo.Var(
            list(costs),
            self.steps,
            bounds=lambda _, name, t: (0, None if name in uncertain else max(carriers[name].demand[t], 0)),
        )
        block.lost_at_most = pyo.Constraint(
            [name for name in costs if name in uncertain],
            self.steps,
            rule=lambda b, name, t: b.lost_load[name, t] <= self.sheddable(name, t),
        )
        for name, cost in costs.items():
            lost = [block.lost_load[name, t] for t in self.steps]
            self.add_flow(name, "lost_load", lost, name, +1)
            self.add_cost(cost, lost)

    def switches(self, devices: Container[str] | None = None) -> list[Any]:
        """Return the commitment and storage-mode variables of the given devices, or by default of all devices."""
        names = self.plant.devices if devices is None else devices
        chosen = [series for (name, what), (series, _) in self.quantities.items() if name in names and is_switch(what)]
        return [variable for series in chosen for variable in series.values()]

    def table(self) -> pd.DataFrame:
        """Return the solved values as a tidy schedule, not yet audited."""
        rows = [
            (hour, device, quantity, unit, float(pyo.value(series[t])))
            for (device, quantity), (series, unit) in self.quantities.items()
            for t, hour in enumerate(self.plant.hours)
        ]
        return pd.DataFrame(rows, columns=["hour", "device", "quantity", "unit", "value"])

    def solve(
        self,
        options: SolverOptions = DEFAULT_OPTIONS,
        *,
        serves: Plant | None = None,
        extra_costs: ExtraCosts | None = None,
    ) -> Schedule:
        """Solve and audit, or raise `NoSolutionError` with the cause in terms of carriers and hours.

        A method that changed the model tells the audit what to expect: `serves` is the plant with the demand
        that the schedule must meet, and `extra_costs` recomputes, from the hourly schedule, what the
        method added to the objective.
        """
        result = self.solve_unaudited(options)
        table = self.table()
        hourly = by_hour(table)
        costs = audit(serves or self.plant, hourly, result.objective, extra_costs(hourly) if extra_costs else {})
        return Schedule(table, costs, result)

    def solve_unaudited(self, options: SolverOptions = DEFAULT_OPTIONS) -> Result:
        """Solve the whole model of which this plant may be a part, for a caller with an audit of its own."""
        result = solve(self.block.model(), options)
        if result.status == Status.INFEASIBLE:
            raise InfeasibleError(self._explain_infeasibility(options))
        if result.status == Status.UNBOUNDED:
            raise NoSolutionError("the cost has no lower limit: energy can be taken or traded at a profit")
        if not result.solved:
            raise NoSolutionError("no schedule was found within the solver's limits")
        return result

    def _explain_infeasibility(self, options: SolverOptions) -> str:
        """Describe the imbalances of the schedule that violates the plant's limits least, or else its balances."""
        compiled = CompiledModel(self.block.model(), options)
        try:
            if self.plant.limits and (missed := compiled.least_violation(self.block.limit.values())):
                worst, by = max(missed, key=lambda pair: abs(pair[1]))
                names = ", ".join(dict.fromkeys(each.index()[0] for each, _ in [(worst, by), *missed]))
                hour = self.plant.hours[worst.index()[1]]
                return f"no schedule keeps {names}: the nearest misses by {abs(by):.4g}, from hour {hour:g}"
            violations = compiled.least_violation(self.block.balance.values())
        except NoSolutionError as error:
            return f"no schedule exists, and the cause is unknown: {error}"
        if not violations:
            return "no schedule keeps all the devices within their limits, whatever the demand"
        lines = []
        largest_first = sorted(violations, key=lambda pair: -abs(pair[1]))
        for balance, lacking in largest_first[:MAX_IMBALANCES_NAMED]:
            name, t = balance.index()
            what = "demand exceeds supply" if lacking > 0 else "supply that cannot be shed exceeds demand"
            amount = f"{abs(lacking):,.0f}" if abs(lacking) >= 100 else f"{abs(lacking):.3g}"
            unit = self.plant.carriers[name].unit
            lines.append(f"{name} {what} by {amount} {unit} in hour {self.plant.hours[t]:g}")
        if len(violations) > len(lines):
            lines.append(f"and {len(violations) - len(lines)} smaller imbalances")
        return "; ".join(lines)
