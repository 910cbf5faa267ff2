"""Small problems for the tests of the solver and of several methods."""

import numpy as np
import pyomo.environ as pyo

from repro.methods.two_stage.problem import two_stage

YIELDS = np.array([2.5, 3, 20])


def farmer(factors=(0.8, 1, 1.2)):
    """Birge and Louveaux's farmer. The yields multiply the acres, so more than right-hand sides is uncertain."""
    model, crops = pyo.ConcreteModel(), range(3)
    model.acres = pyo.Var(crops, bounds=(0, None))
    model.harvest = pyo.Var(crops)
    model.bought = pyo.Var(crops, bounds=lambda _, i: (0, None if i < 2 else 0))
    model.sold = pyo.Var(crops, bounds=lambda _, i: (0, None if i < 2 else 6000))
    model.dumped = pyo.Var(bounds=(0, None))
    model.land = pyo.Constraint(expr=sum(model.acres.values()) <= 500)
    model.feed = pyo.Constraint(
        crops,
        rule=lambda m, i: (
            m.harvest[i] * m.acres[i] + m.bought[i] - m.sold[i] - int(i == 2) * m.dumped >= (200, 240, 0)[i]
        ),
    )
    prices = [(model.acres, (150, 230, 260)), (model.bought, (238, 210, 0)), (model.sold, (-170, -150, -36))]
    model.cost = pyo.Objective(expr=sum(row[i] * x[i] for x, row in prices for i in crops) - 10 * model.dumped)
    return two_stage(model, list(model.acres.values()), list(model.harvest.values()), np.outer(factors, YIELDS))


def depots(seed, *, complete, uncertain_costs=False):
    """Open depots, then ship. Without `complete` recourse, too few depots cannot serve a scenario.

    It has rows of all three senses, a continuous first-stage decision, a constant, and unequal probabilities.
    """
    rng, model = np.random.default_rng(seed), pyo.ConcreteModel()
    sites, towns = range(5), range(3)
    model.open = pyo.Var(sites, domain=pyo.Binary)
    model.reserve = pyo.Var(bounds=(0, 3))
    model.demand, model.toll = pyo.Var(towns), pyo.Var()
    model.ship = pyo.Var(sites, towns, bounds=(0, None))
    model.late = pyo.Var(towns, bounds=(0, None if complete else 0))
    size, least = rng.uniform(8, 14, 5).tolist(), rng.uniform(0, 2, 5).tolist()
    model.most = pyo.Constraint(
        sites, rule=lambda m, i: sum(m.ship[i, :]) <= size[i] * m.open[i] + int(i == 0) * m.reserve
    )
    model.least = pyo.Constraint(sites, rule=lambda m, i: sum(m.ship[i, :]) >= least[i] * m.open[i])
    model.served = pyo.Constraint(towns, rule=lambda m, j: sum(m.ship[:, j]) + m.late[j] == m.demand[j])
    model.rivals = pyo.Constraint(expr=model.open[0] + model.open[1] <= 1)
    shipping = np.dot(rng.uniform(-1, 5, 15).tolist(), list(model.ship.values())) + 9 * sum(model.late.values())
    toll = model.toll * (model.ship[2, 0] + model.open[3] if uncertain_costs else 1)
    model.cost = pyo.Objective(
        expr=40
        + np.dot(rng.uniform(5, 25, 5).tolist(), list(model.open.values()))
        + 2 * model.reserve
        + shipping
        + toll
    )
    scenarios = np.c_[rng.uniform(3, 10, (6, 3)), rng.uniform(-3, 6, 6)]
    first, uncertain = [*model.open.values(), model.reserve], [*model.demand.values(), model.toll]
    return two_stage(model, first, uncertain, scenarios, rng.dirichlet(np.full(6, 3)))


def newsvendor():
    """Order at 1 and sell at 3 what is demanded. For demand uniform on [0, 90], ordering x costs x² / 60 - 2 x."""
    model = pyo.ConcreteModel()
    model.order, model.demand, model.sold = pyo.Var(bounds=(0, 90)), pyo.Var(), pyo.Var(bounds=(0, None))
    model.in_stock = pyo.Constraint(expr=model.sold <= model.order)
    model.wanted = pyo.Constraint(expr=model.sold <= model.demand)
    model.cost = pyo.Objective(expr=model.order - 3 * model.sold)
    return two_stage(model, [model.order], [model.demand], [[45]])


def market_split(size, slack):
    """A family of problems on which branch and bound needs hours."""
    weights = np.random.default_rng(1).integers(0, 100, (size, 10 * (size - 1)))
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(weights.shape[1]), domain=pyo.Binary)
    model.miss = pyo.Var(range(size), [1, -1], bounds=(0, None if slack else 0))
    model.split = pyo.ConstraintList()
    for i, row in enumerate(weights.tolist()):
        share = sum(weight * model.x[j] for j, weight in enumerate(row))
        model.split.add(share + model.miss[i, 1] - model.miss[i, -1] == sum(row) // 2)
    model.cost = pyo.Objective(expr=sum(model.miss.values()))
    return model
