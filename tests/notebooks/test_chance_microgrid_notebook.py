"""The notebook's conclusions follow its results, with each of the parameters that it suggests."""

import re

import numpy as np
import pandas as pd
import pytest

from repro.errors import ReproError
from suggested import MOVE_THE_SLIDERS, check_sentences, prose, suggestions

pytestmark = pytest.mark.end_to_end

STUDY = "chance_microgrid"
IMPOSSIBLE_SHARE = 'overrides = {"solar_share.summer": 0.5}'
MORE_SCENARIOS = 'overrides = {"day_ahead.scenarios": 200, "day_ahead.risks": [0, 0.04, 1]}'
FREE = [
    "The cost did not move",
    "in this table, it costs nothing",
    "the constraint does not change the cost",
]
PRICED = [
    "Imposing the share raised this plan's cost",
    "Here the constraint has a price",
    "the constraint raises the cost",
]
IDLE_GENERATORS = ["Our generators stay off", "The largest generators save nothing"]
EXPECTED = {  # the sentences that must appear, and those that must not
    'overrides = {"penalty_usd_per_kwh": 0.001}; scale = "quick"': (PRICED, FREE),
    'overrides = {"generator.usd_per_kwh": 0.02}': ([*FREE, "Our generators produce"], [*PRICED, *IDLE_GENERATORS]),
    MORE_SCENARIOS: ([*FREE, "Now a lower risk costs more", "a sample of 200 scenarios"], PRICED),
    'overrides = {"covariance": "mine.csv"}': (
        [*FREE, "with the covariance of the hours from `mine.csv`"],
        [*PRICED, "correlated over hours and facilities"],
    ),
}


def as_published():
    return prose(STUDY, "", last_cell=MOVE_THE_SLIDERS)


def excess_violation_rate(text):
    return float(re.search(r"by up to ([\d.]+) percentage points", text)[1])


@pytest.fixture
def files(tmp_path):
    """A user's covariance file: independent hours with a standard deviation of 5 kW."""
    hours = pd.Index(range(1, 25), name="hour")
    pd.DataFrame(25 * np.eye(24), hours, [f"hour_{hour}" for hour in hours]).to_csv(tmp_path / "mine.csv")
    return (("mine.csv", str(tmp_path / "mine.csv")),)


def test_the_published_parameters_and_every_value_of_the_slider():
    text = as_published()
    wanted = [*FREE, *IDLE_GENERATORS, "does not hold (verdict: `contradicted`)", "Now a lower risk costs more"]
    check_sentences(text, wanted, [*PRICED, "changed inputs"])


@pytest.mark.parametrize("suggestion", suggestions(STUDY))
def test_the_prose_follows_each_suggestion(suggestion, files):
    if suggestion == IMPOSSIBLE_SHARE:
        with pytest.raises(ReproError, match=r"0\.5 cannot be met .* the largest share that can be met is 0\.\d+"):
            prose(STUDY, suggestion)
        return
    wanted, unwanted = EXPECTED[suggestion]
    text = prose(STUDY, suggestion, files)
    check_sentences(text, [*wanted, "the changed inputs of this run"], [*unwanted, "verdict: `contradicted`"])
    if suggestion == MORE_SCENARIOS:
        assert excess_violation_rate(text) < excess_violation_rate(as_published())
