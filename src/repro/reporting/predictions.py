"""A study's claims on stand-in inputs, apart by what the fit was allowed to see."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from repro.inputs.split import Role, Split
from repro.reporting.claims import Claim, Inputs, Verdict


def with_roles(claims: Sequence[Claim], split: Split) -> list[Claim]:
    """Return the claims, with those marked as calibrated that were fitted or follow from the fit."""
    reasons = dict.fromkeys(split.fitted, "An input was fitted to it.") | dict(split.implied)
    return [
        replace(claim, calibrated=True, note=f"{reasons[claim.id]} {claim.note}".strip())
        if claim.id in reasons
        else claim
        for claim in claims
    ]


def predictions_table(claims: Sequence[Claim], split: Split) -> pd.DataFrame:
    """Return the rows of predictions.csv: the fitted results, then the implied, then the predicted."""
    rows = [
        (claim.id, claim.claim, claim.check.paper, claim.check.ours, claim.verdict().value)
        for claim in with_roles(claims, split)
        if claim.inputs == Inputs.STAND_IN
    ]
    table = pd.DataFrame(rows, columns=["id", "claim", "paper", "ours", "verdict"])
    table = table.assign(role=table["id"].map(split.role), seen=table["id"].isin(split.seen))
    ordered = table.sort_values("role", key=lambda roles: roles.map(list(Role).index), kind="stable")
    return ordered[["role", "id", "claim", "paper", "ours", "verdict", "seen"]]


def describe_role(role: Role, rows: pd.DataFrame) -> str:
    """Return the sentences that introduce the results of one role."""
    if role == Role.FITTED:
        return f"**Fitted.** The default inputs were fitted to these {len(rows)} results, so agreement is no evidence."
    if role == Role.IMPLIED:
        return "**Implied.** What follows from the fitted results, or guided an assumption, is no evidence either."
    agree = rows["verdict"] == Verdict.CONSISTENT
    return (
        f"**Predicted.** The fit did not use these {len(rows)}, and {agree.sum()} of them agree. Many say "
        "the same thing or hold by construction, so count the findings below. "
        f"`seen` marks the {rows['seen'].sum()} that trial fits had looked at before we "
        f"declared which results to fit; of the other {(~rows['seen']).sum()}, {(agree & ~rows['seen']).sum()} agree. "
        "None is blind, since all had been computed on other stand-ins."
    )


def describe_fit(inputs: pd.DataFrame, study: str) -> str:
    """Return which inputs the printed results identify, from the table of `recovery.recover`."""
    fitted = inputs[inputs["role"] == "fitted"]
    known = fitted["identified"].str.startswith("yes")
    sure, unsure = (", ".join(f"`{key}`" for key in fitted.loc[rows, "input"]) for rows in (known, ~known))
    given = ", given the inputs that were not varied" if sure else ""
    others = f"They do not identify {unsure}, and the table says why. " if unsure else ""
    return (
        f"{len(fitted)} of these {len(inputs)} inputs are fitted, by `repro run {study} fit`. "
        f"**The printed results identify {sure or 'none of them'}**{given}. {others}"
        "No assumed input is identified. So this is one plant that agrees with the fitted results, among many."
    )
