import math
import time

import numpy as np
import pyomo.environ as pyo
import pytest
from pydantic import ValidationError
from scipy import sparse

from repro.errors import InputError, NoSolutionError
from repro.solver.highs import CompiledModel, solve
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Program, Rows
from repro.solver.result import Status, recording_solves
from textbook import market_split


def supply_model(demand, domain=pyo.NonNegativeReals):
    model = pyo.ConcreteModel()
    model.demand = pyo.Param(initialize=demand, mutable=True)
    model.x = pyo.Var([0, 1], domain=domain, bounds=(0, 10))
    model.meet = pyo.Constraint(expr=model.x[0] + model.x[1] >= model.demand)
    model.cost = pyo.Objective(expr=7 + 2 * model.x[0] + 3 * model.x[1])
    return model


@pytest.mark.parametrize(("domain", "cost"), [(pyo.NonNegativeReals, 34.5), (pyo.NonNegativeIntegers, 36)])
def test_an_optimum_comes_with_its_bound_and_gap(domain, cost):
    result = solve(supply_model(12.5, domain))
    assert (result.status, result.objective, result.bound, result.gap) == (Status.OPTIMAL, cost, cost, 0)


def test_maximising_over_ranged_and_equality_rows():
    model = supply_model(0)
    model.cost.sense = pyo.maximize
    model.band = pyo.Constraint(expr=(2, model.x[0] + 1, 5))
    model.tie = pyo.Constraint(expr=model.x[1] == 2 * model.x[0] - 1)
    assert solve(model).objective == 7 + 2 * 4 + 3 * 7
    model.cost.sense = pyo.minimize
    assert solve(model).objective == 7 + 2 * 1 + 3 * 1


def test_an_infeasible_model_keeps_no_values_of_an_earlier_solve():
    model = supply_model(12)
    assert solve(model).solved
    model.demand = 21
    result = solve(model)
    assert result.status == Status.INFEASIBLE
    assert [variable.value for variable in model.x.values()] == [None, None]
    with pytest.raises(NoSolutionError, match="infeasible"):
        _ = result.objective


def test_fixing_one_way_then_another_then_back_equals_a_fresh_solve():
    model, outcomes = supply_model(12), []
    for fixed in [(10, 2), (1, 1), (10, 2)]:
        for variable, value in zip(model.x.values(), fixed, strict=True):
            variable.fix(value)
        outcomes.append(solve(model))
    assert [outcome.status for outcome in outcomes] == [Status.OPTIMAL, Status.INFEASIBLE, Status.OPTIMAL]
    assert outcomes[0].objective == outcomes[2].objective == 33


@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
def test_an_unbounded_model_is_not_called_infeasible(domain):
    model = supply_model(1, domain)
    model.x[0].bounds = model.x[1].bounds = (None, None)
    assert solve(model).status == Status.UNBOUNDED


def test_a_time_limit_returns_the_best_solution_with_a_valid_bound():
    model = market_split(7, slack=True)
    result = solve(model, SolverOptions(time_limit=1))
    assert result.status == Status.FEASIBLE
    assert result.bound < result.objective == pytest.approx(pyo.value(model.cost))
    assert result.gap > 0
    assert {variable.value for variable in model.x.values()} <= {0, 1}


def test_a_time_limit_without_a_solution_gives_no_values():
    model = market_split(7, slack=False)
    assert solve(model, SolverOptions(time_limit=0.05)).status == Status.NO_SOLUTION
    assert {variable.value for variable in model.x.values()} == {None}


def test_a_violation_found_at_a_time_limit_is_not_called_the_least():
    model = market_split(7, slack=False)
    with pytest.raises(NoSolutionError, match="within the solver's limits"):
        CompiledModel(model, SolverOptions(time_limit=0.05)).least_violation(model.split.values())


def test_the_time_limit_is_for_each_solve_not_for_all_together():
    model, limit, repeats = supply_model(12), 0.25, 500
    compiled, seconds = CompiledModel(model, SolverOptions(time_limit=limit)), 0
    while seconds < 8 * limit:
        started, repeats = time.perf_counter(), 2 * repeats
        assert (compiled.optimal_ranges([model.x[1]] * repeats) == 2).all()
        seconds = time.perf_counter() - started


