"""A linear or mixed-integer program as plain matrices."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]
ZERO = 1e-7
"""HiGHS's own feasibility tolerance: a dual or a violation below it counts as zero."""


@dataclass(frozen=True)
class Rows:
    """The constraints lower <= matrix @ x <= upper."""

    matrix: Any
    lower: Vector
    upper: Vector

    @classmethod
    def at_least(cls, matrix: Any, lower: ArrayLike) -> Self:
        """Return matrix @ x >= lower."""
        floor = np.atleast_1d(np.asarray(lower, dtype=float))
        return cls(sparse.csr_array(matrix), floor, np.full(len(floor), np.inf))

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, chosen: Any) -> "Rows":
        return Rows(self.matrix[chosen], self.lower[chosen], self.upper[chosen])

    def widened(self, width: int) -> "Rows":
        """Return these rows for a program with further columns."""
        matrix = self.matrix.copy()
        matrix.resize((len(self), width))
        return Rows(matrix, self.lower, self.upper)

    def one_sided(self) -> tuple["Rows", Indices, Vector]:
        """Return the same constraints as lower limits, with the row that each comes from and its sign there."""
        below, above = np.flatnonzero(np.isfinite(self.lower)), np.flatnonzero(np.isfinite(self.upper))
        rows = stack(
            Rows.at_least(self.matrix[below], self.lower[below]), Rows.at_least(-self.matrix[above], -self.upper[above])
        )
        return rows, np.append(below, above), np.repeat([1.0, -1.0], [len(below), len(above)])

    def reach(self, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
        """Return the minimum and the maximum of the left side of each row, for variables between these bounds."""
        rising, falling = self.matrix.maximum(0), self.matrix.minimum(0)
        rising.eliminate_zeros()  # a stored zero times an infinite bound would be NaN
        falling.eliminate_zeros()
        return rising @ lower + falling @ upper, rising @ upper + falling @ lower

    def violation(self, values: Vector) -> Vector:
        """Return by how much `values` violate each row."""
        activity = self.matrix @ values
        return np.asarray(np.maximum(0, np.maximum(self.lower - activity, activity - self.upper)))


def stack(*parts: Rows) -> Rows:
    """Return the rows of `parts`, one below the other."""
    return Rows(
        sparse.vstack([part.matrix for part in parts], format="csr"),
        np.concatenate([part.lower for part in parts]),
        np.concatenate([part.upper for part in parts]),
    )


@dataclass(frozen=True)
class Program:
    """Optimise offset + cost @ x, with lower <= x <= upper, within `rows`."""

    cost: Vector
    lower: Vector
    upper: Vector
    integer: NDArray[np.bool_]
    rows: Rows
    offset: float = 0.0
    maximise: bool = False

    @property
    def width(self) -> int:
        """The number of variables."""
        return len(self.cost)

    @property
    def is_binary(self) -> NDArray[np.bool_]:
        """Which variables are 0 or 1."""
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    def objective(self, values: Vector) -> float:
        """Return the objective at `values`."""
        return float(self.offset + self.cost @ values)

    def relaxed(self) -> "Program":
        """Return the linear relaxation."""
        return replace(self, integer=np.zeros(self.width, dtype=bool))

    def held_at(self, values: Vector, columns: Any = None) -> "Program":
        """Return the linear program with these columns, by default the integers, fixed as in a solution."""
        held = self.integer if columns is None else columns
        return self.with_bounds(held, values[held], values[held]).relaxed()

    def with_integers(self, columns: Indices) -> "Program":
        """Return this program with these integers alone."""
        return replace(self, integer=np.isin(np.arange(self.width), columns))

    def minimising(self) -> "Program":
        """Return this program with its objective negated if it is maximised."""
        return replace(self, cost=-self.cost, offset=-self.offset, maximise=False) if self.maximise else self

    def without_objective(self) -> "Program":
        """Return the program that only asks for a solution."""
        return replace(self, cost=np.zeros(self.width), offset=0.0, maximise=False)

    def recession(self, length: float = np.inf) -> "Program":
        """Return the recession cone: the directions that never leave the feasible set, up to this `length`."""
        lower, upper, floor, ceiling = (
            np.where(np.isinf(end), end, 0.0) for end in (self.lower, self.upper, self.rows.lower, self.rows.upper)
        )
        rows = Rows(self.rows.matrix, floor, ceiling)
        return replace(
            self.relaxed(), lower=lower.clip(min=-length), upper=upper.clip(max=length), rows=rows, offset=0.0
        )

    def with_rows(self, *rows: Rows) -> "Program":
        """Return this program with further rows."""
        return replace(self, rows=stack(self.rows, *rows))

    def with_columns(
        self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike, entries: Any = None, *, integer: bool = False
    ) -> "Program":
        """Return this program with further variables, which have `entries` in its rows, or none."""
        costs = np.asarray(cost, dtype=float)
        entries = sparse.csr_array((len(self.rows), len(costs))) if entries is None else entries
        return replace(
            self,
            cost=np.append(self.cost, costs),
            lower=np.append(self.lower, np.broadcast_to(lower, costs.shape)),
            upper=np.append(self.upper, np.broadcast_to(upper, costs.shape)),
            integer=np.append(self.integer, np.full(len(costs), integer)),
            rows=replace(self.rows, matrix=sparse.hstack([self.rows.matrix, entries], format="csr")),
        )

    def select(self, columns: Indices, rows: Any = slice(None)) -> "Program":
        """Return the program of only these columns, in this order, and only these rows."""
        kept = self.rows[rows]
        parts = {name: getattr(self, name)[columns] for name in ("cost", "lower", "upper", "integer")}
        return replace(self, **parts, rows=replace(kept, matrix=kept.matrix[:, columns]))

    def with_bounds(self, columns: Any, lower: ArrayLike, upper: ArrayLike) -> "Program":
        """Return this program with other bounds on `columns`."""
        changed = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        changed.lower[columns], changed.upper[columns] = lower, upper
        return changed

    def elastic(self, rows: Indices) -> "Program":
        """Return the program that minimises the total violation of `rows`.

        Its last columns are what each of those rows lacks, and then what each has too much.
        """
        unit = sparse.eye_array(len(self.rows), format="csc")[:, rows]
        return self.without_objective().with_columns(np.ones(2 * len(rows)), 0, np.inf, sparse.hstack([unit, -unit]))
