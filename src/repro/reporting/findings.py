"""What a study declares about its findings: the claims that stand or fall together, and the evidence for them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum


class Evidence(StrEnum):
    """What a finding's checks rest on."""

    MODEL = "model"
    """We ran the paper's model or algorithm."""
    ARITHMETIC = "arithmetic"
    """The paper's printed numbers and formulas alone."""
    BY_CONSTRUCTION = "by_construction"
    """The way that our model and inputs are built decides it."""


@dataclass(frozen=True)
class Cause:
    """Why we get something else. Without the table of a `run` that tried it, it is called a guess."""

    text: str
    run: str | None = None

    def __str__(self) -> str:
        return f"{self.text} See the table `{self.run}`." if self.run else f"A guess, not tried: {self.text}"


@dataclass(frozen=True)
class Proof:
    """Why a finding cannot follow from the paper, in steps that a reader can check by hand."""

    steps: str
    effect: str
    """What it changes."""
    copy: str
    """Whether the fault could be that of our copy, which is extracted text."""
    changes_conclusion: bool = False


@dataclass(frozen=True)
class Finding:
    """Claims that stand or fall together. It holds if all of them do."""

    name: str
    statement: str
    claims: str
    """A regular expression that matches the whole id of each of its claims."""
    evidence: Evidence = Evidence.MODEL
    remark: str = ""
    """Shown whatever the verdict: a reading of the paper's words, a limit of the test, or why it could not fail."""
    cause: Cause | None = None
    """Shown beside a claim that does not hold."""
    proof: Proof | None = None
    """Without one, no claim of the finding is `contradicted`."""
    untestable: bool = False
    """Our copy of the paper cannot decide it, whatever our checks give. The remark says what the copy lacks."""
    main: bool = False
    """It is the paper's main conclusion."""
    caveat: str = ""
    """Of the main conclusion: a clause that ends the one sentence on whether it holds."""


def arithmetic(name: str, statement: str, claims: str, remark: str = "", proof: Proof | None = None) -> Finding:
    """Return a finding that printed numbers alone decide."""
    return Finding(name, statement, claims, Evidence.ARITHMETIC, remark, proof=proof)


def by_construction(name: str, statement: str, claims: str, why: str) -> Finding:
    """Return a finding that could come out only one way."""
    return Finding(name, statement, claims, Evidence.BY_CONSTRUCTION, why)


def assign(ids: Iterable[str], findings: Sequence[Finding]) -> dict[str, Finding]:
    """Return each claim's finding. Raises `ValueError` unless it has exactly one."""
    owners = {}
    for claim in ids:
        matches = [finding for finding in findings if re.fullmatch(finding.claims, claim)]
        if len(matches) != 1:
            raise ValueError(f"the claim {claim} belongs to {len(matches)} findings, and should to one")
        owners[claim] = matches[0]
    return owners
