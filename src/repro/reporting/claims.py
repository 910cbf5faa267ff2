"""A paper's claims, and the one rule that turns a check into a verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import pandas as pd

from repro.reporting.checks import Check

Tables = Callable[[str], pd.DataFrame]
"""Gives a study's result table by its name."""


class Inputs(StrEnum):
    """Where the inputs behind a claim come from."""

    PRINTED = "printed"
    STAND_IN = "stand-in"


class Verdict(StrEnum):
    """The outcomes; docs/results.md says what each means."""

    REPRODUCED = "reproduced"
    CONSISTENT = "consistent"
    CALIBRATED = "calibrated"
    UNDECIDED = "undecided"
    UNTESTABLE = "untestable"
    DIFFERS = "differs"
    CONTRADICTED = "contradicted"
    UNGRADED = "ungraded"


@dataclass(frozen=True)
class Claim:
    """One statement of a paper, in our words, with its check."""

    id: str
    exhibit: str
    claim: str
    check: Check
    inputs: Inputs
    note: str = ""
    """Computed facts. Causes and other remarks belong to the claim's finding."""
    calibrated: bool = False
    """The paper's figure was used to set a stand-in, so agreement is no evidence."""

    def verdict(self, *, proved: bool = False) -> Verdict:
        """Return the verdict. `proved` says that a proof from printed material stands behind a failed check."""
        if not self.check.decided:
            return Verdict.UNDECIDED
        if not self.check.agrees:
            return Verdict.CONTRADICTED if proved and self.inputs == Inputs.PRINTED else Verdict.DIFFERS
        if self.calibrated:
            return Verdict.CALIBRATED
        return Verdict.REPRODUCED if self.inputs == Inputs.PRINTED else Verdict.CONSISTENT


def stand_in(name: str, exhibit: str, text: str, check: Check, note: str = "") -> Claim:
    """Return a claim that rests on stand-in inputs."""
    return Claim(name, exhibit, text, check, Inputs.STAND_IN, note)


def printed(name: str, exhibit: str, text: str, check: Check, note: str = "") -> Claim:
    """Return a claim that rests on the paper's own inputs, equations and tables."""
    return Claim(name, exhibit, text, check, Inputs.PRINTED, note)
