"""The readers of the public problems, on made-up files and against the published optima."""

from pathlib import Path

import numpy as np
import pytest

from repro import InputError
from repro.optimize import Problem
from repro.studies.comparison.test_sets import runs
from repro.studies.comparison.test_sets.reading import read_orlib, read_smps
from small_cases.comparison import SMPS, write_smps
from support import ROOT, config_of

SHARED = ROOT.parent / "shared" / "data"
CONFIG = config_of("comparison", {"test_sets.folder": str(SHARED)})
BLOCKS = "BLOCKS DISCRETE\n BL b P2 0.25\n  RHS need 70\n  y cost 9\n BL b P2 0.75\n  RHS need 130\n"
SCENARIOS = "SCENARIOS DISCRETE\n SC a 'ROOT' 0.25 P2\n  RHS need 70\n  y cost 9\n SC b a 0.75 P2\n  RHS need 130\n"


def optimum(case):
    return Problem(case.model, case.model.x, case.model.data).stochastic(case.scenarios, case.probabilities).objective


def test_independent_entries_are_listed_or_sampled(tmp_path):
    case = read_smps(path := write_smps(tmp_path))
    assert case.scenarios.tolist() == [[70, 8], [70, 10], [130, 8], [130, 10]]
    assert case.probabilities.tolist() == [0.375, 0.375, 0.125, 0.125]
    assert optimum(case) == pytest.approx(4 * 80 + 0.25 * 9 * 50)
    assert read_smps(path, 4000).scenarios.mean(axis=0) == pytest.approx([85, 9], rel=0.02)


@pytest.mark.parametrize("section", [BLOCKS, SCENARIOS])
def test_an_outcome_keeps_what_it_does_not_list(tmp_path, section):
    case = read_smps(write_smps(tmp_path, sto=f"STOCH\n{section}ENDATA\n"))
    assert (case.scenarios.tolist(), case.probabilities.tolist()) == ([[70, 9], [130, 9]], [0.25, 0.75])


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        ("cor", "BOUNDS", "RANGES", "the section RANGES is not read"),
        ("cor", " UP", " SC", "not known: 'SC'"),
        ("cor", "ENDATA", "", "ends before ENDATA"),
        ("tim", "ENDATA", " z need P3\nENDATA", "order.tim"),
        ("sto", "DISCRETE", "NORMAL", "INDEP NORMAL is not read"),
        ("sto", "RHS need 70", "RHS lack 70", "lack is no row"),
        ("sto", "0.75", "0.5", "should sum to 1"),
    ],
)
def test_what_is_not_understood_is_refused(tmp_path, suffix, old, new, message):
    with pytest.raises(InputError, match=message):
        read_smps(write_smps(tmp_path, **{suffix: SMPS[suffix].replace(old, new)}))


def test_a_facility_location_prices_a_customers_whole_demand(tmp_path):
    (path := Path(tmp_path, "cap.txt")).write_text("2 1\n 6 10\n 6 1\n 8\n 16 40\n")
    assert optimum(read_orlib(path)) == pytest.approx(11 + 6 * 2 + 2 * 5)


@pytest.mark.skipif(not (SHARED / "smps").is_dir(), reason="needs the public collections")
@pytest.mark.parametrize("name", ["stormG2-8", "stormG2-27", "pltexpA2-6", "fxm2-6", "cap41", "cap72"])
def test_the_published_optima(name):
    tolerance = 2e-5 if name == "fxm2-6" else 1e-6  # its published value has probabilities that sum to 1.00002
    assert np.isclose(optimum(runs._case(CONFIG, name, 1)), CONFIG.test_sets.problems[name].published, tolerance)
