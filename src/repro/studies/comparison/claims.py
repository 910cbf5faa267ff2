"""Whether each method is cheaper than ignoring uncertainty. These claims are ours, and test no paper."""

from collections.abc import Sequence

import pandas as pd

from repro.reporting.checks import Check
from repro.reporting.claims import Claim, stand_in
from repro.reporting.findings import Finding
from repro.site.backtest.scores import summarise
from repro.site.backtest.verdict import row_of, shown_to_pay
from repro.site.config.method_settings import METHODS
from repro.site.config.settings import Backtest
from repro.studies.comparison.config import ERRORS
from repro.studies.comparison.scoring import cheapest, situations, title_of

EXTRA = "{extra_cost:+.2f}% ({extra_cost_low:+.2f} to {extra_cost_high:+.2f})"


def one_seed(backtests: pd.DataFrame, scoring: Backtest) -> pd.DataFrame:
    """Return the scores under each kind of error."""
    scores = {errors: summarise(backtests[backtests["errors"] == errors], scoring) for errors in ERRORS}
    return pd.concat(scores, names=["errors"]).reset_index("errors")


def payoff_claims(seeds: pd.DataFrame) -> list[Claim]:
    """Return whether each of the papers' methods, at its preset value, is cheaper than ignoring uncertainty."""
    claims = []
    for errors, title in ERRORS.items():
        for method in METHODS[1:]:
            row = row_of(seeds[seeds["errors"] == errors], method)
            cheaper, costlier = bool(row["extra_cost_high"] < 0), bool(row["extra_cost_low"] > 0)
            check = Check(
                "", EXTRA.format(**row), "the whole joint interval below 0", cheaper, decided=cheaper or costlier
            )
            text = f"{title}: {method} is cheaper than deterministic"
            claims.append(stand_in(f"{method}_{errors}", "seeds", text, check))
    return claims


def metered_claims(summary: pd.DataFrame) -> list[Claim]:
    """Return whether any method is cheaper than ignoring uncertainty, in each situation of the metered study."""
    claims = []
    for situation, table in situations(summary).items():
        best, paying = cheapest(table), shown_to_pay(table)
        row = paying.iloc[0] if len(paying) else best
        ours = f"{row['method']}: {EXTRA.format(**row)}"
        check = Check("", ours, "a whole joint interval below 0", not paying.empty, decided=not paying.empty)
        text = f"{title_of(situation)}: some method is cheaper than deterministic"
        claims.append(stand_in(f"metered_{situation}", "metered", text, check))
    return claims


def payoff_findings(claims: Sequence[Claim]) -> list[Finding]:
    """Return a finding for each claim."""
    remarks = {
        "seeds": "One assumed plant, several seeds, and the method's preset value, which was not tuned.",
        "metered": "Three metered buildings with assumed plants. The intervals allow for all methods and situations.",
    }
    return [Finding(claim.id, claim.claim, claim.id, remark=remarks[claim.exhibit]) for claim in claims]
