"""Models that a compiler can misread, and results that must not be called optimal."""

import pyomo.environ as pyo
import pytest

from repro.errors import InputError
from repro.optimize import Problem
from repro.solver.highs import solve
from repro.solver.options import SolverOptions
from repro.solver.result import Result, Status


def least(domain=pyo.NonNegativeReals):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=domain)
    model.cost = pyo.Objective(expr=model.x)
    return model


@pytest.mark.parametrize("far", [1e12, 1e15, 1e20, 1e30])
def test_a_wide_range_keeps_its_near_side(far):
    model = least()
    model.band = pyo.Constraint(expr=(5.3, model.x, far))
    assert solve(model).objective == 5.3


@pytest.mark.parametrize("values", [lambda: pyo.Set(initialize=[0, 2, 5]), lambda: pyo.RangeSet(0, 10, 5)])
def test_a_discrete_domain_is_refused_by_name(values):
    model = least()
    model.sizes = values()
    model.x.domain = model.sizes
    with pytest.raises(InputError, match=r"\bx\b.*domain|domain.*\bx\b"):
        solve(model)


@pytest.mark.parametrize("is_all_fixed", [False, True])
@pytest.mark.parametrize(("limit", "status"), [(0.3, Status.OPTIMAL), (0.299, Status.INFEASIBLE)])
def test_a_row_of_fixed_values_is_judged_within_rounding(limit, status, is_all_fixed):
    model = least()
    model.given = pyo.Var([1, 2], initialize={1: 0.1, 2: 0.2})
    model.given.fix()
    model.total = pyo.Constraint(expr=sum(model.given.values()) <= limit)
    if is_all_fixed:
        model.x.fix(1)
    assert solve(model).status == status


def test_an_interval_that_ends_at_a_cost_of_zero_keeps_its_columns_in_order():
    model = least()
    model.y, model.price = pyo.Var(bounds=(0, None)), pyo.Param(initialize=0, mutable=True)
    model.cost.expr = model.price * model.x + 5 * model.y
    model.need = pyo.Constraint(expr=model.x + 4 * model.y >= 8)
    assert Problem(model, [], model.price).interval(0, 1).interval == (0, 8)


@pytest.mark.parametrize("name", ["highs", "scip"])
@pytest.mark.parametrize(("total", "status"), [(1, Status.UNBOUNDED), (-1, Status.INFEASIBLE)])
def test_infeasible_or_unbounded_is_told_apart(total, status, name):
    model = least(pyo.Integers)
    model.y = pyo.Var([1, 2], domain=pyo.NonNegativeIntegers)
    model.most = pyo.Constraint(expr=model.y[1] - model.y[2] <= total)
    model.fewest = pyo.Constraint(expr=model.y[2] - model.y[1] <= total)
    assert solve(model, SolverOptions(name=name)).status == status


def test_no_result_can_be_optimal_with_an_open_gap():
    with pytest.raises(ValueError, match="not optimal"):
        Result(Status.OPTIMAL, bound=64, gap=0.36, incumbent=100, target=0.01)
    statuses = [Result.of_solution(100, bound, 0.01).status for bound in (99.5, 64, None)]
    assert statuses == [Status.OPTIMAL, Status.FEASIBLE, Status.FEASIBLE]
