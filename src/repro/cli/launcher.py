"""Start each job of the Snakefile in a process of its own, which is forked from one that has loaded the libraries.

Importing them takes longer than most jobs do. No module of the models is loaded beforehand, so each job runs the code
that is on disk when it starts, and that its receipt records.
"""

import gc
import multiprocessing
import sys

LIBRARIES = ["snakemake.cli", "pandas", "pydantic", "scipy.stats", "pyomo.environ", "highspy", "papermill"]
"""A child imports its parent's main script again, so Snakemake is among them."""
_CONTEXT = (
    multiprocessing.get_context("forkserver") if sys.platform == "linux" else multiprocessing.get_context("spawn")
)
"""On macOS, the system's libraries are not safe after a fork."""


def launch(group: str, name: str, scale: str) -> int:
    """Run one job, and return its exit code. The job prints its own errors."""
    _CONTEXT.set_forkserver_preload(LIBRARIES)
    process = _CONTEXT.Process(target=_work, args=(group, name, scale))
    process.start()
    process.join()
    return process.exitcode or 0


def _work(group: str, name: str, scale: str) -> None:
    gc.freeze()  # the collector need not visit the libraries' objects, and would copy their memory if it did
    gc.set_threshold(100_000)  # building a Pyomo model makes many objects, and almost no garbage
    from repro.cli.job import main

    main(group, name, scale)
