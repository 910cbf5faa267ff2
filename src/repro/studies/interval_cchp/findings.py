"""The claims grouped into findings, with the evidence for each."""

from repro.reporting.findings import Finding, by_construction

FINDINGS = (
    Finding(
        "robustness_is_safer",
        "The method lowers the risk of failure, which we read as less unmet load at a higher robustness level",
        "safer|always_safer",
        remark="Our copy ends before the results, and the robustness term is ours. We take the expected share of unmet "
        "load as the risk. With the default parameters, a single hour of cooling is all that goes unmet at a level of "
        "0. At a level so high that the recourse is no longer cost-minimal, it can pay to shed load, "
        "which raises the risk. That may be a fault of our term alone, so a sweep that reaches such a level leaves "
        "the finding open, on every plausible set too. The claim `safer` covers only the levels without waste: see "
        "`plausible`.",
        main=True,
        caveat="where a moderate level lowers the risk and a high one raises it; that may be a fault of our own term, "
        "and our copy ends before the paper's results",
    ),
    by_construction(
        "cchp_serves",
        "CCHP meets the demands",
        "serves",
        "Our price of unmet load decides this, with or without CCHP.",
    ),
    by_construction(
        "cchp_pays",
        "CCHP is the cheaper supply",
        "pays",
        "CCHP cannot be more expensive, since the prime mover need not be bought. Only equal costs would fail.",
    ),
    by_construction(
        "box_is_feasible",
        "The interval solutions are feasible for uncertain data",
        "box_is_feasible",
        "Our two-step method solves for two points, and not for the box between them. Our copy lacks the paper's "
        "method, so an infeasible corner says nothing against the paper. Any capacities in the box are feasible, "
        "since load may go unmet.",
    ),
    by_construction(
        "interval_covers",
        "The cost stays in its interval when prices and efficiencies fluctuate",
        "covers",
        "This checks our own two-step method, and our copy of the paper does not claim it. With the default "
        "parameters the cost stays inside even at the two extremes of the data, so a sample can hardly miss. The "
        "method does not guarantee it, though: at a level of 0 the cost at the unfavourable extreme can exceed the "
        "interval, and at a high level both ends include waste.",
    ),
    by_construction(
        "two_stages",
        "Two stages find the best capacities",
        "two_stages",
        "The two-stage capacities minimise the very cost by which we judge them.",
    ),
    by_construction(
        "intervals",
        "Each robustness level has an interval solution",
        "intervals",
        "The second step is bounded by the first, and load may go unmet.",
    ),
    by_construction(
        "cost_against_spread",
        "A higher level means a higher cost with less spread",
        "costs_more|steadier",
        "In a single optimisation, a heavier penalty accepts a higher cost for less of what it penalises. Step 2 can "
        "depart from this slightly, because its bounds move.",
    ),
)
