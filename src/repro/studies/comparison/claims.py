"""Whether each method is cheaper than ignoring uncertainty. These claims are ours, and test no paper."""

from collections.abc import Mapping, Sequence

import pandas as pd

from repro.reporting.checks import Check
from repro.reporting.claims import Claim, stand_in
from repro.reporting.findings import Finding
from repro.site.method_settings import METHODS
from repro.site.scores import summarise
from repro.site.settings import Backtest
from repro.studies.comparison.config import ERRORS


def summaries(backtests: pd.DataFrame, scoring: Backtest) -> dict[str, pd.DataFrame]:
    """Return the scores under each kind of error."""
    return {errors: summarise(backtests[backtests["errors"] == errors], scoring) for errors in ERRORS}


def payoff_claims(scores: Mapping[str, pd.DataFrame]) -> list[Claim]:
    """Return whether each method, at the knob that was chosen beforehand, is cheaper than ignoring uncertainty."""
    claims = []
    for errors, summary in scores.items():
        for row in summary[summary["chosen"] & summary["method"].isin(METHODS[1:])].itertuples():
            ours = f"{row.extra_cost:+.2f} a day ({row.extra_low:+.2f} to {row.extra_high:+.2f})"
            cheaper, dearer = bool(row.extra_high < 0), bool(row.extra_low > 0)
            check = Check("", ours, "the whole interval below 0", cheaper, decided=cheaper or dearer)
            text = f"{ERRORS[errors]}: {row.method} is cheaper than deterministic"
            claims.append(stand_in(f"{row.method}_{errors}", "extra_costs", text, check))
    return claims


def payoff_findings(claims: Sequence[Claim]) -> list[Finding]:
    """Return a finding for each claim."""
    remark = "One plant and one seed, with no allowance for the number of comparisons."
    return [Finding(claim.id, claim.claim, claim.id, remark=remark) for claim in claims]
