import datetime

import numpy as np
import pytest

from repro.methods.stochastic.engine import minimise
from repro.methods.stochastic.modes_last import relaxing
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.site.config.loading import load_site
from repro.site.forecasting.forecast import forecast
from repro.site.planning.planner import Planner
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from textbook import depots


def solve_late_integers_last(problem, late, search):
    return minimise(problem, search, [relaxing(problem, late, search)])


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


@pytest.mark.parametrize("method", ["stochastic", "stochastic_cvar", "chance_recourse", "kl_recourse"])
def test_a_search_without_time_left_solves_no_large_program_and_returns_a_plan_with_its_gap(
    example, monkeypatch, method
):
    site = load_site(example({"methods.stochastic.scenarios": 100}))
    planner, build, widths = (
        Planner(site.settings, forecast(site, site.steps_of(datetime.date(2025, 5, 1)))),
        Instance.__init__,
        [],
    )
    monkeypatch.setattr(Search, "seconds_left", 0.0)
    monkeypatch.setattr(
        Instance,
        "__init__",
        lambda self, program, *rest, **keys: widths.append(program.width) or build(self, program, *rest, **keys),
    )
    result = planner.plan(method, site.settings.methods.parameter(method)[1][0]).result
    assert max(widths) < 2 * planner.day.problem.template.program.width
    assert (result.status, 0 < result.gap < 0.5) == ("feasible", True)
