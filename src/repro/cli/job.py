"""Run one job for the Snakefile: `python -m repro.cli.job STUDY JOB SCALE`."""

import logging
import sys
import time

from repro.cli.exits import plain_errors
from repro.pipeline.jobs import study_jobs


def main(study: str, name: str, scale: str) -> None:
    """Run the job with its log in a file. Progress and errors also reach the terminal."""
    with plain_errors():
        job = study_jobs(study, scale)[name]
        path = job.workspace.root / job.log
        path.parent.mkdir(parents=True, exist_ok=True)
        logging.basicConfig(filename=path, filemode="w", level=logging.INFO, format="%(asctime)s %(message)s")
        logging.info("started %s %s at %s scale", study, name, scale)
        started = time.perf_counter()
        try:
            job.run()
        except BaseException:
            logging.exception("failed")
            raise
        logging.info("wrote %s", ", ".join(map(str, job.outputs)))
        logging.info("finished in %.1f s", time.perf_counter() - started)


if __name__ == "__main__":
    main(*sys.argv[1:])
