"""Each kind of check passes a right result and fails a wrong one."""

import math
from itertools import product
from statistics import fmean

import numpy as np
import pytest

from repro.reporting.checks import Printed, allowing_noise, follows, ratio, same_size, within, within_share


@pytest.mark.parametrize(
    ("check", "right", "wrong"),
    [
        (lambda ours: within(10, ours, 0.5, "{}"), [9.5, 10.4], [9.4, 10.6]),
        (lambda ours: within_share(-100, ours, 0.1, "{}"), [-91, -109], [-89, -111, 100]),
        (lambda ours: same_size(100, ours, "{}"), [81, 119], [79, 121, 0, math.inf, ratio(1, 0)]),
        (lambda paper: follows(Printed(paper, 1), sum, [Printed(1.2, 1)] * 2, "{}"), [2.3, 2.4, 2.5], [2.2, 2.6]),
        (lambda ours: follows(Printed(60, -1), max, [Printed(ours, 2)], "{}"), [55.1, 64.9], [54.9, 65.1]),
    ],
)
def test_a_wrong_number_fails(check, right, wrong):
    assert [check(value).agrees for value in right + wrong] == [True] * len(right) + [False] * len(wrong)


def test_noise_never_turns_a_miss_into_agreement():
    outcomes = [
        allowing_noise(within(10, ours, 1, "{}"), could, "") for ours, could in product((10, 20), (True, False))
    ]
    assert [(each.agrees, each.decided) for each in outcomes] == [(True, True)] * 2 + [(False, False), (False, True)]


def test_rounding_alone_never_fails_a_printed_average():
    for column in np.random.default_rng(0).uniform(0, 100, (300, 6)):
        entries, average = [Printed(round(value, 1), 1) for value in column], round(column.mean(), 2)
        assert follows(Printed(average, 2), fmean, entries, "{}").agrees
        assert not follows(Printed(average + 0.12, 2), fmean, entries, "{}").agrees
