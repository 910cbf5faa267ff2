"""The two-stage problem of one instance, and each way to solve it."""

import copy
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.devices.audit import audit
from repro.devices.schedule import by_hour
from repro.errors import InfeasibleError, NoSolutionError, naming
from repro.inputs.config import changed
from repro.methods.stochastic.benders import VARIANTS, solve_benders
from repro.methods.stochastic.decomposition import decompose
from repro.methods.stochastic.engine import Stage, minimise, trying
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import TwoStage, two_stage
from repro.methods.two_stage.recourse import Recourse
from repro.methods.two_stage.search import Search, Solution
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Vector
from repro.solver.result import Status
from repro.solver.work import counting_work
from repro.studies.benders_cchp.config import PAPER_VARIANTS, Config
from repro.studies.benders_cchp.demand import mean_loads, sample_loads
from repro.studies.benders_cchp.hourly_cuts import solve_by_hour
from repro.studies.benders_cchp.model import (
    add_buildings,
    add_valid_inequalities,
    build_pooled,
    describe_plant,
    shortfall_when_off,
)
from repro.studies.benders_cchp.time_windows.rounds import Horizon

EXPLANATION_SECONDS = 20


class Cchp:
    """An instance as one method sees it.

    Unless told otherwise, only `accelerated` pools the buildings, and only the paper's variants have its inequalities.
    """

    def __init__(
        self,
        config: Config,
        method: str = "accelerated",
        *,
        pooled: bool | None = None,
        inequalities: bool | None = None,
    ) -> None:
        started = time.perf_counter()
        self.config, self.method = config, method
        self.pooled = method == "accelerated" if pooled is None else pooled
        self.model = build_pooled(config, mean_loads(config, config.season, config.periods).sum(axis=1))
        uncertain = (
            list(self.model.block.demand.values()) if self.pooled else add_buildings(self.model, config.buildings)
        )
        if method in PAPER_VARIANTS and config.valid_inequalities if inequalities is None else inequalities:
            add_valid_inequalities(self.model)
        self.problem = two_stage(self.model.block, self.model.switches(), uncertain, self.sample(config.scenarios))
        self.build_seconds = time.perf_counter() - started

    @property
    def labels(self) -> dict[str, Any]:
        """What identifies this instance and its method in a table."""
        keys = ("season", "periods", "buildings", "scenarios")
        return {"method": self.method, **{key: getattr(self.config, key) for key in keys}}

    def varied(self, method: str, scenarios: int) -> "Cchp":
        """Return this model with another number of scenarios, for another method that uses the same formulation."""
        other = copy.copy(self)
        other.config, other.method = changed(self.config, {"scenarios": scenarios}), method
        other.problem = self.problem.with_scenarios(self.sample(scenarios))
        return other

    def sample(self, count: int, label: str = "scenarios") -> NDArray[np.float64]:
        """Return scenarios in the form that this model takes."""
        return sample_loads(self.config, count, label, pooled=self.pooled)

    def always_on(self) -> Vector:
        """Return the trivial plan: the generator runs throughout, and the stores rest."""
        plan, generator = np.zeros(len(self.problem.first)), self.model.block.device["generator"]
        if "generator" in self.model.switched:
            plan[self.problem.template.columns([*generator.on.values(), generator.starts[0]])] = 1
        return plan

    def always_on_cost(self) -> float:
        """Return the trivial plan's expected cost in dollars."""
        return Recourse(self.problem).evaluate(self.always_on()).expected

    def solve(
        self,
        options: SolverOptions,
        iteration_limit: int | None = None,
        problem: TwoStage | None = None,
        starts: Sequence[Vector] = (),
    ) -> Solution:
        """Solve this instance, or `problem`: the same with other scenarios. `starts` are for `accelerated`."""
        problem, config = problem or self.problem, self.config
        start = self.always_on() if config.starting_plan == "always_on" else None
        try:
            if self.method == "extensive":
                return solve_extensive(problem, options, start)
            if self.method in ("accelerated", "without_windows"):
                plans = starts if start is None else [start, *starts]
                stages: list[Stage] = [trying(plans), partial(decompose, to_the_end=True)]
                if self.method == "accelerated":
                    on = list(getattr(self.model.block.device["generator"], "on", {}).values())
                    rows = problem.template.non_negative(shortfall_when_off(self.model, problem.mean, config))
                    stages.insert(1, Horizon.by_last_index(problem, on, rows).rounds)
                return minimise(problem, Search(options, iteration_limit), stages)
            no_profit = config.sell_usd_per_kwh <= config.fuel_usd_per_kwh * config.generator.fuel_per_kwh
            variant = replace(VARIANTS[self.method], core_weight=config.core_weight, floor=0.0 if no_profit else None)
            if variant.multicut and config.multicut_by == "hour":
                hours = Horizon.by_last_index(problem, []).periods
                return solve_by_hour(problem, hours, variant, options, iteration_limit, start)
            return solve_benders(problem, variant, options, iteration_limit, start)
        except InfeasibleError:
            self._explain(problem.scenarios)
            raise

    def schedule(self, plan: Vector, index: int = 0) -> pd.DataFrame:
        """Return the audited schedule of a plan in one scenario. It needs the pooled model."""
        values = Recourse(self.problem).solution(plan, index)
        self.problem.template.load(values)
        table, plant = self.model.table(), describe_plant(self.config, self.problem.scenarios[index])
        audit(plant, by_hour(table), self.problem.template.program.objective(values))
        return table

    def _explain(self, scenarios: NDArray[np.float64]) -> None:
        """Raise `InfeasibleError` with the hours that fail: in one scenario if it can, or else at the highest loads."""
        shaped = scenarios.reshape(len(scenarios), 3, -1, self.config.periods).sum(axis=2)
        pooled = Cchp(self.config).problem.with_scenarios(shaped.reshape(len(scenarios), -1))
        relaxed, case, loads = (
            Instance(pooled.program(0).relaxed()),
            "the highest load of each hour",
            shaped.max(axis=0),
        )
        for index, row in enumerate(pooled.scenarios):
            relaxed.fix(pooled.uncertain, row)
            if not relaxed.solve().solved:
                case, loads = f"scenario {index + 1}", row
                break
        with naming(f"no plan can serve {case}"):
            build_pooled(self.config, loads).solve_unaudited(self.config.options(0.05, EXPLANATION_SECONDS))


