"""Whether each method is cheaper than ignoring uncertainty. These claims are ours, and test no paper."""

from collections.abc import Sequence

import pandas as pd

from repro.reporting.checks import Check
from repro.reporting.claims import Claim, stand_in
from repro.reporting.findings import Finding
from repro.site.backtest.scores import summarise
from repro.site.backtest.verdict import row_of
from repro.site.config.method_settings import METHODS
from repro.site.config.settings import Backtest
from repro.studies.comparison.answers import answers
from repro.studies.comparison.config import ERRORS
from repro.studies.comparison.scoring import title_of

EXTRA = "{extra_cost:+.2f}% ({extra_cost_low:+.2f} to {extra_cost_high:+.2f})"
QUESTIONS = {
    "beyond_reserve": "one of the six methods is cheaper than a tuned reserve",
    "six": "one of the six methods is cheaper than deterministic",
    "reserve": "a tuned reserve is cheaper than deterministic",
    "look_ahead": "planning 48 hours is cheaper than planning 24",
}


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


def trial_claims(contrasts: pd.DataFrame) -> list[Claim]:
    """Return the answer to each question that the trial's design names, in each situation."""
    claims = []
    for situation, own in answers(contrasts).items():
        for name, text in QUESTIONS.items():
            answer = own[name]
            yes, no = bool(answer.confirmed), len(answer.costlier) == answer.rows["method"].nunique()
            check = Check("", str(answer), "one method's whole interval above 0 in both samples", yes, yes or no)
            claims.append(stand_in(f"{name}_{situation}", "contrasts", f"{title_of(situation)}: {text}", check))
    return claims


def payoff_findings(claims: Sequence[Claim]) -> list[Finding]:
    """Return a finding for each claim."""
    remarks = {
        "seeds": "One assumed plant, several seeds, and the method's preset value, which was not tuned.",
        "contrasts": "Three metered buildings in 2019, and three others in 2022, with assumed plants.",
    }
    return [Finding(claim.id, claim.claim, claim.id, remark=remarks[claim.exhibit]) for claim in claims]
