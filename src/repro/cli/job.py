"""Run one job of the Snakefile. By hand: `python -m repro.cli.job GROUP JOB SCALE`."""

import logging
import sys
import time

from repro.cli.exits import plain_errors
from repro.pipeline.plan import find_job


def main(group: str, name: str, scale: str) -> None:
    """Run the job with its log in a file. Progress and errors also reach the terminal."""
    with plain_errors():
        job = find_job(group, name, scale)
        path = job.root / job.log
        path.parent.mkdir(parents=True, exist_ok=True)
        logging.basicConfig(filename=path, filemode="w", level="INFO", format="%(asctime)s %(message)s", force=True)
        logging.info("started %s %s at %s scale", group, name, scale)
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
