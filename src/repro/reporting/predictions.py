"""A study's claims on stand-in inputs, apart by what the fit was allowed to see."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from repro.inputs.split import Role, Split
from repro.reporting.claims import Claim, Inputs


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
