"""Every method against its oracle. `python tests/oracles.py` makes a longer run."""

import oracles
import pytest

HARD_SEEDS = {oracles.igdt: [3427], oracles.kl: [5075]}
"""A beta of 0 that rounding would lose, and a worst case in which one scenario is unbounded."""
SOLVED = {oracles.saa: "estimated"}


@pytest.mark.parametrize("check", oracles.CHECKS, ids=lambda check: check.__name__)
def test_a_method_agrees_with_its_oracle(check):
    seen = oracles.outcomes(check, [*range(40), *HARD_SEEDS.get(check, [])])
    assert seen[SOLVED.get(check, "optimal")] >= 15
    assert seen["infeasible"] + seen["unbounded"] >= 1
    assert seen["oracle undecided"] <= 1
