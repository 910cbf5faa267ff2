"""The tables claims.csv and findings.csv, from a study's claims and findings."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from repro.reporting.claims import Claim, Inputs, Verdict
from repro.reporting.findings import Evidence, Finding, assign
from repro.reporting.shares import CANNOT_TELL, Share

CLAIM_COLUMNS = ["id", "exhibit", "claim", "paper", "ours", "tolerance", "inputs", "verdict", "note"]
CLAIM_COLUMNS += ["finding", "evidence"]
WORST_FIRST = (
    Verdict.CONTRADICTED,
    Verdict.DIFFERS,
    Verdict.UNTESTABLE,
    Verdict.UNDECIDED,
    Verdict.CALIBRATED,
    Verdict.CONSISTENT,
    Verdict.REPRODUCED,
)
CHANGED = "This run has other parameters or data than the published one, so it grades nothing."
UNGRADED: dict[str, Any] = {
    **dict.fromkeys(["verdict", "configured_verdict"], Verdict.UNGRADED.value),
    **dict.fromkeys(["holds_share", "open_share"], math.nan),
    **dict.fromkeys(["sets", "sets_at_both_sizes"], 0),
    **dict.fromkeys(["decided_by", "caveat", "severity", "proof", "effect", "copy"], ""),
    "inputs": Inputs.STAND_IN.value,
    "note": CHANGED,
}


def ungraded(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table of claims, findings or predictions with the numbers of both sides, and no judgement."""
    return table.assign(**{column: value for column, value in UNGRADED.items() if column in table})


def judge(
    claims: Sequence[Claim], findings: Sequence[Finding], shares: Mapping[str, Share]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the table of claims, and that of findings."""
    if len({claim.id for claim in claims}) < len(claims):
        raise ValueError("two claims share an id")
    owners = assign([claim.id for claim in claims], findings)
    claim_rows: dict[str, list[str]] = {}
    finding_rows = []
    for finding in findings:
        own = [claim for claim in claims if owners[claim.id] is finding]
        if not own:
            continue
        predicted = finding.evidence == Evidence.MODEL and not all(claim.calibrated for claim in own)
        share = shares.get(finding.name) if predicted and not finding.untestable else None
        claim_rows |= {claim.id: _claim_row(claim, finding, share) for claim in own}
        finding_rows.append(_finding_row(own, finding, share))
    return pd.DataFrame([claim_rows[claim.id] for claim in claims], columns=CLAIM_COLUMNS), pd.DataFrame(finding_rows)


def _verdict(claim: Claim, finding: Finding) -> Verdict:
    return Verdict.UNTESTABLE if finding.untestable else claim.verdict(proved=finding.proof is not None)


def _claim_row(claim: Claim, finding: Finding, share: Share | None) -> list[str]:
    check, verdict = claim.check, _verdict(claim, finding)
    note = _sentences(_explanation(verdict, finding, share), claim.note, finding.remark)
    outcome = [check.paper, check.ours, check.tolerance, claim.inputs.value, verdict.value, note]
    return [claim.id, claim.exhibit, claim.claim, *outcome, finding.name, finding.evidence.value]


def _explanation(verdict: Verdict, finding: Finding, share: Share | None) -> str:
    """Return what is said of a claim that does not hold."""
    if verdict == Verdict.CONTRADICTED:
        return "The proof is with its finding."
    if verdict not in (Verdict.DIFFERS, Verdict.UNDECIDED):
        return ""
    tried = share and (
        f"Of {share.sets} other plausible sets of inputs, its finding holds on {share.holds}"
        + (f", and our test cannot tell on {share.open}." if share.open else ".")
    )
    unknown = verdict == Verdict.DIFFERS and not (share and share.holds) and not finding.remark
    cause = finding.cause or ("The cause is not known." if unknown else "")
    return _sentences(str(cause), tried or "")


def _finding_row(claims: Sequence[Claim], finding: Finding, share: Share | None) -> dict[str, Any]:
    verdicts = {_verdict(claim, finding) for claim in claims}
    configured = next(verdict for verdict in WORST_FIRST if verdict in verdicts)
    verdict = configured if share is None else share.verdict
    proof = finding.proof if verdict == Verdict.CONTRADICTED else None
    failed = Verdict.DIFFERS in (configured, verdict)
    outranked = "It fails on the configured inputs." if failed and verdict != Verdict.DIFFERS else ""
    cause = str(finding.cause) if failed and finding.cause else ""
    reason = _sentences(*(claim.check.depends_on for claim in claims)) or (share.decided_by if share else CANNOT_TELL)
    inputs = Inputs.STAND_IN if any(claim.inputs == Inputs.STAND_IN for claim in claims) else Inputs.PRINTED
    return {
        "finding": finding.name,
        "statement": finding.statement,
        "evidence": finding.evidence.value,
        "verdict": verdict.value,
        "holds_share": share.holds / share.sets if share else math.nan,
        "open_share": share.open / share.sets if share else math.nan,
        "sets": share.sets if share else 0,
        "sets_at_both_sizes": share.at_both_sizes if share else 0,
        "decided_by": reason if verdict == Verdict.UNDECIDED else "",
        "configured_verdict": configured.value,
        "inputs": inputs.value,
        "claims": len(claims),
        "main": finding.main,
        "caveat": finding.caveat,
        "note": _sentences(outranked, cause, finding.remark),
        "severity": ("error" if proof.changes_conclusion else "slip") if proof else "",
        "proof": proof.steps if proof else "",
        "effect": proof.effect if proof else "",
        "copy": proof.copy if proof else "",
    }


def _sentences(*parts: str) -> str:
    return " ".join(part for part in parts if part)
