"""Check the Pyomo components that a user names, and the model that they belong to."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.util.vars_from_expressions import get_vars_from_components

from repro.errors import InputError
from repro.methods.two_stage.problem import TwoStage


def entries_of(components: Any) -> Iterator[Any]:
    """Yield the entries of a component, of a slice of one, or of a collection of those."""
    if hasattr(type(components), "is_indexed"):
        yield from components.values() if components.is_indexed() else [components]
    elif isinstance(components, Iterable) and not isinstance(components, str):
        for component in components.values() if isinstance(components, dict) else components:
            yield from entries_of(component)
    else:
        yield components


def _is_kind(entry: Any, kind: Any) -> bool:
    return getattr(entry, "ctype", None) is kind


def decisions(model: pyo.Block, components: Any) -> list[Any]:
    """Return the entries of `first_stage`."""
    return _checked(model, components, "first_stage", lambda entry: _is_kind(entry, pyo.Var), "a Var")


def quantities(model: pyo.Block, components: Any) -> list[Any]:
    """Return the entries of `uncertain`."""

    def is_data(entry: Any) -> bool:
        return (_is_kind(entry, pyo.Param) and entry.parent_component().mutable) or _is_kind(entry, pyo.Var)

    for component in components if isinstance(components, list | tuple) else [components]:
        if _is_kind(component, pyo.Param) and not all(map(is_data, entries_of(component))):
            raise InputError(f"{component.name} is not mutable, so only its values are in the model: add mutable=True")
    found = _checked(model, components, "uncertain", is_data, "a Param with mutable=True, or a fixed Var")
    if not found:
        raise InputError("uncertain is empty: name at least one mutable Param or fixed Var")
    return found


def constraints(model: pyo.Block, components: Any) -> list[Any]:
    """Return the entries of the constraints that may be violated."""
    found = _checked(model, components, "constraints", lambda entry: _is_kind(entry, pyo.Constraint), "a Constraint")
    if not found:
        raise InputError("constraints is empty: name the constraints that may be violated")
    return found


def _checked(model: pyo.Block, components: Any, argument: str, fits: Callable[[Any], bool], kind: str) -> list[Any]:
    """Return the entries of an argument. Each must be of the right kind, belong to the model and appear once."""
    found, root = {}, model.model()
    for entry in entries_of(components):
        name = getattr(entry, "name", repr(entry))
        if not fits(entry):
            raise InputError(f"{argument} contains {name}, which is not {kind}")
        if entry.model() is not root:
            raise InputError(f"{argument} contains {name}, which belongs to another model")
        if id(entry) in found:
            raise InputError(f"{argument} contains {name} twice")
        found[id(entry)] = entry
    return list(found.values())


def check_fixed(model: pyo.Block, uncertain: Iterable[Any]) -> None:
    """Raise `InputError` if the model uses a Var that is fixed without a value, unless that Var is uncertain."""
    empty = {id(each) for each in model.component_data_objects(pyo.Var) if each.fixed and each.value is None}
    if empty := empty - set(map(id, uncertain)):
        for variable in get_vars_from_components(model, (pyo.Constraint, pyo.Objective), active=True):
            if id(variable) in empty:
                raise InputError(f"{variable.name} is fixed, but has no value")


def warn_of_unused(problem: TwoStage) -> None:
    """Warn of uncertain components that no constraint or objective uses."""
    template = problem.template
    program, entries = template.program, template.program.rows.matrix.tocoo()
    used = np.isin(problem.uncertain, entries.col) | (program.cost[problem.uncertain] != 0)
    if len(template.variation):
        weights = template.variation.weights[:, 1 : 1 + len(used)]
        used |= (weights.count_nonzero(axis=0) > 0) | bool(template.variation.nonlinear)
    parents = [template.variables[column].parent_component() for column in problem.uncertain]
    in_use = {id(parent) for parent, is_used in zip(parents, used, strict=True) if is_used}
    for name in sorted({parent.name for parent in parents if id(parent) not in in_use}):
        warnings.warn(
            f"{name} is uncertain, but no active constraint or objective contains it. Was only its value used?",
            stacklevel=3,
        )


def own_value(quantity: Any) -> float:
    """Return the value that an uncertain entry has in the model, or at which its bounds fix it, or else NaN."""
    is_free = quantity.is_variable_type() and not quantity.fixed
    has_equal_bounds = is_free and quantity.lb is not None and quantity.lb == quantity.ub
    value = quantity.lb if has_equal_bounds else quantity(exception=False)
    return np.nan if value is None else float(value)
