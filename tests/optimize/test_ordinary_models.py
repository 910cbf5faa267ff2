"""Ordinary models and questions get an answer, or the true cause and the way through. Answers are worked by hand."""

import highspy
import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.dae import ContinuousSet, DerivativeVar

from repro import InputError
from repro.optimize import InfeasibleError, Problem
from repro.studies.comparison import peer_problems as textbook

DAYS = pd.DataFrame({"d": [70, 90, 110, 130]}, ["mon", "tue", "wed", "thu"])


@pytest.fixture
def m():
    """Order x ahead at 4, or up to 50 of y on the day at 9."""
    m = pyo.ConcreteModel()
    m.d, m.x, m.y = pyo.Param(initialize=100, mutable=True), pyo.Var(bounds=(0, 200)), pyo.Var(bounds=(0, 50))
    m.served = pyo.Constraint(expr=m.x + m.y >= m.d)
    m.cost = pyo.Objective(expr=4 * m.x + 9 * m.y)
    return m


def posed(m):
    return Problem(m, m.x, m.d)


@pytest.mark.parametrize("algorithm", ["auto", "accelerated"])
def test_an_integer_recourse(m, algorithm):
    m.y.domain = pyo.Integers
    result = posed(m).stochastic(DAYS, algorithm=algorithm)
    assert (result.objective, result.recourse("thu")["y"]) == pytest.approx((485, 20))


def test_a_reference_to_mutable_parameters(m):
    outer = pyo.ConcreteModel()
    outer.b = pyo.Block([1], rule=lambda b, _: b.transfer_attributes_from(m))
    outer.demand = pyo.Reference(outer.b[:].d)
    assert Problem(outer, outer.b[1].x, [outer.demand]).stochastic(DAYS.to_numpy()).objective == pytest.approx(485)


@pytest.mark.parametrize(
    ("demand", "needs"),
    [
        (lambda m: pyo.Expr_if(m.d >= 100, m.d, 120), [120, 120, 110, 130]),
        (lambda m: pyo.Expr_if(m.d > 110, m.d, 100), [100, 100, 100, 130]),
        (lambda m: pyo.Expr_if(m.d == 90, 130, 100), [100, 130, 100, 100]),
        (lambda m: pyo.Expr_if(pyo.inequality(90, m.d, 110), 130, 100), [100, 130, 130, 100]),
        (lambda m: pyo.Expr_if(m.d <= 70, 110 + m.y / 2, m.d), [120, 90, 110, 130]),
    ],
)
def test_a_condition_on_data(m, demand, needs):
    m.served.set_value(m.x + m.y >= demand(m))
    assert posed(m).evaluate(100, DAYS).objectives.tolist() == pytest.approx([400 + 9 * max(n - 100, 0) for n in needs])


def test_a_condition_on_a_decision_is_not_linear(m):
    m.served.set_value(m.x + m.y >= pyo.Expr_if(m.x >= 100, m.d, 120))
    with pytest.raises(InputError, match="served is not linear in the decisions"):
        posed(m)


def test_differential_equations_once_they_are_discretised(m):
    m.t = ContinuousSet(bounds=(0, 1))
    m.level = pyo.Var(m.t)
    m.rate = DerivativeVar(m.level)
    m.ode = pyo.Constraint(m.t, rule=lambda m, t: m.rate[t] == m.x - m.level[t])
    with pytest.raises(InputError, match="discretise the model first"):
        posed(m)
    pyo.TransformationFactory("dae.finite_difference").apply_to(m, nfe=4)
    assert posed(m).stochastic(DAYS).objective == pytest.approx(485)


def test_a_piecewise_cost_in_the_form_that_the_message_names(m):
    m.z, curve = pyo.Var(), {"pw_pts": [0, 100, 200], "f_rule": [0, 400, 700], "pw_constr_type": "EQ"}
    m.pw, m.cost.expr = pyo.Piecewise(m.z, m.x, **curve), m.z + 9 * m.y
    with pytest.raises(InputError, match="pw_repn='CC'"):
        posed(m)
    m.del_component(m.pw)
    m.pw = pyo.Piecewise(m.z, m.x, pw_repn="CC", **curve)
    assert posed(m).stochastic(DAYS).objective == pytest.approx(475)


def test_a_chance_constraint_on_a_shortage_that_only_its_cost_bounds(m):
    m.y.setub(None)
    m.rarely = pyo.Constraint(expr=m.y <= 10)
    assert posed(m).chance(DAYS, m.rarely, 0.25).objective == pytest.approx(485)


def test_probabilities_of_zero_or_in_single_precision(m):
    result = posed(m).stochastic(DAYS.replace(130, 1e4), [0.5, 0.5, 0, 0])
    assert (result.objective, list(result.objectives.index)) == (pytest.approx(360), ["mon", "tue"])
    assert posed(m).stochastic(DAYS[:3], np.full(3, 1 / 3, "float32")).objective == pytest.approx(420)


