"""The conclusions of the notebook own_model follow its results, for each set of parameters that it suggests."""

import re

import pytest

from suggested import prose, suggestions

pytestmark = pytest.mark.end_to_end
BUY_MORE = "Both plans that allow for errors buy more ahead"
LESS = r"The {} plan costs [^a-z]+ a day \S+ less than"
SAME = "The {} plan cannot be told apart"
EXPECTED = {
    "budget = 48": ([LESS.format("stochastic"), LESS.format("robust"), BUY_MORE], ["cannot be told apart"]),
    "budget = 0": ([LESS.format("stochastic"), SAME.format("robust")], [BUY_MORE]),
    "scenarios = 1; budget = 1": ([r"own scenarios: \d\d\.", r"fresh days: 0\."], [SAME.format("robust")]),
    "spread = 0": ([SAME.format("stochastic"), SAME.format("robust")], [BUY_MORE, "plan costs"]),
}
"""For each suggestion, the patterns that must appear and those that must not."""


@pytest.mark.parametrize("suggestion", suggestions("own_model"))
def test_the_conclusions_follow_a_suggestion(suggestion):
    text, (present, absent) = prose("own_model", suggestion), EXPECTED[suggestion]
    assert [pattern for pattern in present if not re.search(pattern, text)] == []
    assert [pattern for pattern in absent if re.search(pattern, text)] == []
