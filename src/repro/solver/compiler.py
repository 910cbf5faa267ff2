"""Compile a Pyomo model to matrices. The result is a snapshot: later changes to the model are not seen."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.network import Port
from scipy import sparse

from repro.errors import InfeasibleError, InputError
from repro.solver.program import ZERO, Indices, Program, Rows, Vector
from repro.solver.terms import TermReader, Terms
from repro.solver.variation import CONSTANT, OBJECTIVE, Variation

INFINITE = 1e20
"""A bound of this size is none, as in HiGHS."""
UNDERSTOOD = (
    *(pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Param, pyo.Expression, pyo.Set, pyo.RangeSet, pyo.SetOf),
    *(pyo.Suffix, pyo.BuildAction, pyo.BuildCheck, pyo.BooleanVar, pyo.Piecewise, Port),
)
ADVICE = {
    pyo.SOSConstraint: "write it with binaries, which a Piecewise does if given pw_repn='CC'",
    **dict.fromkeys([ContinuousSet, DerivativeVar], "discretise the model first, as with dae.finite_difference"),
}
_UNNAMED = SimpleNamespace(name="an expression")


@dataclass(frozen=True)
class Compilation:
    """A program, with the Pyomo component of each of its columns and rows. An uncertain bound is its variable's row."""

    program: Program
    variables: Sequence[Any]
    constraints: Sequence[Any]
    variation: Variation
    model: pyo.Block
    """The model is kept because components lose their names with it."""

    def columns(self, variables: Iterable[Any]) -> Indices:
        """Return the column of each variable."""
        return np.array([self._column_of[id(variable)] for variable in variables], dtype=np.intp)

    def rows(self, constraints: Iterable[Any]) -> Indices:
        """Return the rows of `constraints`. One that holds trivially has none."""
        wanted = set(map(id, constraints))
        return np.flatnonzero([id(constraint) in wanted for constraint in self.constraints])

    def linear(self, expression: Any) -> tuple[Vector, float]:
        """Return the coefficient of each column in a linear expression, and its constant."""
        rows = self.non_negative([expression])
        return rows.matrix.toarray()[0], -float(rows.lower[0])

    def non_negative(self, expressions: Sequence[Any]) -> Rows:
        """Return the rows which say that each linear expression is at least 0."""
        return self.uncertain_rows(expressions, ())[0]

    def uncertain_rows(self, expressions: Sequence[Any], uncertain: Sequence[Any]) -> tuple[Rows, Variation]:
        """Return the same for expressions in which the `uncertain` quantities may multiply decisions."""
        reader = TermReader(uncertain)
        terms = [reader.read(expression, _UNNAMED) for expression in expressions]
        rows = Rows.at_least(_matrix(terms, self._column_of), [-each.constant for each in terms])
        return rows, _variation(enumerate(terms), self._column_of, len(uncertain))

    def load(self, values: Vector, columns: Iterable[int] | None = None) -> None:
        """Give each Pyomo variable or parameter its value, or only those of these columns."""
        components = self.variables if columns is None else [self.variables[column] for column in columns]
        for component, value in zip(components, values.tolist(), strict=True):
            if component.is_variable_type():
                component.set_value(value, skip_validation=True)
            else:
                component.set_value(value)

    def minimising(self) -> "Compilation":
        """Return this model with its objective negated if it is maximised."""
        if not self.program.maximise:
            return self
        signs = np.where(self.variation.rows == OBJECTIVE, -1.0, 1.0)
        return replace(self, program=self.program.minimising(), variation=self.variation.scaled(signs))

    @cached_property
    def _column_of(self) -> dict[int, int]:
        return {id(variable): i for i, variable in enumerate(self.variables)}


