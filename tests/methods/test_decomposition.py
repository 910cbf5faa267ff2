"""The default decomposition and its passes, against the extensive form and against one solve for each scenario."""

import itertools
import time

import numpy as np
import pyomo.environ as pyo
import pytest
from random_models import RandomModel

from repro.errors import OutOfTimeError
from repro.methods.kl import expectation
from repro.methods.stochastic import decomposition, engine
from repro.methods.stochastic.algorithms import solve_auto
from repro.methods.two_stage import recourse as passes
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.work import counting_work
from textbook import depots, farmer, newsvendor

GAP = SolverOptions(gap=1e-6)


def purchases(count, hours=8, most_late=None):
    """Buy ahead for each hour, or late, with a store."""
    m, day = pyo.ConcreteModel(), range(hours)
    m.ahead, m.late = pyo.Var(day, bounds=(0, 200)), pyo.Var(day, bounds=(0, most_late))
    m.store, m.demand = pyo.Var(day, bounds=(0, 30)), pyo.Var(day)
    m.served = pyo.Constraint(
        day, rule=lambda m, t: m.ahead[t] + m.late[t] + 0.95 * m.store[(t - 1) % hours] - m.store[t] >= m.demand[t]
    )
    m.cost = pyo.Objective(expr=sum((4 + t / 12) * m.ahead[t] + 9 * m.late[t] for t in day))
    demands = np.random.default_rng(0).uniform(70, 130, (count, hours))
    return two_stage(m, list(m.ahead.values()), list(m.demand.values()), demands)


def servers(seed, *, complete):
    """Open servers, and give each client that comes to one of them."""
    m, rng, sites, clients = pyo.ConcreteModel(), np.random.default_rng(seed), range(4), range(6)
    m.open, m.comes = pyo.Var(sites, domain=pyo.Binary), pyo.Var(clients)
    m.given, m.over = pyo.Var(sites, clients, domain=pyo.Binary), pyo.Var(sites, bounds=(0, None if complete else 0))
    loads, gains = rng.integers(6, 14, (2, 4, 6)).tolist()
    m.size = pyo.Constraint(
        sites, rule=lambda m, i: np.dot(loads[i], list(m.given[i, :])) <= 21 * m.open[i] + m.over[i]
    )
    m.once = pyo.Constraint(clients, rule=lambda m, j: sum(m.given[:, j]) == m.comes[j])
    opening = np.dot(rng.integers(5, 15, 4).tolist(), list(m.open.values())) + 9 * sum(m.over.values())
    m.cost = pyo.Objective(expr=opening - sum(gains[i][j] * m.given[i, j] for i, j in m.given))
    return two_stage(m, list(m.open.values()), list(m.comes.values()), rng.random((5, 6)) < 0.7)


@pytest.fixture
def without_extensive_form(monkeypatch):
    monkeypatch.setattr(decomposition, "SMALL", 500)
    monkeypatch.setattr(decomposition, "GROWTH", np.inf)
    monkeypatch.setattr(engine, "solve_whole", None)
    monkeypatch.setattr(expectation, "_Master", None)


def test_bunching_gives_each_scenarios_own_cost_and_a_valid_slope(monkeypatch):
    monkeypatch.setattr(passes, "BUNCHING_SHARE", 1e9)
    solve, solves, finite = Instance.solve, [], 0
    for seed in range(1, 120, 3):
        case = RandomModel(seed, ("sides", "first_rows", "recourse_costs", "recourse_rows")[: 3 + seed % 2])
        scenarios = (case.nominal + case.rng.normal(0, 1, (40, len(case.nominal)))).round(1)
        model = case.model
        model.goal.expr, model.goal.sense = case.sign * model.goal.expr, pyo.minimize
        problem = two_stage(model, list(model.x.values()), list(model.u.values()), scenarios)
        here, there = (problem.snapped(case.rng.normal(2, 2, case.first)) for _ in range(2))
        plain = Recourse(problem, bounded=False, plain=True)
        with monkeypatch.context() as patch:
            patch.setattr(Instance, "solve", lambda *given, **keys: solves.append(solve(*given, **keys)) or solves[-1])
            bunched = Recourse(problem, bounded=False).evaluate(here, slopes=True)
        assert bunched.costs == pytest.approx(plain.evaluate(here).costs, abs=1e-6)
        served, finite = np.isfinite(bunched.costs), finite + np.isfinite(bunched.costs).sum()
        for other in (there, 2 * here - there, here + 0.01 * there, here - 0.01 * there):
            cuts = bunched.costs + len(problem) * bunched.slopes @ (other - here)
            assert (plain.evaluate(other).costs >= cuts - 1e-6)[served].all()
    assert sum(result.solved for result in solves) < finite * 0.6


