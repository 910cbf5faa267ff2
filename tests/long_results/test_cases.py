"""Every long result has a small case, which must still give its stored numbers."""

import json

import pytest

from small_cases import CASES
from stored_cases import LONG, STORED, check, published_record, stored_file


def test_every_long_experiment_has_a_case_and_nothing_else_is_stored():
    assert sorted(CASES) == sorted(LONG)
    assert set(STORED.glob("*.json")) == set(map(stored_file, LONG))


@pytest.mark.parametrize("name", LONG)
def test_the_small_case_gives_its_stored_numbers(name):
    if advice := check(name):
        pytest.fail(advice, pytrace=False)
    stands_for = json.loads(stored_file(name).read_text())["stands_for"]
    assert stands_for == published_record(name)["fingerprint"], f"run `./run python tests/stored_cases.py {name}`"
