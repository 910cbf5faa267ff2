from dataclasses import replace

from repro.studies.chance_microgrid.tipping import SEARCHES
from small_cases.case import AT_THE_STARTS, BOUNDS, FIRST_DRAW, NEVER, Case, claims, columns

CHANCE = {
    **{"scenarios": 3, "generator.segments": 2, "store.units": 1, "sweeps.scenarios": 2},
    **{"solver.gap": 1e-7, "iteration_limit": 500, "as_printed.benchmark_time_limit": NEVER},
}

ONE_DAY = CHANCE | {"scenarios": 1, "sweeps.scenarios": 1}

CASES = {
    "chance_microgrid/fit": Case(
        ONE_DAY, columns("fit_results", "ours") | columns("fit", "value", "effect", "identified"), AT_THE_STARTS
    ),
    "chance_microgrid/benchmark": Case(CHANCE, columns("benchmark", *BOUNDS)),
    "chance_microgrid/readings": Case(
        ONE_DAY | {"sweeps.store_kwh": [0, 400], "sweeps.generator_kw": [0, 400], "sweeps.units": [0, 1]},
        columns("readings", *BOUNDS) | columns("readings_outages", *BOUNDS),
    ),
    "chance_microgrid/day_ahead": Case(
        CHANCE
        | {"grid_kw": 300, "store.units": 0}  # nothing to switch, so no tie in the shared plan
        | {"day_ahead": {"scenarios": 5, "validation_scenarios": 100, "risks": [0.2, 1], "gap": 1e-7}},
        columns("day_ahead", *BOUNDS),
    ),
    "chance_microgrid/sized_saa": Case(
        CHANCE
        | {"grid_kw": 300, "store.units": 0}  # likewise for the plan that is validated
        | {"saa": {"risks": [0.5, 1], "scenarios": 4, "validation_scenarios": 40}}
        | {"sized_panels": {"gap": 1e-7, "saa_iterations": 2, "validation_scenarios": 100}},
        columns("sized_saa", *BOUNDS, "panel_kw", "violation_rate"),
    ),
    "chance_microgrid/tipping_points": Case(
        ONE_DAY
        | {"sweeps.grid_kw": [0, 300], "sweeps.generator_kw": [0, 400, 600], "solver.gap": 1e-5}
        | {"saa": {"facilities": [1], "risks": [1], "scenarios": 1, "validation_scenarios": 5, "replications": 2}},
        columns("tipping_points", "id", "value", "fit_error")
        | columns("tipping_points", "outcome", rows="finding == 'generators_level_off'"),
        {
            "studies.chance_microgrid.tipping.EVALUATIONS": 1,
            "studies.chance_microgrid.tipping.SEARCHES": [replace(each, values=each.values[2:3]) for each in SEARCHES],
        },
    ),
    "chance_microgrid/plausible": Case(
        ONE_DAY
        | {"plausible_sets": 1, "sweeps.grid_kw": [0, 300], "sweeps.store_kwh": [0, 400], "sweeps.units": [0, 4]}
        | {"sweeps.generator_kw": [0, 400], "saa": {"facilities": [1], "risks": [1], "iteration_limit": 1}}
        | {"saa.scenarios": 1, "saa.validation_scenarios": 5, "saa.replications": 2, "solver.gap": 1e-5},
        claims("_falls|saving|base_cost"),
        FIRST_DRAW,
    ),
}
