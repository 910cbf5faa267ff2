"""Check every method against an independent solution, its oracle. `python tests/oracles.py` makes a longer run."""

import oracles
import pytest

HARD_SEEDS = {oracles.igdt: [72, 90, 3427], oracles.interval: [63, 70], oracles.kl: [5075], oracles.stochastic: [110]}
"""Infeasible and unbounded cases where those are rare, a beta of 0, a worst case with one unbounded scenario, and
a basis that is shared while both costs and coefficients vary."""
SOLVED = {oracles.saa: "estimated"}


@pytest.mark.parametrize("check", oracles.CHECKS, ids=lambda check: check.__name__)
def test_a_method_agrees_with_its_oracle(check):
    seen = oracles.outcomes(check, [*range(40), *HARD_SEEDS.get(check, [])])
    assert seen[SOLVED.get(check, "optimal")] >= 15
    assert seen["infeasible"] + seen["unbounded"] >= 1
    assert seen["oracle undecided"] <= 1