def compile_model(
    model: pyo.Block, leading: Sequence[Any] = (), uncertain: Sequence[Any] = (), *, only_used: bool = False
) -> Compilation:
    """Return the matrices of a model that is linear in its decisions.

    The columns are the `leading` variables, the `uncertain` variables or parameters, and then all others as they were
    declared. With `only_used`, the others are those that the model uses, in the order in which it does. That depends
    on its data, so such columns cannot be compared between two compilations.
    """
    objective, reader = _objective(model), TermReader(uncertain)
    goal = reader.read(objective.expr, objective)
    constraints = model.component_data_objects(pyo.Constraint, active=True)
    rows = [row for each in constraints for row in _rows(reader, each, *each.to_bounded_expression())]
    used = {id(variable): variable for terms in [goal, *(row[1] for row in rows)] for variable in _variables(terms)}
    if only_used:
        parents = {id(parent := variable.parent_component()): parent for variable in used.values()}
        others = [variable for parent in parents.values() for variable in parent.values() if id(variable) in used]
    else:
        others = [variable for variable in model.component_data_objects(pyo.Var) if not variable.fixed]
    variables = list({id(each): each for each in [*leading, *uncertain, *others, *used.values()]}.values())
    column_of, quantities = {id(each): i for i, each in enumerate(variables)}, set(map(id, uncertain))

    bounds, integer, is_integer = np.empty((len(variables), 2)), np.zeros(len(variables), dtype=bool), {}
    for column, variable in enumerate(variables):
        if not variable.is_variable_type() or variable.fixed:
            bounds[column] = _value(variable)
            continue
        if id(variable) not in quantities:
            if id(variable.domain) not in is_integer:
                is_integer[id(variable.domain)] = _is_integer(variable)
            integer[column] = is_integer[id(variable.domain)]
        bounds[column], uncertain_bounds = _bounds(reader, variable)
        rows += uncertain_bounds

    components, terms = [row[0] for row in rows], [row[1] for row in rows]
    lower, upper = _without_huge(bounds.T)
    floor, ceiling = _without_huge(np.array([row[2:] for row in rows], dtype=float).reshape(-1, 2).T)
    cost, matrix = _matrix([goal], column_of).toarray()[0], _matrix(terms, column_of)
    maximise = not objective.is_minimizing()
    program = Program(cost, lower, upper, integer, Rows(matrix, floor, ceiling), float(goal.constant), maximise)
    _check_numbers(program, objective, components)
    variation = _variation([(OBJECTIVE, goal), *enumerate(terms)], column_of, len(uncertain))
    return Compilation(program, variables, components, variation, model)


def _objective(model: pyo.Block) -> Any:
    """Return the one objective of a model that holds nothing which we would silently leave out."""
    if not model.is_constructed():
        raise InputError(f"the model {model.name} is abstract: pass the result of its create_instance")
    for component in model.component_objects(active=True):
        if component.ctype not in UNDERSTOOD and not _is_discretised(component):
            advice = ADVICE.get(component.ctype, "write it as linear constraints and integers")
            raise InputError(f"{component.name} is a {component.ctype.__name__}: {advice}")
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        names = "".join(f", {objective.name}" for objective in objectives[:3]).replace(",", ":", 1)
        raise InputError(f"a model needs one active objective, and this one has {len(objectives)}{names}")
    return objectives[0]


def _is_discretised(component: Any) -> bool:
    return component.ctype is ContinuousSet and "scheme" in component.get_discretization_info()


Row = tuple[Any, Terms, float, float]


def _rows(reader: TermReader, component: Any, lower: Any, body: Any, upper: Any) -> Iterator[Row]:
    """Yield lower <= body <= upper: no row if it is trivially true, and two if a range has an uncertain end."""
    low = -math.inf if lower is None else reader.number(lower, component)
    high = math.inf if upper is None else reader.number(upper, component)
    if lower is upper and low is None:
        yield from _rows(reader, component, 0, body - lower, 0)
    elif low is None:
        yield from _rows(reader, component, 0, body - lower, None)
        yield from _rows(reader, component, None, body, upper)
    elif high is None:
        yield from _rows(reader, component, lower, body, None)
        yield from _rows(reader, component, None, body - upper, 0)
    elif low != -math.inf or high != math.inf:
        terms = reader.read(body, component)
        if terms.variables or terms.varying:
            yield component, terms, low - terms.constant, high - terms.constant
        elif not low - (slack := ZERO * max(1, abs(terms.constant))) <= terms.constant <= high + slack:
            raise InfeasibleError(f"{component.name} holds only fixed values, and they break it")


