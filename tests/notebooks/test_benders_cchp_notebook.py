"""The Benders notebook's prose follows its results, with each parameter that it suggests."""

import re

import pytest

from suggested import MOVE_THE_SLIDERS, check_sentences, prose, suggestions

pytestmark = pytest.mark.end_to_end

STUDY = "benders_cchp"
ALWAYS_ON, NO_PLAN = "begins with the **always-on plan**", "begins with **no plan**"
CHEAP_GAS, EXPENSIVE_GAS = "below the grid's price in every hour", "it can help even while the heat is of use"
WEAK_CUT, EXACT_CUT = "the cut misses what a full stop costs", "The estimate is exact in every hour"
INVALID = "only with a cut that is not valid"
CHECKED_AGAIN = "were checked again on 30 other plausible sets"

ITERATIONS = r"`(?:pareto|multicut|all_cuts)` reaches the gap on [^.]*\. On average it takes ([\d.]+) iterations"
SAA_LIMIT = r"([\d.]+)% by Student's t"
PRINTED_SAA_LIMIT = r"([\d.]+)% as printed"
GRID_SAVINGS = r"The largest grid saves (\S+)% in summer and (\S+)% in winter"
GENERATOR_SAVINGS = r"The largest generator saves (\S+)% in summer and (\S+)% in winter"

# For each suggestion: the sentences that must appear, and those that must not.
SENTENCES = {
    'overrides = {"multicut_by": "hour"}': ([NO_PLAN, "`multicut_by` changed for this run"], [ALWAYS_ON]),
    'overrides = {"cold_start": None}': ([ALWAYS_ON, "the races are stored ones"], [NO_PLAN]),
    'overrides = {"gap": 0.001}': (["stops at a gap of 0.1%"], ["stops at a gap of 1%"]),
    'overrides = {"saa.replications": 8}': (["With 8 replications"], ["With 2 replications"]),
    'overrides = {"fuel_usd_per_kwh": 0.08}': (
        [EXPENSIVE_GAS, EXACT_CUT, "give no estimate of it"],
        [CHEAP_GAS, WEAK_CUT, "asks for a sample size"],
    ),
}


def unchanged():
    return prose(STUDY, "", last_cell=MOVE_THE_SLIDERS)


def total(pattern, text):
    """Return the sum of the numbers that a pattern finds."""
    numbers = [float(number) for match in re.finditer(pattern, text) for number in match.groups()]
    assert numbers, pattern
    return sum(numbers)


def test_the_slider_redraws_the_toy_and_the_summary_says_what_held():
    text = unchanged()
    for sentence in ["**What held.**", INVALID, CHECKED_AGAIN, "At this quick scale", NO_PLAN, CHEAP_GAS, WEAK_CUT]:
        assert sentence in text
    for sentence in ["changed for this run", ALWAYS_ON, EXPENSIVE_GAS, EXACT_CUT]:
        assert sentence not in text


@pytest.mark.parametrize("suggestion", suggestions(STUDY))
def test_the_conclusions_follow_each_suggestion(suggestion):
    present, absent = SENTENCES[suggestion]
    text = prose(STUDY, suggestion)
    check_sentences(text, present, [*absent, CHECKED_AGAIN])


@pytest.mark.parametrize(
    ("change", "sign"), [('"multicut_by": "hour"', -1), ('"cold_start": None', -1), ('"gap": 0.001', 1)]
)
def test_the_iterations_move_as_suggested(change, sign):
    assert sign * (total(ITERATIONS, prose(STUDY, f"overrides = {{{change}}}")) - total(ITERATIONS, unchanged())) > 0


def test_more_replications_narrow_the_limit_and_bring_it_closer_to_the_printed_one():
    few, many = unchanged(), prose(STUDY, 'overrides = {"saa.replications": 8}')
    assert total(SAA_LIMIT, many) < total(SAA_LIMIT, few)
    excess_of_few, excess_of_many = (total(SAA_LIMIT, text) / total(PRINTED_SAA_LIMIT, text) for text in (few, many))
    assert 1 < excess_of_many < excess_of_few


def test_expensive_gas_favours_the_grid_over_the_generator():
    cheap, expensive = unchanged(), prose(STUDY, 'overrides = {"fuel_usd_per_kwh": 0.08}')
    assert total(GRID_SAVINGS, expensive) > total(GRID_SAVINGS, cheap)
    assert total(GENERATOR_SAVINGS, expensive) < total(GENERATOR_SAVINGS, cheap)
