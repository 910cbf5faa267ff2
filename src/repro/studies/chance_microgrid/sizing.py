"""The experiments on our variant with sized panels. Costs are dollars a day, and sizes are kW for each facility."""

import itertools
import math
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from repro.errors import InfeasibleError
from repro.methods.two_stage.search import Solution
from repro.reporting.progress import progress
from repro.solver.result import Status
from repro.studies.chance_microgrid import combined
from repro.studies.chance_microgrid.config import POLICIES, Config
from repro.studies.chance_microgrid.panels import SizedPanels, with_uncertain_sun
from repro.studies.chance_microgrid.sampling import saa_settings

COLUMNS = ["policy", "risk", "status", "cost", "lower_bound", "gap", "panel_kw", "operating_cost", "utilization"]
RATES = ["sample_violation_rate", "violation_rate", "violation_low", "violation_high", "mean_violation_rate"]
CONFIDENCE, REPEATS = 0.95, 40


def sized_panels(config: Config) -> pd.DataFrame:
    """Return the optimum under each policy and risk, and how often its panels fall short on fresh days.

    `operating_cost` leaves out the panels' price. Under policy 2 a rate is that of the worst hour. `violation_low` to
    `violation_high` is the exact 95 % interval of the rate on fresh days. `mean_violation_rate` is that rate's mean
    over the panels of `REPEATS` other samples.
    """
    variant, microgrid = config.sized_panels, with_uncertain_sun(config)
    sample = SizedPanels(microgrid, variant.scenarios)
    fresh = SizedPanels(microgrid, variant.validation_scenarios, "validation")
    repeats = [SizedPanels(microgrid, variant.scenarios, f"repeat {number}") for number in range(REPEATS)]
    rows: dict[tuple[int, float], dict[str, Any]] = {
        case: {"status": Status.INFEASIBLE} for case in itertools.product(POLICIES, sorted(config.risks))
    }
    sizes = {}
    for case in rows:
        with suppress(InfeasibleError):
            sizes[case] = sample.size(*case)
    larger: Solution | None = None
    solved: dict[tuple[float, int], dict[str, Any]] = {}
    for policy, risk in progress(sorted(sizes, key=sizes.__getitem__, reverse=True), "sized panels"):
        size = sizes[policy, risk]
        if (key := (size, policy if risk < 1 else 0)) not in solved:  # at a risk of 1 the policies are one problem
            solution, outcome = sample.solve(policy, risk)
            if larger is not None and solution.upper_bound > larger.upper_bound:  # the solver's gap reversed them
                solution, outcome = sample.solve(policy, risk, [larger.plan])
            larger, cost = solution, solution.upper_bound
            solved[key] = solution.columns | {"cost": cost, "operating_cost": cost - sample.panel_cost(size)}
            solved[key] |= {"panel_kw": size, "utilization": sample.utilization(outcome), "violated": outcome.violated}
        violated = solved[key]["violated"] if risk < 1 else sample.needed(policy) > size
        days, needed = variant.validation_scenarios, fresh.needed(policy)
        count, *others = (
            int((needed > each).sum(axis=0).max()) for each in [size, *(other.size(policy, risk) for other in repeats)]
        )
        high, low = (combined.violation_limit(each, days, (1 + CONFIDENCE) / 2) for each in (count, days - count))
        rates = [violated.mean(axis=0).max(), count / days, 1 - low, high, sum(others) / REPEATS / days]
        rows[policy, risk] = solved[key] | dict(zip(RATES, rates, strict=True))
    return pd.DataFrame(
        [{"policy": policy, "risk": risk, **row} for (policy, risk), row in rows.items()], columns=[*COLUMNS, *RATES]
    )


def sized_saa(config: Config) -> pd.DataFrame:
    """Return the combined SAA algorithm's bounds at each risk, with the paper's sample sizes and the chosen policy.

    `panel_kw` is the size of the plan behind the upper bound, and `violation_rate` is its rate on further fresh days.
    """
    saa, variant, policy, microgrid = config.saa, config.sized_panels, config.policy, with_uncertain_sun(config)
    sample = cache(lambda count, label: SizedPanels(microgrid, count, label))
    needed, rows = sample(variant.validation_scenarios, "evaluation").needed(policy), []
    for risk in progress(saa.risks, "combined SAA"):
        found = combined.combined_saa(
            lambda label, risk=risk: sample(saa.scenarios, label).solve(policy, risk)[0],  # type: ignore[misc]
            lambda plan, label: sample(saa.validation_scenarios, label).outcome(plan, policy),
            replace(saa_settings(config, risk), iteration_limit=variant.saa_iterations),
        )
        size = math.nan if found.plan is None else found.plan[-1]
        rate = math.nan if found.plan is None else (needed > size).mean(axis=0).max()
        bounds = {"lower_bound": found.lower, "upper_bound": found.upper, "gap": found.gap, "order": found.order}
        run = {"iterations": found.iterations, "panel_kw": size, "violation_rate": rate, "note": found.note}
        rows.append({"policy": policy, "risk": risk, **bounds, **run})
    return pd.DataFrame(rows)
