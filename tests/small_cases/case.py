"""What a small case is, and what the studies' cases share."""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Case:
    overrides: dict
    """Changes to config/<study>.yaml."""
    compared: dict
    """Each `table.column` that is compared, with a query for its rows. See also `stored_cases.recompute`."""
    patches: dict = field(default_factory=dict)
    """Names below `repro`, with what takes their place."""
    prepare: Callable = lambda config, folder: config
    """Writes inputs into a folder, and returns the config that names them."""
    tolerance: float = 1e-5
    """A number may move by this share of itself, or of 1 if that is more."""
    also: "Case | None" = None
    """A second run, with other columns."""


def columns(table, *names, rows=None):
    return {f"{table}.{name}": rows for name in names}


def claims(pattern):
    """Compare what every claim asks, and the answer of those that match `pattern`, which rest on optimal values.

    Whether a curve that is level `falls`, or is `flat` after a fall, turns on the last bit. Their numbers do not.
    """
    rows = f"id.str.contains('{pattern}')"
    outcomes = columns("plausible", "outcome", rows=f"{rows} and not id.str.contains('falls|flat|tariff|first_5')")
    return columns("claims", "id", "paper", "tolerance") | columns("plausible", "ours", rows=rows) | outcomes


NEVER = 1e9
"""Seconds, for a time limit that cannot be null."""
BOUNDS = ("lower_bound", "upper_bound")
AT_THE_STARTS = {"inputs.recovery.EVALUATIONS": 1}
FIRST_DRAW = {"pipeline.plausible.LEEWAY": 1000, "pipeline.plausible.FULL_SIZE_EVERY": 1}
"""A case that is too small to meet the paper's results keeps its first draw, unfitted, and runs it at one size."""
