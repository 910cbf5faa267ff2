import itertools
import math
from functools import cache
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy import stats

from repro.errors import InfeasibleError, InputError
from repro.methods.chance.forms import big_m, first_stage_form, solve_binary, solve_if_free
from repro.methods.chance.problem import ChanceProblem, ScenarioResults, allowed_violations
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.studies.chance_microgrid import combined as chance_saa

PRICES = np.array([1.0, 2.0, 1.5])
POLICIES = {
    1: lambda margins: [[sum(margins)]],
    2: lambda margins: [[m] for m in margins],
    3: lambda margins: [margins],
}


def stocking(demands, policy, *, ahead=True, prices=PRICES):
    """Cover three demands with goods that are bought ahead, or else once the demands are known."""
    model = pyo.ConcreteModel()
    model.bought, model.demand, model.fee = pyo.Var(range(3), bounds=(0, 20)), pyo.Var(range(3)), pyo.Var(bounds=(1, 2))
    bought, demand = list(model.bought.values()), list(model.demand.values())
    model.shelf = pyo.Constraint(expr=sum(bought) <= 60)
    model.cost = pyo.Objective(expr=model.fee + np.dot(prices.tolist(), bought))
    first_stage = [model.fee, *bought] if ahead else [model.fee]
    problem = two_stage(model, first_stage, demand, demands)
    return ChanceProblem.of(problem, POLICIES[policy]([x - d for x, d in zip(bought, demand, strict=True)]))


def blending(draws):
    model = pyo.ConcreteModel()
    model.x, model.w = pyo.Var(range(2), bounds=(0, 10)), pyo.Var(range(2))
    model.total = pyo.Constraint(expr=model.x[0] + model.x[1] <= 20)
    model.cost = pyo.Objective(expr=model.x[0] + model.x[1])
    problem = two_stage(model, list(model.x.values()), list(model.w.values()), draws * [3, 2 / 3] + [1, 1 / 3])
    return ChanceProblem.of(problem, [[model.w[i] * model.x[0] + model.x[1] - need for i, need in enumerate([7, 4])]])


def demands(seed, count=7):
    return np.random.default_rng(seed).uniform(2, 12, (count, 3))


def enumerated(needs, policy, allowed, ahead):
    """Return the minimum cost over every choice of violated scenarios, by plain arithmetic."""

    def minimum(costs):
        kept = [list(rows) for rows in itertools.combinations(range(len(costs)), len(costs) - allowed)]
        return min(costs[rows].max(axis=0).sum() if ahead else costs[rows].sum() / len(costs) for rows in kept)

    if policy == 1:  # the cheapest good first, up to its limit
        total = needs.sum(axis=1, keepdims=True)
        return 1 + minimum(np.minimum(total, 20) + 1.5 * (total - 20).clip(min=0))
    return 1 + (minimum(needs * PRICES) if policy == 3 else sum(minimum((needs * PRICES)[:, [i]]) for i in range(3)))


@pytest.mark.parametrize(("seed", "policy", "ahead"), list(itertools.product(range(3), POLICIES, [True, False])))
def test_every_form_equals_enumeration(seed, policy, ahead):
    chance = stocking(demands(seed), policy, ahead=ahead)
    for risk, allowed in [(0, 0), (0.2, 1), (0.45, 3)]:
        found = [solve_binary(chance, risk, quantiles=quantiles) for quantiles in (True, False)]
        found += [solve_extensive(first_stage_form(chance, risk))] if ahead else []
        wanted = enumerated(demands(seed), policy, allowed, ahead)
        assert [solution.upper_bound for solution in found] == pytest.approx([wanted] * len(found))


@pytest.mark.parametrize("seed", range(3))
def test_cost_falls_with_the_risk_policy_3_costs_most_and_risk_1_is_no_constraint(seed):
    chances = [stocking(demands(seed, 20), policy) for policy in POLICIES]
    costs = np.array([[solve_binary(each, risk).upper_bound for risk in (0, 0.1, 0.3, 0.8, 1)] for each in chances])
    assert (np.diff(costs) < 0).all()
    assert (costs[2] >= costs[:2] - 1e-9).all()
    assert costs[:, -1] == pytest.approx([solve_extensive(chances[0].problem).upper_bound] * 3)


