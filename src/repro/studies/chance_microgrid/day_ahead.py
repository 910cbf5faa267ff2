"""Our variant, in which the chance constraint has a price: solar power is ordered a day ahead, and paid for."""

import math

import pandas as pd

from repro.errors import InfeasibleError
from repro.methods.chance.combined import violation_limit
from repro.methods.chance.forms import first_stage_form
from repro.methods.stochastic.accelerated import solve_accelerated
from repro.reporting.progress import progress
from repro.solver.result import Status
from repro.studies.chance_microgrid.config import POLICIES, Config
from repro.studies.chance_microgrid.demand import sample_loads
from repro.studies.chance_microgrid.solving import Microgrid

COLUMNS = ["policy", "risk", "status", "lower_bound", "upper_bound", "gap", "ordered_kwh"]
RATES = ["sample_violation_rate", "violation_rate", "violation_limit"]
CONFIDENCE = 0.95


def day_ahead(config: Config) -> pd.DataFrame:
    """Return the cost under each policy and risk, and how often the order falls short: in its sample and on fresh days.

    All points share the commitment and modes that are best for policy 2 at the configured risk. They then differ by
    the order alone, and can be solved tightly.
    Under policy 2 a rate is that of the worst hour.
    """
    variant, rows = config.day_ahead, []
    grid = Microgrid(config, variant.scenarios, solar_price=variant.solar_usd_per_kwh)
    grid.check_share(2, config.risk)
    grid.hold_switches(grid.optimise(first_stage_form(grid.chance(2), config.risk)).plan)
    tight = config.solver.model_copy(update={"gap": variant.gap})
    fresh = grid.as_scenarios(sample_loads(config, variant.validation_scenarios, "validation"))
    for policy in POLICIES:
        chance = grid.chance(policy)
        for risk in progress(sorted(variant.risks), f"policy {policy}"):
            try:
                solution = solve_accelerated(first_stage_form(chance, risk), tight)
            except InfeasibleError:
                rows.append({"policy": policy, "risk": risk, "status": Status.INFEASIBLE})
                continue
            plan = solution.plan[grid.problem.first]
            within, outside = (
                int(sample.out_of_reach(plan).sum(axis=0).max()) for sample in (chance, chance.with_scenarios(fresh))
            )
            rates = [within / variant.scenarios, outside / len(fresh), violation_limit(outside, len(fresh), CONFIDENCE)]
            ordered = math.fsum(plan[grid.problem.template.columns(grid.counted.values())])
            row = {"policy": policy, "risk": risk, "ordered_kwh": ordered, **solution.columns}
            rows.append(row | dict(zip(RATES, rates, strict=True)))
    return pd.DataFrame(rows, columns=[*COLUMNS, *RATES])
