"""Measures of what HiGHS has done that do not depend on the machine's speed."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


def effort_of(size: int, entries: int, iterations: int, *, mixed: bool = False) -> float:
    """Return a guess at the microseconds of a solve, from its rows plus columns, coefficients and simplex iterations.

    It can be off by a factor of three. Algorithms decide by it where a clock would make a result depend on the load.
    """
    linear = 60 + 0.15 * size + 0.01 * entries + iterations * (5 + 0.15 * math.sqrt(entries))
    return 2000 + 6 * linear if mixed else linear


@dataclass(eq=False)
class Work:
    """The count in the studies' tables: a solve's rows, once and once more for each simplex iteration.

    That is not proportional to time: HiGHS exploits sparsity, and its cuts and heuristics count only by iterations.
    """

    units: int = 0


_meters: list[Work] = []
_meter_lock = threading.Lock()


@contextmanager
def counting_work() -> Iterator[Work]:
    """Count the work of every solve that this process makes inside the `with` block, in any thread."""
    _meters.append(meter := Work())
    try:
        yield meter
    finally:
        _meters.remove(meter)


def count_work(units: int) -> None:
    """Add to the open counts."""
    with _meter_lock:
        for meter in _meters:
            meter.units += units
