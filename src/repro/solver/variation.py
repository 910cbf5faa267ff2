"""The numbers of a program that depend on uncertain quantities: costs, coefficients and nonlinear constants."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from repro.errors import InputError
from repro.solver.program import Indices, Program, Rows, Vector

OBJECTIVE = CONSTANT = -1
"""The row of a cost, and the column of a term that multiplies no decision."""


@dataclass(frozen=True)
class Nonlinear:
    """A function of the uncertain quantities, such as 1 / efficiency, and the name of the component that has it."""

    name: str
    function: Callable[[Vector], Any]

    def __call__(self, values: Vector) -> float:
        """Return its value, or raise `InputError` where it has none."""
        try:
            found = float(self.function(values))
        except (ArithmeticError, TypeError, ValueError):
            found = math.nan
        if not math.isfinite(found):
            raise InputError(f"{self.name} cannot be computed for some of the uncertain values, as when dividing by 0")
        return found


@dataclass(frozen=True)
class Variation:
    """Entries that a program leaves at zero. Each is a weighted sum of 1, the quantities, and `nonlinear` terms.

    A quantity that is merely added to a row or to the objective needs no entry: it is a column of the program.
    """

    rows: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    columns: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    weights: Any = field(default_factory=lambda: sparse.csr_array((0, 0)))
    nonlinear: Sequence[Nonlinear] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: NDArray[np.bool_] | Indices) -> "Variation":
        return replace(self, rows=self.rows[chosen], columns=self.columns[chosen], weights=self.weights[chosen])

    def values(self, scenarios: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the entries, with a row for each scenario."""
        if not len(self):
            return np.zeros((len(scenarios), 0))
        terms = [[term(scenario) for term in self.nonlinear] for scenario in scenarios]
        return np.asarray(np.hstack([np.ones((len(scenarios), 1)), scenarios, terms]) @ self.weights.T)

    def slopes(self, method: str) -> Any:
        """Return the slope of each entry in each quantity. `method` needs them, and is named if there are none."""
        for term in self.nonlinear:
            raise InputError(f"{method} needs a model that is linear in the uncertain values, and {term.name} is not")
        return self.weights[:, 1:]

    def within(self, rows: Indices) -> "Variation":
        """Return the entries of the objective and of these ascending rows, for a program of only these rows."""
        kept = self[(self.rows == OBJECTIVE) | np.isin(self.rows, rows)]
        return replace(kept, rows=np.where(kept.rows == OBJECTIVE, OBJECTIVE, np.searchsorted(rows, kept.rows)))

    def joined(self, other: "Variation") -> "Variation":
        """Return these entries, and then those of another part of the same variation."""
        rows, columns = np.append(self.rows, other.rows), np.append(self.columns, other.columns)
        return Variation(rows, columns, sparse.vstack([self.weights, other.weights], format="csr"), self.nonlinear)

    def scaled(self, factors: Vector) -> "Variation":
        """Return these entries, each times its factor."""
        return replace(self, weights=sparse.csr_array(self.weights * factors[:, None])) if len(self) else self

    @cached_property
    def kinds(self) -> tuple[Indices, Indices, Indices, Indices]:
        """Which entries are coefficients, costs, constants of rows, and constants of the objective."""
        cost, constant = self.rows == OBJECTIVE, self.columns == CONSTANT
        found = np.flatnonzero
        return found(~cost & ~constant), found(cost & ~constant), found(~cost & constant), found(cost & constant)

    def applied(self, program: Program, entries: Vector) -> Program:
        """Return `program` with these values of the entries."""
        if not len(self):
            return program
        (coefficients, costs, constants, offsets), rows = self.kinds, program.rows
        places = (self.rows[coefficients], self.columns[coefficients])
        matrix = rows.matrix + sparse.csr_array((entries[coefficients], places), shape=rows.matrix.shape)
        shift = np.bincount(self.rows[constants], entries[constants], len(rows))
        return replace(
            program,
            cost=program.cost + np.bincount(self.columns[costs], entries[costs], program.width),
            rows=Rows(matrix, rows.lower - shift, rows.upper - shift),
            offset=program.offset + float(entries[offsets].sum()),
        )
