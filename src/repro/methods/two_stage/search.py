"""The state of a search for a two-stage plan: its best plan, its bounds, and its limits."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from repro.errors import NoSolutionError
from repro.solver.options import SolverOptions
from repro.solver.program import Rows, Vector
from repro.solver.result import Result, Status, record, relative_gap

CROSSING = 1e-5
"""A lower bound above a plan's cost by more than this share comes from a numerical failure, and is dropped."""
Watcher = Callable[[float, float], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
watcher = _watcher.get


@contextmanager
def watching(tell: Watcher) -> Iterator[None]:
    """Tell of the lower and the upper bound as each search inside the `with` block goes on."""
    token = _watcher.set(tell)
    try:
        yield
    finally:
        _watcher.reset(token)


@dataclass(frozen=True)
class Solution:
    """A first-stage plan. The optimum lies between `lower_bound` and the plan's expected cost, `upper_bound`."""

    plan: Vector
    result: Result
    history: tuple[tuple[float, float], ...]
    """Both bounds after each iteration."""
    values: Vector | None = None
    """Every column of the extensive form, if the plan came from it."""

    @property
    def lower_bound(self) -> float:
        """What no plan can beat."""
        return -math.inf if self.result.bound is None else self.result.bound

    @property
    def upper_bound(self) -> float:
        """The plan's objective."""
        return self.result.objective

    @property
    def gap(self) -> float:
        """The distance between the bounds, as a share of the upper."""
        return math.inf if self.result.gap is None else self.result.gap

    @property
    def status(self) -> Status:
        """Optimal if the gap is closed, and else feasible."""
        return self.result.status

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
    values: Vector | None = None
    lower: float = -math.inf
    upper: float = math.inf
    history: list[tuple[float, float]] = field(default_factory=list)
    is_shown: bool = True
    """Whether its bounds are those that `watching` tells of."""
    started: float = field(default_factory=time.perf_counter)
    cuts: list[Rows] = field(default_factory=list)
    """Constraints that every plan with a recourse meets, which one stage of a search leaves to the next."""

    def part(self, gap: float, share: float = 1.0) -> "Search":
        """Return a search for a related problem, which has a share of the time that is left."""
        seconds = max(share * self.seconds_left, 1e-9) if self.options.time_limit else None
        return Search(self.options.model_copy(update={"gap": gap, "time_limit": seconds}), is_shown=False)

    def offer(self, plan: Vector, cost: float, values: Vector | None = None) -> None:
        """Keep a plan if it is the cheapest so far. Marino's Table 2.2 has this comparison the wrong way round."""
        if cost < self.upper:
            self.plan, self.upper, self.values = plan, cost, values
            self.prove(None)

    def prove(self, bound: float | None) -> None:
        """Keep a lower bound if it is the highest so far."""
        self.lower = self.lower if bound is None else max(self.lower, bound)
        if self.lower > self.upper + CROSSING * max(1, abs(self.upper)):
            self.lower = -math.inf
        if self.is_shown and (tell := watcher()) is not None:
            tell(self.lower, self.upper)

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
    def deadline(self) -> float:
        """The time limit, on the clock `time.perf_counter`."""
        return self.started + (self.options.time_limit or math.inf)

    @property
    def seconds_left(self) -> float:
        """The time until the limit."""
        return self.deadline - time.perf_counter()

    @property
    def grace(self) -> float:
        """The seconds that a search which has run out of time may still spend on a bound."""
        return max((self.options.time_limit or math.inf) / 10, 0.5)

    @property
    def over(self) -> bool:
        """Whether the gap or a limit is reached."""
        out_of_iterations = self.iteration_limit is not None and len(self.history) >= self.iteration_limit
        return self.gap <= self.options.gap or out_of_iterations or self.seconds_left <= 0

    def solution(self) -> Solution:
        """Return the best plan."""
        if self.plan is None:
            record(Result(Status.NO_SOLUTION))
            raise NoSolutionError("no plan that serves every scenario was found within the limits")
        result = Result.of_solution(self.upper, min(self.lower, self.upper), self.options.gap, self.options.gap_floor)
        return Solution(self.plan, record(result), tuple(self.history), self.values)
