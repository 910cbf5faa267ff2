"""Progress of a sweep, on standard error."""

import sys
from collections.abc import Collection, Iterator
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
QUIET_SECONDS = 2.0


def is_watched() -> bool:
    """Return whether standard error goes to a terminal or a notebook, and not to a log or a pipe."""
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")


def progress(items: Collection[Item], label: str, unit: str = "case") -> Iterator[Item]:
    """Yield `items`. A terminal or a notebook shows a bar once they have taken `QUIET_SECONDS`; a log or pipe never."""
    if is_watched():  # with leave=None, only the outermost of nested bars stays on the screen
        yield from tqdm(items, desc=label, delay=QUIET_SECONDS, mininterval=0.2, unit=unit, leave=None)
    else:
        yield from items
