from small_cases.case import Case, claims, columns

CASES = {
    "kl_chp/fit": Case({}, columns("fit_results", "ours") | columns("fit", "value", "shift", "effect", "identified")),
    "kl_chp/plausible": Case(
        {"plausible_sets": 1, "fleet_sizes": [0, 4, 8], "price_budgets": [0, 12, 24], "heat_ratios": [1, 2, 6]}
        | {"threshold_changes": [-0.2, 0, 0.2]},
        claims("_cost$|_usd|saving_share|_beats_|^cost_|solar_gap")
        | columns("plausible_draws", "price_scale", "price_band"),
    ),
}
