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
from repro.studies.robust_trigen.plant import STORES, describe_plant, deviations, strayed
from repro.studies.robust_trigen.policy import TIE, solve_policy


def box_feasibility(config: Config) -> pd.DataFrame:
    """Count the demands in the box that the Case 4 schedule serves, for three ways of operating it.

    A corner has each carrier at the top or the bottom of its box all day. With the stores fixed the hours are
    independent, and the demands that an hour can serve form a convex set, so the corners decide the whole box.
    """
    model, schedule = solve_case(config, "all", config.budget)
    plant = model.plant
    worst = worst_plant(config, plant, "all", config.budget)
    names = list(plant.carriers)
    supply = np.array([schedule.hourly[f"{name}.surplus"].to_numpy() + worst.carriers[name].demand for name in names])
    nominal = np.array([plant.carriers[name].demand for name in names])
    deviation = np.array([deviations(config, plant)[name] for name in names])
    may_spill = np.array([[plant.carriers[name].spill] for name in names])

    corners = np.array(list(itertools.product([-1.0, 1.0], repeat=len(names))))
    sampled = random_stream(config.seed, "box").uniform(-1, 1, (config.samples, *nominal.shape))
    rows = []
    for operation, spill in [("fixed", may_spill), ("fixed, surplus spilled", np.ones_like(may_spill))]:
        for demands, strays in [("corners", corners[:, :, None]), ("sampled", sampled)]:
            surplus = supply - nominal - strays * deviation
            imbalance = np.where(spill, np.maximum(-surplus, 0), np.abs(surplus)).max(axis=(1, 2))
            served = int((imbalance <= TOLERANCE).sum())
            rows.append((operation, demands, len(strays), served, imbalance.max(), schedule.cost))
    costs = pd.Series(
        [_redispatch_cost(config, plant, schedule, dict(zip(names, corner, strict=True))) for corner in corners]
    )
    rows.append(("redispatched", "corners", len(corners), costs.count(), np.nan, costs.max()))
    return pd.DataFrame(
        rows, columns=["operation", "demands", "tested", "served", "largest_imbalance_kw", "largest_cost"]
    )


def price_of_robustness(config: Config) -> pd.DataFrame:
    """For each joint budget: the promised cost (won), and how often sampled days break it or a device limit."""
    plant = describe_plant(config)
    shape = (config.samples, len(plant.carriers), len(plant.hours))
    laws = _sample_strays(config.seed, shape)
    nominal = solve_case(config, "nominal", 0.0)[1].cost
    rows = []
    for budget in progress(sorted(set(config.joint_budgets)), "joint budgets"):
        try:
            policy = solve_policy(config, budget)
        except InfeasibleError as error:
            raise InfeasibleError(f"no linear rule covers the joint budget {budget:g}: {error}") from None
        limit = policy.promised_cost + 10 * TIE * abs(policy.promised_cost)
        for law, strays in laws.items():
            rows.append(
                {
                    "budget": budget,
                    "law": law,
                    "promised_cost": policy.promised_cost,
                    "planned_cost": policy.planned_cost,
                    "premium": (policy.promised_cost - nominal) / abs(nominal) if nominal else np.nan,
                    "bound": violation_bound(policy.cost_responses.size, budget),
                    "cost_violation_rate": (policy.costs(strays) > limit).mean(),
                    "limit_violation_rate": policy.breaks_a_limit(strays).mean(),
                    "samples": config.samples,
                }
            )
    return pd.DataFrame(rows)


def _sample_strays(seed: int, shape: tuple[int, int, int]) -> dict[str, NDArray[np.float64]]:
    """Draw days by three symmetric laws. The last repeats one draw all day, so the bound does not cover it."""
    return {
        "uniform": random_stream(seed, "uniform").uniform(-1, 1, shape),
        "two_point": random_stream(seed, "two_point").choice(np.array([-1.0, 1.0]), shape),
        "persistent": np.broadcast_to(random_stream(seed, "persistent").uniform(-1, 1, (*shape[:2], 1)), shape),
    }


def _redispatch_cost(config: Config, plant: Plant, planned: Schedule, strays: dict[str, float]) -> float:
    """Return the cost of serving these strays with the stores as planned; NaN if that cannot be done."""
    model = build_model(config, strayed(config, plant, strays))
    for store, flow in itertools.product(STORES, ["charge", "discharge"]):
        for t, rate in enumerate(planned.hourly[f"{store}.{flow}"]):
            model.quantities[store, flow][0][t].bounds = (rate, rate)
    try:
        return solve_model(config, model).cost
    except InfeasibleError:
        return np.nan
