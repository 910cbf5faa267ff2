import numpy as np
import pandas as pd
import pytest

from repro.reporting.findings import Finding
from repro.reporting.shares import Share, leading_input, shares

FINDINGS = [Finding("both", "", "a|b")]


@pytest.mark.parametrize(
    ("holds", "left_open", "verdict"),
    [
        (24, 0, "consistent"),
        (23, 7, "undecided"),
        (7, 0, "undecided"),
        (6, 0, "differs"),
        (6, 1, "undecided"),
        (0, 30, "undecided"),
    ],
)
def test_the_limits_are_a_fifth_and_four_fifths_and_an_open_set_helps_neither_side(holds, left_open, verdict):
    assert Share(30, holds, left_open, 0, False, "").verdict == verdict


def share_of(rows):
    outcomes = pd.DataFrame(rows, columns=["set", "size", "id", "outcome"])
    draws = pd.DataFrame({"set": outcomes["set"].unique(), "draw": 1, "status": "kept", "leeway_used": 0})
    return shares(outcomes, draws, FINDINGS)["both"]


def test_a_finding_holds_on_a_set_only_if_all_its_claims_do():
    pairs = [("holds", "holds"), ("holds", "open"), ("holds", "fails"), ("open", "fails")]
    found = share_of([(n, "full", *claim) for n, pair in enumerate(pairs) for claim in zip("ab", pair, strict=True)])
    assert (found.sets, found.holds, found.open) == (4, 1, 1)


@pytest.mark.parametrize(
    ("full", "verdict"),
    [(["holds", "open"], "consistent"), (["holds", "fails"], "undecided"), (["open", "open"], "undecided")],
)
def test_a_smaller_size_counts_only_where_the_full_size_agrees(full, verdict):
    rows = [(n, "small", "a", "holds") for n in range(30)] + [(n, "full", "a", each) for n, each in enumerate(full)]
    found = share_of(rows)
    assert (found.holds, found.at_both_sizes, found.verdict) == (30, 2, verdict)


def inputs_of(seed):
    stream = np.random.default_rng(seed)
    numbers = pd.DataFrame(stream.uniform(size=(30, 4)), columns=["price", "load", "rate", "size"])
    return numbers.assign(building=stream.choice(["hotel", "office", "school"], 30)), stream


def test_a_planted_input_is_found_with_its_threshold():
    inputs, _ = inputs_of(0)
    cheap, hotel = inputs["price"] < 0.5, inputs["building"] == "hotel"
    counted = "it holds on {0} of {0} such sets, and on 0 of the other {1}".format
    assert leading_input(cheap * 1.0, inputs) == f"`price` under 0.5: {counted(cheap.sum(), (~cheap).sum())}"
    assert leading_input(~cheap * 1.0, inputs) == f"`price` over 0.5: {counted((~cheap).sum(), cheap.sum())}"
    assert leading_input(hotel * 1.0, inputs) == f"`building` hotel: {counted(hotel.sum(), (~hotel).sum())}"


def test_noise_is_seldom_named_as_the_input_that_decides():
    named = [
        leading_input(pd.Series(stream.integers(2, size=30)), inputs) for inputs, stream in map(inputs_of, range(100))
    ]
    assert sum(not name.startswith("perhaps") for name in named) <= 10


@pytest.mark.parametrize(("left_open", "reason"), [(0, "a high price"), (9, "our test cannot tell")])
def test_an_input_is_named_only_if_the_finding_fails_more_often_than_it_is_open(left_open, reason):
    assert Share(30, 21, left_open, 0, False, "a high price").decided_by == reason
