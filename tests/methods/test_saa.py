import math

import numpy as np
import pytest

from repro.errors import InputError
from repro.inputs.seeds import random_stream
from repro.methods.stochastic import saa
from repro.methods.stochastic.algorithms import solve_auto
from repro.methods.two_stage.extensive import solve_extensive
from textbook import depots, newsvendor

PROBLEM = newsvendor()


def approximate(seed, solve=solve_extensive):
    def sample(count, label):
        return random_stream(seed, label).uniform(0, 90, (count, 1))

    return saa.approximate(PROBLEM, sample, solve, scenarios=8, replications=4, evaluation_scenarios=40)


def test_the_intervals_cover_the_known_optimum_at_about_their_nominal_rate():
    covered = []
    for found in map(approximate, range(120)):
        true_cost = found.plan[0] ** 2 / 60 - 2 * found.plan[0]
        covered.append(
            [
                found.lower.mean - found.lower.margin(0.8) <= -60,
                true_cost <= found.upper.mean + found.upper.margin(0.8),
                true_cost + 60 <= found.gap_limit(0.8),
            ]
        )
    lower, upper, gap = np.mean(covered, axis=0)
    assert upper == pytest.approx(0.8, abs=0.11), "three standard errors"
    assert 0.75 <= lower < 0.98, "sampled optima are biased low, so this limit is cautious"
    assert 0.75 <= gap < 0.98


def test_either_solver_gives_the_same_lower_estimate():
    assert approximate(1, solve_auto).lower.mean == pytest.approx(approximate(1).lower.mean, rel=1e-6)


def test_a_plan_that_fails_a_fresh_scenario_has_no_finite_upper_bound():
    def sample(count, label):
        return np.c_[
            random_stream(0, label).uniform(3, 4 if "replication" in label else 9, (count, 3)), np.zeros(count)
        ]

    found = saa.approximate(depots(1, complete=False), sample, solve_extensive, 3, 2, 50)
    assert found.served < 1
    assert found.upper.mean == found.gap_limit(0.95) == math.inf


def test_the_sample_size_by_hand():
    assert saa.sample_size(4, binaries=10, tolerance=1.5, solver_gap=0.5, alpha=0.05) == math.ceil(12 * math.log(20480))
    with pytest.raises(InputError, match="tolerance above"):
        saa.sample_size(4, 10, 1, 1, 0.05)
