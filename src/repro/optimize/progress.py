"""A line on standard error that shows the bounds of a long solve."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from repro.methods.two_stage.search import watching
from repro.reporting.progress import QUIET_SECONDS, is_watched
from repro.solver.result import relative_gap


@contextmanager
def showing_progress(method: str, unit: float, *, wanted: bool) -> Iterator[None]:
    """Show the elapsed time and the bounds times `unit`, once the block has run for `QUIET_SECONDS`."""
    if not wanted:
        yield
        return
    bounds, ended = [-math.inf, math.inf], threading.Event()

    def update_bounds(lower: float, upper: float) -> None:
        bounds[:] = lower, upper

    def show() -> None:
        while not ended.wait(0.5):
            lower, upper = bounds
            parts = [
                f"{name} {unit * end:.8g}"
                for name, end in [("objective", upper), ("bound", lower)]
                if math.isfinite(end)
            ]
            if math.isfinite(lower) and math.isfinite(upper):
                parts.append(f"gap {relative_gap(upper, lower):.3%}")
            line.set_postfix_str(", ".join(parts), refresh=False)
            line.update()

    interval = 0.4 if is_watched() else 5.0  # a log keeps every update
    with tqdm(desc=method, delay=QUIET_SECONDS, mininterval=interval, bar_format="{desc}: {elapsed}{postfix}") as line:
        (ticker := threading.Thread(target=show, daemon=True)).start()
        try:
            with watching(update_bounds):
                yield
        finally:
            ended.set()
            ticker.join()
