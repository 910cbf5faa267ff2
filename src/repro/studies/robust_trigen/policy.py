"""Beyond the paper: one budget over all hours and carriers, with devices that respond to the demand.

In the paper's counterpart each constraint has one uncertain entry, so a budget can only scale the box. Here the storage
is planned a day ahead, and every other device follows its own hour's demands by an affine decision rule:

    x[t] = planned[t] + sum over carriers of scaled[carrier, t] x response[carrier, t]

`scaled` is a demand's deviation as a share of its maximum, from -1 to 1. The day's cost then has an uncertain entry for
each carrier and hour, and each device limit has one for each carrier. All get the same budget. A response is the
difference between the plan and a copy of the plant that serves one demand at the top of its box, so by linearity the
balances hold for any deviations.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from numpy.typing import NDArray

from repro.devices.audit import audit
from repro.devices.ledger import TOLERANCE
from repro.devices.plant import PlantModel
from repro.devices.schedule import by_hour
from repro.devices.specs import Plant
from repro.errors import InfeasibleError, NoSolutionError
from repro.methods.robust.budget import check_budget, worst_deviations
from repro.methods.robust.counterpart import protect
from repro.solver.compiler import compile_model
from repro.solver.instance import Instance
from repro.solver.program import Program, Vector
from repro.solver.result import Status, record
from repro.studies.robust_trigen.audit import audit_store_limits
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.model import build_model
from repro.studies.robust_trigen.plant import STORES, describe_plant, deviated

RESPONDING = (
    *(("chp", "output"), ("boiler", "output"), ("chiller", "output"), ("heat_pump", "output")),
    *(("grid", "buy"), ("grid", "sell"), ("heat", "surplus")),
)
COST_TOLERANCE = 1e-9
"""Policies whose worst-case costs differ by less than this share are equally good."""


@dataclass(frozen=True)
class Policy:
    """A solved affine decision rule. Scaled deviations are arrays whose last two axes are carrier and hour."""

    worst_cost: float
    """The highest cost of a day whose deviations are within the budget, in won."""
    planned_cost: float
    cost_responses: NDArray[np.float64]
    planned: pd.DataFrame
    """The schedule at nominal demand, by hour and `device.quantity`."""
    responses: list[pd.DataFrame]
    limits: dict[str, tuple[float, float]]

    def costs(self, scaled: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the cost of each day in won."""
        return np.asarray(self.planned_cost + np.tensordot(scaled, self.cost_responses))

    def schedule(self, scaled: NDArray[np.float64]) -> pd.DataFrame:
        """Return the schedule of one day."""
        changes = [response.mul(shares, axis="index") for response, shares in zip(self.responses, scaled, strict=True)]
        return self.planned + sum(changes)

    def violates_a_limit(self, scaled: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Return for each day whether the rule takes a device beyond its limits. The days must lie in the box."""
        violated = np.zeros(len(scaled), dtype=bool)
        for name, (lower, upper) in self.limits.items():
            planned = self.planned[name].to_numpy()
            responses = np.array([response[name] for response in self.responses])
            headroom = np.minimum(planned - lower, upper - planned) + TOLERANCE
            at_risk = np.abs(responses).sum(axis=0) > headroom  # in other hours no point of the box violates the limit
            for t in np.flatnonzero(at_risk):
                values = planned[t] + scaled[:, :, t] @ responses[:, t]
                violated |= (values < lower - TOLERANCE) | (values > upper + TOLERANCE)
        return violated


class PolicyModel:
    """The LP that chooses the rule. It is built once, and then solved for any budget."""

    def __init__(self, config: Config) -> None:
        self._config, plant = config, describe_plant(config)
        self._root = root = pyo.ConcreteModel()
        root.budget = pyo.Param(initialize=1.0, mutable=True)
        root.copy = pyo.Block(["plan", *plant.carriers])
        plan = build_model(config, plant, root.copy["plan"])
        copies = [build_model(config, deviated(config, plant, {name: 1.0}), root.copy[name]) for name in plant.carriers]
        for model in [plan, *copies]:
            model.block.cost.deactivate()
        _share_stores(root, plan, copies)
        self._plan, self._copies, self._limits = plan, copies, _protect_limits(root, plan, copies)

        self._cost_responses = [copy.step_costs[t] - plan.step_costs[t] for copy in copies for t in plan.steps]
        root.worst_cost = pyo.Objective(expr=sum(plan.step_costs))
        protect(root.worst_cost, self._cost_responses, root.budget)
        self._within_budget = _BudgetedProgram(root)

        root.worst_cost.deactivate()
        root.cost_limit = pyo.Constraint(expr=root.worst_cost.expr <= 0)  # `solve` raises this bound
        root.whole_box = pyo.Objective(expr=sum(plan.step_costs))
        protect(root.whole_box, self._cost_responses, len(self._cost_responses))
        self._whole_box = _BudgetedProgram(root)

    def solve(self, budget: float) -> Policy:
        """Return a rule with the lowest worst-case cost, and among those a cheapest one over the whole box."""
        check_budget(budget)
        worst_cost, _ = self._minimise(self._within_budget.at(budget))

        program, compilation = self._whole_box.at(budget), self._whole_box.compilation
        upper = program.rows.upper.copy()
        upper[compilation.rows([self._root.cost_limit])] += worst_cost + COST_TOLERANCE * abs(worst_cost)
        _, values = self._minimise(replace(program, rows=replace(program.rows, upper=upper)))
        compilation.load(values)

        planned = by_hour(self._plan.table())
        cost_responses = [pyo.value(response) for response in self._cost_responses]
        policy = Policy(
            worst_cost=worst_cost,
            planned_cost=pyo.value(sum(self._plan.step_costs)),
            cost_responses=np.reshape(cost_responses, (len(self._copies), -1)),
            planned=planned,
            responses=[by_hour(copy.table()) - planned for copy in self._copies],
            limits=self._limits,
        )
        _audit_policy(self._config, self._plan.plant, policy, budget)
        return policy

    def _minimise(self, program: Program) -> tuple[float, Vector]:
        """Return the minimum and a solution."""
        instance = Instance(program, self._config.solver)
        result = record(instance.solve())
        if result.status == Status.INFEASIBLE:
            raise InfeasibleError("the devices cannot follow the deviations of the demand within their limits")
        if not result.solved:
            raise NoSolutionError(f"no decision rule was found; the solver's status is: {result.status}")
        return result.objective, instance.values


class _BudgetedProgram:
    """A model's matrices for any value of its Param `budget`.

    Compiling takes longer than solving. The coefficients are affine in the budget, so two compilations give all others.
    """

    def __init__(self, root: pyo.Block) -> None:
        root.budget = 1.0
        self.compilation = compile_model(root, only_used=True)
        root.budget = 2.0
        at_one, at_two = self.compilation.program, compile_model(root, only_used=True).program
        self._cost_slope, self._matrix_slope = at_two.cost - at_one.cost, at_two.rows.matrix - at_one.rows.matrix

    def at(self, budget: float) -> Program:
        """Return the program for this budget."""
        at_one = self.compilation.program
        rows = replace(at_one.rows, matrix=at_one.rows.matrix + (budget - 1) * self._matrix_slope)
        return replace(at_one, cost=at_one.cost + (budget - 1) * self._cost_slope, rows=rows)


def _share_stores(root: pyo.Block, plan: PlantModel, copies: list[PlantModel]) -> None:
    root.same_stores = pyo.ConstraintList()
    for key in [(store, flow) for store in STORES for flow in ("charge", "discharge")]:
        for copy in copies:
            for t in plan.steps:
                root.same_stores.add(copy.quantities[key][0][t] == plan.quantities[key][0][t])


def _protect_limits(root: pyo.Block, plan: PlantModel, copies: list[PlantModel]) -> dict[str, tuple[float, float]]:
    """Make each responding variable keep its bounds for all deviations within the budget, and return those bounds."""
    root.limit = pyo.ConstraintList()
    limits = {}
    for key in RESPONDING:
        for t in plan.steps:
            variable = plan.quantities[key][0][t]
            responses = [copy.quantities[key][0][t] - variable for copy in copies]
            protect(root.limit.add((variable.lb, variable, variable.ub)), responses, root.budget)
        limits[".".join(key)] = (variable.lb, variable.ub if variable.has_ub() else np.inf)
    return limits


def _audit_policy(config: Config, plant: Plant, policy: Policy, budget: float) -> None:
    """Audit the planned day, and the adversary's worst day, which must cost exactly the worst-case cost."""
    worst = worst_deviations(policy.cost_responses.ravel(), budget).reshape(policy.cost_responses.shape)
    for scaled, cost in [(np.zeros_like(worst), policy.planned_cost), (worst, policy.worst_cost)]:
        served = deviated(config, plant, dict(zip(plant.carriers, scaled, strict=True)))
        hourly = policy.schedule(scaled)
        audit(served, hourly, cost)
        audit_store_limits(config, served, hourly)
