"""A small case of each experiment of `extended` and `benchmarks`. tests/stored_cases.py runs and stores them.

A case closes its gaps, has no time limit within reach, and compares only what ties between optima cannot move.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import yaml

from repro.cli.main import main
from repro.inputs.config import changed, read_yaml, with_overrides
from repro.site.config.method_settings import Methods
from repro.studies.benders_cchp.time_windows.rounds import Horizon
from repro.studies.comparison import peers
from repro.studies.comparison.config import Variant


@dataclass(frozen=True)
class Case:
    overrides: dict
    """Changes to config/<study>.yaml."""
    compared: dict
    """Each `table.column` that is compared, with a query for its rows. See also `stored_cases.recompute`."""
    patches: dict = field(default_factory=dict)
    """Names below `repro`, with what takes their place."""
    prepare: Callable = lambda config, folder: config
    """Writes inputs into a folder, and returns the config that names them."""
    tolerance: float = 1e-5
    """A number may move by this share of itself, or of 1 if that is more."""
    also: "Case | None" = None
    """A second run, with other columns."""


def columns(table, *names, rows=None):
    return {f"{table}.{name}": rows for name in names}


def claims(pattern):
    """Compare what every claim asks, and the answer of those that match `pattern`, which rest on optimal values.

    Whether a curve that is level `falls`, or is `flat` after a fall, turns on the last bit. Their numbers do not.
    """
    rows = f"id.str.contains('{pattern}')"
    outcomes = columns("plausible", "outcome", rows=f"{rows} and not id.str.contains('falls|flat|tariff|first_5')")
    return columns("claims", "id", "paper", "tolerance") | columns("plausible", "ours", rows=rows) | outcomes


NEVER = 1e9
"""Seconds, for a time limit that cannot be null."""
BOUNDS = ("lower_bound", "upper_bound")
AT_THE_STARTS = {"inputs.recovery.EVALUATIONS": 1}
FIRST_DRAW = {"pipeline.plausible.LEEWAY": 1000, "pipeline.plausible.FULL_SIZE_EVERY": 1}
"""A case that is too small to meet the paper's results keeps its first draw, unfitted, and runs it at one size."""

BENDERS = {
    **{"periods": 4, "scenarios": 2, "buildings": 2, "gap": 1e-7, "time_limit": None, "scaling_scenarios": [3]},
    **{f"tariffs.{season}.time_of_use.peak_hours": [2, 4] for season in ("summer", "winter")},  # so that stores work
    **{"day.periods": 4, "variant_lost_load_usd_per_kwh": 0.08},
    "sweeps": {"gap": 1e-7, "curve_gap": None, "iteration_limit": 500},
    "instances": {"buildings": [5], "scenarios": [2], "periods": [4], "stall_iteration_limit": 500}
    | {"stall_node_limit": 10**6, "time_limit": NEVER, "benchmark_time_limit": NEVER, "narrow_gap_time_limit": NEVER},
    "saa": {"replications": 2, "evaluation_scenarios": 10},
}
IN_WINDOWS = {  # of two hours, or no case would be long enough for them
    "studies.benders_cchp.solving.Horizon": SimpleNamespace(
        by_last_index=lambda *arguments: replace(Horizon.by_last_index(*arguments), window=2)
    )
}
CHANCE = {
    **{"scenarios": 3, "generator.segments": 2, "store.units": 1, "sweeps.scenarios": 2},
    **{"solver.gap": 1e-7, "iteration_limit": 500, "as_printed.benchmark_time_limit": NEVER},
}
IGDT = {"trials": 3, "benchmark_trials": 2, "hour_correlations": [0.8], "solver.gap": 1e-5, "solver.heuristics": False}
EXACT_SITE = {
    **{f"methods.{method}.frontier": [] for method in Methods.model_fields},
    **{"methods.stochastic.scenarios": 3, "solver": {"gap": 1e-7, "time_limit": None, "node_limit": None}},
}
FORESIGHT = "method == 'perfect_foresight'"
FIRST_PLANS = columns("plans", "optimum", rows="day == day.min() and method != 'kl_recourse'")
"""Equal plans cost different sums on the real day, and leave different states. `kl_recourse` goes from plan to plan."""
NO_TIES = {"devices.battery.max_rate": 0, "backtest.methods": ["chance", "heat_led"]}
"""On random series, and with the battery at rest, these have one best plan and one best operation."""


