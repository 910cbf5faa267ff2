"""The dualised robust counterpart of a row of any linear Pyomo model, for a budget uncertainty set.

Equation numbers are those of Hussain et al. Wang et al. apply the same dual to their objective, in (29).
"""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from repro.errors import InputError
from repro.methods.robust.budget import check_budget, worst_case


def protect(row: Any, effects: Iterable[Any], budget: float) -> pyo.Block:
    """Make an inequality or an objective hold for the worst case within `budget`: (27)-(30).

    `row` is changed in place. It has one effect for each uncertain entry: what the row gains or loses when
    that entry strays by its whole deviation. An effect is `deviation * variable` for a coefficient, a plain
    number for a right-hand side, or any other linear expression. Returns the block of dual variables.
    """
    if row.ctype is pyo.Constraint and row.equality:
        raise InputError(
            f"{row.name} is an equality: no fixed decision meets it for more than one value of the data. "
            "Protect an inequality, or use meet_worst_case."
        )
    dual = _add_dual(row, list(effects), budget)
    if row.ctype is pyo.Objective:
        row.set_value(row.expr + (dual.protection if row.is_minimizing() else -dual.protection))
        return dual
    dual.counterpart = pyo.ConstraintList()  # (28)
    if row.has_ub():
        dual.counterpart.add(row.body + dual.protection <= row.upper)
    if row.has_lb():
        dual.counterpart.add(row.body - dual.protection >= row.lower)
    row.deactivate()
    return dual


def meet_worst_case(row: Any, deviations: Iterable[float], budget: float) -> pyo.Block:
    """Make an equality meet the highest right-hand side within `budget`, as Hussain et al. do with (2), (4).

    This plans for one point of the set; it does not make the row hold at the others. In an equality the
    dual could exceed its minimum and so act as a free sink, which pays when prices are negative. It is
    therefore capped at the adversary's optimum, which by strong duality it can always reach.
    """
    amounts = [float(deviation) for deviation in deviations]
    if not row.equality:
        raise InputError(f"{row.name} is not an equality: use protect")
    dual = _add_dual(row, amounts, budget)
    dual.tight = pyo.Constraint(expr=dual.protection <= worst_case(amounts, budget))
    row.set_value(row.body - dual.protection == row.upper)
    return dual


def _add_dual(row: Any, effects: list[Any], budget: float) -> pyo.Block:
    """Add (24)-(26) beside `row`. The least feasible `protection` equals the adversary's optimum."""
    check_budget(budget)
    dual, parent = pyo.Block(), row.parent_block()
    parent.add_component(unique_component_name(parent, f"dual_of_{row.local_name}"), dual)
    entries = range(len(effects))
    dual.z = pyo.Var(domain=pyo.NonNegativeReals)
    dual.p = pyo.Var(entries, domain=pyo.NonNegativeReals)
    # (25), with y_j = |x_j| eliminated: one row for each sign that the effect can take.
    dual.covers = pyo.Constraint(entries, [1, -1], rule=lambda b, j, sign: b.z + b.p[j] >= sign * effects[j])
    dual.protection = pyo.Expression(expr=budget * dual.z + sum(dual.p.values()))
    return dual
