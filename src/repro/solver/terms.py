"""Read a Pyomo expression as a linear sum whose coefficients may depend on uncertain quantities."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.numeric_types import native_types
from pyomo.core.expr import ExpressionReplacementVisitor, identify_variables
from pyomo.core.expr.numeric_expr import Expr_ifExpression, UnaryFunctionExpression
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.repn import generate_standard_repn

from repro.errors import InputError
from repro.solver.program import Vector
from repro.solver.variation import Nonlinear


class NonlinearError(InputError):
    """A model multiplies variables, or is nonlinear in another way."""


@dataclass(frozen=True)
class Coefficient:
    """A constant, plus a slope for some uncertain quantities by their number, plus what is not linear in them."""

    constant: float
    slopes: dict[int, float]
    nonlinear: Nonlinear | None


@dataclass(frozen=True)
class Terms:
    """constant + coefficients @ variables, plus each `varying` coefficient times its variable, or times 1 for None."""

    constant: float
    variables: Sequence[Any]
    coefficients: Sequence[float]
    varying: Sequence[tuple[Any, Coefficient]] = ()


class TermReader:
    """`uncertain` are variables or mutable parameters. All other data are read now, and the model is not touched."""

    def __init__(self, uncertain: Sequence[Any] = ()) -> None:
        self._uncertain = uncertain
        self._all_are_free = all(each.is_variable_type() and not each.fixed for each in uncertain)

    def read(self, expression: Any, component: Any) -> Terms:
        """Return the terms of an expression. `component` has the name for messages."""
        try:
            if self._all_are_free and (found := _expanded(expression)).nonlinear_expr is None:
                return Terms(found.constant, found.linear_vars, found.linear_coefs)
            frozen = self._freezer.walk_expression(expression)
            if (found := _expanded(frozen)).nonlinear_expr is not None:
                return self._read_products(frozen, component.name)
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{component.name} cannot be computed: {error}") from None
        return Terms(found.constant, [self._original(each) for each in found.linear_vars], found.linear_coefs)

    def number(self, bound: Any, component: Any) -> float | None:
        """Return the value of a bound, or None if it is uncertain."""
        if type(bound) in native_types:
            return float(bound)
        terms = self.read(bound, component)
        return None if terms.variables or terms.varying else float(terms.constant)

    def _read_products(self, frozen: Any, name: str) -> Terms:
        """With the placeholders fixed, Pyomo collects the coefficient of each decision as an expression in them."""
        held = [variable for variable in identify_variables(frozen) if id(variable) in self._numbers]
        for variable in held:
            variable.fix()
        found = generate_standard_repn(frozen, compute_values=False, quadratic=False)
        for variable in held:
            variable.unfix()
        if found.nonlinear_expr is not None:
            raise NonlinearError(f"only linear models can be solved, and {name} is not linear in the decisions")
        rest = self._coefficient(found.constant, name)
        variables, coefficients = [self._uncertain[i] for i in rest.slopes], list(rest.slopes.values())
        varying = [(None, Coefficient(0.0, {}, rest.nonlinear))] if rest.nonlinear else []
        for variable, expression in zip(found.linear_vars, found.linear_coefs, strict=True):
            coefficient = self._coefficient(expression, name)
            if coefficient.slopes or coefficient.nonlinear:
                varying.append((variable, coefficient))
            else:
                variables.append(variable)
                coefficients.append(coefficient.constant)
        return Terms(rest.constant, variables, coefficients, varying)

    def _coefficient(self, expression: Any, name: str) -> Coefficient:
        found, nonlinear = _expanded(expression), None
        if found.nonlinear_expr is not None:
            arguments = [(each, self._numbers[id(each)]) for each in identify_variables(found.nonlinear_expr)]

            def evaluate(values: Vector) -> Any:
                for variable, number in arguments:
                    variable.set_value(float(values[number]))
                return found.nonlinear_expr()

            nonlinear = Nonlinear(name, evaluate)
        slopes = {self._numbers[id(v)]: slope for v, slope in zip(found.linear_vars, found.linear_coefs, strict=True)}
        return Coefficient(found.constant, slopes, nonlinear)

    def _original(self, variable: Any) -> Any:
        number = self._numbers.get(id(variable))
        return variable if number is None else self._uncertain[number]

    @cached_property
    def _placeholders(self) -> Any:
        """Variables of our own, one for each uncertain quantity."""
        variables = pyo.Var(range(len(self._uncertain)), initialize=1.0)
        variables.construct()
        return variables

    @cached_property
    def _numbers(self) -> dict[int, int]:
        return {id(variable): number for number, variable in self._placeholders.items()}

    @cached_property
    def _freezer(self) -> Any:
        return _Freezer(dict(zip(map(id, self._uncertain), self._placeholders.values(), strict=True)))


class _Freezer(ExpressionReplacementVisitor):  # type: ignore[misc]
    """Copies an expression with placeholders for the uncertain quantities, and numbers for all other data."""

    def beforeChild(self, node: Any, child: Any, index: int) -> tuple[bool, Any]:
        if type(child) in native_types or child.is_expression_type():
            return type(child) not in native_types, child
        if id(child) in self.substitute:
            return False, self.substitute[id(child)]
        return False, child() if child.is_fixed() else child

    def exitNode(self, node: Any, data: Any) -> Any:
        """Write an `Expr_if` as a sum. Pyomo takes it for nonlinear even where its condition asks only about data."""
        copy = super().exitNode(node, data)
        if not isinstance(copy, Expr_ifExpression):
            return copy
        condition, then, otherwise = copy.args
        holds = _indicator(condition)
        return holds * then + (1 - holds) * otherwise


def _indicator(condition: Any) -> Any:
    """Return an expression that is 1 where a comparison holds, and else 0."""
    if type(condition) in native_types:
        return float(bool(condition))
    if not isinstance(condition, RelationalExpression):
        return UnaryFunctionExpression((condition,), "is_true", lambda value: float(bool(value)))
    strict = getattr(condition, "strict", None)
    holds = 1
    for (left, right), is_strict in zip(pairwise(condition.args), np.atleast_1d(strict or False), strict=True):
        test = operator.eq if strict is None else operator.lt if is_strict else operator.le
        holds *= UnaryFunctionExpression((left - right,), "holds", lambda value, test=test: float(test(value, 0)))
    return holds


def _expanded(expression: Any) -> Any:
    return generate_standard_repn(expression, quadratic=False)
