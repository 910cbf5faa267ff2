"""What a caller may ask of the solver."""

from repro.schema import Loss, Positive, PositiveCount, Strict


class SolverOptions(Strict):
    """Limits and switches of one solve."""

    gap: Loss = 1e-7
    """Relative gap between objective and bound at which a mixed-integer solve stops."""
    time_limit: Positive | None = None
    """Seconds for each solve. Results that hit it depend on the machine, so prefer `gap`."""
    presolve: bool = True
    threads: PositiveCount = 1


DEFAULT_OPTIONS = SolverOptions()
