"""What the paper's own model and tables decide, without any stand-in."""

import math

import numpy as np
import pandas as pd

from repro.inputs.distributions import NORMAL_95
from repro.reporting.claims import Claim, Finding, printed, within
from repro.studies.chance_microgrid.demand import largest_share
from repro.studies.chance_microgrid.tables import PAPER_BOUNDS, PAPER_RISKS, PAPER_SIZES

RELAXED = "A higher risk only widens the feasible set, so a minimum cannot rise with it."
NOISE = 3 * 0.2 / NORMAL_95 * math.sqrt(1 / 20 + 1 / 200)
"""Three standard errors of a difference of means over N = 20 and N' = 200 days, from the paper's spread of the loads.

It takes all hours and facilities as fully correlated, which is kindest to the paper.
"""


def crossings(bounds: pd.DataFrame) -> pd.Series:
    """Return, by facilities, the share by which the lower bound at the highest risk exceeds the upper at the lowest."""
    ends = bounds.sort_values("risk").groupby("facilities")
    return ends["lower_bound"].last() / ends["upper_bound"].first() - 1


def risk_claims() -> list[Claim]:
    """Return whether Tables 3.3 to 3.5 and 3.7 can be minima at all, and whether the policies are ordered."""
    claims = []
    for policy, rows in PAPER_RISKS.groupby("policy"):
        first, last = rows["paper_cost"].iloc[[0, -1]]
        finding = Finding(f"{first} $ at 10%, {last} $ at 100%", "it cannot rise", "1%", bool(last <= 1.01 * first))
        text = f"Under policy {policy} the cost rises with the risk"
        claims.append(printed(f"cost_rises_{policy}", f"table_3_{policy + 2}", text, finding, RELAXED))

    excess = crossings(PAPER_BOUNDS.rename(columns=lambda name: name.removeprefix("paper_")))
    crossed = int((excess > NOISE).sum())
    ours = f"crossed in {crossed} of {len(excess)} cases, by {excess.min():.0%} to {excess.max():.0%}"
    finding = Finding("valid bounds", ours, f"{NOISE:.1%}, for sampling noise", crossed == 0)
    text = "The lower bound without the constraint is at most the upper bound with it"
    claims.append(printed("bounds_cross", "table_3_7", text, finding, RELAXED))

    costs = PAPER_RISKS[PAPER_RISKS["risk"] < 1].pivot(index="risk", columns="policy", values="paper_cost")
    cheapest = int((costs[3] < 0.99 * costs[[1, 2]].min(axis=1)).sum())
    finding = Finding(f"the cheapest at {cheapest} of {len(costs)} risks", "it cannot be", "1%", cheapest == 0)
    cause = "Whatever meets (3.34) meets (3.32) and (3.33)."
    claims.append(printed("policy_3_cheapest", "table_3_5", "The strictest policy costs least", finding, cause))

    first, second = (largest_share(np.ones(2), np.array([[10.0, 1], [1, 10]]), policy, 0.5) for policy in (1, 2))
    ours = f"in an example it allows a share of {second:.2f}, and policy 1 only {first:.2f}"
    cause = "Policy 2 may excuse other scenarios in each hour. Take 1 kW of sun, loads (10, 1) and (1, 10), risk 0.5."
    finding = Finding("always", ours, "no counter-example", second <= first)
    return [
        *claims,
        printed("policy_2_implies_1", "section 3.3.3", "Policy 2 is stricter than policy 1", finding, cause),
    ]


def table_claims(sizes: pd.DataFrame) -> list[Claim]:
    """Return whether Table 3.6, from `tables.table_3_6`, counts the model, and whether Table 3.7 adds up."""
    rows, claims = sizes.dropna(), []
    for kind, cause in [
        ("binaries", "The table leaves out the stores' modes."),
        ("continuous", "The 1,000 segments alone are 96,000 variables in each scenario."),
    ]:
        matches = int((rows[f"listed_{kind}"] == rows[f"paper_{kind}"]).sum())
        finding = Finding("all", f"{matches} of {len(rows)}", "exactly", matches == len(rows) > 0)
        claims.append(printed(f"{kind}_counted", "table_3_6", f"The counts of {kind} are the model's", finding, cause))
    sums = int(
        (PAPER_SIZES["paper_binaries"] + PAPER_SIZES["paper_continuous"] == PAPER_SIZES["paper_variables"]).sum()
    )
    finding = Finding("all", f"{sums} of {len(PAPER_SIZES)}", "exactly", sums == len(PAPER_SIZES))
    claims.append(printed("variables_add_up", "table_3_6", "The totals are the sums", finding, "Likeliest a slip."))

    upper, lower = PAPER_BOUNDS["paper_upper_bound"], PAPER_BOUNDS["paper_lower_bound"]
    follow = int((((upper - lower) / upper - PAPER_BOUNDS["paper_gap"]).abs() <= 1 / upper + 5e-5).sum())
    finding = Finding("all", f"{follow} of {len(upper)}", "the bounds' rounding", follow == len(upper))
    claims.append(printed("gaps_follow", "table_3_7", "The gaps follow from the bounds", finding, "Likeliest a slip."))
    for column, average, tolerance, form in [
        ("upper_bound", 3806, 1, "{:,.1f} $"),
        ("lower_bound", 3776, 1, "{:,.1f} $"),
        ("gap", 0.0065, 0.00005, "{:.3%}"),
        ("seconds", 728.51, 0.01, "{:.2f} s"),
    ]:
        finding = within(average, PAPER_BOUNDS[f"paper_{column}"].mean(), tolerance, form)
        text = f"The average {column.replace('_', ' ')} is that of the paper's own column"
        claims.append(printed(f"average_{column}", "table_3_7", text, finding, "Likeliest a slip in the average."))
    return claims
