from functools import partial

import numpy as np
import pytest

from repro.studies.comparison import peer_problems, peer_scripts, peers


def test_lines_are_those_of_the_statements():
    assert peers.lines_of(peer_scripts.repro_robust) == 2
    assert peers.lines_of(peer_scripts.rsome_portfolio) == 6


def test_a_script_is_timed_in_a_process_of_its_own_and_a_failure_is_named():
    data = peer_problems.portfolio_data()
    objective, seconds = peers.timed(partial(peer_scripts.repro_robust, peer_problems.portfolio, data), 1, 600)
    assert objective == pytest.approx(-1.17089, abs=5e-6)
    assert 0 < seconds < 600
    with pytest.raises(peers.ReproError, match="LinAlgError"):
        peers.timed(partial(np.linalg.inv, [[0]]), 1, 600)
