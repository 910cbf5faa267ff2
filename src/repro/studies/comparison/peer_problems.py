"""Three textbook problems on which the libraries are compared: their data, and a Pyomo model of one scenario."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from repro.solver.program import Vector


@dataclass(frozen=True)
class Data:
    """What is uncertain in a problem: scenarios in rows, or a budget set around the nominal values."""

    nominal: Vector
    scenarios: Vector
    deviations: Vector
    budget: float


PLANTING, BUYING, SELLING = np.array([[150, 230, 260], [238, 210, 0], [170, 150, 36]], dtype=float)
"""Of wheat, corn and beets, in USD an acre or a tonne. Beets beyond the quota sell for `SURPLUS_PRICE`."""
NEEDS, ACRES, QUOTA, SURPLUS_PRICE = np.array([200.0, 240.0, 0.0]), 500, 6000, 10


def farmer_data(rng: np.random.Generator, count: int) -> Data:
    """Return the farmer of Birge and Louveaux. Each yield is uniform within 20 % of its mean, on its own."""
    means = np.array([2.5, 3, 20])
    return Data(means, means * rng.uniform(0.8, 1.2, (count, 3)), 0.2 * means, 0)


def farmer(yields: Vector) -> pyo.ConcreteModel:
    """Return the least cost. `first` is the acres, and `data` the yields."""
    m, crops = pyo.ConcreteModel(), range(3)
    m.data = pyo.Param(crops, initialize=dict(enumerate(yields)), mutable=True)
    m.first = pyo.Var(crops, bounds=(0, ACRES))
    m.bought = pyo.Var(crops, bounds=lambda _, i: (0, None if i < 2 else 0))
    m.sold = pyo.Var(crops, bounds=lambda _, i: (0, None if i < 2 else QUOTA))
    m.surplus = pyo.Var(bounds=(0, None))
    m.land = pyo.Constraint(expr=sum(m.first.values()) <= ACRES)
    m.feed = pyo.ConstraintList()
    for i in crops:
        m.feed.add(m.data[i] * m.first[i] + m.bought[i] - m.sold[i] - int(i == 2) * m.surplus >= NEEDS[i])
    m.first_cost = pyo.Expression(expr=sum(PLANTING[i] * m.first[i] for i in crops))
    trade = sum(BUYING[i] * m.bought[i] - SELLING[i] * m.sold[i] for i in crops)
    m.cost = pyo.Objective(expr=m.first_cost + trade - SURPLUS_PRICE * m.surplus)
    return m


_layout = np.random.default_rng(0)
SITES, TOWNS, SHORTAGE_PRICE = 10, 15, 40
OPENING, CAPACITY = _layout.uniform(300, 700, SITES), _layout.uniform(80, 160, SITES)
SHIPPING = 20 * np.linalg.norm(_layout.random((SITES, 1, 2)) - _layout.random((TOWNS, 2)), axis=2)
DEMANDS = _layout.uniform(15, 45, TOWNS)


def facility_data(rng: np.random.Generator, count: int) -> Data:
    """Return a capacitated facility location, with made-up figures. Each demand lies within 40 % of its mean."""
    return Data(DEMANDS, DEMANDS * rng.uniform(0.6, 1.4, (count, TOWNS)), 0.4 * DEMANDS, 4)


def facility(demands: Vector, domain: Any = pyo.Binary) -> pyo.ConcreteModel:
    """Return the least cost. `first` says which sites open, and `data` is the demands."""
    m, sites, towns = pyo.ConcreteModel(), range(SITES), range(TOWNS)
    m.data = pyo.Param(towns, initialize=dict(enumerate(demands)), mutable=True)
    m.first = pyo.Var(sites, domain=domain)
    m.ship = pyo.Var(sites, towns, bounds=(0, None))
    m.short = pyo.Var(towns, bounds=(0, None))
    m.capacity = pyo.Constraint(sites, rule=lambda m, i: sum(m.ship[i, :]) <= CAPACITY[i] * m.first[i])
    m.served = pyo.Constraint(towns, rule=lambda m, j: sum(m.ship[:, j]) + m.short[j] >= m.data[j])
    m.first_cost = pyo.Expression(expr=sum(OPENING[i] * m.first[i] for i in sites))
    shipping = sum(SHIPPING[i, j] * m.ship[i, j] for i, j in m.ship)
    m.cost = pyo.Objective(expr=m.first_cost + shipping + SHORTAGE_PRICE * sum(m.short.values()))
    return m


def portfolio_data() -> Data:
    """Return the 150 assets of Bertsimas and Sim, at a budget of 5."""
    count, rank = 150, np.arange(1, 151)
    means = 1.15 + 0.05 * rank / count
    return Data(means, means[None], 0.05 / 450 * np.sqrt(2 * rank * count * (count + 1)), 5)


def portfolio(returns: Vector) -> pyo.ConcreteModel:
    """Return the greatest return, negated. `first` is the weights, and `data` the returns."""
    m, assets = pyo.ConcreteModel(), range(len(returns))
    m.data = pyo.Param(assets, initialize=dict(enumerate(returns)), mutable=True)
    m.first = pyo.Var(assets, bounds=(0, 1))
    m.whole = pyo.Constraint(expr=sum(m.first.values()) == 1)
    m.cost = pyo.Objective(expr=-sum(m.data[i] * m.first[i] for i in assets))
    return m
