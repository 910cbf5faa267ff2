"""Compile a Pyomo model to matrices, with Pyomo's standard-form compiler."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException, InvalidConstraintError, InvalidExpressionError
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from repro.errors import InfeasibleError, InputError
from repro.solver.program import Indices, Program, Rows, Vector


class NonlinearError(InputError):
    """A model multiplies variables, or is nonlinear in another way."""


@dataclass(frozen=True)
class Compilation:
    """A program, with the Pyomo variable of each of its columns and the constraint of each of its rows."""

    program: Program
    variables: Sequence[Any]
    constraints: Sequence[Any]

    def columns(self, variables: Iterable[Any]) -> Indices:
        """Return the column of each variable."""
        return np.array([self._column_of[id(variable)] for variable in variables], dtype=np.intp)

    def rows(self, constraints: Iterable[Any]) -> Indices:
        """Return the rows of `constraints`. One that holds trivially has none."""
        wanted = set(map(id, constraints))
        return np.flatnonzero([id(constraint) in wanted for constraint in self.constraints])

    def linear(self, expression: Any) -> tuple[Vector, float]:
        """Return the coefficient of each column in a linear expression, and its constant."""
        terms = generate_standard_repn(expression)
        coefficients = np.zeros(self.program.width)
        coefficients[self.columns(terms.linear_vars)] = terms.linear_coefs
        return coefficients, float(terms.constant)

    def non_negative(self, expressions: Sequence[Any]) -> Rows:
        """Return the rows which say that each linear expression is at least 0."""
        terms = [generate_standard_repn(expression) for expression in expressions]
        entries = (
            np.array([coefficient for term in terms for coefficient in term.linear_coefs], dtype=float),
            self.columns(variable for term in terms for variable in term.linear_vars),
            np.cumsum([0, *(len(term.linear_vars) for term in terms)]),
        )
        matrix = sparse.csr_array(entries, shape=(len(terms), self.program.width))
        return Rows.at_least(matrix, [-term.constant for term in terms])

    def load(self, values: Vector) -> None:
        """Give each Pyomo variable its value."""
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    @cached_property
    def _column_of(self) -> dict[int, int]:
        return {id(variable): i for i, variable in enumerate(self.variables)}


def compile_model(model: pyo.Block, keep: Iterable[Any] = ()) -> Compilation:
    """Return the matrices of a linear model. Variables that it does not use get a column only if in `keep`."""
    try:
        form = LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM, set_sense=None
        )
    except InfeasibleConstraintException as error:
        raise InfeasibleError(str(error)) from None
    except (InvalidConstraintError, InvalidExpressionError) as error:
        raise NonlinearError(f"only linear models can be solved. {error}") from None
    if len(form.objectives) != 1:
        raise InputError(f"a model needs one active objective, and this one has {len(form.objectives)}")

    used = set(map(id, form.columns))
    variables = [*form.columns, *(variable for variable in keep if id(variable) not in used)]
    bounds = np.array([variable.bounds for variable in variables], dtype=float).reshape(-1, 2)  # None becomes NaN
    matrix, cost = sparse.csr_array(form.A, dtype=float), np.zeros(len(variables))
    matrix.resize((len(form.rows), len(variables)))
    cost[: len(used)] = form.c.toarray()[0]
    rhs = np.asarray(form.rhs, dtype=float)
    at_least = np.array([row.bound_type == BoundType.LOWER for row in form.rows], dtype=bool)
    program = Program(
        cost=cost,
        lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        integer=np.array([variable.is_integer() for variable in variables], dtype=bool),
        rows=Rows(
            matrix,
            np.where(at_least, rhs, rhs - np.asarray(form.rhs_range, dtype=float)),
            np.where(at_least, np.inf, rhs),
        ),
        offset=float(form.c_offset[0]),
        maximise=not form.objectives[0].is_minimizing(),
    )
    return Compilation(program, variables, [row.constraint for row in form.rows])