def _bounds(reader: TermReader, variable: Any) -> tuple[list[float], list[Row]]:
    """Return a variable's certain bounds, and a row for each uncertain one."""
    ends: list[float] = []
    rows: list[Row] = []
    for bound, joined, tightest, sign in [
        (variable.lower, MaxExpression, max, 1),
        (variable.upper, MinExpression, min, -1),
    ]:
        numbers = [-sign * math.inf]
        for part in () if bound is None else bound.args if isinstance(bound, joined) else [bound]:
            if (number := reader.number(part, variable)) is None:
                rows += _rows(reader, variable, 0, sign * (variable - part), None)
            elif math.isnan(number):
                raise InputError(f"a bound of {variable.name} is not a number")
            else:
                numbers.append(number)
        ends.append(tightest(numbers))
    return ends, rows


def _is_integer(variable: Any) -> bool:
    start, _, step = variable.domain.get_interval()
    if step == 0 or (step == 1 and (start is None or start == round(start))):
        return bool(step)
    raise InputError(
        f"the domain of {variable.name} is neither an interval nor a range of integers: choose its value with binaries"
    )


def _value(quantity: Any) -> float:
    found = quantity(exception=False)
    return math.nan if found is None else float(found)


def _without_huge(bounds: Any) -> Any:
    return np.ascontiguousarray(np.where(np.abs(bounds) >= INFINITE, np.copysign(np.inf, bounds), bounds))


def _check_numbers(program: Program, objective: Any, constraints: Sequence[Any]) -> None:
    rows = program.rows
    wrong = np.isnan(rows.lower) | np.isnan(rows.upper) | ~np.isfinite(rows.matrix.sum(axis=1))
    if wrong.any() or not np.isfinite(program.cost.sum() + program.offset):
        name = constraints[int(wrong.argmax())].name if wrong.any() else objective.name
        raise InputError(f"{name} holds a value that is not a finite number")


def _variables(terms: Terms) -> Sequence[Any]:
    varying = [variable for variable, _ in terms.varying if variable is not None]
    return [*terms.variables, *varying] if varying else terms.variables


def _matrix(terms: Sequence[Terms], column_of: dict[int, int]) -> Any:
    entries = (
        np.array([coefficient for each in terms for coefficient in each.coefficients], dtype=float),
        np.array([column_of[id(variable)] for each in terms for variable in each.variables], dtype=np.intp),
        np.cumsum([0, *(len(each.variables) for each in terms)]),
    )
    return sparse.csr_array(entries, shape=(len(terms), len(column_of))).sorted_indices()


def _variation(rows: Iterable[tuple[int, Terms]], column_of: dict[int, int], quantities: int) -> Variation:
    entries = [(row, variable, coefficient) for row, terms in rows for variable, coefficient in terms.varying]
    if not entries:
        return Variation()
    nonlinear, weights = [], []
    for entry, (_, _, coefficient) in enumerate(entries):
        weights.append((entry, 0, coefficient.constant))
        weights += [(entry, 1 + quantity, slope) for quantity, slope in coefficient.slopes.items()]
        if coefficient.nonlinear is not None:
            nonlinear.append(coefficient.nonlinear)
            weights.append((entry, quantities + len(nonlinear), 1.0))
    *places, values = zip(*weights, strict=True)
    return Variation(
        np.array([row for row, _, _ in entries], dtype=np.intp),
        np.array([CONSTANT if each is None else column_of[id(each)] for _, each, _ in entries], dtype=np.intp),
        sparse.csr_array((values, places), shape=(len(entries), 1 + quantities + len(nonlinear)), dtype=float),
        nonlinear,
    )
