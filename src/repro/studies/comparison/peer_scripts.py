"""What a user of each library writes. Each script returns the least cost that it finds, on HiGHS.

Their lines are counted. The optional libraries are imported where they are used.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from repro.optimize import Problem
from repro.solver.program import Vector
from repro.studies.comparison import peer_problems as given
from repro.studies.comparison.peer_problems import Data

Model = Callable[[Vector], pyo.ConcreteModel]
GAP = 1e-4
"""HiGHS's own default, which RSOME cannot change."""


def repro_stochastic(model: Model, data: Data) -> float:
    """Solve with our default algorithm."""
    m = model(data.nominal)
    return Problem(m, m.first, m.data, gap=GAP, progress=False).stochastic(data.scenarios).objective


def repro_robust(model: Model, data: Data) -> float:
    """Solve with a recourse that adapts freely."""
    m = model(data.nominal)
    return Problem(m, m.first, m.data, gap=GAP, progress=False).robust(data.deviations, data.budget).objective


def mpisppy_stochastic(model: Model, data: Data) -> float:
    """Solve mpi-sppy's extensive form."""
    from mpisppy.opt.ef import ExtensiveForm
    from mpisppy.utils.sputils import attach_root_node

    def scenario(name: str) -> Any:
        m = model(data.scenarios[int(name.removeprefix("scenario"))])
        attach_root_node(m, m.first_cost, [m.first])
        m._mpisppy_probability = 1 / len(data.scenarios)
        return m

    names = [f"scenario{index}" for index in range(len(data.scenarios))]
    form = ExtensiveForm({"solver": "highs"}, names, scenario)
    form.solve_extensive_form({"mip_rel_gap": GAP})
    return float(form.get_objective_value())


def pyros_robust(model: Model, data: Data) -> float:
    """Solve with PyROS, whose recourse is affine in the data."""
    from pyomo.contrib import pyros

    m, highs = model(data.nominal), pyo.SolverFactory("highs")
    recourse = [v for v in m.component_data_objects(pyo.Var) if v.parent_component() is not m.first]
    budget_set = pyros.CardinalitySet(data.nominal, data.budget, data.deviations, data.deviations)
    settings = {"objective_focus": pyros.ObjectiveType.worst_case, "solve_master_globally": True}
    found = pyo.SolverFactory("pyros").solve(
        m, m.first, recourse, m.data, budget_set, highs, highs, decision_rule_order=1, **settings
    )
    return float(found.final_objective_value)


def rsome_farmer(data: Data) -> float:
    """Solve the extensive form, written in RSOME's arrays."""
    from rsome import ro

    m, count = ro.Model(), len(data.scenarios)
    acres, bought, sold, surplus = m.dvar(3), m.dvar((count, 3)), m.dvar((count, 3)), m.dvar((count, 1))
    trade = (bought @ given.BUYING - sold @ given.SELLING).sum() - given.SURPLUS_PRICE * surplus.sum()
    m.min(given.PLANTING @ acres + trade * (1 / count))
    m.st(acres >= 0, bought >= 0, sold >= 0, surplus >= 0, bought[:, 2] <= 0, sold[:, 2] <= given.QUOTA)
    m.st(acres.sum() <= given.ACRES)
    m.st(data.scenarios * acres + bought - sold - surplus * np.array([0, 0, 1]) >= given.NEEDS)
    m.solve(display=False)
    return float(m.get())


def rsome_facility(data: Data) -> float:
    """Likewise."""
    from rsome import ro

    m, count = ro.Model(), len(data.scenarios)
    first, ship, short = m.dvar(given.SITES, "B"), m.dvar((count, *given.SHIPPING.shape)), m.dvar((count, given.TOWNS))
    m.min(given.OPENING @ first + ((given.SHIPPING * ship).sum() + given.SHORTAGE_PRICE * short.sum()) * (1 / count))
    m.st(ship >= 0, short >= 0, ship.sum(axis=2) <= given.CAPACITY * first, ship.sum(axis=1) + short >= data.scenarios)
    m.solve(display=False)
    return float(m.get())


def rsome_robust_facility(data: Data, kind: str = "B") -> float:
    """Solve with a recourse that is affine in the data. The `kind` C lets a site open in part."""
    from rsome import norm, ro

    m = ro.Model()
    z, first = m.rvar(given.TOWNS), m.dvar(given.SITES, kind)
    ship, short = m.ldr(given.SHIPPING.shape), m.ldr(given.TOWNS)
    ship.adapt(z)
    short.adapt(z)
    cost = given.OPENING @ first + (given.SHIPPING * ship).sum() + given.SHORTAGE_PRICE * short.sum()
    m.minmax(cost, norm(z, np.inf) <= 1, norm(z, 1) <= data.budget)
    m.st(first >= 0, first <= 1, ship >= 0, short >= 0, ship.sum(axis=1) <= given.CAPACITY * first)
    m.st(ship.sum(axis=0) + short >= data.nominal + data.deviations * z)
    m.solve(display=False)
    return float(m.get())


def rsome_portfolio(data: Data) -> float:
    """Solve the dualised counterpart."""
    from rsome import norm, ro

    m = ro.Model()
    weights, z = m.dvar(len(data.nominal)), m.rvar(len(data.nominal))
    m.minmax(-(data.nominal + data.deviations * z) @ weights, norm(z, np.inf) <= 1, norm(z, 1) <= data.budget)
    m.st(weights >= 0, weights.sum() == 1)
    m.solve(display=False)
    return float(m.get())
