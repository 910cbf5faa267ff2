import re

import pytest

from suggested import MOVE_THE_SLIDERS, prose, suggestions

pytestmark = pytest.mark.end_to_end
FILES = (("my_plant.yaml", "data/comparison/site.yaml"),)
EXPECTED = {  # what must be said, and whether the one seed's outcome differs from the default parameters'
    'overrides = {"spreads.electricity": 0.03}': ("Changed for this run: spreads.", True),
    "shift = 2": ("less sun, by 2 standard deviations", True),
    'site = "my_plant.yaml"': ("less sun, by 1 standard deviation,", False),
}


def one_seed(text):
    return re.findall(r"\*\*, on 2 days\. (.*?(?:zero|`deterministic`)\.)", text)


def test_the_toy_runs_for_every_value_of_its_slider():
    assert "**What held.**" in prose("comparison", "", last_cell=MOVE_THE_SLIDERS)


@pytest.mark.parametrize("suggestion", suggestions("comparison"))
def test_the_one_seed_follows_the_parameters_and_the_stored_studies_do_not(suggestion):
    sentence, differs = EXPECTED[suggestion]
    usual, text = prose("comparison", "", last_cell=MOVE_THE_SLIDERS), prose("comparison", suggestion, FILES)
    assert sentence in text
    assert len(one_seed(text)) == 3
    assert (one_seed(text) != one_seed(usual)) == differs
    assert text.partition("## Advice")[2] == usual.partition("## Advice")[2]