def cold(config: Config, margin: float | None) -> Config:
    """Return the config with no starting plan, and with the big M of (2.4) at `margin` times the largest useful output.

    That output is the highest electric load, of the 95 % band or a scenario, with the battery charging at its full
    rate. M never exceeds the generator's capacity, and is that capacity if `margin` is None or more output can pay.
    """
    unit, battery = config.generator, config.battery
    band = (1 + config.uncertainty) * mean_loads(config, config.season, config.periods)[0].sum(axis=0).max()
    peak = max(band, sample_loads(config, config.scenarios)[:, : config.periods].max())
    useful = peak + battery.max_rate_kw / battery.charge_efficiency
    net_fuel = unit.fuel_per_kwh * (1 - unit.heat_recovery / config.efficiencies.boiler)
    only_for_load = config.boiler_kw is None and config.sell_usd_per_kwh < config.fuel_usd_per_kwh * net_fuel
    big_m = min(unit.capacity_kw, margin * useful) if margin and only_for_load else unit.capacity_kw
    return changed(config, {"starting_plan": "none", "generator.capacity_kw": float(big_m)})


def as_published(config: Config) -> tuple[Config, int]:
    """Return the config of Tables 2.4 and 2.5 and Figure 2.14, and their limit on iterations."""
    if config.cold_start is None:
        return config, config.instances.iteration_limit
    return cold(config, config.cold_start.big_m_margin), config.cold_start.iteration_limit


def attempt(solve: Callable[[], Solution]) -> dict[str, Any]:
    """Return the bounds and the effort of a solve, also if it was stopped before it had a plan."""
    started, cpu = time.perf_counter(), time.process_time()
    with counting_work() as work:
        try:
            solution = solve()
            row = {**solution.columns, "iterations": solution.iterations}
        except InfeasibleError:
            raise
        except NoSolutionError:
            row = dict.fromkeys(("lower_bound", "upper_bound", "gap", "status", "iterations"), math.nan)
            row["status"] = Status.NO_SOLUTION
    return row | {
        "seconds": time.perf_counter() - started,
        "work": work.units,
        "cpu_seconds": time.process_time() - cpu,
    }


@dataclass(frozen=True)
class Run:
    """A solve, timed from the drawing of its scenarios and the building of its model."""

    instance: Cchp
    solution: Solution
    seconds: float
    work: int

    def row(self) -> dict[str, Any]:
        """Return what identifies the instance, and the outcome."""
        effort = {"iterations": self.solution.iterations, "seconds": self.seconds, "work": self.work}
        return self.instance.labels | self.solution.columns | effort


def timed_run(instance: Cchp, options: SolverOptions, iteration_limit: int | None = None) -> Run:
    """Solve an instance. The time that building it took counts too, also against the time limit."""
    started = time.perf_counter() - instance.build_seconds
    if options.time_limit is not None:
        options = changed(options, {"time_limit": max(options.time_limit - instance.build_seconds, 1e-9)})
    with counting_work() as work:
        solution = instance.solve(options, iteration_limit)
    return Run(instance, solution, time.perf_counter() - started, work.units)
