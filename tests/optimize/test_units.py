"""The same model in other units has the same optimum, or is refused."""

import numpy as np
import pyomo.environ as pyo
import pytest

from repro import InputError
from repro.methods.two_stage.problem import two_stage
from repro.methods.two_stage.search import Solution
from repro.optimize import Problem
from repro.optimize.precision import rechecked
from repro.solver.options import SolverOptions
from repro.solver.result import Result

DEMANDS = np.random.default_rng(0).uniform(70, 130, 1000)


def ordering(energy, money, form="costs"):
    """Order ahead at 4 or on the day at 9, in a unit of energy that is 1 / `energy` of the usual one."""
    m = pyo.ConcreteModel()
    m.demand, m.price = (pyo.Param(initialize=value, mutable=True) for value in (100 * energy, money))
    m.ahead, m.late, m.total = pyo.Var(bounds=(0, 200 * energy)), pyo.Var(bounds=(0, 200 * energy)), pyo.Var()
    m.served = pyo.Constraint(expr=m.ahead + m.late >= m.demand)
    cost = m.price * (4 * m.ahead + 9 * m.late)
    if form == "total":
        m.adding_up = pyo.Constraint(expr=m.total == cost)
    m.cost = pyo.Objective(expr=m.total if form == "total" else cost)
    return m


def objectives(energy, money, form):
    m, few = ordering(energy, money, form), energy * DEMANDS[:8]
    problem = Problem(m, m.ahead, m.demand)
    results = [
        problem.stochastic(energy * DEMANDS),
        problem.stochastic(few, algorithm="classic"),
        problem.stochastic(few, cvar_weight=0.3, cvar_level=0.5),
        problem.saa(lambda rng, count: energy * rng.uniform(70, 130, count), 8, replications=2, evaluation_size=50),
        problem.chance(few, m.served, 0.25),
        problem.robust(30 * energy, 0.5),
        problem.kl(few, 0.02),
        problem.igdt(0.2, 1),
        problem.interval(70 * energy, 130 * energy),
        problem.evaluate(100 * energy, few),
    ]
    further = [results[3].objective_limit, results[7].target, *results[8].interval, *results[9].objectives]
    return np.array([*(r.objective for r in results), *(r.bound for r in results), *further]) / (energy * money)


@pytest.fixture(scope="module")
def in_the_usual_units():
    return objectives(1, 1, "costs")


@pytest.mark.parametrize("form", ["costs", "total"])
@pytest.mark.parametrize(
    ("energy", "money"), [(1e3, 1e-5), (1, 1e-5), (3.6e6, 1e-8), (1e3, 1e-9), (1e-3, 1e3), (1e3, 1e8), (1e-6, 1)]
)
def test_no_objective_or_bound_depends_on_the_units(energy, money, form, in_the_usual_units):
    assert objectives(energy, money, form) == pytest.approx(in_the_usual_units, rel=3e-6)


def test_a_small_price_is_found_in_the_scenarios():
    m = ordering(1, 0)
    truth = min(4 * order + 9 * (DEMANDS - order).clip(min=0).mean() for order in DEMANDS)
    result = Problem(m, m.ahead, [m.demand, m.price]).stochastic(np.c_[DEMANDS, np.full(1000, 1e-7)])
    assert result.objective / 1e-7 == pytest.approx(truth)


def test_a_coefficient_that_the_solver_would_drop_is_scaled_up():
    m = ordering(1, 1)
    m.joules = pyo.Param(mutable=True)
    m.converted = pyo.Constraint(expr=m.late >= m.joules / 3.6e9)
    assert Problem(m, m.ahead, m.joules).evaluate(100, [3.6e10]).objective == pytest.approx(400 + 9 * 10)


def test_a_coefficient_that_no_units_can_save_is_refused():
    m = ordering(1, 1)
    m.more = pyo.Constraint(range(4), rule=lambda m, i: m.total + (i + 1) * m.late >= m.ahead - m.demand)
    m.converted = pyo.Constraint(expr=m.late + m.ahead + 1e-13 * m.total >= m.demand)
    with pytest.raises(InputError, match="in converted, the coefficient of total is so far below"):
        Problem(m, m.ahead, m.demand).stochastic([100])


def test_bounds_that_stand_for_infinity_do_not_set_the_scale():
    m = ordering(1e-3, 1)
    m.ahead.setub(1e9), m.late.setub(1e9)
    result = Problem(m, m.ahead, m.demand).stochastic([0.07, 0.09, 0.11, 0.13])
    assert (result.objective, result.plan["ahead"]) == pytest.approx((0.485, 0.11))


@pytest.mark.parametrize("algorithm", ["auto", "extensive"])
@pytest.mark.parametrize("other", [1e-9, 1e11])
def test_neither_penalties_nor_tie_breakers_drown_the_costs(algorithm, other):
    m = ordering(1, 1)
    m.more = pyo.Var(range(5), bounds=(0, 1))
    m.served.set_value(m.ahead + m.late + sum(m.more.values()) * int(other > 1) >= m.demand)
    m.cost.expr += other * sum(m.more.values())
    shares = np.random.default_rng(1).random(1000) ** 3
    shares /= shares.sum()
    truth = min(4 * order + 9 * shares @ (DEMANDS - order).clip(min=0) for order in DEMANDS)
    result = Problem(m, m.ahead, m.demand).stochastic(DEMANDS, shares, algorithm)
    assert (result.objective, result.bound) == pytest.approx((truth, truth))


def test_a_bound_that_the_plan_itself_beats_is_withdrawn():
    m = ordering(1, 1)
    problem = two_stage(m, [m.ahead], [m.demand], [[100], [150]], [1 - 1e-9, 1e-9])
    false = Solution(np.array([100.0]), Result.of_solution(401, 401), (), np.zeros(3))
    with pytest.warns(UserWarning, match="no bound is proved"):
        found = rechecked(problem, false, SolverOptions())
    assert (found.status, found.lower_bound, found.upper_bound) == ("feasible", -np.inf, pytest.approx(400))


def test_costs_too_far_apart_for_any_scale_give_a_warning():
    m = ordering(1, 1e-7)
    m.total.setlb(0)
    m.cost.expr += 1e11 * m.total
    with pytest.warns(UserWarning, match=r"total is worth 2e\+17 times as much as ahead"):
        Problem(m, m.ahead, m.demand).stochastic(DEMANDS)
