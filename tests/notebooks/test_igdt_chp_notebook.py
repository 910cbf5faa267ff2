import pytest

from suggested import MOVE_THE_SLIDERS, check_sentences, prose, suggestions
from support import config_of

pytestmark = pytest.mark.end_to_end

STUDY = "igdt_chp"
OWN_DAY = (
    'overrides = {"shapes": "my_day.csv", "levels": {"price": None, "electric": None, "heat": None}, '
    '"price_peak_hour": None}'
)
ALL_REACH, SOME_MISS = "Every trial reaches the profit target", "USD is missed in"
LARGER_RADIUS = "MW.* The risk-averse radius is larger than"
SAME_RADIUS = "MW.* The risk-averse radius is about the same as"
CHP_LEADS, WIND_LEADS = "CHP2 gives more of the electricity", "CHP2 gives no more of the electricity"
CHEAP_WIND, EXPENSIVE_WIND = "The wind tends to blow in the cheaper hours", "The wind does not favour the cheaper hours"
FITTED, CHANGED = "**What held.** On stand-ins that were fitted", "**What held.** With the changed parameters"
HOLDS, FAILS = "**Yes, on our stand-ins.**", "**Not in our runs.**"

# For each suggestion: the sentences that must appear, and those that must not.
EXPECTED = {
    "beta = 0.05": ([SOME_MISS, FAILS, "this fails on our inputs"], [ALL_REACH, HOLDS]),
    "limited_tie_mw = 20": ([SAME_RADIUS], [LARGER_RADIUS]),
    'overrides = {"constant_cost": "while_on"}': ([WIND_LEADS, "With `constant_cost = every_hour`"], [CHP_LEADS]),
    OWN_DAY: ([EXPENSIVE_WIND, "mean demands of 1.50 MW of electricity and 2.00 MW of heat"], [CHEAP_WIND]),
}


def test_the_notebook_states_its_results_and_its_slider_solves_the_toy():
    text = prose(STUDY, "", last_cell=MOVE_THE_SLIDERS)
    check_sentences(
        text,
        [FITTED, HOLDS, "IGDT gains almost nothing", ALL_REACH, LARGER_RADIUS, CHP_LEADS, CHEAP_WIND],
        [CHANGED, FAILS, SOME_MISS, SAME_RADIUS, WIND_LEADS, EXPENSIVE_WIND],
    )
    check_sentences(text, ["USD, with the CHP unit on in hours [3] ", ", with the CHP unit on in hours [3, 4] "], [])


@pytest.mark.parametrize("suggestion", suggestions(STUDY))
def test_the_conclusions_follow_each_suggested_parameter(suggestion, tmp_path):
    present, absent = EXPECTED[suggestion]
    day = config_of(STUDY).read_day()
    own_day = day.assign(electric=1.5, heat=2.0, price=[60] * 12 + [30] * 12)  # expensive while the wind blows
    own_day.to_csv(tmp_path / "my_day.csv")
    text = prose(STUDY, suggestion, files=(("my_day.csv", str(tmp_path / "my_day.csv")),))
    check_sentences(text, [CHANGED, *present], [FITTED, *absent])
