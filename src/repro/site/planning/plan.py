"""What every method returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from repro.solver.program import Vector
from repro.solver.result import Result


@dataclass(frozen=True)
class Plan:
    """The day-ahead decisions, the solve that chose them, and what else the method found."""

    decisions: Vector
    result: Result
    trajectories: Sequence[Vector]
    """The scenarios that the plan was made for."""
    details: dict[str, float] = field(default_factory=dict)
    follows: str | None = None
    """The carrier whose demand the CHP units follow on the day, if they do not run at minimum cost."""
