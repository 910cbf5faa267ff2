"""Race the algorithms from a cold start, as Table 2.2 runs them.

The runs of one instance follow each other in one job, and are timed in CPU seconds without building the model. The
first sets the pace: a rival is stopped once it has had `race.patience` times as long, by when it has lost. The
iterations and seconds of a run that is not `finished` are lower bounds.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from repro.inputs.config import changed
from repro.inputs.seeds import random_stream
from repro.methods.stochastic.benders import VARIANTS, solve_benders
from repro.methods.two_stage.search import Solution
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.solver.options import SolverOptions
from repro.solver.result import Status
from repro.studies.benders_cchp.config import HOURLY_VARIANTS, PAPER_VARIANTS, Config
from repro.studies.benders_cchp.control import network_sizing
from repro.studies.benders_cchp.experiments import instances
from repro.studies.benders_cchp.solving import Cchp, attempt, cold
from repro.studies.benders_cchp.sweeps import swept

Entrants = Mapping[str, Callable[[SolverOptions, int], Solution]]
Rows = list[dict[str, Any]]
COLUMNS = ["instance", "group", "method", "iterations", "cpu_seconds", "finished", "lower_bound", "upper_bound", "gap"]
COLUMNS += ["periods", "buildings", "scenarios", "big_m_kw"]


def race(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the paper's variants under both readings of (2.176), on the plant and on the control.

    `best_cost` is that of the best plan known, which `accelerated` helps to find. No valid lower bound exceeds it.
    """
    heats = [partial(_variants, *each) for each in _instances(config)]
    heats += [partial(_control, config, nodes) for nodes in config.race.control_nodes]
    rows = [row for heat in progress(shard.of(heats), "race") for row in heat()]
    return pd.DataFrame(rows, columns=[*COLUMNS, "best_cost"])


def race_settings(config: Config, shard: Shard) -> pd.DataFrame:
    """Return `classic` and `pareto` with and without the valid inequalities, and `pareto` with other values of tau."""
    rows, seeds = [], range(config.seed, config.seed + config.race.settings_seeds)
    cases = list(itertools.product(_plants(config).items(), seeds))
    for (group, (plant, periods)), seed in progress(shard.of(cases), "settings"):
        settings = cold(changed(plant, {"periods": min(periods), "seed": seed}), None)
        entrants = {
            f"{method}{suffix}": Cchp(settings, method, inequalities=not suffix).solve
            for method, suffix in itertools.product(("classic", "pareto"), ("_without_inequalities", ""))
        }
        for weight in config.race.core_weights:
            entrants[f"pareto_tau_{weight:g}"] = Cchp(changed(settings, {"core_weight": weight}), "pareto").solve
        rows += _heat(settings, entrants, _labels(group, settings), paced=False)
    return pd.DataFrame(rows, columns=COLUMNS)


def race_extensive(config: Config, shard: Shard) -> pd.DataFrame:
    """Return one replication of Figure 2.14 by the extensive form and by `all_cuts`, at each size and big M."""
    rows, margins = [], [*sorted(config.race.big_m_margins), None]
    for margin, size in progress(shard.of(list(itertools.product(margins, sorted(config.day.sample_sizes)))), "big M"):
        settings = cold(changed(config, {"periods": config.day.saa_periods, "scenarios": size}), margin)
        entrants = {method: Cchp(settings, method).solve for method in ("extensive", "all_cuts")}
        rows += _heat(settings, entrants, _labels(config.season, settings))
    return pd.DataFrame(rows, columns=COLUMNS)


def _plants(config: Config) -> dict[str, tuple[Config, tuple[int, ...]]]:
    """Return the plants on which the runs are longer, each with horizons that are short enough to finish."""
    summer, winter, limits = {"season": "summer"}, {"season": "winter"}, config.race
    return {
        "summer": (changed(config, summer), limits.summer_periods),
        "winter": (changed(config, winter), limits.winter_periods),
        "peaked": (changed(swept(config), summer), limits.peaked_periods),
        "hard": (changed(config.hard(), winter), limits.hard_periods),
    }


def _instances(config: Config) -> Iterator[tuple[str, Config]]:
    """Yield the paper's sizes at the tightest big M, and each plant at that M and at its capacity, on its own seed."""
    tight, seeds = min(config.race.big_m_margins), itertools.count(config.seed + 1)
    yield from (("paper", cold(each, tight)) for each in instances(config, [config.season]))
    for group, (plant, horizons) in _plants(config).items():
        for periods, scenarios, margin in itertools.product(horizons, config.instances.scenarios, (tight, None)):
            yield group, cold(changed(plant, {"periods": periods, "scenarios": scenarios, "seed": next(seeds)}), margin)


def _variants(group: str, config: Config) -> Rows:
    built, entrants = Cchp(config, PAPER_VARIANTS[0]), {}
    for name, method in [*zip(PAPER_VARIANTS, PAPER_VARIANTS, strict=True), *HOURLY_VARIANTS.items()]:
        instance = built.varied(method, config.scenarios)
        instance.config = changed(config, {"multicut_by": "hour" if name in HOURLY_VARIANTS else "scenario"})
        entrants[name] = instance.solve
    rows = _heat(config, entrants, _labels(group, config))
    ours = attempt(partial(Cchp(config).solve, config.options(config.sweeps.gap), config.sweeps.iteration_limit))
    best = pd.DataFrame([*rows, ours])["upper_bound"].min()
    return [row | {"best_cost": best} for row in rows]


def _control(config: Config, nodes: int) -> Rows:
    scenarios = max(config.instances.scenarios)
    problem = network_sizing(nodes, scenarios, random_stream(config.seed, "control", nodes))
    entrants = {
        method: partial(solve_benders, problem, replace(VARIANTS[method], core_weight=config.core_weight, floor=0.0))
        for method in PAPER_VARIANTS
    }
    return _heat(config, entrants, {"instance": f"control, {nodes} nodes", "group": "control", "scenarios": scenarios})


def _labels(group: str, config: Config) -> dict[str, Any]:
    sizes = {key: getattr(config, key) for key in ("periods", "buildings", "scenarios")}
    big_m = config.generator.capacity_kw
    name = "{}, {} h, {} buildings, {} scenarios, M {:.1f} kW, seed {}"
    return {
        "instance": name.format(group, *sizes.values(), big_m, config.seed),
        "group": group,
        **sizes,
        "big_m_kw": big_m,
    }


def _heat(config: Config, entrants: Entrants, labels: dict[str, Any], *, paced: bool = True) -> Rows:
    limits, seconds = config.race, config.race.time_limit
    rows: Rows = []
    for name, solve in entrants.items():
        row = attempt(partial(solve, config.options(config.gap, seconds), config.instances.iteration_limit))
        rows.append(labels | row | {"method": name, "finished": row["status"] == Status.OPTIMAL})
        if paced:
            seconds = min(limits.time_limit, max(limits.least_seconds, limits.patience * rows[0]["seconds"]))
    return rows