def test_violations_are_counted_from_the_flows_at_any_scale():
    chance = stocking(demands(0, 20), 3)
    plan = solve_binary(chance, 0.25).plan
    short = (plan[1:] < demands(0, 20) - 1e-6).any(axis=1)
    assert short.sum() == 5
    assert chance.outcome(plan).violated[:, 0].tolist() == short.tolist()
    assert chance.with_scenarios(demands(0, 20) * 1e6).outcome(plan).violated.all()


def test_quantiles_make_all_but_the_allowed_number_of_big_ms_zero():
    chance = stocking(demands(0, 20), 3)
    assert np.count_nonzero(big_m(chance, 0.1)[1], axis=0).tolist() == [2, 2, 2]
    assert big_m(chance, 0.1, quantiles=False)[1] == pytest.approx(demands(0, 20))


def test_sorting_is_refused_where_the_left_side_is_recourse():
    with pytest.raises(InputError, match="use the binary form"):
        first_stage_form(stocking(demands(0), 2, ahead=False), 0.2)


def test_a_constraint_is_called_free_only_if_it_is():
    priced, free = (stocking(demands(0), 3, ahead=False, prices=prices) for prices in (PRICES, 0 * PRICES))

    def solve(chance, relaxed):
        return solve_if_free(chance, 0.2, relaxed, chance.outcome(relaxed.plan))

    assert solve(priced, solve_extensive(priced.problem)) is None
    assert solve(free, solve_extensive(free.problem)).upper_bound == pytest.approx(1)
    with pytest.raises(InfeasibleError, match="cannot be met"):
        solve(free.with_scenarios(demands(0) + 15), solve_extensive(free.problem))


def test_the_blending_problem_approaches_its_known_optimum():
    draws = stats.qmc.Sobol(2, rng=0).random(512)
    assert solve_binary(blending(draws), 0.05).upper_bound == pytest.approx(6.448980, abs=0.03)


def test_the_combined_algorithm_brackets_the_blending_optimum():
    @cache
    def sample(label, count):
        return blending(np.random.default_rng(list(label.encode())).random((count, 2)))

    bounds = chance_saa.combined_saa(
        lambda label: solve_binary(sample(label, 19), 0.05),
        lambda plan, label: sample(label, 300).outcome(plan),
        chance_saa.Settings(19, 30, 0.05, 0.9, 0.01, 1),
    )
    assert bounds.lower < 6.448980 < bounds.upper
    x, y = bounds.plan
    assert min(1, (4 - (7 - y) / x) / 3) * min(1, (1 - (4 - y) / x) * 1.5) > 0.95, "its true probability"


def test_the_order_statistic_is_the_known_one_and_may_not_exist():
    assert chance_saa.order_statistic(20, 1000, 0.05, 0, 0.99) == 323
    assert chance_saa.order_statistic(20, 5, 0.05, 0, 0.95) is None


def test_bounds_that_cross_by_more_than_the_gap_do_not_stop_the_algorithm():
    optima = iter([110, 110, 90, 90, 0, 0])
    outcome = ScenarioResults(np.full(50, 100.0), np.zeros(0), np.zeros((50, 1), dtype=bool))
    bounds = chance_saa.combined_saa(
        lambda _: SimpleNamespace(upper_bound=next(optima), plan=np.zeros(1)),
        lambda *_: outcome,
        chance_saa.Settings(20, 2, 1, 0.95, 0.01, 3),
    )
    assert (bounds.iterations, bounds.gap) == (2, 0)


def test_a_missing_bound_is_explained():
    def solve(_):
        raise InfeasibleError("none")

    bounds = chance_saa.combined_saa(solve, None, chance_saa.Settings(20, 2, 0.5, 0.99, 0.01, 1))
    assert math.isnan(bounds.lower)
    assert math.isnan(bounds.upper)
    assert "N = 20 and M = 2 support no lower bound at 0.99 confidence; no plan was shown" in bounds.note


def test_the_exact_limit_does_not_collapse_without_violations():
    assert chance_saa.violation_limit(0, 200, 0.95, as_printed=True) == 0
    assert chance_saa.violation_limit(0, 200, 0.95) == pytest.approx(1 - 0.05 ** (1 / 200))


def test_the_allowed_number_survives_floating_point():
    assert math.floor(100 * 0.29) == 28
    assert [allowed_violations(100, k / 100) for k in range(101)] == list(range(101))
    assert allowed_violations(20, 0.0999) == 1
