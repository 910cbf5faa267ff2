"""The optimal vertex of a linear program, and the inverse of its basis."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from repro.solver.program import Indices

Basis = Any
"""Which variables are basic, in the form that HiGHS takes back."""


class Vertex:
    """The variables are the columns x and then a slack s for each row, with A x + s = 0.

    It is valid until its program is changed or solved again.
    """

    def __init__(self, highs: Any, basic: NDArray[np.int32]) -> None:
        solution, self._highs = highs.getSolution(), highs
        self.basic = np.where(basic < 0, highs.getNumCol() - 1 - basic, basic)
        """The variable at each position of the basis."""
        self.values = np.append(solution.col_value, np.negative(solution.row_value))
        self.reduced_costs = np.append(solution.col_dual, np.negative(solution.row_dual))

    def inverse_columns(self, rows: Indices) -> NDArray[np.float64]:
        """Return how each basic variable falls as a constant in each of these rows rises, with a row for each."""
        found = [self._highs.getBasisInverseCol(row)[1] for row in rows.tolist()]
        return np.reshape(found, (len(rows), len(self.basic)))

    def inverse_rows(self, variables: Indices) -> NDArray[np.float64]:
        """Return how each dual rises with the cost of each of these variables, with a row for each."""
        found = np.zeros((len(variables), len(self.basic)))
        for number, position in np.argwhere(variables[:, None] == self.basic).tolist():
            found[number] = self._highs.getBasisInverseRow(position)[1]
        return found
