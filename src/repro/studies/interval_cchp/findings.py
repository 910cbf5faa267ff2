"""The claims grouped into findings, with the evidence for each."""

from repro.reporting.findings import Finding, by_construction

FINDINGS = (
    Finding(
        "robustness_is_safer",
        "A higher robustness level lowers the risk of failure in our reconstruction",
        "safer|always_safer",
        remark="Our copy ends before the results, and the robustness term is ours. We take the expected share of unmet "
        "load as the risk. It is tiny, and falls as long as the recourse is cost-minimal. A higher weight raises it, "
        "since it then pays to shed load. That may be a fault of our term alone, so it leaves the finding open.",
        main=True,
        caveat="where a moderate weight lowers the risk and a high one raises it; that may be a fault of our own term, "
        "and our copy ends before the paper's results",
    ),
    by_construction(
        "cchp_serves",
        "CCHP meets the demands",
        "serves",
        "So does the plant without CCHP: our price for unmet load decides it.",
    ),
    by_construction(
        "cchp_pays",
        "CCHP is the cheaper supply",
        "pays",
        "It could not be dearer, since the prime mover need not be bought. Only a tie would fail.",
    ),
    by_construction(
        "box_is_feasible",
        "The interval solutions are feasible for uncertain data",
        "box_is_feasible",
        "Our two-step method solves for two points, and not for the box between them. Our copy lacks the paper's "
        "method, so a broken corner says nothing against it. The capacities alone are always feasible.",
    ),
    by_construction(
        "interval_covers",
        "The cost stays in its interval when prices and efficiencies fluctuate",
        "covers",
        "The cost is monotone in each interval, and its bounds are those of the two extreme years.",
    ),
    by_construction(
        "two_stages",
        "Two stages find the best capacities",
        "two_stages",
        "They are the optimum of the very cost by which we judge them.",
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
        "Any heavier penalty trades the objective for what it penalises.",
    ),
)
