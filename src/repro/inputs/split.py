"""The inputs that a paper omits, and the split of its printed results into those for fitting and those for testing.

A study declares its split before any fit. A claim on stand-in inputs that the split does not name is a prediction.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Role(StrEnum):
    """The role of a printed result in the fit."""

    FITTED = "fitted"
    IMPLIED = "implied"
    """It follows from the fitted results, or guided an assumption. Agreement is no evidence."""
    PREDICTED = "predicted"


@dataclass(frozen=True)
class Unknown:
    """An input that the paper does not print."""

    key: str
    """Its config key."""
    meaning: str
    plausible: tuple[Any, ...] = ()
    """The ends of its range, or its alternatives. A whole series has none."""
    start: float | None = None
    """Where the fit begins. An input without a start is assumed, and keeps its configured value."""


@dataclass(frozen=True)
class Split:
    """A study's unknown inputs, and the role of its claims, by their ids."""

    unknowns: tuple[Unknown, ...]
    fitted: Mapping[str, float]
    """The paper's figure for each result that is fitted."""
    implied: Mapping[str, str]
    """For each implied result, the reason why it is no evidence."""
    seen: tuple[str, ...]
    """The predictions that trial fits had looked at before the split was fixed."""

    def __post_init__(self) -> None:
        named = [*self.fitted, *self.implied, *self.seen]
        if len(set(named)) < len(named):
            raise ValueError("a result has two roles")
        if len(self.free) > len(self.fitted):
            raise ValueError("there are more inputs to fit than results to fit them to")

    @property
    def free(self) -> list[Unknown]:
        """The inputs that are fitted."""
        return [unknown for unknown in self.unknowns if unknown.start is not None]

    def role(self, claim: str) -> Role:
        """Return the role of a claim on stand-in inputs."""
        if claim in self.fitted:
            return Role.FITTED
        return Role.IMPLIED if claim in self.implied else Role.PREDICTED
