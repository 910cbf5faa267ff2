"""The notebook's conclusions follow its results, with its own parameters and with each one that it suggests."""

import pytest

from suggested import MOVE_THE_SLIDERS, check_sentences, prose, suggestions

pytestmark = pytest.mark.end_to_end

STUDY = "kl_chp"
HOLDS = "the paper's figure **holds**"
FAILS = "the paper's figure **does not hold**"
SAME_ORDER = "Our order is the paper's"
TABLE_2_SLIP = "cannot follow from their own rows"
TABLE_2_CHANGED = "a mismatch says nothing about the paper"
EIGHT_UNITS = "the saving stops growing at **8 units**"
PLAIN_FAILS = "The plain chance constraint falls short"

# For each suggestion: the sentences that must appear, and those that must not.
EXPECTED = {
    "distance = 0": (
        ["**Our order is not the paper's:** it is DS4, FCS, DS0, DS8", TABLE_2_CHANGED, "give the same supply"],
        [SAME_ORDER, TABLE_2_SLIP, PLAIN_FAILS, "shape of a day's sunshine"],
    ),
    "budget = 6": (
        [FAILS, "Our order is not the paper's", TABLE_2_SLIP],
        [HOLDS, SAME_ORDER, TABLE_2_CHANGED],
    ),
    'overrides = {"chp.start_up_usd": 0}': (
        ["still growing at **10 units**", "Printed, apart from this run's changes", FAILS],
        [EIGHT_UNITS, HOLDS, "agree with the paper that eight units are enough"],
    ),
    'overrides = {"chp.heat_ratio_unit": "mmbtu_per_mwh"}': (
        ["No unit runs in this schedule", "No fleet that we tried is cheaper", "need the conversion", FAILS],
        ["The fleet runs in", "the saving stops growing", HOLDS, SAME_ORDER],
    ),
    'overrides = {"reference": "kernel_density", "samples": 2000}': (
        ["This run uses a kernel-density reference", TABLE_2_CHANGED, HOLDS],
        [TABLE_2_SLIP, "We match 38", FAILS],
    ),
}


def test_the_default_run_states_what_held_and_its_slider_solves_the_toy():
    text = prose(STUDY, "", last_cell=MOVE_THE_SLIDERS)
    expected = [
        "The method reproduces",
        "the units save 0.0%. They begin to pay at 44",
        "No reading of DS4 and DS8 gives both",
        SAME_ORDER,
        TABLE_2_SLIP,
        EIGHT_UNITS,
        PLAIN_FAILS,
        "We match 38 of the 48",
        "changes the commitment",
    ]
    assert [sentence for sentence in expected if sentence not in text] == []
    assert TABLE_2_CHANGED not in text


@pytest.mark.parametrize("suggestion", suggestions(STUDY))
def test_the_conclusions_follow_a_suggested_parameter(suggestion):
    present, absent = EXPECTED[suggestion]
    text = prose(STUDY, suggestion)
    check_sentences(text, present, absent)
