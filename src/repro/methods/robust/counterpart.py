"""The dualised robust counterpart of a constraint or objective of any linear Pyomo model, for a budget uncertainty set.

Equation numbers are those of Hussain et al. Wang et al. apply the same dual to their objective, in (29).
"""

from collections.abc import Iterable
from typing import Any

import pyomo.core as pyo
from pyomo.common.modeling import unique_component_name

from repro.errors import InputError
from repro.methods.robust.budget import check_budget, worst_case


def protect(component: Any, effects: Iterable[Any], budget: Any) -> pyo.Block:
    """Make an inequality or an objective hold for the worst case within `budget`: (27)-(30).

    `component` is changed in place. There is one effect for each uncertain entry: the change in the component's
    value when that entry is at its maximum deviation. An effect is `deviation * variable` for a coefficient, a plain
    number for a right-hand side, or any other linear expression. `budget` is a number or a mutable Param.
    Returns the block of dual variables.
    """
    if component.ctype is pyo.Constraint and component.equality:
        raise InputError(
            f"{component.name} is an equality: no fixed decision meets it for more than one value of the data. "
            "Protect an inequality, or use meet_worst_case."
        )
    dual = _add_dual(component, list(effects), budget)
    if component.ctype is pyo.Objective:
        worsening = dual.protection if component.is_minimizing() else -dual.protection
        component.set_value(component.expr + worsening)
        return dual
    dual.counterpart = pyo.ConstraintList()  # (28)
    if component.has_ub():
        dual.counterpart.add(component.body + dual.protection <= component.upper)
    if component.has_lb():
        dual.counterpart.add(component.body - dual.protection >= component.lower)
    component.deactivate()
    return dual


def meet_worst_case(constraint: Any, deviations: Iterable[float], budget: float) -> pyo.Block:
    """Make an equality meet the highest right-hand side within `budget`, as Hussain et al. do with (2), (4).

    This plans for one point of the set; the equality does not hold at the other points. In an equality the dual
    objective could exceed its minimum and so absorb surplus for free, which pays when prices are negative. It is
    therefore capped at the adversary's optimum, which by strong duality it can always reach.
    """
    amounts = [float(deviation) for deviation in deviations]
    if not constraint.equality:
        raise InputError(f"{constraint.name} is not an equality: use protect")
    dual = _add_dual(constraint, amounts, budget)
    dual.tight = pyo.Constraint(expr=dual.protection <= worst_case(amounts, budget))
    constraint.set_value(constraint.body - dual.protection == constraint.upper)
    return dual


def _add_dual(component: Any, effects: list[Any], budget: Any) -> pyo.Block:
    """Add (24)-(26) beside `component`. The smallest feasible `protection` equals the adversary's optimum."""
    check_budget(pyo.value(budget))
    dual, parent = pyo.Block(), component.parent_block()
    parent.add_component(unique_component_name(parent, f"dual_of_{component.local_name}"), dual)
    entries = range(len(effects))
    dual.z = pyo.Var(domain=pyo.NonNegativeReals)
    dual.p = pyo.Var(entries, domain=pyo.NonNegativeReals)
    # (25), with y_j = |x_j| eliminated: one constraint for each sign that the effect can take.
    dual.covers = pyo.Constraint(entries, [1, -1], rule=lambda b, j, sign: b.z + b.p[j] >= sign * effects[j])
    dual.protection = pyo.Expression(expr=budget * dual.z + sum(dual.p.values()))
    return dual
