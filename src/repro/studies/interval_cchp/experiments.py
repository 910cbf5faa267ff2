"""The experiments. Costs are dollars a year. `lower` is the optimistic submodel, and `upper` the pessimistic one."""

import math
from collections.abc import Sequence

import pandas as pd

from repro.inputs.config import changed
from repro.methods.interval.program import Optimum
from repro.methods.two_stage.recourse import Recourse
from repro.reporting.progress import progress
from repro.studies.interval_cchp.config import CARRIERS, DEVICES, STORES, STRATEGIES, Config
from repro.studies.interval_cchp.model import Year, both_ends
from repro.studies.interval_cchp.two_stage import End

SIDES = ("lower", "upper")


def robustness_levels(config: Config) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the costs and the shortage at each robustness weight, and a second table with the capacities."""
    years, problem = both_ends(config)
    rows, capacities = [], []
    for weight in progress(sorted(config.robustness_levels), "robustness levels"):
        ends = problem.solve(weight)
        rows.append({"robustness": weight, **_outcome(config, years, ends)})
        for name, lower, upper in zip(DEVICES, ends[0].plan, ends[1].plan, strict=False):
            capacities.append((weight, name, "kWh" if name in STORES else "kW", lower, upper))
    return pd.DataFrame(rows), pd.DataFrame(capacities, columns=["robustness", "device", "unit", *SIDES])


def strategies(config: Config) -> pd.DataFrame:
    """Return each strategy's outcome without a robustness term, beside its best-case and worst-case optimum."""
    rows = []
    for strategy in progress(STRATEGIES, "strategies"):
        years, problem = both_ends(changed(config, {"strategy": strategy}))
        ends, (best, worst) = problem.solve(), problem.program.extremes(config.solver)
        sizes = {f"prime_mover_kw_{side}": end.plan[0] for side, end in zip(SIDES, ends, strict=True)}
        extremes = {"best_case": best.objective, "worst_case": worst.objective}
        rows.append({"strategy": strategy, **_outcome(config, years, ends), **extremes, **sizes})
    return pd.DataFrame(rows)


def dispatch(config: Config) -> pd.DataFrame:
    """Return the schedules at the configured weight."""
    years, problem = both_ends(config)
    ends = zip(SIDES, years, problem.solve(config.robustness), strict=True)
    return pd.concat([year.schedules(end).assign(end=side) for side, year, end in ends])


def checks(config: Config) -> pd.DataFrame:
    """Return one row: the feasibility of the box, the weight at which waste begins, and the cost of a mean design."""
    (_, year), problem = both_ends(config)
    program = problem.program
    box = program.box([end.optimum for end in problem.solve(config.robustness)])
    inner = program.contracted(box)
    widths, inner_widths = box.upper - box.lower, inner.upper - inner.lower
    wide = widths > 1e-6
    kept = (inner_widths[wide] / widths[wide]).mean() if wide.any() else 1.0
    mean_design = Optimum.of(year.problem.program_at(year.problem.mean), config.solver, "the design for mean demand")
    wasteful = problem.wasteful_weight(max(config.robustness_levels))
    row = {
        "rows": len(program.best.rows),
        "rows_broken_whatever_the_data": program.violated_constraints(box).sum(),
        "rows_broken_for_some_data": program.violated_constraints(box, for_all_data=True).sum(),
        "rows_broken_after_contraction": program.violated_constraints(inner).sum(),
        "width_kept": kept,
        "safe_weight": problem.safe_weight,
        "wasteful_weight": math.nan if wasteful is None else wasteful,
        "worst_case": program.extremes(config.solver)[1].objective,
        "mean_design_worst_case": Recourse(year.problem).evaluate(mean_design.values[year.problem.first]).expected,
    }
    return pd.DataFrame([row])


def _outcome(config: Config, years: Sequence[Year], ends: Sequence[End]) -> dict[str, float]:
    """Return both ends of each measure. `shortage` is the expected share of all demand that is unmet."""
    counts = dict(config.days_a_year)
    probabilities = dict(zip(config.demand_levels, config.probabilities, strict=True))
    days = config.read_days()
    demand = sum(count * days[season][list(CARRIERS)].sum().sum() for season, count in counts.items())
    demand *= sum(level * probability for level, probability in probabilities.items())
    measures = []
    for year, end in zip(years, ends, strict=True):
        lost = year.schedules(end).query("quantity == 'lost_load'")
        unmet = (lost["value"] * lost["season"].map(counts) * lost["level"].map(probabilities)).sum()
        costs = {"cost": end.cost, "objective": end.optimum.objective, "deviation": end.deviation, "waste": end.waste}
        measures.append(costs | {"shortage": unmet / (demand or 1)})
    return {f"{name}_{side}": found[name] for name in measures[0] for side, found in zip(SIDES, measures, strict=True)}
