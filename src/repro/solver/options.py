"""What a caller may ask of the solver."""

from typing import Literal

from pydantic import Field

from repro.schema import Loss, NonNegative, Positive, PositiveCount, Strict


class SolverOptions(Strict):
    """Limits and switches of one solve."""

    name: Literal["highs", "scip"] = "highs"
    """SCIP is a second opinion: far slower in loops, and HiGHS still gives any duals."""
    gap: Loss = 1e-7
    """Relative gap between objective and bound at which a mixed-integer solve stops."""
    gap_floor: NonNegative = 0.0
    """A smaller objective counts as this large in the gap. Near zero, a purely relative gap is never reached."""
    time_limit: Positive | None = None
    """Seconds for each solve. Results that hit it depend on the machine, so prefer `gap`."""
    node_limit: PositiveCount | None = Field(None, le=2**31 - 1)
    """Branch-and-bound nodes for each solve. Unlike a time limit, it stops at the same place on any machine."""
    presolve: bool = True
    """Whether the solver simplifies the model first."""
    restarts: bool = True
    """Whether HiGHS may presolve again within a search. On small models that can cost more than it saves."""
    heuristics: bool = True
    """Whether HiGHS runs what pays only on large models: heuristics, cuts within the tree, and strong branching."""
    threads: PositiveCount = 1
    """The number of threads for each solve."""


DEFAULT_OPTIONS = SolverOptions()