def test_ten_thousand_harvests_take_few_solves(monkeypatch):
    problem = farmer(np.random.default_rng(0).uniform(0.8, 1.2, 10_000))
    solve, solves = Instance.solve, []
    with monkeypatch.context() as patch:
        patch.setattr(Instance, "solve", lambda *given, **keys: solves.append(solve(*given, **keys)) or solves[-1])
        found = solve_auto(problem, GAP)
    assert (found.status, len(solves) < 2000) == ("optimal", True)
    assert found.upper_bound == pytest.approx(Recourse(problem, plain=True).evaluate(found.plan).expected)


@pytest.mark.parametrize("most_late", [None, 3])
def test_it_reaches_the_optimum_of_the_extensive_form(most_late, request):
    optimum = solve_extensive(problem := purchases(300, most_late=most_late)).upper_bound
    request.getfixturevalue("without_extensive_form")
    found = solve_auto(problem, GAP)
    assert found.status == "optimal"
    assert found.lower_bound - 1e-6 <= optimum <= found.upper_bound + 1e-6


@pytest.mark.parametrize("distance", [0.01, 0.5, 9])
@pytest.mark.parametrize(
    "problem", [purchases(60), farmer(np.linspace(0.8, 1.2, 200)), depots(1, complete=False, uncertain_costs=True)]
)
def test_it_reaches_the_worst_expectation_of_the_extensive_form(problem, distance, request):
    optimum = expectation._on_extensive_form(distance, problem, Search(GAP)).upper_bound
    request.getfixturevalue("without_extensive_form")
    found = expectation.solve_kl(problem, distance, GAP)
    assert (found.lower_bound, found.upper_bound) == pytest.approx([optimum] * 2, rel=2e-6)


@pytest.mark.usefixtures("without_extensive_form")
@pytest.mark.parametrize("seed", range(6))
def test_integer_cuts_find_the_best_of_all_plans(seed):
    problem = servers(seed, complete=bool(seed % 2))
    costs = [Recourse(problem).evaluate(np.array(plan)).expected for plan in itertools.product([0.0, 1], repeat=4)]
    found = solve_auto(problem, GAP)
    assert (found.lower_bound, found.upper_bound) == pytest.approx([min(costs)] * 2)


@pytest.mark.usefixtures("without_extensive_form")
@pytest.mark.parametrize("problem", [purchases(400), servers(1, complete=True)])
def test_threads_change_no_result(problem, monkeypatch):
    monkeypatch.setattr(passes, "WORTH_THREADS", 0)
    monkeypatch.setattr(passes, "LEAST_EFFORT", 1)
    one, three = (solve_auto(problem, SolverOptions(threads=threads)) for threads in (1, 3))
    assert (one.history, one.plan.tolist()) == (three.history, three.plan.tolist())


def test_a_decomposition_that_does_not_pay_hands_over(monkeypatch):
    monkeypatch.setattr(decomposition, "SMALL", 500)
    monkeypatch.setattr(decomposition, "LEAST_STEPS", 0)
    monkeypatch.setattr(decomposition, "GROWTH", 0)
    found = solve_auto(purchases(100), GAP)
    assert found.values is not None
    assert (found.iterations, found.status) == (2, "optimal")


def test_a_pass_looks_at_the_clock():
    with counting_work() as work, pytest.raises(OutOfTimeError):
        Recourse(newsvendor().with_scenarios(np.arange(1000.0)[:, None]), plain=True).evaluate(
            np.ones(1), time.perf_counter()
        )
    assert work.units < 10
