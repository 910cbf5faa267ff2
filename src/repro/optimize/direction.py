"""Check the direction of harm that a user gives to `igdt`."""

import warnings

import numpy as np

from repro.errors import ReproError
from repro.optimize.operation import Operation
from repro.optimize.posed import Posed
from repro.optimize.tables import Labels
from repro.solver.program import Vector

MAX_REVERSED_ENTRIES = 200
"""With up to this many uncertain entries, the direction of each is checked. With more, only of whole components."""


def warn_if_not_worst(corner: Posed, nominal: Vector, quantities: Labels, plan: Vector, target: float) -> None:
    """Warn if the plan misses the target at other points. That can refute the direction, but never prove it."""
    (worst,) = corner.problem.scenarios
    opposite, places = 2 * nominal - worst, np.arange(len(worst))
    others = {"at the model's own values": nominal, "at the opposite corner": opposite}
    for name, part in quantities.parts(MAX_REVERSED_ENTRIES).items():
        others[f"if {name} moves the other way"] = np.where(np.isin(places, part), opposite, worst)
    try:
        at_others = corner.problem.with_scenarios(list(others.values()))
        costs = Operation.at_best(at_others, list(others), plan, corner.options).costs()
    except ReproError:  # a coefficient may have no value on the other side
        return
    tolerance = 10 * corner.options.gap * max(1, abs(target))
    if (missed := costs > target + tolerance).any():
        where = list(others)[missed.argmax()]
        warnings.warn(
            f"the plan misses the target {where}, so `direction` does not give its worst case, and "
            "the radius is no guarantee. Check the direction, or use robust",
            stacklevel=3,
        )
