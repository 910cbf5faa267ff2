"""Start each job of the Snakefile in a process of its own, which is forked from one that has loaded the libraries.

Importing them takes longer than most jobs do. No module of the models is loaded beforehand, so each job runs the code
that is on disk when it starts, and that its receipt records.
"""

import gc
import multiprocessing
import sys
import tempfile

from repro.workers import GC_THRESHOLD, end_with_parent, one_blas_thread

LIBRARIES = ["snakemake.cli", "pandas", "pydantic", "scipy.stats", "pyomo.environ", "highspy", "papermill"]
"""A child imports its parent's main script again, so Snakemake is among them."""
LONGEST_TMPDIR = 75
"""The server's socket lies 32 bytes below the temporary folder, and a socket's path has at most 107."""
_CAN_FORK = sys.platform == "linux" and len(tempfile.gettempdirb()) <= LONGEST_TMPDIR
"""On macOS, the system's libraries are not safe after a fork."""
_CONTEXT = multiprocessing.get_context("forkserver") if _CAN_FORK else multiprocessing.get_context("spawn")


def launch(group: str, name: str, scale: str) -> int:
    """Run one job, and return its exit code. The job prints its own errors."""
    one_blas_thread()
    _CONTEXT.set_forkserver_preload(LIBRARIES)
    process = _CONTEXT.Process(target=_work, args=(group, name, scale))
    process.start()
    process.join()
    return process.exitcode or 0


def _work(group: str, name: str, scale: str) -> None:
    end_with_parent()
    gc.freeze()  # the collector need not visit the libraries' objects, and would copy their memory if it did
    gc.set_threshold(GC_THRESHOLD)
    from repro.cli.job import main

    main(group, name, scale)
