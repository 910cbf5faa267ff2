"""The public interface gives published answers, and answers that were worked out by hand."""

import numpy as np
import oracles
import pandas as pd
import pyomo.environ as pyo
import pytest

from repro.methods.robust import worst_case
from repro.methods.stochastic import algorithms
from repro.optimize import Problem
from repro.studies.comparison import peer_problems as textbook

YIELDS = np.array([2.5, 3, 20])
HARVESTS = pd.DataFrame(np.outer([0.8, 1, 1.2], YIELDS), ["poor", "fair", "good"])


def farmer():
    model = textbook.farmer(YIELDS)
    model.cost.expr, model.cost.sense = -model.cost.expr, pyo.maximize
    return Problem(model, model.first, model.data)


@pytest.mark.parametrize("route", oracles.ROUTES)
@pytest.mark.parametrize("algorithm", algorithms.ALGORITHMS)
def test_the_farmer_of_birge_and_louveaux(algorithm, route, monkeypatch):
    oracles.take(route, monkeypatch)
    result = farmer().stochastic(HARVESTS, algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", pytest.approx(108_390))
    assert result.plan.to_dict() == pytest.approx({"first[0]": 170, "first[1]": 80, "first[2]": 250}, abs=0.01)
    assert result.objectives.to_dict() == pytest.approx({"poor": 48_820, "fair": 109_350, "good": 167_000}, abs=1)


def test_the_farmers_value_of_the_stochastic_solution():
    problem = farmer()
    assert problem.evaluate(problem.stochastic([YIELDS]), HARVESTS).objective == pytest.approx(108_390 - 1150)


def test_full_risk_aversion_plans_for_the_poor_harvest_and_risk_neutrality_for_all_three():
    problem = farmer()
    cautious = [
        problem.stochastic(HARVESTS, cvar_weight=1, cvar_level=0.9),
        problem.kl(HARVESTS, 2),
        problem.interval(0.8 * YIELDS, 1.2 * YIELDS),
        problem.robust(0.2 * YIELDS, 3),
    ]
    assert [result.objective for result in cautious] == pytest.approx([59_950] * 4)
    assert problem.kl(HARVESTS, 0).objective == pytest.approx(108_390)
    assert problem.igdt(1 - 59_950 / 118_600, -1).radius == pytest.approx(0.2, abs=1e-5)


def test_the_portfolio_of_bertsimas_and_sim():
    data = textbook.portfolio_data()
    model = textbook.portfolio(data.nominal)
    result = Problem(model, model.first, model.data).robust(data.deviations, 5)
    assert result.objective == pytest.approx(-1.17089, abs=5e-6)


@pytest.mark.parametrize("affine", [True, False])
def test_the_location_and_transport_problem_of_zeng_and_zhao_on_a_plain_budget_set(affine, monkeypatch):
    """The recourse is not complete. A whole budget leaves few vertices, and CVaR over them is the worst cost."""
    if not affine:
        monkeypatch.setattr(worst_case, "affine_bound", lambda *_: np.inf)
    m, three, shipping = pyo.ConcreteModel(), range(3), [[22, 33, 24], [33, 23, 30], [20, 25, 27]]
    m.demand = pyo.Param(three, initialize=dict(enumerate([206, 274, 220])), mutable=True)
    m.open, m.size = pyo.Var(three, domain=pyo.Binary), pyo.Var(three, bounds=(0, None))
    m.ship = pyo.Var(three, three, bounds=(0, None))
    m.built = pyo.Constraint(three, rule=lambda m, i: m.size[i] <= 800 * m.open[i])
    m.sent = pyo.Constraint(three, rule=lambda m, i: sum(m.ship[i, :]) <= m.size[i])
    m.served = pyo.Constraint(three, rule=lambda m, j: sum(m.ship[:, j]) >= m.demand[j])
    building = sum((400, 414, 326)[i] * m.open[i] + (18, 25, 20)[i] * m.size[i] for i in three)
    m.cost = pyo.Objective(expr=building + sum(shipping[i][j] * m.ship[i, j] for i, j in m.ship))
    problem = Problem(m, [m.open, m.size], m.demand)
    vertices = problem.nominal.to_numpy() + 40 * (1 - np.eye(3))
    enumerated = problem.stochastic(vertices, algorithm="extensive", cvar_weight=1, cvar_level=0.9)
    result = problem.robust(40, 2)
    assert (result.status, result.objective) == ("optimal", pytest.approx(enumerated.objective))


def test_the_blending_problem_tends_to_its_true_optimum():
    m = pyo.ConcreteModel()
    m.w, m.x = pyo.Param([1, 2], mutable=True), pyo.Var([1, 2], bounds=(0, None))
    m.enough = pyo.Constraint([1, 2], rule=lambda m, i: m.w[i] * m.x[1] + m.x[2] >= {1: 7, 2: 4}[i])
    m.cost = pyo.Objective(expr=m.x[1] + m.x[2])
    sample = np.random.default_rng(0).uniform([1, 1 / 3], [4, 1], (200, 2))
    result = Problem(m, m.x, m.w).chance(sample, m.enough, 0.05)
    assert result.objective == pytest.approx(6.448980, rel=0.03)
    assert (sample * result.plan["x[1]"] + result.plan["x[2]"] < [7 - 1e-6, 4 - 1e-6]).any(axis=1).sum() <= 10


@pytest.mark.parametrize(
    ("algorithm", "ends"), [("two_step", (111.380927, 171.814103)), ("extremes", (110.713158, 172.618557))]
)
def test_the_textbook_interval_program(algorithm, ends):
    m = pyo.ConcreteModel()
    m.a, m.x = pyo.Param(range(8), mutable=True), pyo.Var([1, 2], bounds=(0, None))
    m.one = pyo.Constraint(expr=m.a[2] * m.x[1] - m.a[3] * m.x[2] <= m.a[4])
    m.two = pyo.Constraint(expr=m.a[5] * m.x[1] + m.a[6] * m.x[2] <= m.a[7])
    m.profit = pyo.Objective(expr=m.a[0] * m.x[1] - m.a[1] * m.x[2], sense=pyo.maximize)
    lower, upper = [26, 5.5, 8, 12, 3.8, 1, 0.19, 6.5], [30, 6, 10, 14, 4.2, 1.1, 0.2, 7]
    assert Problem(m, m.x, m.a).interval(lower, upper, algorithm).interval == pytest.approx(ends)


def test_the_limit_of_saa_holds_when_a_first_stage_price_is_uncertain():
    """Ten units are bought ahead at a price of mean 5, so that the true cost is 50."""
    m = pyo.ConcreteModel()
    m.price, m.ahead, m.late = pyo.Param(mutable=True), pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, None))
    m.need, m.cost = pyo.Constraint(expr=m.ahead + m.late >= 10), pyo.Objective(expr=m.price * m.ahead + 9 * m.late)
    problem = Problem(m, m.ahead, m.price)
    results = [
        problem.saa(lambda rng, count: rng.normal(5, 2, count), 8, replications=2, evaluation_size=30, seed=seed)
        for seed in range(60)
    ]
    assert sum(result.objective_limit >= 50 for result in results) >= 52
    assert sum(result.bound <= 50 for result in results) >= 52
    assert np.mean([result.objective_limit for result in results]) < 58


