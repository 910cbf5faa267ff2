"""Work on several cores."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import active_children, get_context, parent_process
from types import ModuleType
from typing import TypeVar

from repro.errors import InputError, ReproError

Task = TypeVar("Task")
Returned = TypeVar("Returned")
GC_THRESHOLD = 100_000
"""Importing, and building a Pyomo model, make many objects and almost no garbage."""


def in_turn(work: Callable[[Task], Returned], tasks: Sequence[Task], workers: int) -> Iterator[Returned]:
    """Yield the outcome of each task, in order. Workers are spawned, since a fork can inherit HiGHS's locks.

    They leave Ctrl-C to this process, which ends them whenever it stops early. They also end if it is killed.
    """
    if workers < 1:
        raise InputError(f"the number of cores or workers should be 1 or more, and is {workers}")
    if min(workers, len(tasks)) < 2:
        yield from map(work, tasks)
        return
    others, ours = set(active_children()), set()
    with ProcessPoolExecutor(min(workers, len(tasks)), get_context("spawn"), _begin) as pool:
        try:
            with _without_the_script():
                futures = [pool.submit(work, task) for task in tasks]
                pool.submit(int)  # the pool watches its newest worker only once it is woken again
            ours = set(active_children()) - others
            for future in futures:
                yield future.result()
        except BrokenExecutor:
            raise ReproError(
                "a worker process ended without a result. If it was killed for want of memory, use fewer workers"
            ) from None
        except BaseException:
            for process in ours or set(active_children()) - others:
                process.terminate()
            raise


def tune_process() -> None:
    """Set up a process of our own, before it imports NumPy. A program that imports us as a library is left alone."""
    one_blas_thread()
    gc.set_threshold(GC_THRESHOLD)
    from pyomo.common.dependencies import DeferredImportCallbackFinder

    # With this hook, importing any part of SciPy also imports scipy.stats, and any part of matplotlib pyplot.
    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, DeferredImportCallbackFinder)]


def one_blas_thread() -> None:
    """Give one thread to any NumPy that is loaded from now on. On our small arrays, further threads only spin."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _without_the_script() -> Iterator[None]:
    """Keep a new worker from running the user's script again, which then needs no `if __name__ == "__main__":`."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def end_with_parent() -> None:
    """Let a child process end as soon as its parent does. No pool sees to that, neither Python's nor loky's."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _begin() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent()
    tune_process()
