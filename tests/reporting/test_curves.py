import pandas as pd
import pytest

from repro.reporting.curves import falls, flat


def curve(*costs, gap=0.0):
    return pd.DataFrame({"upper_bound": costs, "lower_bound": [cost - gap for cost in costs]}, index=[0, 10, 20])


@pytest.mark.parametrize(
    ("points", "outcome"),
    [
        (curve(1000, 990, 990), "agrees"),
        (curve(1000, 990, 985), "differs"),
        (curve(1000, 999.5, 999), "differs"),
        (curve(1000, 1000, 1000), "undecided"),
        (curve(1000, 999, 999, gap=0.5), "undecided"),
    ],
)
def test_only_a_curve_that_fell_and_then_slowed_levels_off(points, outcome):
    check = flat(points, 10, 20)
    assert ("undecided" if not check.decided else "agrees" if check.agrees else "differs") == outcome


def test_a_fall_within_wide_gaps_is_undecided():
    checks = [falls(curve(1000, 995, end, gap=gap)) for end, gap in [(990, 1), (990, 20), (999.9, 0.2), (1000, 0)]]
    assert [(check.agrees, check.decided) for check in checks] == [
        (True, True),
        (False, False),
        (False, False),
        (False, True),
    ]
