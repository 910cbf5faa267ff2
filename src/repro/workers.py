"""Work on several cores."""

from collections.abc import Callable, Iterator, Sequence
from multiprocessing import get_context
from typing import TypeVar

from repro.errors import InputError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_turn(work: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int) -> Iterator[Outcome]:
    """Yield the outcome of each task, in order. Workers are spawned, since a fork can inherit HiGHS's locks."""
    if workers < 1:
        raise InputError(f"the number of cores or workers should be 1 or more, and is {workers}")
    if min(workers, len(tasks)) < 2:
        yield from map(work, tasks)
        return
    with get_context("spawn").Pool(min(workers, len(tasks))) as pool:
        yield from pool.imap(work, tasks)
