"""The state of a search for a two-stage plan: its best plan, its bounds, and its limits."""

import math
import time
from dataclasses import dataclass, field

from repro.errors import NoSolutionError
from repro.solver.options import SolverOptions
from repro.solver.program import Vector
from repro.solver.result import Result, Status, record, relative_gap


@dataclass(frozen=True)
class Solution:
    """A first-stage plan. The optimum lies between `lower_bound` and the plan's expected cost, `upper_bound`."""

    plan: Vector
    lower_bound: float
    upper_bound: float
    gap: float
    status: Status
    history: tuple[tuple[float, float], ...]
    """Both bounds after each iteration."""

    @property
    def iterations(self) -> int:
        """The number of iterations."""
        return len(self.history)

    @property
    def columns(self) -> dict[str, float | Status]:
        """What every table gives of a solution."""
        return {name: getattr(self, name) for name in ("lower_bound", "upper_bound", "gap", "status")}


@dataclass
class Search:
    """`options.gap` is the gap to reach, and `options.time_limit` is for the whole search."""

    options: SolverOptions
    iteration_limit: int | None = None
    plan: Vector | None = None
    lower: float = -math.inf
    upper: float = math.inf
    history: list[tuple[float, float]] = field(default_factory=list)
    started: float = field(default_factory=time.perf_counter)

    def offer(self, plan: Vector, cost: float) -> None:
        """Keep a plan if it is the cheapest so far. Marino's Table 2.2 has this comparison the wrong way round."""
        if cost < self.upper:
            self.plan, self.upper = plan, cost

    def prove(self, bound: float | None) -> None:
        """Keep a lower bound if it is the highest so far."""
        self.lower = self.lower if bound is None else max(self.lower, bound)

    def end_iteration(self) -> None:
        """Note the bounds."""
        self.history.append((min(self.lower, self.upper), self.upper))

    @property
    def gap(self) -> float:
        """The distance between the bounds, as a share of the upper."""
        if self.plan is None:
            return math.inf
        return relative_gap(self.upper, min(self.lower, self.upper), self.options.gap_floor)

    @property
    def seconds_left(self) -> float:
        """The time until the limit."""
        return (self.options.time_limit or math.inf) - (time.perf_counter() - self.started)

    @property
    def over(self) -> bool:
        """Whether the gap or a limit is reached."""
        out_of_iterations = self.iteration_limit is not None and len(self.history) >= self.iteration_limit
        return self.gap <= self.options.gap or out_of_iterations or self.seconds_left <= 0

    def solution(self, *, exhausted: bool = False) -> Solution:
        """Return the best plan. A search is `exhausted` if only the solver's tolerances keep its bounds apart."""
        if self.plan is None:
            record(Result(Status.NO_SOLUTION))
            raise NoSolutionError("no plan that serves every scenario was found within the limits")
        status = Status.OPTIMAL if exhausted or self.gap <= self.options.gap else Status.FEASIBLE
        lower = min(self.lower, self.upper)
        record(Result(status, lower, self.gap, self.upper))
        return Solution(self.plan, lower, self.upper, self.gap, status, tuple(self.history))
