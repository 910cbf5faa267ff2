"""The outcome of a solve, and a record of all the outcomes within an experiment."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum

from repro.errors import NoSolutionError

SAME = 1e-9
"""An objective and a bound that lie this close have no gap."""


class Status(StrEnum):
    """How a solve ended. Only the first two come with a solution."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    """A limit, or the solver's precision, was reached first. The gap says how good the solution is."""
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_SOLUTION = "no solution within the limits"


@dataclass(frozen=True)
class Result:
    """Status, bound and gap of a solve. `bound` and `gap` are None where the solver proved none.

    Every solver and method gets its status from `of_solution`, and no other way to `optimal` is open.
    """

    status: Status
    bound: float | None = None
    gap: float | None = None
    incumbent: float | None = None
    target: float = 0.0
    """The gap that was asked for."""

    def __post_init__(self) -> None:
        closed = self.solved and self.gap is not None and self.gap <= self.target
        if self.status == Status.OPTIMAL and not closed:
            raise ValueError(f"a result with a gap of {self.gap} is not optimal to within {self.target}")

    @classmethod
    def of_solution(cls, objective: float, bound: float | None, target: float = 0.0, floor: float = 0.0) -> "Result":
        """Return the result of a feasible solution: optimal exactly if `bound` closes its gap to `target`."""
        if bound is None or not math.isfinite(bound):
            return cls(Status.FEASIBLE, None, None, objective, target)
        gap = relative_gap(objective, bound, floor)
        status = Status.OPTIMAL if gap <= target else Status.FEASIBLE
        return cls(status, bound, gap if math.isfinite(gap) else None, objective, target)

    @property
    def solved(self) -> bool:
        """Whether the model's variables hold a solution."""
        return self.incumbent is not None

    @property
    def objective(self) -> float:
        """The objective of the solution. An unsolved model has none, and raises."""
        if self.incumbent is None:
            raise NoSolutionError(f"the solver ended with the status: {self.status}")
        return self.incumbent


def relative_gap(objective: float, bound: float, floor: float = 0.0) -> float:
    """Return the distance from an objective to its bound, as a share of the objective or else of `floor`."""
    distance, size = abs(objective - bound), max(abs(objective), floor)
    if distance <= SAME:
        return 0.0
    return distance / size if size and math.isfinite(distance) else math.inf


_records: ContextVar[tuple[list[Result], ...]] = ContextVar("solves", default=())


@contextmanager
def recording_solves() -> Iterator[list[Result]]:
    """Collect the result of every solve made inside the `with` block, for provenance."""
    results: list[Result] = []
    token = _records.set((*_records.get(), results))
    try:
        yield results
    finally:
        _records.reset(token)


def record(result: Result) -> Result:
    """Add `result` to the open recordings, and return it."""
    for results in _records.get():
        results.append(result)
    return result
