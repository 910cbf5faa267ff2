"""The notebook's conclusions follow its results, with each of the parameters that it suggests."""

import numpy as np
import pandas as pd
import pytest

from repro.errors import ReproError
from suggested import MOVE_THE_SLIDERS, check_sentences, prose, suggestions

pytestmark = pytest.mark.end_to_end

STUDY = "chance_microgrid"
IMPOSSIBLE_SHARE = 'overrides = {"solar_share.summer": 0.5}'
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
IDLE = ["Our generators stay off", "The largest generators save nothing", "The largest storage saves nothing"]
BINDS = "Now a lower risk costs more"
EXPECTED = {  # the sentences that must appear, and those that must not
    'overrides = {"penalty_usd_per_kwh": 0.001}; scale = "quick"': (PRICED, FREE),
    'overrides = {"grid_kw": 300, "store.initial_share": 0}': ([*FREE, *IDLE], [*PRICED, "Our generators produce"]),
    'overrides = {"sized_panels.scenarios": 20}': ([*FREE, BINDS, "one sample of 20 scenarios"], PRICED),
    'overrides = {"saa.largest_order": None}': ([*FREE, "Changed for this run: saa."], PRICED),
    'overrides = {"covariance": "mine.csv"}': (
        [*FREE, "with the covariance of the hours from `mine.csv`"],
        [*PRICED, "correlated over hours and facilities"],
    ),
}


@pytest.fixture
def files(tmp_path):
    """A user's covariance file: independent hours with a standard deviation of 5 kW."""
    hours = pd.Index(range(1, 25), name="hour")
    pd.DataFrame(25 * np.eye(24), hours, [f"hour_{hour}" for hour in hours]).to_csv(tmp_path / "mine.csv")
    return (("mine.csv", str(tmp_path / "mine.csv")),)


def test_the_published_parameters_and_every_value_of_the_slider():
    text = prose(STUDY, "", last_cell=MOVE_THE_SLIDERS)
    wanted = [*FREE, BINDS, "Our generators produce", "(verdict: `contradicted`)", "savings on our plant"]
    check_sentences(text, wanted, [*PRICED, *IDLE, "changed inputs"])


@pytest.mark.parametrize("suggestion", suggestions(STUDY))
def test_the_prose_follows_each_suggestion(suggestion, files):
    if suggestion == IMPOSSIBLE_SHARE:
        with pytest.raises(ReproError, match=r"0\.5 cannot be met .* the largest share that can be met is 0\.\d+"):
            prose(STUDY, suggestion)
        return
    wanted, unwanted = EXPECTED[suggestion]
    text = prose(STUDY, suggestion, files)
    check_sentences(text, [*wanted, "the changed inputs of this run"], [*unwanted, "verdict: `contradicted`"])
