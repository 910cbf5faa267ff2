"""One solve, and the comparison of the solution methods in section 2.5.3. Costs are dollars for the horizon."""

import itertools
import logging
from collections.abc import Iterable
from functools import partial

import pandas as pd

from repro.devices.specs import SWITCHES
from repro.inputs.config import changed
from repro.methods.two_stage.search import Solution
from repro.pipeline.study import Shard
from repro.reporting.progress import progress
from repro.studies.benders_cchp.config import HOURLY_VARIANTS, PAPER_VARIANTS, Config
from repro.studies.benders_cchp.solving import Cchp, as_published, attempt, timed_run

COMPARED = (*PAPER_VARIANTS, "accelerated")


def solve(config: Config) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return the bounds of one instance, the plan, and the bounds after each iteration.

    The plan is audited in the first scenario on the pooled model, whichever method found it.
    """
    if config.multicut_by == "hour" and config.method in HOURLY_VARIANTS.values():
        logging.getLogger("repro").warning("with storage, the lower bound and the status of hourly cuts prove nothing")
    run = timed_run(Cchp(config, config.method), config.options(config.gap, config.time_limit), config.iteration_limit)
    schedule = (run.instance if run.instance.pooled else Cchp(config)).schedule(run.solution.plan)
    return pd.DataFrame([run.row()]), schedule[schedule["quantity"].isin(SWITCHES)], _history(run.solution)


def instances(config: Config, seasons: Iterable[str]) -> list[Config]:
    """Return the config of each instance of section 2.5.3, in each of `seasons`."""
    keys, grid = ("season", "periods", "buildings", "scenarios"), config.instances
    cases = itertools.product(seasons, grid.periods, grid.buildings, grid.scenarios)
    return [changed(config, dict(zip(keys, case, strict=True))) for case in cases]


def sizes(config: Config) -> pd.DataFrame:
    """Return the size of one scenario: by the paper's lists of variables, and as we compile it, both ways."""
    rows = []
    for periods, buildings in itertools.product(config.instances.periods, config.instances.buildings):
        settings = changed(config, {"periods": periods, "buildings": buildings, "scenarios": 1})
        row = {"buildings": buildings, "periods": periods}
        row |= {"listed_binaries": 11 * periods, "listed_continuous": (16 + 5 * buildings) * periods}
        for prefix, method in [("", "extensive"), ("pooled_", "accelerated")]:
            problem = Cchp(settings, method).problem
            program = problem.template.program
            decisions = (program.rows.matrix.count_nonzero(axis=0) > 0).sum() - len(problem.uncertain)
            row["binaries"] = program.integer.sum()
            row |= {f"{prefix}continuous": decisions - row["binaries"], f"{prefix}constraints": len(program.rows)}
        rows.append(row)
    return pd.DataFrame(rows)


def variants(config: Config, shard: Shard) -> pd.DataFrame:
    """Return the gap, iterations and time of the paper's three variants, and of ours, on each instance.

    `always_on_cost` is that of the trivial plan, which is infinite if it cannot serve every scenario. `seconds`
    includes building the model, and `cpu_seconds` does not. `big_m_kw` is the electric output that M allows.
    """
    limits, rows = config.instances, []
    options = config.options(config.gap, limits.time_limit)
    nodes = config.cold_start.node_limit if config.cold_start else None
    for_masters = changed(options, {"node_limit": nodes or options.node_limit})
    sizes = shard.of(list(itertools.product(limits.periods, limits.buildings)))
    for periods, buildings in progress(sizes, "variants"):
        settings, iterations = as_published(changed(config, {"periods": periods, "buildings": buildings}))
        by_building, pooled = Cchp(settings, PAPER_VARIANTS[0]), Cchp(settings)
        for scenarios in limits.scenarios:
            ours = pooled.varied("accelerated", scenarios)
            shared = {"starting_plan": settings.starting_plan, "always_on_cost": ours.always_on_cost()}
            for instance in [*(by_building.varied(method, scenarios) for method in PAPER_VARIANTS), ours]:
                own = options if instance is ours else for_masters
                row = instance.labels | attempt(partial(instance.solve, own, iterations))
                row["seconds"] += instance.build_seconds
                rows.append(row | shared | {"big_m_kw": settings.generator.capacity_kw})
    return pd.DataFrame(rows)


def convergence(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return every method's outcome on one day and its bounds by iteration; `pareto` also without the inequalities."""
    day, _ = as_published(changed(config, {"periods": config.day.periods}))
    cases = [(method, method in PAPER_VARIANTS) for method in ("extensive", "classic", *COMPARED)] + [("pareto", False)]
    rows, histories = [], []
    for method, inequalities in progress(cases, "convergence"):
        instance = Cchp(day, method, inequalities=inequalities)
        run = timed_run(instance, config.options(config.gap), config.day.iteration_limit)
        rows.append({**run.row(), "valid_inequalities": inequalities})
        histories.append(_history(run.solution).assign(method=method, valid_inequalities=inequalities))
    return pd.DataFrame(rows), pd.concat(histories)


def _history(solution: Solution) -> pd.DataFrame:
    table = pd.DataFrame(solution.history, columns=["lower_bound", "upper_bound"], dtype=float)
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="iteration")).reset_index()
