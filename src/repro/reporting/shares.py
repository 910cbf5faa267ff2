"""On how many plausible sets of inputs a finding holds, and which input decides that."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from repro.reporting.claims import Verdict
from repro.reporting.findings import Finding, assign

CONSISTENT_FROM, DIFFERS_UP_TO = 0.8, 0.2
SIGNIFICANCE, PERMUTATIONS = 0.05, 2000
SCORES = {"fails": 0.0, "open": 0.5, "holds": 1.0}
CANNOT_TELL = "our test cannot tell"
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
        return self.leading_input if divided else CANNOT_TELL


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
        found[name] = share = Share(
            sets=len(scores),
            holds=int((scores == SCORES["holds"]).sum()),
            open=int((scores == SCORES["open"]).sum()),
            at_both_sizes=len(both),
            size_matters=bool(len(both) and (apart.max() == 1 or apart.min() > 0)),
            leading_input="",
        )
        if share.verdict == Verdict.UNDECIDED:
            found[name] = replace(share, leading_input=leading_input(scores, inputs.loc[scores.index]))
    return found


def leading_input(scores: pd.Series, inputs: pd.DataFrame) -> str:
    """Return the one input and threshold that best part the sets on which a finding holds from the others.

    That is a decision stump. It is marked `perhaps` unless a permutation test, over all inputs and thresholds,
    finds it significant.
    """
    sides: dict[str, pd.Series] = {}
    for name, values in inputs.items():
        if values.dtype.kind in "if":
            for below, above in pairwise(np.unique(values.dropna())):
                limit = _roundest(below, above)
                sides |= {f"`{name}` under {limit:g}": values < limit, f"`{name}` over {limit:g}": values > limit}
        elif values.nunique() > 1:
            for level in values.unique():
                sides |= {f"`{name}` {level}": values == level, f"`{name}` other than {level}": values != level}
    if not sides or scores.nunique() < 2:
        return "no single input"
    members = pd.DataFrame(sides).astype(float)
    standardised, stream = (members - members.mean()) / members.std(), np.random.default_rng(0)
    fits = scores @ standardised
    shuffled = stream.permuted(np.tile(scores, (PERMUTATIONS, 1)), axis=1) @ standardised.to_numpy()
    by_chance = (shuffled.max(axis=1) >= fits.max() - 1e-9).mean() > SIGNIFICANCE
    best = str(fits.round(9).idxmax())
    return f"{'perhaps ' * bool(by_chance)}{best}: it holds on {on_either_side(scores == SCORES['holds'], sides[best])}"


def on_either_side(holds: pd.Series, side: pd.Series) -> str:
    """Say on how many sets a finding `holds`, among those on one `side` of a threshold and among the others."""
    inside, outside = holds[side], holds[~side]
    return f"{inside.sum()} of {len(inside)} such sets, and on {outside.sum()} of the other {len(outside)}"


def _roundest(below: float, above: float) -> float:
    """Return the midpoint, with the fewest digits that keep it between the two."""
    middle = (below + above) / 2
    return next((short for digits in range(1, 7) if below < (short := float(f"{middle:.{digits}g}")) < above), middle)
