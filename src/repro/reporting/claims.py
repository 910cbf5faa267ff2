"""A paper's claims, and the one rule that turns what we computed into a verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import pandas as pd

COLUMNS = ["id", "exhibit", "claim", "paper", "ours", "tolerance", "inputs", "verdict", "note"]
SIZE = 0.2
"""A figure on stand-in inputs agrees if it is within this share of the paper's."""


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
    DIFFERS = "differs"
    CONTRADICTED = "contradicted"


@dataclass(frozen=True)
class Finding:
    """What we computed for a claim, and whether that agrees with the paper within the tolerance."""

    paper: str
    ours: str
    tolerance: str
    agrees: bool
    decided: bool = True
    """False if the solver's gaps or the sampling noise could also give the other answer."""


@dataclass(frozen=True)
class Claim:
    """One statement of a paper, in our words, with its finding."""

    id: str
    exhibit: str
    claim: str
    finding: Finding
    inputs: Inputs
    cause: str
    """The likeliest cause of a disagreement. It becomes the note only if there is one."""
    note: str = ""
    calibrated: bool = False
    """The paper's figure was used to set a stand-in, so agreement is no evidence."""
    decisive: bool = False
    """The finding uses the paper's own equations and tables and no assumption of ours."""

    @property
    def verdict(self) -> Verdict:
        """The verdict that follows from the finding."""
        if not self.finding.decided:
            return Verdict.UNDECIDED
        if not self.finding.agrees:
            return Verdict.CONTRADICTED if self.decisive else Verdict.DIFFERS
        if self.calibrated:
            return Verdict.CALIBRATED
        return Verdict.REPRODUCED if self.inputs == Inputs.PRINTED else Verdict.CONSISTENT


def within(paper: float, ours: float, tolerance: float, form: str) -> Finding:
    """Compare two numbers to an absolute tolerance. `form` prints one, as in "{:.2f} MWh"."""
    return Finding(form.format(paper), form.format(ours), "±" + form.format(tolerance), abs(ours - paper) <= tolerance)


def within_share(paper: float, ours: float, share: float, form: str) -> Finding:
    """Compare two numbers to a share of the paper's."""
    return replace(within(paper, ours, share * abs(paper), form), tolerance=f"±{share:.0%} of the paper's figure")


def same_size(paper: float, ours: float, form: str) -> Finding:
    """Compare a figure on stand-in inputs."""
    return within_share(paper, ours, SIZE, form)


def allowing_noise(finding: Finding, could_agree: bool, allowance: str) -> Finding:
    """Return a finding on an estimate. A miss that is within the `allowance` for noise decides nothing."""
    tolerance = f"{finding.tolerance}; undecided within {allowance}"
    return replace(finding, tolerance=tolerance, decided=finding.agrees or not could_agree)


def ratio(part: float, whole: float) -> float:
    """Return a share; of nothing it is NaN, which agrees with no claim."""
    return part / whole if whole else math.nan


def stand_in(name: str, exhibit: str, text: str, finding: Finding, cause: str, note: str = "") -> Claim:
    """Return a claim that rests on stand-in inputs."""
    return Claim(name, exhibit, text, finding, Inputs.STAND_IN, cause, note)


def printed(name: str, exhibit: str, text: str, finding: Finding, cause: str, note: str = "") -> Claim:
    """Return a claim that the paper's own equations and tables decide."""
    return Claim(name, exhibit, text, finding, Inputs.PRINTED, cause, note, decisive=True)


def on_changed_inputs(claim: Claim) -> Claim:
    """Return a claim as it stands when parameters were changed: it can then neither reproduce nor contradict."""
    return replace(claim, inputs=Inputs.STAND_IN, decisive=False, cause="Parameters were changed for this run.")


def claims_table(claims: Sequence[Claim]) -> pd.DataFrame:
    """Return the rows of claims.csv."""
    if len({claim.id for claim in claims}) < len(claims):
        raise ValueError("two claims share an id")
    rows = []
    for claim in claims:
        finding = claim.finding
        if not (finding.agrees or claim.cause):
            raise ValueError(f"the claim {claim.id} does not hold, and gives no cause")
        note = claim.note if finding.agrees and finding.decided else f"{claim.cause} {claim.note}".strip()
        outcome = [finding.paper, finding.ours, finding.tolerance, claim.inputs.value, claim.verdict.value, note]
        rows.append([claim.id, claim.exhibit, claim.claim, *outcome])
    return pd.DataFrame(rows, columns=COLUMNS)


def count_verdicts(table: pd.DataFrame) -> dict[str, int]:
    """Return the number of claims with each verdict, in the order of `Verdict`."""
    return {verdict.value: int((table["verdict"] == verdict).sum()) for verdict in Verdict}
