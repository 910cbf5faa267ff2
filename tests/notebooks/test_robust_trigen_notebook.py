import pytest

from repro.errors import ReproError
from suggested import MOVE_THE_SLIDERS, check_sentences, prose, suggestions
from support import table_1

pytestmark = pytest.mark.end_to_end

STUDY = "robust_trigen"
AS_PUBLISHED = "That happens in the hours that the paper names"
MAIN_HOLDS, MAIN_FAILS = "the paper's main claim holds", "the paper's main claim fails"
ENOUGH, ENDS_AT_CASE_4 = "The schedule guarantees enough supply", "ends at Case 4"
BOILER = "the boiler makes more in hours 7-11 and 13-24 |"
CHILLER = "the chiller cools less in hours 12, 13 and 17 |"

# For each suggestion: the sentences that must appear, and those that must not.
EXPECTED = {
    "budget = 0.5": (
        [
            MAIN_FAILS,
            "does not guarantee enough supply",
            "Covering 10% more electric",
            "**+13.0%**",
            f"{CHILLER} **fails**",
        ],
        [MAIN_HOLDS, ENOUGH, ENDS_AT_CASE_4, AS_PUBLISHED],
    ),
    'overrides = {"battery.capacity_kwh": 500}': (
        [MAIN_HOLDS, "With changed parameters (battery)", "optimal, 1,175,822", "change it by **+27.1%**"],
        ["On the paper's printed day", AS_PUBLISHED],
    ),
    'overrides = {"heat_store.efficiency_applies_to": "throughput"}': (
        [MAIN_HOLDS, f"{BOILER} holds", f"{CHILLER} **fails**"],
        [AS_PUBLISHED],
    ),
    'profile = "my_day.csv"': (
        ["With changed parameters (profile)", "no hour 18 in the profile", "names those that differ"],
        ["The CHP has spare capacity only at night", AS_PUBLISHED],
    ),
}
ERRORS = {'overrides = {"deviation.heat": 0.6}': r"heat demand exceeds supply by [\d.]+ kW in hour \d+"}


def test_the_default_run_and_its_slider():
    text = prose(STUDY, "", last_cell=MOVE_THE_SLIDERS)
    for sentence in ["On the paper's printed day", MAIN_HOLDS, ENOUGH, ENDS_AT_CASE_4, AS_PUBLISHED]:
        assert sentence in text
    assert f"{BOILER} **fails**" in text
    assert f"{CHILLER} holds" in text


@pytest.mark.parametrize("suggestion", suggestions(STUDY))
def test_the_conclusions_follow_each_suggestion(suggestion, tmp_path):
    if suggestion in ERRORS:
        with pytest.raises(ReproError, match=ERRORS[suggestion]):
            prose(STUDY, suggestion)
        return
    present, absent = EXPECTED[suggestion]
    table_1().head(12).to_csv(tmp_path / "morning.csv", index=False)
    text = prose(STUDY, suggestion, files=(("my_day.csv", str(tmp_path / "morning.csv")),))
    check_sentences(text, present, absent)
