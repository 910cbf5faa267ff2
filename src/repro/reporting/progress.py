"""Progress of a sweep, on standard error."""

import sys
from collections.abc import Collection, Iterator
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
QUIET_SECONDS = 2.0


def progress(items: Collection[Item], label: str) -> Iterator[Item]:
    """Yield `items`, with a progress bar once they have taken `QUIET_SECONDS`."""
    interval = 0.2 if sys.stderr.isatty() else 5.0  # a log keeps every update
    yield from tqdm(items, desc=label, delay=QUIET_SECONDS, mininterval=interval, unit="case")
