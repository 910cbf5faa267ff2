"""Results in a few words: a range, a change, the main conclusion, and the counts of findings."""

import pandas as pd

from repro.errors import ReproError
from repro.reporting.claims import Verdict
from repro.reporting.findings import Evidence
from repro.reporting.tables import escaped

MODEL_VERDICTS = tuple(verdict for verdict in Verdict if verdict != Verdict.CALIBRATED)
ANSWERS = {
    Verdict.REPRODUCED: "Yes",
    Verdict.CONSISTENT: "Yes, on our stand-ins",
    Verdict.CALIBRATED: "Not tested",
    Verdict.UNDECIDED: "Undecided",
    Verdict.UNTESTABLE: "Untestable",
    Verdict.DIFFERS: "Not in our runs",
    Verdict.CONTRADICTED: "No",
}


def span(values: pd.Series, form: str) -> str:
    """Return the range of some numbers, as in '3 to 5', or the one number if both ends read alike."""
    return " to ".join(dict.fromkeys(form.format(value) for value in (values.min(), values.max())))


def on_sets(findings: pd.DataFrame, name: str) -> str:
    """Return on how many sets of inputs a finding holds, as in '27 of 30'."""
    row = findings.set_index("finding").loc[name]
    return f"{row['holds_share'] * row['sets']:.0f} of {row['sets']}"


def moves(change: float, form: str) -> str:
    """Return a change in words, as in 'falls by 3.1%'."""
    size = form.format(abs(change))
    return "does not change" if size == form.format(0) else f"{'falls' if change < 0 else 'rises'} by {size}"


def conclusion(findings: pd.DataFrame) -> str:
    """Return one sentence on whether the paper's main conclusion holds."""
    (row,) = findings[findings["main"]].itertuples()
    if row.verdict == Verdict.UNGRADED:
        return f"**Not graded.** {row.note}"
    if row.verdict == Verdict.CONTRADICTED:
        outcome = "cannot follow from the paper's own model"
    elif row.verdict == Verdict.UNTESTABLE:
        outcome = "cannot be tested from our copy of the paper"
    elif row.evidence == Evidence.BY_CONSTRUCTION and row.verdict in (Verdict.REPRODUCED, Verdict.CONSISTENT):
        outcome = "follows from how the model is built, once it has a solution"
    elif row.sets and row.open_share > 0.5:
        outcome = "is left open by our runs"
    elif row.sets:
        outcome = f"holds on {on_sets(findings, row.finding)} plausible sets of inputs"
    else:
        holds = {Verdict.UNDECIDED: "is left open", Verdict.DIFFERS: "fails"}.get(row.verdict, "holds")
        outcome = f"{holds} on {'the printed' if row.inputs == 'printed' else 'our'} inputs"
    caveat = f", {row.caveat}" if isinstance(row.caveat, str) and row.caveat else ""
    return f"**{ANSWERS[row.verdict]}.** *{escaped(row.statement)}*: this {outcome}{caveat}."


def counts(findings: pd.DataFrame) -> dict[str, int]:
    """Return how many findings from models have each verdict, and apart from them the other findings."""
    evidence, verdict = findings["evidence"], findings["verdict"]
    from_models, sums = evidence == Evidence.MODEL, evidence == Evidence.ARITHMETIC
    return {
        **{each.value: int((from_models & (verdict == each)).sum()) for each in MODEL_VERDICTS},
        "no evidence": int(((evidence == Evidence.BY_CONSTRUCTION) | (verdict == Verdict.CALIBRATED)).sum()),
        "arithmetic": int(sums.sum()),
    }


def describe_counts(findings: pd.DataFrame) -> str:
    """Return the counts as sentences."""
    count = counts(findings)
    listed = ", ".join(f"**{count[verdict]} {verdict}**" for verdict in MODEL_VERDICTS if count[verdict])
    sums = findings.loc[findings["evidence"] == Evidence.ARITHMETIC, "verdict"].value_counts()
    checks = ", ".join(f"{sums[verdict]} {verdict}" for verdict in Verdict if verdict in sums)
    sentences = [f"The {findings['claims'].sum()} claims make {len(findings)} findings."]
    sentences.append(f"From models: {listed or 'none'}.")
    if checks:
        sentences.append(f"From the printed numbers alone: {checks}.")
    if count["no evidence"]:
        sentences.append(f"Fitted or by construction, and so no evidence: {count['no evidence']}.")
    return " ".join(sentences)


class OutdatedError(ReproError):
    """The tables no longer bear out what a text says of them."""


def provided(condition: object, words: str) -> str:
    """Return words that state a result, and raise `OutdatedError` if the tables no longer bear them out."""
    if not condition:
        raise OutdatedError(f"the results no longer show '{words}', so the text that says it must be rewritten")
    return words
