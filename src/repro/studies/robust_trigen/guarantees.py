"""Beyond the paper: what its schedule really guarantees, and what a guarantee costs."""

import itertools

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.ledger import TOLERANCE
from repro.devices.schedule import Schedule
from repro.devices.specs import Plant
from repro.errors import InfeasibleError
from repro.inputs.seeds import random_stream
from repro.methods.robust.budget import violation_bound
from repro.reporting.progress import progress
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.model import build_model, solve_case, solve_model, worst_plant
from repro.studies.robust_trigen.plant import STORES, describe_plant, deviated, max_deviations
from repro.studies.robust_trigen.policy import COST_TOLERANCE, PolicyModel


def box_feasibility(config: Config) -> pd.DataFrame:
    """Count the demands in the box that the Case 4 schedule serves, for three ways of operating it.

    A corner has each carrier at the top or the bottom of its box all day. With the storage fixed the hours are
    independent, and the demands that an hour can serve form a convex set, so the corners decide the whole box.
    """
    model, schedule = solve_case(config, "all", config.budget)
    plant = model.plant
    worst = worst_plant(config, plant, "all", config.budget)
    names = list(plant.carriers)
    supply = np.array([schedule.hourly[f"{name}.surplus"].to_numpy() + worst.carriers[name].demand for name in names])
    nominal = np.array([plant.carriers[name].demand for name in names])
    deviation = np.array([max_deviations(config, plant)[name] for name in names])
    may_spill = np.array([[plant.carriers[name].spill] for name in names])

    corners = np.array(list(itertools.product([-1.0, 1.0], repeat=len(names))))
    sampled = random_stream(config.seed, "box").uniform(-1, 1, (config.samples, *nominal.shape))
    rows = []
    for operation, spill in [("fixed", may_spill), ("fixed, surplus spilled", np.ones_like(may_spill))]:
        for demands, scaled in [("corners", corners[:, :, None]), ("sampled", sampled)]:
            surplus = supply - nominal - scaled * deviation
            imbalance = np.where(spill, np.maximum(-surplus, 0), np.abs(surplus)).max(axis=(1, 2))
            served = int((imbalance <= TOLERANCE).sum())
            rows.append((operation, demands, len(scaled), served, imbalance.max(), schedule.cost))
    named_corners = [dict(zip(names, corner, strict=True)) for corner in corners]
    costs = pd.Series([_redispatch_cost(config, plant, schedule, corner) for corner in named_corners])
    rows.append(("redispatched", "corners", len(corners), costs.count(), np.nan, costs.max()))
    return pd.DataFrame(
        rows, columns=["operation", "demands", "tested", "served", "largest_imbalance_kw", "largest_cost"]
    )


def price_of_robustness(config: Config) -> pd.DataFrame:
    """Return each joint budget's worst-case cost, and how often sampled days exceed it or violate a device limit.

    The column `promised_cost` is the worst-case cost in won, and `law` names the distribution of the sampled days.
    """
    plant = describe_plant(config)
    shape = (config.samples, len(plant.carriers), len(plant.hours))
    samples = _sample_deviations(config.seed, shape)
    nominal = solve_case(config, "nominal", 0.0)[1].cost
    model = PolicyModel(config)
    rows = []
    for budget in progress(sorted(set(config.joint_budgets)), "joint budgets"):
        try:
            policy = model.solve(budget)
        except InfeasibleError as error:
            raise InfeasibleError(f"no affine decision rule covers the joint budget {budget:g}: {error}") from None
        limit = policy.worst_cost + 10 * COST_TOLERANCE * abs(policy.worst_cost)
        for distribution, scaled in samples.items():
            rows.append(
                {
                    "budget": budget,
                    "law": distribution,
                    "promised_cost": policy.worst_cost,
                    "planned_cost": policy.planned_cost,
                    "premium": (policy.worst_cost - nominal) / abs(nominal) if nominal else np.nan,
                    "bound": violation_bound(policy.cost_responses.size, budget),
                    "cost_violation_rate": (policy.costs(scaled) > limit).mean(),
                    "limit_violation_rate": policy.violates_a_limit(scaled).mean(),
                    "samples": config.samples,
                }
            )
    return pd.DataFrame(rows)


def _sample_deviations(seed: int, shape: tuple[int, int, int]) -> dict[str, NDArray[np.float64]]:
    """Draw scaled deviations from three symmetric distributions.

    The last repeats one draw all day, so its hours are not independent and the bound does not cover it.
    """
    return {
        "uniform": random_stream(seed, "uniform").uniform(-1, 1, shape),
        "two_point": random_stream(seed, "two_point").choice(np.array([-1.0, 1.0]), shape),
        "persistent": np.broadcast_to(random_stream(seed, "persistent").uniform(-1, 1, (*shape[:2], 1)), shape),
    }


def _redispatch_cost(config: Config, plant: Plant, planned: Schedule, scaled: dict[str, float]) -> float:
    """Return the cost of serving these scaled deviations with the storage as planned, or NaN if that is infeasible."""
    model = build_model(config, deviated(config, plant, scaled))
    for store, flow in itertools.product(STORES, ["charge", "discharge"]):
        for t, rate in enumerate(planned.hourly[f"{store}.{flow}"]):
            model.quantities[store, flow][0][t].bounds = (rate, rate)
    try:
        return solve_model(config, model).cost
    except InfeasibleError:
        return np.nan
