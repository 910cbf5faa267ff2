import itertools
import math

import numpy as np
import pyomo.environ as pyo
import pytest

from repro.errors import InputError
from repro.methods.robust.budget import violation_bound, worst_case
from repro.methods.robust.counterpart import meet_worst_case, protect
from repro.solver.highs import solve

SIZE = 4


def vertices(size, budget):
    """Every point of the set whose scaled deviations are 0, ±1 or ± the budget's fraction, vertices included."""
    levels = {0, 1, -1, budget % 1, -(budget % 1)}
    return [np.array(point) for point in itertools.product(levels, repeat=size) if np.abs(point).sum() <= budget + 1e-9]


def random_problem(seed, budget, points=None):
    """An LP or MILP with free variables, and uncertain coefficients and right-hand sides in every kind of constraint.

    With `points`, each constraint is written out once for each of them. Otherwise it is protected by the dual.
    """
    rng = np.random.default_rng(seed)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(SIZE - 1), bounds=(-5, 5), domain=pyo.Integers if seed % 3 == 0 else pyo.Reals)
    terms = [*model.x.values(), 1.0]
    model.constraints = pyo.ConstraintList()

    def uncertain():
        return np.dot(rng.normal(size=SIZE - 1), terms[:-1]), list(np.multiply(rng.uniform(0, 0.4, SIZE), terms))

    for lower, upper in [(None, 4), (-3, None), (-4, 5)]:
        body, effects = uncertain()
        if points is None:
            protect(model.constraints.add((lower, body, upper)), effects, budget)
        for point in points or []:
            model.constraints.add((lower, body + np.dot(point, effects), upper))

    body, effects = uncertain()
    sense = pyo.maximize if seed % 2 else pyo.minimize
    model.worst = pyo.Var()
    model.objective = pyo.Objective(expr=body if points is None else model.worst, sense=sense)
    if points is None:
        protect(model.objective, effects, budget)
    for point in points or []:
        model.constraints.add(int(sense) * (model.worst - body - np.dot(point, effects)) >= 0)
    return solve(model).objective


def test_the_portfolio_of_bertsimas_and_sim():
    n = 150
    assets = range(1, n + 1)
    model = pyo.ConcreteModel()
    model.weight = pyo.Var(assets, domain=pyo.NonNegativeReals)
    model.invested = pyo.Constraint(expr=sum(model.weight.values()) == 1)
    model.gain = pyo.Objective(expr=sum((1.15 + 0.05 * i / n) * model.weight[i] for i in assets), sense=pyo.maximize)
    protect(model.gain, [0.05 / 450 * math.sqrt(2 * i * n * (n + 1)) * model.weight[i] for i in assets], 5)
    assert solve(model).objective == pytest.approx(1.17089, abs=5e-6)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("budget", [0.4, 1, 2.5])
def test_the_dual_equals_enumerating_the_adversary(seed, budget):
    assert random_problem(seed, budget) == pytest.approx(random_problem(seed, budget, vertices(SIZE, budget)), abs=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_zero_budget_is_nominal_and_full_budget_is_the_box(seed):
    nominal = random_problem(seed, 0, [np.zeros(SIZE)])
    box = random_problem(seed, 0, list(itertools.product([-1, 1], repeat=SIZE)))
    assert nominal != pytest.approx(box)
    assert random_problem(seed, 0) == pytest.approx(nominal, abs=1e-5)
    assert [random_problem(seed, SIZE), random_problem(seed, 99)] == pytest.approx([box, box], abs=1e-5)


@pytest.mark.parametrize("budget", [0, 0.3, 2, 2.7, 9])
def test_sorting_finds_the_worst_vertex(budget):
    effects = np.random.default_rng(3).normal(size=5)
    assert worst_case(effects, budget) == pytest.approx(max(point @ effects for point in vertices(5, budget)))


@pytest.mark.parametrize("price", [1, -1])
def test_an_equality_meets_the_worst_case_exactly_even_when_more_would_pay(price):
    model = pyo.ConcreteModel()
    model.supply = pyo.Var(bounds=(0, 1000))
    model.balance = pyo.Constraint(expr=model.supply == 100)
    model.cost = pyo.Objective(expr=price * model.supply)
    with pytest.raises(InputError, match="balance is an equality"):
        protect(model.balance, [20], 1)
    meet_worst_case(model.balance, [20, 6], 1.5)
    assert solve(model).objective == pytest.approx(price * 123)


@pytest.mark.parametrize("budget", [-1, math.nan, math.inf])
def test_an_impossible_budget_is_refused(budget):
    with pytest.raises(InputError, match="budget"):
        worst_case([1], budget)


def test_the_bound_on_four_coins_by_hand():
    assert [violation_bound(4, budget) for budget in (0, 2, 3, 4)] == pytest.approx([11 / 16, 5 / 16, 3 / 16, 0])


@pytest.mark.parametrize("budget", [0.5, 2, 3.5, 7])
def test_the_bound_lies_between_the_exact_rate_and_the_exponential_bound(budget):
    signs = np.array(list(itertools.product([-1, 1], repeat=10)))
    for effects in [np.ones(10), *np.random.default_rng(4).uniform(size=(20, 10))]:
        assert np.mean(signs @ effects > worst_case(effects, budget)) <= violation_bound(10, budget)
    assert violation_bound(10, budget) <= math.exp(-(budget**2) / 20)