def test_a_masked_value_is_no_number(m):
    with pytest.raises(InputError, match="no finite value of d in row 1"):
        posed(m).stochastic(np.ma.masked_equal([70, -999], -999))


@pytest.mark.parametrize(
    ("solve", "message"),
    [
        (lambda problem, _: problem.stochastic(DAYS.replace(110, 1100)), "scenario wed, served cannot"),
        (lambda problem, _: problem.kl(DAYS.replace(110, 1100), 0.1), "scenario wed, served cannot"),
        (lambda problem, _: problem.robust((0, 200), 1), r"scenario \(d = 300\), served "),
        (lambda problem, _: problem.saa(lambda _, count: np.full(count, 260), 2), r"\(d = 260\), served cannot"),
        (lambda problem, _: problem.stochastic(DAYS.replace(70, 30)), "in mon and thu, no_waste and served cannot"),
    ],
)
def test_an_infeasible_problem_names_its_scenarios_and_constraints(m, solve, message):
    m.no_waste = pyo.Constraint(expr=m.x <= m.d + 40)
    with pytest.raises(InfeasibleError, match=message):
        solve(posed(m), m)


def test_a_conflict_in_the_plan_alone_or_of_integers_is_named(m):
    m.x.domain, m.odd = pyo.Integers, pyo.Constraint(expr=2 * m.x == 201)
    with pytest.raises(InfeasibleError, match="whatever the recourse, odd cannot"):
        posed(m).stochastic(DAYS)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("unit", [1, 1e-7, 1e9])
def test_load_fills_the_duals_in_the_models_own_sense_and_units(m, sign, unit):
    m.served.set_value(unit * (m.x + m.y) >= unit * m.d)
    m.cost.expr, m.cost.sense = sign * m.cost.expr, pyo.minimize if sign > 0 else pyo.maximize
    m.dual, result = pyo.Suffix(direction=pyo.Suffix.IMPORT), posed(m).stochastic(DAYS)
    for day, price in [("thu", 9), ("mon", 0)]:
        result.load(day)
        assert m.dual[m.served] * unit == pytest.approx(sign * price)
    result.load()
    assert not m.dual


@pytest.mark.parametrize(
    "pairs", [{"d": (10, 30)}, (10, 30), [[10, 30]], pd.DataFrame({"down": [10], "up": [30]}, ["d"])]
)
def test_unequal_deviations(m, pairs):
    m.no_waste = pyo.Constraint(expr=m.x <= m.d + 20)
    assert posed(m).robust(pairs, 1).objective == pytest.approx(4 * 110 + 9 * 20)


def test_two_deviations_of_two_entries_are_still_one_for_each(m):
    m.e = pyo.Param([0, 1], initialize=0, mutable=True)
    m.served.set_value(m.x + m.y >= 100 + m.e[0] + 2 * m.e[1])
    assert Problem(m, m.x, m.e).robust({"e": (30, 10)}, 2).objective == pytest.approx(4 * 150)


def test_the_robust_portfolio_with_its_return_in_a_constraint():
    data = textbook.portfolio_data()
    m = textbook.portfolio(data.nominal)
    m.least = pyo.Var(bounds=(-2, 0))
    m.floor, m.cost.expr = pyo.Constraint(expr=m.least >= m.cost.expr), m.least
    result = Problem(m, [m.first, m.least], m.data).robust(data.deviations, data.budget)
    assert (result.objective, len(result.plan)) == (pytest.approx(-1.17089), 151)


@pytest.mark.parametrize("domain", [pyo.NonNegativeReals, pyo.NonNegativeIntegers])
def test_the_farmers_values_of_the_stochastic_solution_and_of_information(domain):
    m = textbook.farmer(yields := np.array([2.5, 3, 20]))
    m.cost.expr, m.cost.sense, m.first[2].domain = -m.cost.expr, pyo.maximize, domain
    found = Problem(m, m.first, m.data).vss_and_evpi(np.outer([0.8, 1, 1.2], yields))
    printed = {"stochastic": 108_390, "mean_scenario": 118_600, "mean_plan": 107_240, "wait_and_see": 115_405.56}
    assert found.to_dict() == pytest.approx({"vss": 1150, "evpi": 7015.56, **printed}, abs=0.01)


def test_the_users_own_solves_may_have_any_threads_before_and_after_ours(m):
    for threads in (2, 3, 1):
        (own := highspy.Highs()).setOptionValue("output_flag", False)
        own.setOptionValue("threads", threads)
        own.addVar(0, 1)
        assert own.run() == highspy.HighsStatus.kOk
        assert posed(m).stochastic(DAYS).objective == pytest.approx(485)
