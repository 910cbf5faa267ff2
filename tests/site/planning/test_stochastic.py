import numpy as np
import pytest

from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.site.planning.stochastic import solve_late_integers_last
from repro.solver.options import SolverOptions
from textbook import depots


@pytest.mark.parametrize("seed", range(6))
def test_leaving_some_integers_for_last_still_reaches_the_optimum(seed):
    problem = depots(seed, complete=bool(seed % 2))
    found = solve_late_integers_last(problem, np.arange(seed % 4), Search(SolverOptions()))
    assert (found.lower_bound, found.upper_bound) == pytest.approx([solve_extensive(problem).upper_bound] * 2)


def test_a_search_that_is_out_of_time_falls_back_on_the_given_plan():
    problem = depots(1, complete=True)
    closed = np.zeros(len(problem.first))
    search = Search(SolverOptions(time_limit=1e-9))
    search.offer(closed, Recourse(problem).evaluate(closed).expected)
    found = solve_late_integers_last(problem, np.arange(2), search)
    assert (found.status, found.plan.tolist()) == ("feasible", closed.tolist())
    assert found.lower_bound <= solve_extensive(problem).upper_bound < found.upper_bound
