from dataclasses import replace
from types import SimpleNamespace

from repro.studies.benders_cchp.time_windows.rounds import Horizon
from small_cases.case import AT_THE_STARTS, BOUNDS, FIRST_DRAW, NEVER, Case, claims, columns

BENDERS = {
    **{"periods": 4, "scenarios": 2, "buildings": 2, "gap": 1e-7, "time_limit": None, "scaling_scenarios": [3]},
    **{f"tariffs.{season}.time_of_use.peak_hours": [2, 4] for season in ("summer", "winter")},  # so that stores work
    **{"day.periods": 4, "variant_lost_load_usd_per_kwh": 0.08},
    "sweeps": {"gap": 1e-7, "curve_gap": None, "iteration_limit": 500},
    "instances": {"buildings": [5], "scenarios": [2], "periods": [4], "stall_iteration_limit": 500}
    | {"stall_node_limit": 10**6, "time_limit": NEVER, "benchmark_time_limit": NEVER, "narrow_gap_time_limit": NEVER},
    "saa": {"replications": 2, "evaluation_scenarios": 10},
}
RACE = BENDERS | {
    **{f"race.{plant}_periods": [3] for plant in ("summer", "winter", "peaked", "hard")},
    **{"race.time_limit": NEVER, "race.least_seconds": NEVER, "race.control_nodes": [6], "race.settings_seeds": 1},
    **{"day.saa_periods": 3, "day.sample_sizes": [2], "instances.periods": [2, 3]},
}
IN_WINDOWS = {  # of two hours, or no case would be long enough for them
    "studies.benders_cchp.solving.Horizon": SimpleNamespace(
        by_last_index=lambda *arguments: replace(Horizon.by_last_index(*arguments), window=2)
    )
}

CASES = {
    "benders_cchp/lost_load": Case(
        BENDERS,
        columns("lost_load", "deterministic_cost", "stochastic_cost", "saa_lower"),
        IN_WINDOWS,
    ),
    "benders_cchp/race": Case(RACE, columns("race", *BOUNDS, rows="not method.str.startswith('hourly')")),
    "benders_cchp/race_settings": Case(RACE, columns("race_settings", *BOUNDS)),
    "benders_cchp/race_extensive": Case(RACE, columns("race_extensive", *BOUNDS, "big_m_kw")),
    "benders_cchp/exact_sweeps": Case(
        BENDERS, columns("exact_sweeps", "exponent", *BOUNDS) | columns("exact_sweeps_tariffs", *BOUNDS)
    ),
    "benders_cchp/winter_shapes": Case(
        BENDERS | {"periods": 20, "scenarios": 1, "sweeps.winter_exponents": [4]},
        columns("winter_shapes", "grid_saving", "generator_saving"),
    ),
    "benders_cchp/stalls": Case(BENDERS | {"periods": 2}, columns("stalls", *BOUNDS, "optimum_high")),
    "benders_cchp/fit": Case(BENDERS | {"periods": 9, "scenarios": 1}, columns("fit_results", "ours"), AT_THE_STARTS),
    "benders_cchp/benchmark": Case(BENDERS, columns("benchmark", *BOUNDS), IN_WINDOWS),
    "benders_cchp/contributions": Case(
        BENDERS | {"instances.periods": [3]}, columns("contributions", *BOUNDS), IN_WINDOWS
    ),
    "benders_cchp/scaling": Case(BENDERS, columns("scaling", *BOUNDS)),
    "benders_cchp/peer": Case(  # our side alone, since the lock has no other library
        BENDERS,
        columns("peer", *BOUNDS),
        {"studies.benders_cchp.peer._l_shaped": lambda *_: {}},
    ),
    "benders_cchp/plausible": Case(
        BENDERS | {"plausible_sets": 1},
        claims("_falls|_saving|_flat|first_5_kw|tariff_") | columns("plausible_draws", "leeway_used"),
        FIRST_DRAW,
    ),
}
