"""The claims grouped into findings, with the evidence for each."""

from repro.reporting.findings import Evidence, Finding, by_construction

FINDINGS = (
    Finding(
        "robustness_is_safer",
        "The method lowers the risk of failure",
        "always_safer",
        remark="Our copy ends before the paper's robustness term, its measure of risk and its results. The finding was "
        "`undecided` until we had a verdict for that. Our check says nothing about the paper: with the default "
        "probabilities our own term rewards waste above a level of 2.5, so a sweep to 5 fixed its outcome in advance.",
        untestable=True,
        main=True,
        caveat="which ends before its robustness term and its results",
    ),
    Finding(
        "sound_level_is_safer",
        "In our reconstruction, a higher robustness level leaves less load unmet, until it rewards waste",
        "safer",
        remark="This is a finding about our own term, and no evidence for the paper's. We set it apart from the main "
        "finding after we had seen its result. With the default parameters, a single hour of cooling is all that goes "
        "unmet at a level of 0.",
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
    Finding(
        "box_is_feasible",
        "The interval solutions are feasible for uncertain data",
        "box_is_feasible",
        Evidence.BY_CONSTRUCTION,
        remark="Our copy lacks the paper's solution method, and what it means by feasible. The finding was `undecided` "
        "until we had a verdict for that. Our two-step method solves for two points, and not for the box between them, "
        "so an infeasible corner says nothing against the paper. Any capacities in the box are feasible, since load "
        "may go unmet.",
        untestable=True,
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
