import numpy as np
import pandas as pd
import pytest

import repro
from repro.pipeline.verification import differences
from support import published

STORED = pd.DataFrame({"case": ["a", "b"], "cost": [100.0, np.nan], "gap": [0.01, np.nan], "seconds": [1.0, 2.0]})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seconds": [9, 9], "cost": [101.9, np.nan]}, None),
        ({"cost": [102.1, np.nan]}, "column cost: 1 of 2 rows moved; row 2 from 100.0 to 102.1"),
        ({"cost": [100, 5]}, "row 3 from nan to 5"),
        ({"case": ["a", "c"]}, "column case"),
        ({"more": 1}, None),
    ],
)
def test_only_times_and_the_solvers_gaps_may_move(changes, message):
    found = list(differences(STORED, STORED.assign(**changes), 0, set()))
    assert [message in line for line in found] == [True] * bool(message)


@pytest.mark.parametrize("stopped", [True, False])
def test_a_move_says_whether_a_limit_stopped_its_solve(stopped):
    moved = STORED.assign(cost=[110, np.nan], at_limit=[stopped, True])
    (line,) = differences(STORED.assign(at_limit=False), moved, 0, set())
    assert ("a limit stopped a solve" in line) == stopped


def test_a_lost_row_is_a_difference():
    assert list(differences(STORED, STORED[:1], 0, set())) == ["there were 2 rows, and there are 1"]


@pytest.mark.parametrize("solver", [{"solver.presolve": False}, {"solver.name": "scip"}], ids=["no presolve", "scip"])
@pytest.mark.parametrize(
    ("study", "experiment", "column", "overrides", "tolerance"),
    [
        ("robust_trigen", "cases", "cost", {}, 1e-7),
        ("kl_chp", "strategies", "cost", {}, 1e-6),
        ("igdt_chp", "cases", "profit", {}, 3e-4),
        ("benders_cchp", "solve", "upper_bound", {}, 2e-3),
        ("chance_microgrid", "risk_levels", "cost", {"risks": [0.1]}, 5e-3),
        ("interval_cchp", "robustness_levels", "objective_lower", {"robustness_levels": [0]}, 1e-7),
    ],
)
def test_headline_optima_do_not_depend_on_the_solver(study, experiment, column, overrides, tolerance, solver):
    found = repro.run_experiment(study, experiment, overrides | solver)[experiment][column].tolist()
    assert found == pytest.approx(published(study, experiment)[column].tolist()[: len(found)], rel=tolerance)


def test_a_lost_column_is_a_difference():
    (line,) = differences(STORED.assign(more=1), STORED, 0, set())
    assert line.startswith("the columns were")
