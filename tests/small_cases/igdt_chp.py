from small_cases.case import AT_THE_STARTS, FIRST_DRAW, Case, claims, columns

IGDT = {"trials": 3, "benchmark_trials": 2, "hour_correlations": [0.8], "solver.gap": 1e-5, "solver.heuristics": False}
SEARCH = {"betas": [0.05], "search_days": 6, "confirmation_days": 6}

CASES = {
    "igdt_chp/promise_controls": Case(
        IGDT,  # on a limited tie, equal commitments earn different sums on other days
        columns("promise_controls", "alpha", "promised_profit")
        | columns("promise_controls", "mean_profit", "reached", "reached_low", rows="tie == 'unlimited'"),
        tolerance=1e-4,
    ),
    "igdt_chp/gain_search": Case(  # the tie never binds, so no choice among equal commitments moves a day's profit
        IGDT | {"gain_search": SEARCH | {"plants": ["dear_starts", "no_load_cost"], "ties_mw": [20]}},
        columns("gain_search", "alpha", "promised_profit", "igdt_reached", "deterministic_reached", "gain", "p_value"),
        tolerance=1e-4,
        also=Case(
            IGDT | {"gain_search": SEARCH | {"plants": ["no_battery"], "ties_mw": [1]}},
            columns("gain_search", "alpha", "promised_profit", rows="sample == 'search'"),
        ),
    ),
    "igdt_chp/dear_hours": Case(
        IGDT | {"power_only.marginal_cost": 70, "solver.gap": 1e-4},
        columns("dear_hours", "hours", "profit"),
        tolerance=2e-4,
    ),
    "igdt_chp/fit": Case(  # the island has many optima, which share out its heat differently
        IGDT, columns("fit_results", "ours", rows="result != 'island_chp2_heat'"), AT_THE_STARTS, tolerance=1e-4
    ),
    "igdt_chp/benchmark": Case(IGDT, columns("solves", "objective"), tolerance=1e-4),
    "igdt_chp/plausible": Case(
        IGDT | {"plausible_sets": 1}, claims("_profit|_alpha|shifting_gains|trial_"), FIRST_DRAW, tolerance=1e-4
    ),
}
