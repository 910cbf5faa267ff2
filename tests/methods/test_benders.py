import itertools
from functools import partial

import numpy as np
import pyomo.environ as pyo
import pytest

from repro.errors import InfeasibleError, InputError, NoSolutionError
from repro.methods.stochastic.benders import VARIANTS, solve_benders
from repro.methods.stochastic.decomposition import decompose
from repro.methods.stochastic.engine import minimise, trying
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import two_stage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search
from repro.solver.options import DEFAULT_OPTIONS
from repro.solver.program import Rows
from repro.solver.result import Status
from repro.studies.benders_cchp.time_windows.rounds import strongest
from textbook import depots, farmer, newsvendor


def decomposed(problem, options=DEFAULT_OPTIONS, iteration_limit=None, starts=()):
    return minimise(problem, Search(options, iteration_limit), [trying(starts), partial(decompose, to_the_end=True)])


METHODS = {
    "extensive": solve_extensive,
    **{name: partial(solve_benders, variant=variant) for name, variant in VARIANTS.items()},
    "decomposed": decomposed,
}
PLANS = [np.array([*opened, reserve]) for opened in itertools.product([0.0, 1.0], repeat=5) for reserve in (0, 3)]


@pytest.mark.parametrize("method", METHODS)
def test_the_farmer(method):
    solution = METHODS[method](farmer())
    assert (solution.lower_bound, solution.upper_bound) == pytest.approx((-108_390, -108_390), rel=1e-6)
    assert solution.plan == pytest.approx([170, 80, 250], abs=0.01)


def test_the_farmers_other_figures_and_why_his_mean_scenario_is_not_used():
    problem, mean = farmer(), solve_extensive(farmer([1]))
    assert np.mean([solve_extensive(farmer([f])).upper_bound for f in (0.8, 1, 1.2)]) == pytest.approx(-115_405.56)
    assert (mean.upper_bound, Recourse(problem).evaluate(mean.plan).expected) == pytest.approx((-118_600, -107_240))
    assert not problem.only_right_hand_sides


def test_a_mean_scenario_that_is_no_bound_does_not_become_one():
    model = pyo.ConcreteModel()  # choose the cheaper of two suppliers, once their prices are known
    model.x, model.price, model.buy = pyo.Var(domain=pyo.Binary), pyo.Var([0, 1]), pyo.Var([0, 1], bounds=(0, 1))
    model.need = pyo.Constraint(expr=sum(model.buy.values()) + model.x == 1)
    model.cost = pyo.Objective(expr=4 * model.x + sum(model.price[i] * model.buy[i] for i in (0, 1)))
    problem = two_stage(model, [model.x], list(model.price.values()), [[1, 9], [9, 1]])
    solution = decomposed(problem, starts=[np.ones(1)])
    assert (solution.lower_bound, solution.upper_bound) == pytest.approx((1, 1))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("complete", "uncertain_costs"), [(True, False), (False, False), (False, True)])
def test_every_method_reaches_the_optimum_of_the_extensive_form(seed, complete, uncertain_costs):
    problem = depots(seed, complete=complete, uncertain_costs=uncertain_costs)
    assert problem.only_right_hand_sides != uncertain_costs
    optimum = solve_extensive(problem).upper_bound
    for name, solve in METHODS.items():
        solution = solve(problem)
        assert solution.status == Status.OPTIMAL, name
        assert Recourse(problem).evaluate(solution.plan).expected == pytest.approx(optimum, rel=1e-6), name
        assert all(low <= optimum + 1e-5 and optimum - 1e-5 <= high for low, high in solution.history), name


