"""The risk levels of section 3.5.4, and the dispatch of section 3.5.2. Costs are dollars a day."""

import itertools
import math

import pandas as pd

from repro.devices.schedule import by_hour
from repro.errors import InfeasibleError
from repro.inputs.config import changed
from repro.reporting.progress import progress
from repro.solver.result import Status
from repro.studies.chance_microgrid.config import POLICIES, SEASONS, Config
from repro.studies.chance_microgrid.solving import Microgrid

OUTCOME = ("status", "cost", "utilization", "lower_bound", "gap", "violation_rate")


def risk_levels(config: Config) -> pd.DataFrame:
    """Return the optimum under each policy and risk. If infeasible, `message` gives the largest feasible share."""
    microgrid, rows = Microgrid(config, config.scenarios), []
    for policy, risk in progress(list(itertools.product(POLICIES, sorted(config.risks))), "risk levels"):
        try:
            solution, outcome = microgrid.solve(policy, risk)
            violations = outcome.violated.mean(axis=0).max()
            found = (solution.status, solution.upper_bound, microgrid.utilization(outcome), solution.lower_bound)
            values, message = [*found, solution.gap, violations], ""
            used = by_hour(microgrid.mean_schedule(outcome))["solar.output"].sum()
            curtailed = config.facilities * config.read_day()["solar"].sum() - used
        except InfeasibleError as error:
            values, message, curtailed = [Status.INFEASIBLE, *[math.nan] * 5], str(error), math.nan
        row = {"policy": policy, "risk": risk, **dict(zip(OUTCOME, values, strict=True))}
        row |= {"largest_share": microgrid.largest_share(policy, risk), "message": message}
        rows.append(row | {"curtailed_kwh": round(curtailed, 6)})
    return pd.DataFrame(rows)


def dispatch(config: Config) -> pd.DataFrame:
    """Return each season's schedule under the chosen policy and risk, averaged over the scenarios."""
    tables = []
    for season in SEASONS:
        microgrid = Microgrid(changed(config, {"season": season}), config.sweeps.scenarios)
        tables.append(microgrid.mean_schedule(microgrid.solve(config.policy, config.risk)[1]).assign(season=season))
    return pd.concat(tables)
