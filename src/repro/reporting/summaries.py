"""A table of findings in words: the main conclusion, the counts, the proofs, and the plausible inputs."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from repro.errors import ReproError
from repro.reporting.claims import Verdict
from repro.reporting.findings import Evidence
from repro.reporting.shares import CONSISTENT_FROM, DIFFERS_UP_TO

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


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return a table in Markdown."""
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [header, ["---"] * len(header), *rows])


def escaped(text: str) -> str:
    """Return plain text that Markdown shows as it is. Code spans stay."""
    return re.sub(r"(`[^`]*`)|([\\|$*_<\[])", lambda found: found[1] or f"\\{found[2]}", text)


def span(values: pd.Series, form: str) -> str:
    """Return the range of some numbers, as in '3 to 5', or the one number if both ends read alike."""
    return " to ".join(dict.fromkeys(form.format(value) for value in (values.min(), values.max())))


def on_sets(findings: pd.DataFrame, name: str) -> str:
    """Return on how many sets of inputs a finding holds, as in '27 of 30'."""
    row = findings.set_index("finding").loc[name]
    return f"{row['holds_share'] * row['sets']:.0f} of {row['sets']}"


def tally(findings: pd.DataFrame, verdict: str, wording: str = "", *, name_up_to: int = 0) -> str:
    """Return how many findings have a verdict, as in '2 fail (*A*; *B*)'. At most `name_up_to` are named, or none."""
    statements = findings.loc[findings["verdict"] == verdict, "statement"]
    count = f"{len(statements) or 'none'} {wording}".strip()
    if not 0 < len(statements) <= name_up_to:
        return count
    return f"{count} ({'; '.join(f'*{escaped(statement)}*' for statement in statements)})"


def percentages(outcomes: pd.DataFrame, claim: str) -> pd.Series:
    """Return the percentage that each run of the table `plausible` gives for a claim, as 6.2 for '6.2%'."""
    return outcomes.loc[outcomes["id"] == claim, "ours"].str.extract(r"(-?[\d.]+)%")[0].astype(float)


def conclusion(findings: pd.DataFrame) -> str:
    """Return one sentence on whether the paper's main conclusion holds."""
    (row,) = findings[findings["main"]].itertuples()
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


def proofs(findings: pd.DataFrame) -> str:
    """Return the proofs: of the errors that change a conclusion, and apart from them of the errata."""
    errors, slips = (findings[findings["severity"] == kind] for kind in ("error", "slip"))
    parts = [
        f"**An error that changes a conclusion** (`{row.finding}`)\n\n- *What does not hold.* {escaped(row.statement)}."
        f"\n- *Proof.* {escaped(row.proof)}\n- *Effect.* {escaped(row.effect)}\n- *Our copy.* {escaped(row.copy)}\n"
        for row in errors.itertuples()
    ]
    if len(slips):
        rows = slips[["statement", "proof", "effect", "copy"]].map(escaped).to_numpy().tolist()
        header = ["What does not hold", "Proof", "Effect", "A fault of our copy?"]
        parts.append(f"**Errata: slips that change no conclusion**\n\n{markdown_table(header, rows)}")
    return "\n".join(parts)


def describe_draws(draws: pd.DataFrame, findings: pd.DataFrame, leeway: float) -> str:
    """Return how the plausible sets came about, and how they decide a verdict.

    `leeway` is the share by which a set may miss a fitted result.
    """
    kept, dropped = draws["status"] == "kept", draws.loc[draws["status"] != "kept", "status"].value_counts()
    both = findings["sets_at_both_sizes"].max()
    sentences = [f"We kept {kept.sum()} of {len(draws)} draws."]
    if len(dropped):
        reasons = ", or ".join(f"{status} ({count} of them)" for status, count in dropped.items())
        sentences.append(f"We dropped each draw that {reasons}.")
    if draws["leeway_used"].max() > 0:
        sentences.append(
            f"A set need meet the fitted results only to within {leeway:.0%}, or their rounding, so a part of the "
            "spread between the sets is that tolerance."
        )
    sentences.append(
        f"A finding is `consistent` if it holds on {CONSISTENT_FROM:.0%} of the sets or more, and `differs` if it "
        f"fails on {1 - DIFFERS_UP_TO:.0%} or more."
    )
    if both:
        sentences.append(
            f"The runs are smaller than those above. {both} sets were also run at the full size, and a finding on "
            "which the two sizes disagree is undecided."
        )
    reasons_shown = findings.loc[findings["verdict"] == Verdict.UNDECIDED, "decided_by"].dropna()
    if reasons_shown.any():
        sentences.append("Beside an undecided finding, the figure says what its outcome depends on.")
    if reasons_shown.str.startswith("perhaps").any():
        sentences.append("'Perhaps' marks the input that best predicts the outcome, where that could be chance.")
    return " ".join(sentences)


def provided(condition: Any, words: str) -> str:
    """Return words that state a result, and raise `ReproError` if the tables no longer bear them out."""
    if not condition:
        raise ReproError(f"the results no longer show '{words}', so the summary that says it must be rewritten")
    return words
