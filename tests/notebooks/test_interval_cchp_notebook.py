"""The notebook's conclusions follow its results, for its own parameters and for each set that it suggests."""

import shutil

import pytest

from suggested import MOVE_THE_SLIDERS, check_sentences, prose, suggestions
from support import ROOT

pytestmark = pytest.mark.end_to_end
STUDY = "interval_cchp"
UNTESTABLE, COVERED = "risk of failure is **untestable**", "The cost interval contains every realised cost"
LITTLE_UNMET, NO_WASTE = "it is 0.004% at ρ = 0", "Our highest level does not waste energy"
WASTE = "Above ρ = 2.5 our term rewards waste"
EXPECTED = {
    'robustness = 5; overrides = {"draws": 40}': (
        ["The cost interval misses realised costs", "and 0.0% above it", "the pessimistic end at ρ = 5"],
        [COVERED, "contains 100", "carriers, 0 kWh are spilled"],
    ),
    'strategy = "thermal"': (["under the strategy `thermal`", "The box has infeasible corners"], ["strategy `free`"]),
    'overrides = {"shortage_usd_per_kwh": [0.2, 0.25]}': ([WASTE], [LITTLE_UNMET, NO_WASTE]),
    'overrides = {"robustness_levels": [0, 0.3, 0.6]}': (
        [
            UNTESTABLE,
            "From ρ = 0 to 0.6, the expected cost rises",
            NO_WASTE,
            "There is no waste at our highest level",
            "no more load unmet",
        ],
        [WASTE, "waste begins", "fixed in advance"],
    ),
    'overrides = {"days": "my_days.csv"}': (["those of the file `my_days.csv`", UNTESTABLE], ["Baltimore", NO_WASTE]),
}
"""For each suggestion, the phrases that must appear and those that must not."""


def test_the_slider_solves_the_toy_again_and_the_main_claim_is_untestable():
    text = prose(STUDY, "", last_cell=MOVE_THE_SLIDERS)
    for phrase in (UNTESTABLE, COVERED, LITTLE_UNMET, WASTE, "The box has infeasible corners", "Baltimore"):
        assert phrase in text


@pytest.mark.parametrize("suggestion", suggestions(STUDY))
def test_the_conclusions_follow_a_suggestion(suggestion, tmp_path):
    my_days = shutil.copy(ROOT / "data" / STUDY / "days.csv", tmp_path / "my_days.csv")
    text = prose(STUDY, suggestion, files=(("my_days.csv", str(my_days)),))
    present, absent = EXPECTED[suggestion]
    check_sentences(text, present, absent)
