"""On how many plausible sets of inputs a finding holds, and which input decides that."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from repro.reporting.claims import Verdict
from repro.reporting.findings import Finding, assign

CONSISTENT_FROM, DIFFERS_UP_TO = 0.8, 0.2
SIGNIFICANCE = 0.05
SCORES = {"fails": 0.0, "open": 0.5, "holds": 1.0}
NO_INPUTS = ["draw", "status", "leeway_used"]


@dataclass(frozen=True)
class Share:
    """One finding's outcomes. A set is `open` if its run cannot tell."""

    sets: int
    holds: int
    open: int
    at_both_sizes: int
    """The sets that were run both at a smaller size and at the full one."""
    size_matters: bool
    """One of those sets gave opposite outcomes, or none gave the same."""
    leading_input: str

    @property
    def verdict(self) -> Verdict:
        """An open set counts neither for the finding nor against it, so it can only keep the verdict undecided."""
        if self.size_matters:
            return Verdict.UNDECIDED
        if self.holds / self.sets >= CONSISTENT_FROM:
            return Verdict.CONSISTENT
        return Verdict.DIFFERS if (self.holds + self.open) / self.sets <= DIFFERS_UP_TO else Verdict.UNDECIDED

    @property
    def decided_by(self) -> str:
        """What leaves the finding undecided; empty if it is not."""
        if self.verdict != Verdict.UNDECIDED:
            return ""
        if self.size_matters:
            return "the size of the run"
        fails = self.sets - self.holds - self.open
        divided = self.holds > DIFFERS_UP_TO * self.sets and fails > self.open
        return self.leading_input if divided else "our test cannot tell"


def together(outcomes: Iterable[str]) -> str:
    """Return a finding's outcome from those of its claims: it fails if one does, and holds if all do."""
    return min(outcomes, key=SCORES.__getitem__)


def shares(outcomes: pd.DataFrame, draws: pd.DataFrame, findings: Sequence[Finding]) -> dict[str, Share]:
    """Return the share of each finding that was tried, from the tables `plausible` and `plausible_draws`."""
    names = {claim: finding.name for claim, finding in assign(outcomes["id"].unique(), findings).items()}
    inputs = draws[draws["status"] == "kept"].set_index("set").drop(columns=NO_INPUTS)
    found = {}
    for name, rows in outcomes.groupby(outcomes["id"].map(names)):
        by_size = rows.groupby(["set", "size"])["outcome"].agg(together).map(SCORES).unstack()
        scores = by_size["small" if "small" in by_size else "full"]
        both = by_size.reindex(columns=["small", "full"]).dropna()
        apart = (both["small"] - both["full"]).abs()
        found[name] = Share(
            sets=len(scores),
            holds=int((scores == SCORES["holds"]).sum()),
            open=int((scores == SCORES["open"]).sum()),
            at_both_sizes=len(both),
            size_matters=bool(len(both) and (apart.max() == 1 or apart.min() > 0)),
            leading_input=leading_input(scores, inputs.loc[scores.index]),
        )
    return found


def leading_input(scores: pd.Series, inputs: pd.DataFrame) -> str:
    """Return the input that best explains the scores, by its correlation or by an analysis of variance.

    It is marked `perhaps` unless it is significant after Bonferroni's correction for the number of inputs.
    """
    from scipy import stats  # slow to import

    p_values = {}
    for name, values in inputs.items():
        if scores.nunique() < 2 or values.nunique() < 2 or len(scores) < 3:
            continue
        if pd.api.types.is_numeric_dtype(values):
            test = stats.pearsonr(values, scores)
            p_values[f"a {'high' if test.statistic > 0 else 'low'} {name}"] = test.pvalue
        elif (levels := values.nunique()) < len(scores):
            explained = scores.groupby(values).transform("mean").var() / scores.var()
            p_values[f"the {name}"] = stats.beta.sf(explained, (levels - 1) / 2, (len(scores) - levels) / 2)
    if not p_values:
        return "no single input"
    best = min(p_values, key=p_values.__getitem__)
    return best if p_values[best] * len(p_values) <= SIGNIFICANCE else f"perhaps {best}"
