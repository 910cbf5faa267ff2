"""Time a solver in a process of its own, which alone can be stopped, and whose memory is its own."""

import contextlib
import logging
import math
import os
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from multiprocessing import get_context
from multiprocessing.connection import Connection

import numpy as np

from repro.errors import ReproError

Script = Callable[[], float]
"""Returns the optimum, or NaN if it ends without one."""
IMPORTS = ("mpisppy.opt.ef", "mpisppy.opt.lshaped", "pyomo.contrib.pyros", "rsome.ro", "pyscipopt")
MEMORY = 12 * 2**30
"""Bytes of address space, so that a solver which needs more fails, and not the machine."""


@dataclass(frozen=True)
class Timing:
    """One run, or the median of a few."""

    objective: float
    seconds: float
    peak_mib: float = math.nan
    failure: str = ""
    """What a solver raised."""


def timed(
    prepare: Callable[[], Script], repeats: int, limit: float, long: float, imports: tuple[str, ...] = IMPORTS
) -> Timing:
    """Time the script that `prepare` returns, for up to `limit` seconds. A run that is `long` is not repeated."""
    context = get_context("spawn")
    ours, theirs = context.Pipe()
    (process := context.Process(target=_repeat, args=(prepare, imports, theirs))).start()
    theirs.close()
    runs: list[Timing] = []
    try:
        if refusal := ours.recv():
            raise ReproError(f"a script of the benchmark failed: {refusal}")
        while len(runs) < repeats and not (runs and (runs[-1].seconds > long or runs[-1].failure)):
            if not ours.poll(limit):
                return Timing(math.nan, limit)
            runs.append(ours.recv())
        return replace(runs[0], seconds=float(np.median([run.seconds for run in runs])))
    except EOFError:
        return Timing(math.nan, math.nan, failure="its process ended")
    finally:
        process.kill()
        process.join()


def _repeat(prepare: Callable[[], Script], imports: tuple[str, ...], results: Connection) -> None:
    logging.disable(logging.WARNING)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS writes past sys.stdout
    with contextlib.suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    for module in imports:  # so that no time includes an import
        with contextlib.suppress(ModuleNotFoundError):
            __import__(module)
    try:
        script = prepare()
    except ReproError as error:
        results.send(str(error))
        return
    results.send(None)
    while True:
        started, objective, failure = time.perf_counter(), math.nan, ""
        try:
            objective = script()
        except Exception as error:
            failure = repr(error)[:100]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        results.send(Timing(objective, time.perf_counter() - started, peak, failure))
