"""What each paper takes for granted, that its method pays, put to one test."""

from collections.abc import Mapping

import pandas as pd

from repro.reporting.claims import Claim, Finding, stand_in
from repro.site.planning import METHODS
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
            finding = Finding("cheaper", ours, "the whole interval below 0", bool(row.extra_high < 0))
            cause = (
                "Its margin costs more than it saves." if row.extra_low > 0 else "These days cannot tell them apart."
            )
            text = f"{ERRORS[errors]}: {row.method} is cheaper than deterministic"
            claims.append(stand_in(f"{row.method}_{errors}", "extra_costs", text, finding, cause))
    return claims
