"""Beyond the paper: one budget over all hours and carriers, with devices that respond to the demand.

In the paper's counterpart each row has one uncertain entry, so a budget can only scale the box. Here the
stores are planned a day ahead, and every other device follows its own hour's demands by a linear rule:

    x[t] = planned[t] + sum over carriers of stray[carrier, t] x response[carrier, t]

The day's cost is then one row with an uncertain entry for each carrier and hour, and each device limit is a row
with one for each carrier. All get the same budget. A response is the difference between the plan and a copy of
the plant that serves one demand at the top of its box, so the balances hold for any strays by linearity.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from numpy.typing import NDArray

from repro.devices.audit import audit
from repro.devices.ledger import TOLERANCE
from repro.devices.plant import PlantModel
from repro.devices.schedule import by_hour
from repro.devices.specs import Plant
from repro.methods.robust.budget import worst_strays
from repro.methods.robust.counterpart import protect
from repro.studies.robust_trigen.audit import audit_store_limits
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.model import build_model
from repro.studies.robust_trigen.plant import STORES, describe_plant, strayed

RESPONDING = (
    *(("chp", "output"), ("boiler", "output"), ("chiller", "output"), ("heat_pump", "output")),
    *(("grid", "buy"), ("grid", "sell"), ("heat", "surplus")),
)
TIE = 1e-9
"""Policies whose promises differ by less than this share are equally good."""


@dataclass(frozen=True)
class Policy:
    """A solved linear rule. Strays are arrays whose last two axes are carrier and hour."""

    promised_cost: float
    """The most that the day costs for any strays within the budget, in won."""
    planned_cost: float
    cost_responses: NDArray[np.float64]
    planned: pd.DataFrame
    """The schedule at nominal demand, by hour and `device.quantity`."""
    responses: list[pd.DataFrame]
    limits: dict[str, tuple[float, float]]

    def costs(self, strays: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the cost of each day in won."""
        return np.asarray(self.planned_cost + np.tensordot(strays, self.cost_responses))

    def schedule(self, strays: NDArray[np.float64]) -> pd.DataFrame:
        """Return the schedule of one day."""
        return self.planned + sum(
            response.mul(stray, axis="index") for response, stray in zip(self.responses, strays, strict=True)
        )

    def breaks_a_limit(self, strays: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Return for each day whether the rule asks more of a device than it can do."""
        broken = np.zeros(len(strays), dtype=bool)
        for name, (lower, upper) in self.limits.items():
            response = np.array([response[name] for response in self.responses])
            values = self.planned[name].to_numpy() + np.einsum("dct,ct->dt", strays, response)
            broken |= ((values < lower - TOLERANCE) | (values > upper + TOLERANCE)).any(axis=1)
        return broken


def solve_policy(config: Config, budget: float) -> Policy:
    """Return the rule with the lowest promise. Of the many that tie, take the cheapest over the whole box."""
    plant = describe_plant(config)
    root = pyo.ConcreteModel()
    root.copy = pyo.Block(["plan", *plant.carriers])
    plan = build_model(config, plant, root.copy["plan"])
    copies = [build_model(config, strayed(config, plant, {name: 1.0}), root.copy[name]) for name in plant.carriers]
    for model in [plan, *copies]:
        model.block.cost.deactivate()
    _share_stores(root, plan, copies)
    limits = _protect_limits(root, plan, copies, budget)

    planned_cost = sum(plan.step_costs)
    cost_responses = [copy.step_costs[t] - plan.step_costs[t] for copy in copies for t in plan.steps]
    root.promise = pyo.Objective(expr=planned_cost)
    protect(root.promise, cost_responses, budget)
    promised_cost = plan.solve_unaudited(config.solver).objective

    root.promise.deactivate()
    root.promise_kept = pyo.Constraint(expr=root.promise.expr <= promised_cost + TIE * abs(promised_cost))
    root.whole_box = pyo.Objective(expr=planned_cost)
    protect(root.whole_box, cost_responses, len(cost_responses))
    plan.solve_unaudited(config.solver)

    planned = by_hour(plan.table())
    policy = Policy(
        promised_cost=promised_cost,
        planned_cost=pyo.value(planned_cost),
        cost_responses=np.reshape([pyo.value(response) for response in cost_responses], (len(copies), -1)),
        planned=planned,
        responses=[by_hour(copy.table()) - planned for copy in copies],
        limits=limits,
    )
    _audit_policy(config, plant, policy, budget)
    return policy


def _share_stores(root: pyo.Block, plan: PlantModel, copies: list[PlantModel]) -> None:
    root.same_stores = pyo.ConstraintList()
    for key in [(store, flow) for store in STORES for flow in ("charge", "discharge")]:
        for copy in copies:
            for t in plan.steps:
                root.same_stores.add(copy.quantities[key][0][t] == plan.quantities[key][0][t])


def _protect_limits(
    root: pyo.Block, plan: PlantModel, copies: list[PlantModel], budget: float
) -> dict[str, tuple[float, float]]:
    """Make each responding variable keep its bounds within the budget, and return those bounds."""
    root.limit = pyo.ConstraintList()
    limits = {}
    for key in RESPONDING:
        for t in plan.steps:
            variable = plan.quantities[key][0][t]
            responses = [copy.quantities[key][0][t] - variable for copy in copies]
            protect(root.limit.add((variable.lb, variable, variable.ub)), responses, budget)
        limits[".".join(key)] = (variable.lb, variable.ub if variable.has_ub() else np.inf)
    return limits


def _audit_policy(config: Config, plant: Plant, policy: Policy, budget: float) -> None:
    """Audit the planned day, and the day on which the adversary does its worst: that must cost the promise."""
    worst = worst_strays(policy.cost_responses.ravel(), budget).reshape(policy.cost_responses.shape)
    for strays, cost in [(np.zeros_like(worst), policy.planned_cost), (worst, policy.promised_cost)]:
        served = strayed(config, plant, dict(zip(plant.carriers, strays, strict=True)))
        hourly = policy.schedule(strays)
        audit(served, hourly, cost)
        audit_store_limits(config, served, hourly)
