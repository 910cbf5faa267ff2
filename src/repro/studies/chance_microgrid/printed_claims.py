"""The claims that the paper's own model and tables decide, without any stand-in input."""

import math
from statistics import fmean

import numpy as np
import pandas as pd

from repro.inputs.distributions import NORMAL_95
from repro.reporting.checks import Check, Printed, follows
from repro.reporting.claims import Claim, printed
from repro.studies.chance_microgrid.demand import largest_share
from repro.studies.chance_microgrid.tables import PAPER_BOUNDS, PAPER_RISKS, PAPER_SIZES

GAP = 0.01
"""The paper solves to this gap."""
NOISE = 3 * 0.2 / NORMAL_95 * math.sqrt(1 / 20 + 1 / 200)
"""Three standard errors of a difference of means over N = 20 and N' = 200 days, from the paper's spread of the loads.

It takes all hours and facilities as fully correlated, which is kindest to the paper.
"""


def crossings(bounds: pd.DataFrame) -> pd.Series:
    """Return, by facilities, the share by which the lower bound at the highest risk exceeds the upper at the lowest."""
    ends = bounds.sort_values("risk").groupby("facilities")
    return ends["lower_bound"].last() / ends["upper_bound"].first() - 1


def excess(higher: pd.Series, lower: pd.Series) -> pd.Series:
    """Return the minimum share by which one printed cost exceeds another, given that both are rounded to dollars."""
    rounding = Printed(0, 0).rounding
    return (higher - rounding) / (lower + rounding) - 1


def risk_claims() -> list[Claim]:
    """Return whether Tables 3.3 to 3.5 and 3.7 can be minima at all, and whether the policies are ordered."""
    costs, claims = PAPER_RISKS.pivot(index="risk", columns="policy", values="paper_cost"), []
    allowance = f"{GAP + NOISE:.1%} for the gap and sampling noise, and the rounding"
    for policy, rise in excess(costs.iloc[-1], costs.iloc[0]).items():
        first, last = costs[policy].iloc[[0, -1]]
        check = Check(f"{first} $ at 10%, {last} $ at 100%", "it cannot rise", allowance, bool(rise <= GAP + NOISE))
        text = f"Under policy {policy} the cost rises with the risk"
        claims.append(printed(f"cost_rises_{policy}", f"table_3_{policy + 2}", text, check))

    ends = PAPER_BOUNDS.sort_values("risk").groupby("facilities")
    crossing = excess(ends["paper_lower_bound"].last(), ends["paper_upper_bound"].first())
    crossed = int((crossing > GAP + NOISE).sum())
    ours = f"crossed in {crossed} of {len(crossing)} cases, by {crossing.min():.0%} to {crossing.max():.0%}"
    text = "The lower bound without the constraint is at most the upper bound with it"
    claims.append(printed("bounds_cross", "table_3_7", text, Check("valid bounds", ours, allowance, crossed == 0)))

    constrained = costs.drop(1.0)
    cheapest = int((excess(constrained[[1, 2]].min(axis=1), constrained[3]) > GAP).sum())
    paper, allowance = (
        f"the cheapest at {cheapest} of {len(constrained)} risks",
        f"{GAP:.0%} for the gap, and the rounding",
    )
    check = Check(paper, "on one sample it cannot be", allowance, cheapest == 0)
    claims.append(printed("policy_3_cheapest", "table_3_5", "The strictest policy costs least", check))

    first, second = (largest_share(np.ones(2), np.array([[10.0, 1], [1, 10]]), policy, 0.5) for policy in (1, 2))
    ours = f"in an example it allows a share of {second:.2f}, and policy 1 only {first:.2f}"
    check = Check("stricter", ours, "no counter-example", second <= first)
    return [
        *claims,
        printed("policy_2_implies_1", "section 3.3.3", "Policy 2 is stricter than policy 1", check),
    ]


def table_claims(sizes: pd.DataFrame) -> list[Claim]:
    """Return whether Table 3.6, from `tables.table_3_6`, counts the model, and whether Table 3.7 adds up."""
    rows, claims = sizes.dropna(), []
    for kind in ("binaries", "continuous"):
        matches = int((rows[f"listed_{kind}"] == rows[f"paper_{kind}"]).sum())
        check = Check("all", f"{matches} of {len(rows)}", "exactly", matches == len(rows) > 0)
        claims.append(printed(f"{kind}_counted", "table_3_6", f"The counts of {kind} are the model's", check))
    sums = int(
        (PAPER_SIZES["paper_binaries"] + PAPER_SIZES["paper_continuous"] == PAPER_SIZES["paper_variables"]).sum()
    )
    check = Check("all", f"{sums} of {len(PAPER_SIZES)}", "exactly", sums == len(PAPER_SIZES))
    claims.append(printed("variables_add_up", "table_3_6", "The totals are the sums", check))

    follow = sum(
        follows(
            Printed(row.paper_gap, 4),
            lambda bounds: 1 - bounds[1] / bounds[0],
            [Printed(row.paper_upper_bound, 0), Printed(row.paper_lower_bound, 0)],
            "{:.2%}",
        ).agrees
        for row in PAPER_BOUNDS.itertuples()
    )
    check = Check("all", f"{follow} of {len(PAPER_BOUNDS)}", "the rounding", follow == len(PAPER_BOUNDS))
    claims.append(printed("gaps_follow", "table_3_7", "The gaps follow from the bounds", check))
    for column, average, form in [
        ("upper_bound", Printed(3806, 0), "{:,.1f} $"),
        ("lower_bound", Printed(3776, 0), "{:,.1f} $"),
        ("gap", Printed(0.0065, 4), "{:.3%}"),
        ("seconds", Printed(728.51, 2), "{:.2f} s"),
    ]:
        entries = [Printed(value, average.decimals) for value in PAPER_BOUNDS[f"paper_{column}"]]
        text = f"The average {column.replace('_', ' ')} is that of the paper's own column"
        claims.append(printed(f"average_{column}", "table_3_7", text, follows(average, fmean, entries, form)))
    return claims