@pytest.mark.parametrize("big_m", [1e4, 1e6, 1e9])
@pytest.mark.parametrize("algorithm", algorithms.ALGORITHMS)
def test_no_capacity_leaks_through_a_closed_unit(algorithm, big_m, monkeypatch):
    """The first unit is the cheaper for 40 kW: 90 + 40 + 2 x 25 against 30 + 3 x 40 + 2 x 25."""
    oracles.take("decomposed", monkeypatch)
    m, units = pyo.ConcreteModel(), range(2)
    m.load_kw, m.built = pyo.Param(mutable=True), pyo.Var(units, domain=pyo.Binary)
    m.size, m.output = pyo.Var(units, bounds=(0, None)), pyo.Var(units, bounds=(0, None))
    m.only_if_built = pyo.Constraint(units, rule=lambda m, i: m.size[i] <= big_m * m.built[i])
    m.within_size = pyo.Constraint(units, rule=lambda m, i: m.output[i] <= m.size[i])
    m.balance = pyo.Constraint(expr=sum(m.output.values()) == m.load_kw)
    m.cost = pyo.Objective(expr=sum((90, 30)[i] * m.built[i] + (1, 3)[i] * m.size[i] + 2 * m.output[i] for i in units))
    result = Problem(m, [m.built, m.size], m.load_kw).stochastic([10, 40], algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", pytest.approx(180))
    assert result.plan.tolist() == pytest.approx([1, 0, 40, 0], abs=1e-5)
