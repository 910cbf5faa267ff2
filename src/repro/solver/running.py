"""Run HiGHS so that Ctrl-C, and with it Jupyter's interrupt, ends a solve at once.

Python hears a signal only in its main thread, and not while that is inside HiGHS. So a long solve runs in another
thread. HiGHS reads its time limit as it goes, and stops when that is set to zero.
"""

import os
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from queue import SimpleQueue
from typing import TypeVar

import highspy

Task = TypeVar("Task")
Returned = TypeVar("Returned")
PATIENCE = 1.0
"""Seconds for which an interrupted solve is awaited. One that takes longer to stop does so in the background."""
STILL_BUSY = (
    "HiGHS cannot be stopped within this step, such as the first LP of a mixed-integer program. One core stays busy "
    "until that step ends, or until Python is restarted"
)

_running: set[highspy.Highs] = set()
_this_thread = threading.local()
_idle: list["_Worker"] = []
os.register_at_fork(after_in_child=_idle.clear)


def run(highs: highspy.Highs, *, brief: bool = False) -> None:
    """Solve. A `brief` solve is not worth a thread of its own."""
    if brief or threading.current_thread() is not threading.main_thread():
        _run_here(highs)
        return
    worker = _idle.pop() if _idle else _Worker()
    finished: Future[None] = Future()
    try:
        with _stopping([finished]):
            worker.tasks.put((highs, finished))
            finished.result()
    except BaseException:
        worker.tasks.put(None)  # after an interrupt it may still be busy, so it is not used again
        raise
    _idle.append(worker)


class _Worker:
    """A thread for the main thread's solves. It is kept, since HiGHS sets itself up anew in each new thread.

    The task None ends it.
    """

    def __init__(self) -> None:
        self.tasks: SimpleQueue[tuple[highspy.Highs, Future[None]] | None] = SimpleQueue()
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        while task := self.tasks.get():
            self._solve(*task)
            del task  # an idle worker must not keep the model in memory

    @staticmethod
    def _solve(highs: highspy.Highs, finished: Future[None]) -> None:
        try:
            _run_here(highs)
            finished.set_result(None)
        except BaseException as error:
            finished.set_exception(error)


def in_threads(work: Callable[[Task], Returned], tasks: Iterable[Task], threads: int) -> list[Returned]:
    """Return the outcome of each task. An interrupt ends the solves that are under way, and their tasks."""
    if threads == 1:
        return list(map(work, tasks))
    interrupted = threading.Event()
    with ThreadPoolExecutor(threads, initializer=setattr, initargs=(_this_thread, "interrupted", interrupted)) as pool:
        futures = [pool.submit(work, task) for task in tasks]
        with _stopping(futures):
            try:
                return [future.result() for future in futures]
            except KeyboardInterrupt:
                interrupted.set()
                raise


def in_waves(work: Callable[[Task], Returned], tasks: Sequence[Task], threads: int) -> Iterator[Returned]:
    """Yield the outcome of each task, in order. A caller that stops early has lost less than a wave of `threads`."""
    for start in range(0, len(tasks), threads):
        wave = tasks[start : start + threads]
        yield from in_threads(work, wave, len(wave))


@contextmanager
def _stopping(futures: list[Future[Returned]]) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        for future in futures[1:]:
            future.cancel()
        for _ in range(10):  # a solve may be just about to start
            for highs in list(_running):
                highs.setOptionValue("time_limit", 0.0)
            if not wait(futures, PATIENCE / 10).not_done:
                break
        else:
            warnings.warn(STILL_BUSY, stacklevel=1)
        raise


def _run_here(highs: highspy.Highs) -> None:
    """HiGHS keeps a pool of one size for each calling thread, and refuses another size. So none is left behind."""
    highspy.Highs.resetGlobalScheduler(True)
    _running.add(highs)
    try:
        highs.run()
    finally:
        _running.discard(highs)
        highspy.Highs.resetGlobalScheduler(True)
    if hasattr(_this_thread, "interrupted") and _this_thread.interrupted.is_set():
        raise KeyboardInterrupt
