"""Work on several cores."""

import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import active_children, get_context
from typing import TypeVar

from repro.errors import InputError, ReproError

Task = TypeVar("Task")
Returned = TypeVar("Returned")


def in_turn(work: Callable[[Task], Returned], tasks: Sequence[Task], workers: int) -> Iterator[Returned]:
    """Yield the outcome of each task, in order. Workers are spawned, since a fork can inherit HiGHS's locks.

    They leave Ctrl-C to this process, which ends them whenever it stops early.
    """
    if workers < 1:
        raise InputError(f"the number of cores or workers should be 1 or more, and is {workers}")
    if min(workers, len(tasks)) < 2:
        yield from map(work, tasks)
        return
    others, ours, deaf = set(active_children()), set(), (signal.SIGINT, signal.SIG_IGN)
    with ProcessPoolExecutor(min(workers, len(tasks)), get_context("spawn"), signal.signal, deaf) as pool:
        try:
            futures = [pool.submit(work, task) for task in tasks]
            pool.submit(int)  # the pool watches its newest worker only once it is woken again
            ours = set(active_children()) - others
            for future in futures:
                yield future.result()
        except BrokenExecutor:
            raise ReproError(
                "a worker process ended without a result. If it was killed for want of memory, use fewer workers; "
                'a script that starts workers needs `if __name__ == "__main__":`'
            ) from None
        except BaseException:
            for process in ours or set(active_children()) - others:
                process.terminate()
            raise
