"""Our variant, in which the chance constraint has a price: solar power is ordered a day ahead, and paid for."""

import math

import pandas as pd

from repro.errors import InfeasibleError
from repro.methods.chance.forms import first_stage_form
from repro.methods.chance.problem import ChanceProblem
from repro.methods.stochastic.algorithms import solve_auto
from repro.reporting.progress import progress
from repro.solver.program import Vector
from repro.solver.result import Status
from repro.studies.chance_microgrid.combined import violation_limit
from repro.studies.chance_microgrid.config import POLICIES, Config
from repro.studies.chance_microgrid.solving import Microgrid

COLUMNS = ["policy", "risk", "status", "lower_bound", "upper_bound", "gap", "ordered_kwh"]
RATES = ["sample_violation_rate", "violation_rate", "violation_limit"]
CONFIDENCE = 0.95


def day_ahead(config: Config) -> pd.DataFrame:
    """Return the cost under each policy and risk, and the order's violation rate in its sample and on fresh days.

    All points share the commitment and the storage modes that are best for policy 2 at the configured risk. They then
    differ by the order alone, and can be solved to a small gap. Under policy 2 a rate is that of the worst hour.
    """
    variant, rows = config.day_ahead, []
    microgrid = Microgrid(config, variant.scenarios, solar_price=variant.solar_usd_per_kwh)
    microgrid.check_share(2, config.risk)
    reference = microgrid.optimise(first_stage_form(microgrid.chance(2), config.risk))
    microgrid.fix_switches(reference.plan)
    tight = config.solver.model_copy(update={"gap": variant.gap})
    fresh = microgrid.as_scenarios(microgrid.distribution.sample(variant.validation_scenarios, "validation"))
    for policy in POLICIES:
        chance = microgrid.chance(policy)
        on_fresh_days = chance.with_scenarios(fresh)
        for risk in progress(sorted(variant.risks), f"policy {policy}"):
            try:
                solution = solve_auto(first_stage_form(chance, risk), tight)
            except InfeasibleError:
                rows.append({"policy": policy, "risk": risk, "status": Status.INFEASIBLE})
                continue
            plan = solution.plan[microgrid.problem.first]
            in_sample = _violations(chance, plan)
            out_of_sample = _violations(on_fresh_days, plan)
            limit = violation_limit(out_of_sample, len(fresh), CONFIDENCE)
            rates = [in_sample / variant.scenarios, out_of_sample / len(fresh), limit]
            ordered = math.fsum(plan[microgrid.problem.template.columns(microgrid.counted_solar.values())])
            row = {"policy": policy, "risk": risk, "ordered_kwh": ordered, **solution.columns}
            rows.append(row | dict(zip(RATES, rates, strict=True)))
    return pd.DataFrame(rows, columns=[*COLUMNS, *RATES])


def _violations(chance: ChanceProblem, plan: Vector) -> int:
    """Return the number of scenarios in which the order is too small, for the group that is violated most often."""
    return int(chance.unattainable(plan).sum(axis=0).max())
