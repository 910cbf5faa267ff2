from small_cases.case import Case, claims

CASES = {
    "interval_cchp/plausible": Case(
        {"plausible_sets": 1, "robustness_levels": [0, 0.6], "draws": 2}, claims("pays|two_stages|costs_more")
    ),
}
