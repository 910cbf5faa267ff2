"""Turn the failures that are the user's to fix into a message and an exit code."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from repro.errors import ReproError


@contextmanager
def plain_errors() -> Iterator[None]:
    """Exit without a traceback: 2 for bad input, 3 for no solution, 1 for anything else that is foreseen."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal that knows only ASCII must not stop a command
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        yield
    except ReproError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
    except BrokenPipeError:  # as in `repro list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
    except MemoryError:
        print("error: out of memory; use fewer samples or a shorter profile", file=sys.stderr)
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