def test_the_thread_count_can_change_within_a_process():
    results = [solve(supply_model(12.5, pyo.Integers), SolverOptions(threads=threads)) for threads in (1, 2, 1)]
    assert [result.objective for result in results] == [36, 36, 36]


def test_a_misspelt_option_is_refused():
    with pytest.raises(ValidationError, match="time_limt"):
        SolverOptions(time_limt=1)


def test_a_quadratic_model_is_refused_by_name():
    model = supply_model(1)
    model.cost.set_value(model.x[0] ** 2)
    with pytest.raises(InputError, match=r"only linear.*cost"):
        solve(model)


@pytest.mark.parametrize("presolve", [True, False])
def test_either_or_load_shedding_is_solved_with_and_without_presolve(presolve):
    model = pyo.ConcreteModel()
    model.on = pyo.Var([0, 1], domain=pyo.Binary)
    model.shed = pyo.Var([0, 1], bounds=(0, 1000))
    model.link = pyo.Constraint([0, 1], rule=lambda m, i: 1000 - m.shed[i] <= 1e5 * m.on[i])
    model.one = pyo.Constraint(expr=model.on[0] + model.on[1] <= 1)
    model.cost = pyo.Objective(expr=10 * model.shed[0] + 8 * model.shed[1])
    assert solve(model, SolverOptions(presolve=presolve)).objective == pytest.approx(8000)


@pytest.mark.parametrize("seed", range(10))
def test_optimal_ranges_equal_those_under_a_cap_on_the_objective(seed):
    rng = np.random.default_rng(seed)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(6), bounds=(0, 4))
    model.rows = pyo.ConstraintList()
    for row in rng.integers(1, 3, (3, 6)).tolist():  # small whole numbers make ties
        model.rows.add(np.dot(row, list(model.x.values())) >= 9)
    model.cost = pyo.Objective(expr=np.dot(rng.integers(1, 3, 6).tolist(), list(model.x.values())))
    expressions = [*model.x.values(), model.x[0] - 2 * model.x[1] + 5]
    ranges = CompiledModel(model).optimal_ranges(expressions)

    model.cap = pyo.Constraint(expr=model.cost.expr <= solve(model).objective + 1e-9)
    for expression, ends in zip(expressions, ranges, strict=True):
        model.cost.set_value(expression)
        for sense, end in zip([pyo.minimize, pyo.maximize], ends, strict=True):
            model.cost.sense = sense
            assert solve(model).objective == pytest.approx(end, abs=1e-6)


def test_optimal_ranges_of_a_tie_and_of_a_free_variable():
    model = supply_model(12)
    model.cost.set_value(model.x[0] + model.x[1])
    model.spare = pyo.Var(bounds=(0, None))
    model.loose = pyo.Constraint(expr=model.spare >= model.x[0])
    ranges = CompiledModel(model).optimal_ranges([model.x[0], model.x[0] + model.x[1], model.spare])
    assert ranges.tolist() == [[2, 10], [12, 12], [2, math.inf]]


def test_every_solve_is_recorded():
    with recording_solves() as results:
        solve(supply_model(1))
        solve(supply_model(99))
    solve(supply_model(1))
    assert [result.status for result in results] == [Status.OPTIMAL, Status.INFEASIBLE]


@pytest.mark.parametrize("name", ["highs", "scip"])
def test_a_node_limit_stops_a_search_at_the_same_place_each_time(name):
    weights = np.random.default_rng(0).integers(1, 100, (4, 30)).astype(float)
    halves = weights.sum(axis=1) // 2  # a market-split problem, which branch and bound finds hard
    splits = Program(
        np.zeros(30), np.zeros(30), np.ones(30), np.ones(30, bool), Rows(sparse.csr_array(weights), halves, halves)
    )
    first, second = (
        Instance(splits.elastic(np.arange(4)), SolverOptions(name=name, node_limit=5)).solve() for _ in range(2)
    )
    assert first.status == Status.FEASIBLE
    assert first == second
