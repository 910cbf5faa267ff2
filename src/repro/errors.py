"""The failures that a user is told about in plain words, each with its exit code."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ReproError(Exception):
    """Base of the errors that the command line prints without a traceback."""

    exit_code = 1


class InputError(ReproError, ValueError):
    """A config, parameter or data file is wrong. The message names the key, or file, column and row."""

    exit_code = 2


class NoSolutionError(ReproError):
    """A model is infeasible or unbounded, or no solution was found within the limits."""

    exit_code = 3


class InfeasibleError(NoSolutionError):
    """The solver proved that no solution exists. Unlike a limit that was reached, this is a fact about the model."""


class UnboundedError(NoSolutionError):
    """The solver proved that the objective can be improved without end."""


class OutOfTimeError(NoSolutionError):
    """The time limit came first."""


class NumericalError(NoSolutionError):
    """The solver gave up for numerical reasons."""


class AuditError(ReproError):
    """A solved schedule breaks a rule of its plant: a fault in the model or the solver, not in the input."""


@contextmanager
def naming(case: str) -> Iterator[None]:
    """Put the name of the case before the message of a solve that fails within the block."""
    try:
        yield
    except NoSolutionError as error:
        raise type(error)(f"{case}: {error}") from None


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the nearest choice, or else all of them."""
    names = list(choices)
    nearest = difflib.get_close_matches(wrong, names, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(names)}"
