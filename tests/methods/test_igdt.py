import numpy as np
import pyomo.environ as pyo
import pytest

from repro.errors import InfeasibleError, InputError
from repro.methods.igdt.radii import Envelope
from repro.solver.highs import solve


def workshop(seed, overhead, sense=pyo.maximize):
    """Make whole products from uncertain stocks, with an uncertain order that must be filled."""
    rng, model = np.random.default_rng(seed), pyo.ConcreteModel()
    model.stock = pyo.Var(range(3), bounds=lambda _, i: (40 + 10 * i,) * 2)
    model.order = pyo.Var(bounds=(2, 2))
    model.make = pyo.Var(range(4), domain=pyo.NonNegativeIntegers)
    needs, prices = rng.uniform(1, 5, (3, 4)).tolist(), rng.uniform(3, 9, 4).tolist()
    model.within = pyo.Constraint(range(3), rule=lambda m, i: np.dot(needs[i], list(m.make.values())) <= m.stock[i])
    model.filled = pyo.Constraint(expr=model.make[0] >= model.order)
    profit = np.dot(prices, list(model.make.values())) - overhead
    model.result = pyo.Objective(expr=profit if sense == pyo.maximize else -profit, sense=sense)
    return model, [*model.stock.values(), model.order], np.array([-1, -1, -1, 1])


def bisect(holds):
    low, high = 0.0, 1.0
    for _ in range(18):
        low, high = ((low + high) / 2, high) if holds((low + high) / 2) else (low, (low + high) / 2)
    return low


@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
@pytest.mark.parametrize(("seed", "overhead"), [(0, 0), (1, 0), (2, 300), (3, 1000)])
def test_both_radii_in_one_solve_equal_bisection_for_profits_and_losses(seed, overhead, sense):
    model, uncertain, harm = workshop(seed, overhead, sense)
    base, betas, sign = solve(model).objective, [0.053, 0.21, 0.47], 1 if sense == pyo.maximize else -1
    averse = Envelope.of(model, uncertain, harm).robustness(base, betas)
    seeking = Envelope.of(model, uncertain, harm).opportunity(base, betas)
    assert solve(model).objective == pytest.approx(base), "the model is left as it was"
    forecast = np.array([variable.lb for variable in uncertain])

    def gain(alpha):
        for variable, value in zip(uncertain, forecast * (1 + harm * alpha), strict=True):
            variable.bounds = (value, value)
        result = solve(model)
        return sign * (result.objective - base) / abs(base) if result.solved else -np.inf

    for beta, robust, windfall in zip(betas, averse, seeking, strict=True):
        assert robust == pytest.approx(bisect(lambda alpha, beta=beta: gain(alpha) >= -beta), abs=2e-5)
        if windfall is None:
            assert gain(-1) < beta
        else:
            assert windfall == pytest.approx(bisect(lambda alpha, beta=beta: gain(-alpha) < beta), abs=2e-5)


def test_the_radius_stops_at_one():
    model, uncertain, _ = workshop(0, 1000)
    assert Envelope.of(model, uncertain, -1).robustness(solve(model).objective, [1]) == [1]


def test_misuse_is_named_and_leaves_the_model_as_it_was():
    model, uncertain, harm = workshop(0, 0)
    base = solve(model).objective
    with pytest.raises(InputError, match=r"beta = -0\.1"):
        Envelope.of(model, uncertain, -1).robustness(base, [-0.1])
    with pytest.raises(InputError, match=r"make\[0\] is uncertain"):
        Envelope.of(model, [model.make[0]], -1).robustness(base, [0.1])
    with pytest.raises(InfeasibleError, match="not the model's optimum"):
        Envelope.of(model, uncertain, harm).robustness(2 * base, [0.1])
    assert solve(model).objective == pytest.approx(base)