def with_exact_site(config, folder, key="site", changes=()):
    settings = with_overrides(read_yaml(getattr(config, key)), EXACT_SITE | dict(changes))
    (folder / "site.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))
    return changed(config, {key: folder / "site.yaml"})


def with_one_day(config, folder, changes=()):
    return changed(with_exact_site(config, folder, changes=changes), {"days": 1})


def with_made_up_archive(config, folder):
    """Write ten made-up days of the building b0, in the layout of the Cambridge archive."""
    rng, times = np.random.default_rng(0), pd.date_range("2019-01-22", periods=24 * 10, freq="h", name="datetime")
    series = read_yaml(config.metered_site)["series"]
    for name, size, headers in [
        ("electricity", 40, ["load [kWh]"]),
        ("heat", 10, ["gas [kWh]"]),
        ("temperature", 10, ["air_temperature [degC]", "glbl_irad_amt [W/m2]"]),
        ("price", 0.1, ["Price [£/kWh]"]),
        ("carbon", 0.2, ["Carbon"]),
    ]:
        path = Path(folder, series[name]["file"].format(building="b0"))
        path.parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(size * rng.uniform(0.8, 1.2, (len(times), len(headers))), times, headers).to_csv(path)
    design = {"archive": str(folder), "heat_per_gas": {"b0": 9.35}, "weeks": 1, "days_a_week": 2, "every": 1}
    return changed(config, {f"metered.{key}": value for key, value in design.items()})


def with_two_situations(config, folder):
    design = {"grids": ("weak",), "variants": {"no_ties": Variant(grid="weak", changes=NO_TIES)}, "variants_every": 1}
    config = changed(with_made_up_archive(config, folder), {f"metered.{key}": value for key, value in design.items()})
    return with_exact_site(config, folder, "metered_site")


def our_runs(config, runs=peers._runs):
    return [run for run in runs(config) if run[1] == "repro"]


CASES = {
    "benders_cchp/lost_load": Case(
        BENDERS,
        columns("lost_load", "deterministic_cost", "stochastic_cost", "saa_lower"),
        IN_WINDOWS,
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
        BENDERS | {"plausible_sets": 1, "sweeps.grid_kw": [0, 5, 30], "sweeps.uncertainty": [0, 0.4]},
        claims("_falls|_saving|_flat|first_5_kw|tariff_|_cost_5") | columns("plausible_draws", "leeway_used"),
        FIRST_DRAW,
    ),
    "chance_microgrid/fit": Case(
        CHANCE, columns("fit_results", "ours") | columns("fit", "value", "effect", "identified")
    ),
    "chance_microgrid/benchmark": Case(CHANCE, columns("benchmark", *BOUNDS)),
    "chance_microgrid/plausible": Case(
        CHANCE
        | {"plausible_sets": 1, "sweeps.grid_kw": [0, 300], "sweeps.store_kwh": [0, 400], "sweeps.units": [0, 4]}
        | {"sweeps.generator_kw": [0, 400], "saa": {"facilities": [1], "risks": [1], "iteration_limit": 1}}
        | {"saa.scenarios": 2, "saa.validation_scenarios": 5, "saa.replications": 2, "solver.gap": 1e-5},
        claims("_falls|saving|base_cost"),
        FIRST_DRAW,
    ),
    "comparison/seeds": Case(
        {"seeds": 1},
        FIRST_PLANS | columns("seeds", "cost", rows=FORESIGHT),
        prepare=with_one_day,
        also=Case(  # without modes, the battery leaves each of these methods one best plan
            {"seeds": 1},
            columns("seeds", "cost", rows="method != 'robust_recourse'"),
            prepare=partial(with_one_day, changes={"devices.battery.exclusive": False}),
        ),
    ),
    "comparison/skill": Case(
        {},
        columns("skill", "error", "error_of_yesterday", "error_of_last_week", "coverage"),
        prepare=with_made_up_archive,
    ),
    "comparison/metered": Case(
        {},
        FIRST_PLANS
        | columns("metered", "cost", "co2_kg", "unserved_kwh", rows=f"{FORESIGHT} or situation == 'no_ties'"),
        prepare=with_two_situations,
    ),
    "comparison/peers": Case(  # likewise our side alone
        {"peers": {"farmer": 10, "facility": 3}},
        columns("peers", "objective", "lines"),
        {
            "studies.comparison.peers._runs": our_runs,
            "studies.comparison.peers.timed": lambda script, *_: (script(), 0),
            "studies.comparison.peer_scripts.GAP": 1e-7,
        },
    ),
    "comparison/speed": Case(
        {"speed": {"days": 1, "scenarios": 2, "horizon_hours": 30, "copies": 2}},
        columns("speed", "objective"),
        {
            "studies.comparison.speed.read_yaml": lambda path: with_overrides(
                read_yaml(path), {"solver": EXACT_SITE["solver"]}
            ),
            "studies.comparison.speed.subprocess": SimpleNamespace(run=lambda command, **_: main(command[3:])),
        },
    ),
    "igdt_chp/promise_controls": Case(
        IGDT,  # on a limited tie, equal commitments earn different sums on other days
        columns("promise_controls", "alpha", "promised_profit")
        | columns("promise_controls", "mean_profit", "reached", "reached_low", rows="tie == 'unlimited'"),
        tolerance=1e-4,
    ),
    "igdt_chp/fit": Case(  # the island has many optima, which share out its heat differently
        IGDT, columns("fit_results", "ours", rows="result != 'island_chp2_heat'"), AT_THE_STARTS, tolerance=1e-4
    ),
    "igdt_chp/benchmark": Case(IGDT, columns("solves", "objective"), tolerance=1e-4),
    "igdt_chp/plausible": Case(
        IGDT | {"plausible_sets": 1}, claims("_profit|_alpha|shifting_gains|trial_"), FIRST_DRAW, tolerance=1e-4
    ),
    "interval_cchp/plausible": Case(
        {"plausible_sets": 1, "robustness_levels": [0, 0.6], "draws": 2}, claims("pays|two_stages|costs_more")
    ),
    "kl_chp/fit": Case({}, columns("fit_results", "ours") | columns("fit", "value", "shift", "effect", "identified")),
    "kl_chp/plausible": Case(
        {"plausible_sets": 1, "fleet_sizes": [0, 4, 8], "price_budgets": [0, 12, 24], "heat_ratios": [1, 2, 6]}
        | {"threshold_changes": [-0.2, 0, 0.2]},
        claims("_cost$|_usd|saving_share|_beats_|^cost_") | columns("plausible_draws", "price_scale", "price_band"),
    ),
}
