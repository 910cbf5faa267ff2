"""Sample average approximation (section 2.5.3.3), and the worth of the stochastic model (section 2.5.3.4)."""

import itertools
import time
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.methods.stochastic import saa
from repro.methods.two_stage.problem import TwoStage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Solution
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.program import Vector
from repro.solver.result import Status
from repro.solver.work import counting_work
from repro.studies.benders_cchp.config import SEASONS, Config
from repro.studies.benders_cchp.solving import Cchp, as_published

SOLVERS = ("extensive", "all_cuts", "accelerated")


def sample_sizes(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the work, the time and the statistical bounds of SAA, for each sample size and solver.

    `work`, `cpu_seconds` and `solve_seconds` are those of the replications, in which alone the solvers differ.
    `seconds` adds the evaluation on fresh scenarios, which is pooled for all of them.
    """
    rows, options = [], config.options(config.gap, config.day.saa_time_limit)
    for size, method in progress(shard.of(list(itertools.product(sorted(config.day.sample_sizes), SOLVERS))), "SAA"):
        settings, iterations = as_published(changed(config, {"periods": config.day.saa_periods, "scenarios": size}))
        started, instance = time.perf_counter(), Cchp(settings, method)
        solve, cpu = partial(instance.solve, options, iterations), time.process_time()
        with counting_work() as work:
            solutions = saa.replicate(instance.problem, instance.sample, solve, size, config.saa.replications)
        solve_seconds, cpu_seconds, pooled = time.perf_counter() - started, time.process_time() - cpu, Cchp(settings)
        found = saa.choose_plan(pooled.problem, pooled.sample, solutions, config.saa.evaluation_scenarios, options)
        rows.append(
            {
                "method": method,
                "scenarios": size,
                **_statistics(found, config),
                "largest_solver_gap": max(solution.gap for solution in found.replications),
                "at_limit": any(solution.status != Status.OPTIMAL for solution in found.replications),
                "seconds": time.perf_counter() - started,
                "periods": settings.periods,
                "work": work.units,
                "solve_seconds": solve_seconds,
                "cpu_seconds": cpu_seconds,
                "starting_plan": settings.starting_plan,
                "big_m_kw": settings.generator.capacity_kw,
            }
        )
    return pd.DataFrame(rows)


def quality(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the deterministic and the stochastic plan of each long instance and of one day, in both seasons.

    Every optimum is known only between bounds, so VSS and EVPI are given by their ends. They refer to the instance's
    own scenarios. VSS is infinite if the deterministic plan cannot serve them all.
    """
    seasons = sorted(SEASONS, key=lambda season: season != config.season)
    cases = list(itertools.product(seasons, [max(config.instances.periods)], config.instances.buildings))
    cases += [case for season in SEASONS if (case := (season, config.day.periods, config.buildings)) not in cases]
    rows = []
    for case in progress(shard.of(cases), "quality"):
        labels = dict(zip(("season", "periods", "buildings"), case, strict=True))
        rows.append(labels | compare_plans(Cchp(changed(config, labels)), foresight=True))
    return pd.DataFrame(rows)


def lost_load(config: Config, shard: Shard) -> pd.DataFrame:
    """Return Table 2.6 in winter on the hard set: as the paper's model has it, and with a price on lost load.

    The price is our variant. With it every scenario has a finite cost, so VSS and SAA's upper bound are finite.
    """
    winter, rows = changed(config.hard(), {"season": "winter", "periods": max(config.instances.periods)}), []
    for buildings in progress(shard.of(config.instances.buildings), "lost load"):
        strict = Cchp(changed(winter, {"buildings": buildings, "lost_load_usd_per_kwh": None}))
        priced = Cchp(changed(strict.config, {"lost_load_usd_per_kwh": config.variant_lost_load_usd_per_kwh}))
        plans: dict[bytes, Vector] = {}
        for instance in (strict, priced):
            labels = {"buildings": buildings, "lost_load_usd_per_kwh": instance.config.lost_load_usd_per_kwh}
            rows.append({"season": "winter", "periods": winter.periods} | labels | compare_plans(instance, plans=plans))
    return pd.DataFrame(rows)


def compare_plans(
    instance: Cchp, *, foresight: bool = False, sampled: bool = True, plans: dict[bytes, Vector] | None = None
) -> dict[str, Any]:
    """Return the deterministic plan beside the stochastic one; with `foresight` also EVPI, and if `sampled` SAA.

    `plans` has a plan to try for each sample that was solved before, and gains those of this instance.
    """
    config, problem, known = instance.config, instance.problem, {} if plans is None else plans
    options, rounds = config.options(config.sweeps.gap), config.sweeps.iteration_limit

    def solve(variant: TwoStage, *starts: Solution) -> Solution:
        sample = variant.scenarios.tobytes()
        tried = [start.plan for start in starts] + ([known[sample]] if sample in known else [])
        solution = instance.solve(options, rounds, variant, tried)
        known[sample] = solution.plan
        return solution

    deterministic = solve(problem.with_scenarios([problem.mean]))
    stochastic = solve(problem, deterministic)
    evaluation = Recourse(problem).evaluate(deterministic.plan)
    row = {
        "deterministic_cost": deterministic.upper_bound,
        "deterministic_gap": deterministic.gap,
        "deterministic_plan_cost": evaluation.expected,
        "deterministic_plan_served": 1 - len(evaluation.infeasible) / len(problem),
        "stochastic_cost": stochastic.upper_bound,
        "stochastic_gap": stochastic.gap,
        "vss_low": evaluation.expected - stochastic.upper_bound,
        "vss_high": evaluation.expected - stochastic.lower_bound,
    }
    if foresight:
        solutions = [solve(problem.with_scenarios([scenario]), stochastic) for scenario in problem.scenarios]
        least, most = np.mean([(each.lower_bound, each.upper_bound) for each in solutions], axis=0)
        row |= {"evpi_low": max(0, stochastic.lower_bound - most), "evpi_high": stochastic.upper_bound - least}
    if not sampled:
        return row
    sizes = (config.scenarios, config.saa.replications, config.saa.evaluation_scenarios)
    return row | _statistics(saa.approximate(problem, instance.sample, solve, *sizes, options), config)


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
