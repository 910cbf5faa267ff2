"""The combined SAA algorithm on the instances of section 3.5.5."""

import math
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from repro.inputs.config import changed
from repro.inputs.seeds import random_stream
from repro.methods.chance.problem import ScenarioResults
from repro.methods.stochastic.saa import Estimate
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.program import Vector
from repro.studies.chance_microgrid import combined as chance_saa
from repro.studies.chance_microgrid.config import Config
from repro.studies.chance_microgrid.solving import Microgrid


def combined_saa(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the paper's bounds for each number of facilities and risk, and confidence limits of our own.

    The paper's bounds allow for a sampled constraint but not for a sampled cost, and its upper bound is the best of
    several on one sample. `lower_limit` comes from the replications without the constraint, which is a relaxation,
    and `upper_limit` from a fresh sample. Each holds at the configured confidence. `gap_noise` is two standard errors
    of the difference between a mean of N costs and one of N', as a share of the upper bound. `expected_gap` is the
    mean absolute gap of many repeats, from this instance's measured noise.
    """
    return bounds_table(config, shard, config.saa.iteration_limit)


def bounds_table(config: Config, shard: Shard, iterations: int) -> pd.DataFrame:
    """Return the table of `combined_saa`, with at most so many iterations. `expected_gap` keeps the config's limit."""
    rows = []
    for facilities in progress(shard.of(config.saa.facilities), "combined SAA"):
        instance = _Instance(changed(config, {"facilities": facilities}))
        for risk in config.saa.risks:
            rows.append({"facilities": facilities, "risk": risk, **instance.bounds(risk, iterations)})
    return pd.DataFrame(rows)


def saa_settings(config: Config, risk: float) -> chance_saa.Settings:
    """Return the algorithm's settings at one risk."""
    return chance_saa.Settings(risk=risk, **config.saa.model_dump(exclude={"facilities", "risks"}))


class _Instance:
    """The instance with one number of facilities. All risks share its samples and their unconstrained solutions."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._replication = cache(Microgrid(config, config.saa.scenarios).resampled)
        self._outcomes: dict[tuple[bytes, str], ScenarioResults] = {}

    def bounds(self, risk: float, iterations: int) -> dict[str, Any]:
        saa, policy = self._config.saa, self._config.policy
        settings = saa_settings(self._config, risk)
        found = chance_saa.combined_saa(
            lambda label: self._replication(label).solve(policy, risk)[0],
            self._validate,
            replace(settings, iteration_limit=iterations),
        )
        relaxed = [self._replication(f"replication 1.{m}").unconstrained.lower_bound for m in range(saa.replications)]
        lower = Estimate.of(np.array(relaxed))
        row = {"upper_bound": found.upper, "lower_bound": found.lower, "gap": found.gap, "order": found.order}
        row |= {"iterations": found.iterations, "lower_limit": lower.mean - lower.margin(saa.confidence)}
        row |= dict.fromkeys(
            ("upper_limit", "violation_rate", "violation_limit", "violation_limit_as_printed"), math.nan
        )
        noise = expected = math.nan
        if found.plan is not None:
            fresh = self._validate(found.plan, "evaluation")
            upper, count = Estimate.of(fresh.costs), int(fresh.violated.sum(axis=0).max())
            sample = (count, upper.count, saa.confidence)
            row |= {
                "upper_limit": upper.mean + upper.margin(saa.confidence),
                "violation_rate": count / upper.count,
                "violation_limit": chance_saa.violation_limit(*sample),
                "violation_limit_as_printed": chance_saa.violation_limit(*sample, as_printed=True),
            }
            noise = 2 * upper.error * math.sqrt(1 + upper.count / saa.scenarios) / abs(found.upper or 1)
            deviation = upper.error * math.sqrt(upper.count) / abs(upper.mean or 1)
            expected = chance_saa.expected_gap(settings, deviation, random_stream(self._config.seed, "repeats"))
        return {**row, "note": found.note, "gap_noise": noise, "expected_gap": expected}

    def _validate(self, plan: Vector, label: str) -> ScenarioResults:
        if (key := (plan.tobytes(), label)) not in self._outcomes:
            microgrid = self._replication("replication 1.0")
            loads = microgrid.distribution.sample(self._config.saa.validation_scenarios, label)
            outcome = microgrid.chance(self._config.policy).with_scenarios(microgrid.as_scenarios(loads)).outcome(plan)
            self._outcomes[key] = replace(outcome, values=outcome.values[:0].copy())  # the flows would fill memory
        return self._outcomes[key]