@pytest.mark.parametrize("seed", range(3))
def test_no_cut_cuts_off_any_plan_and_each_is_exact_where_it_was_made(seed):
    problem = depots(seed, complete=False)
    recourse = Recourse(problem)
    evaluations = [recourse.evaluate(plan, slopes=True) for plan in PLANS]
    costs, failing = np.array([evaluation.costs for evaluation in evaluations]), 0
    for plan, evaluation in zip(PLANS, evaluations, strict=True):
        for index, cost in enumerate(evaluation.costs):
            if np.isfinite(cost):
                estimates = cost + (PLANS - plan) @ evaluation.slopes[index] / problem.probabilities[index]
                assert (estimates <= costs[:, index] + 1e-6).all()
                continue
            failing += 1
            cuts = recourse.feasibility_cuts(plan, index)
            for rows in (cuts, strongest(cuts, problem.first_stage.is_binary)):
                broken = np.array([rows.violation(other).max() > 1e-6 for other in PLANS])
                assert rows.violation(plan).max() > 1e-6
                assert np.isinf(costs[broken, index]).all()
    assert 0 < failing < costs.size


@pytest.mark.parametrize("seed", range(20))
def test_tightening_a_row_of_binaries_keeps_exactly_its_whole_solutions(seed):
    rng = np.random.default_rng(seed)
    rows = Rows.at_least(np.tile(rng.uniform(-5, 9, 5), (2, 1)), rng.uniform(-2, 6, 2))
    tight = strongest(rows, np.ones(5, dtype=bool))
    assert len(tight) == 1
    for plan in np.array(PLANS)[::2, :5]:
        assert (tight.violation(plan).max() > 1e-9) == (rows.violation(plan).max() > 0)


def test_slopes_equal_finite_differences():
    recourse, plan = Recourse(depots(0, complete=True)), np.array([0.31, 0.22, 0.43, 0.14, 0.25, 1.1])
    evaluation = recourse.evaluate(plan, slopes=True)
    moved = [recourse.evaluate(plan + 1e-5 * step).expected for step in np.eye(6)]
    total = evaluation.slopes.sum(axis=0) + recourse.problem.first_stage.cost
    assert (np.array(moved) - evaluation.expected) / 1e-5 == pytest.approx(total, abs=1e-4)


@pytest.mark.parametrize("method", [*VARIANTS, "decomposed"])
def test_an_iteration_limit_returns_the_best_plan_with_valid_bounds(method):
    solution = METHODS[method](farmer(), iteration_limit=2)
    assert (solution.status, solution.iterations) == (Status.FEASIBLE, 2)
    assert solution.lower_bound < -108_390 < solution.upper_bound
    assert Recourse(farmer()).evaluate(solution.plan).expected == pytest.approx(solution.upper_bound)


@pytest.mark.parametrize("method", METHODS)
def test_a_problem_that_no_plan_serves_is_called_infeasible(method):
    problem = depots(0, complete=False)
    with pytest.raises(InfeasibleError, match="no plan can serve"):
        METHODS[method](problem.with_scenarios([[4, 4, 4, 0], [40, 40, 4, 0]]))


def test_a_limit_before_any_plan_is_not_called_infeasible():
    with pytest.raises(NoSolutionError, match="within the limits") as caught:
        solve_benders(depots(0, complete=False), VARIANTS["classic"], iteration_limit=1)
    assert not isinstance(caught.value, InfeasibleError)


def test_integer_recourse_is_refused_by_name_and_left_to_the_extensive_form():
    model = pyo.ConcreteModel()
    model.x, model.need, model.trucks = pyo.Var(bounds=(0, 1)), pyo.Var(), pyo.Var(domain=pyo.NonNegativeIntegers)
    model.enough = pyo.Constraint(expr=model.x + model.trucks >= model.need)
    model.cost = pyo.Objective(expr=model.x + model.trucks)
    problem = two_stage(model, [model.x], [model.need], [[0.25], [1.25]])
    for name in VARIANTS:
        with pytest.raises(InputError, match="trucks is an integer"):
            METHODS[name](problem)
    assert decomposed(problem).upper_bound == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("scenarios", "probabilities", "message"),
    [
        ([[1], [2]], [0.5, 0.6], "sum to 1.1"),
        ([[1], [2]], [1.5, -0.5], "should be positive"),
        ([[1], [2]], [1], "1 probabilities for 2"),
        ([[1, 2]], None, "rows of 1 values"),
        ([[np.nan]], None, "not finite"),
    ],
)
def test_wrong_scenarios_are_refused(scenarios, probabilities, message):
    with pytest.raises(InputError, match=message):
        newsvendor().with_scenarios(scenarios, probabilities)
