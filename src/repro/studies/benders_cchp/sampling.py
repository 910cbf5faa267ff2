"""Sample average approximation (section 2.5.3.3), and the worth of the stochastic model (section 2.5.3.4)."""

import itertools
import time
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.methods import saa
from repro.methods.recourse import Recourse
from repro.methods.search import Solution
from repro.methods.two_stage import TwoStage
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.options import SolverOptions
from repro.solver.result import Status
from repro.studies.benders_cchp.config import SEASONS, Config
from repro.studies.benders_cchp.solving import Cchp

SOLVERS = ("extensive", "all_cuts", "accelerated")


def approximate(instance: Cchp, options: SolverOptions, iteration_limit: int | None = None) -> saa.Approximation:
    """Run SAA over an instance's method, with samples of the instance's size."""
    config = instance.config
    solve = partial(instance.solve, options, iteration_limit)
    return saa.approximate(
        instance.problem,
        instance.sample,
        solve,
        config.scenarios,
        config.saa.replications,
        config.saa.evaluation_scenarios,
        options,
    )


def sample_sizes(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the time and the statistical bounds of SAA on a few hours, for each sample size and solver."""
    rows, options = [], config.options(config.gap, config.day.saa_time_limit)
    for method, size in progress(shard.of(list(itertools.product(SOLVERS, sorted(config.day.sample_sizes)))), "SAA"):
        started = time.perf_counter()
        instance = Cchp(changed(config, {"periods": config.day.saa_periods, "scenarios": size}), method)
        found = approximate(instance, options)
        rows.append(
            {
                "method": method,
                "scenarios": size,
                **_statistics(found, config),
                "largest_solver_gap": max(solution.gap for solution in found.replications),
                "at_limit": any(solution.status != Status.OPTIMAL for solution in found.replications),
                "seconds": time.perf_counter() - started,
            }
        )
    return pd.DataFrame(rows)


def quality(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the deterministic and the stochastic plan of each long instance, and of one day in each season.

    Every optimum is known only between bounds, so VSS and EVPI are given by their ends. They refer to the instance's
    own scenarios. VSS is infinite if the deterministic plan cannot serve them all.
    """
    cases: list[tuple[str, int, int]] = [
        (config.season, max(config.instances.periods), buildings) for buildings in config.instances.buildings
    ]
    cases += [case for season in SEASONS if (case := (season, config.day.periods, config.buildings)) not in cases]
    rows = []
    for case in progress(shard.of(cases), "quality"):
        labels = dict(zip(("season", "periods", "buildings"), case, strict=True))
        rows.append(labels | _compare(Cchp(changed(config, labels))))
    return pd.DataFrame(rows)


def _compare(instance: Cchp) -> dict[str, Any]:
    config, problem = instance.config, instance.problem
    options, rounds = config.options(config.sweeps.gap), config.sweeps.iteration_limit

    def solve(variant: TwoStage, *starts: Solution) -> Solution:
        return instance.solve(options, rounds, variant, [start.plan for start in starts])

    deterministic = solve(problem.with_scenarios([problem.mean]))
    stochastic = solve(problem, deterministic)
    evaluation = Recourse(problem).evaluate(deterministic.plan)
    foresight = [solve(problem.with_scenarios([row]), stochastic) for row in problem.scenarios]
    least, most = np.mean([(each.lower_bound, each.upper_bound) for each in foresight], axis=0)
    return {
        "deterministic_cost": deterministic.upper_bound,
        "deterministic_gap": deterministic.gap,
        "deterministic_plan_cost": evaluation.expected,
        "deterministic_plan_served": 1 - len(evaluation.infeasible) / len(problem),
        "stochastic_cost": stochastic.upper_bound,
        "stochastic_gap": stochastic.gap,
        "vss_low": evaluation.expected - stochastic.upper_bound,
        "vss_high": evaluation.expected - stochastic.lower_bound,
        "evpi_low": max(0, stochastic.lower_bound - most),
        "evpi_high": stochastic.upper_bound - least,
        **_statistics(approximate(instance, options, rounds), config),
    }


def _statistics(found: saa.Approximation, config: Config) -> dict[str, float]:
    """The gaps are shares of the lower estimate, which is finite even if the plan fails."""
    size = abs(found.lower.mean) or 1.0
    return {
        "saa_lower": found.lower.mean,
        "saa_upper": found.upper.mean,
        "saa_served": found.served,
        "saa_gap": found.gap / size,
        "saa_gap_limit": found.gap_limit(config.saa.confidence) / size,
        "saa_gap_limit_as_printed": found.gap_limit(config.saa.confidence, as_printed=True) / size,
    }
