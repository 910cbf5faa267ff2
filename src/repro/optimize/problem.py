"""The class `Problem`: a user's model, with a method for each way to treat its uncertainty."""

import math
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from numpy.typing import ArrayLike

from repro.errors import InfeasibleError, InputError, UnboundedError, naming, suggest
from repro.inputs.config import validate
from repro.methods.chance.forms import solve_binary
from repro.methods.chance.problem import ChanceProblem
from repro.methods.igdt.radii import Envelope, critical_value
from repro.methods.interval.quantities import interval_program
from repro.methods.kl.expectation import solve_kl, worst_probabilities
from repro.methods.robust.adaptive import solve_robust
from repro.methods.stochastic import saa
from repro.methods.stochastic.algorithms import algorithm_named
from repro.methods.stochastic.cvar import with_cvar
from repro.methods.stochastic.values import wait_and_see
from repro.methods.two_stage.extensive import solve_extensive
from repro.methods.two_stage.problem import NoPlanError, TwoStage, of_template
from repro.methods.two_stage.search import Solution
from repro.optimize import components
from repro.optimize.arguments import check_counts, check_numbers
from repro.optimize.conflict import conflict
from repro.optimize.direction import warn_if_not_worst
from repro.optimize.operation import Operation
from repro.optimize.posed import Posed
from repro.optimize.precision import rechecked
from repro.optimize.progress import showing_progress
from repro.optimize.results import IgdtResult, IntervalResult, KlResult, Result, SaaResult
from repro.optimize.scaling import well_scaled
from repro.optimize.tables import Labels, by_scenario
from repro.solver import result as solver
from repro.solver.compiler import compile_model
from repro.solver.options import SolverOptions
from repro.solver.program import Vector

WORST = "worst"
EXPLANATION_SECONDS = 10


class Problem:
    """A linear Pyomo model of one scenario, with what is decided first and what is uncertain.

    `first_stage` lists Vars, and all other Vars are the recourse. `uncertain` lists mutable Params or fixed Vars. Both
    take indexed components, slices and single entries. The model is read now, and only `Result.load` changes it.

    `gap` is the relative gap at which a result is optimal, and `time_limit` the seconds for one solve. `threads`
    limits the cores, and changes no result. An infeasible or unbounded problem raises `InfeasibleError` or
    `UnboundedError`.
    """

    def __init__(
        self,
        model: pyo.Block,
        first_stage: Any,
        uncertain: Any,
        *,
        gap: float = 1e-6,
        time_limit: float | None = None,
        progress: bool = True,
        threads: int | None = None,
    ) -> None:
        if getattr(model, "ctype", None) is not pyo.Block or model.is_indexed() or not model.is_constructed():
            raise InputError("the model should be a Pyomo ConcreteModel, or the instance of an abstract one")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        limits = {"gap": gap, "time_limit": time_limit, "threads": cores if threads is None else threads}
        self._options = validate(SolverOptions, limits, "Problem")
        decisions, quantities = components.decisions(model, first_stage), components.quantities(model, uncertain)
        named = set(map(id, decisions))
        for quantity in quantities:
            if id(quantity) in named:
                raise InputError(f"{quantity.name} is both a first-stage decision and uncertain")
        components.check_fixed(model, quantities)
        template = compile_model(model, decisions, quantities, only_used=True)
        self._sign, self._progress = -1 if template.program.maximise else 1, progress
        self._problem = of_template(template.minimising(), len(decisions), len(quantities))
        components.warn_of_unused(self._problem)
        self._decisions = Labels(decisions, "first-stage decision")
        self._quantities = Labels(quantities, "uncertain entry")
        self._nominal = np.array([components.own_value(quantity) for quantity in quantities])

    @property
    def nominal(self) -> pd.Series:
        """The model's own value of each uncertain entry. Its index names the columns of a table of scenarios."""
        return pd.Series(self._nominal, self._quantities.names, name="nominal")

    def stochastic(
        self,
        scenarios: Any,
        probabilities: ArrayLike | None = None,
        algorithm: str = "auto",
        *,
        cvar_weight: float = 0.0,
        cvar_level: float = 0.95,
    ) -> Result:
        """Optimise the expected objective over `scenarios`, which has a row for each and a column for each entry.

        `algorithm` is auto, extensive, or a Benders decomposition as printed: classic, pareto, multicut, all_cuts. With
        `cvar_weight`, that share of the objective is instead its mean over the worst 1 - `cvar_level` of the outcomes.
        """
        check_numbers(cvar_weight=cvar_weight, cvar_level=cvar_level)
        solve, posed = algorithm_named(algorithm), self._posed(scenarios, probabilities)
        problem, operation = posed.problem, None
        with self._showing("stochastic", posed):
            blended = with_cvar(problem, cvar_weight, cvar_level)
            solution = rechecked(blended, solve(blended, self._options), self._options)
        if problem.has_integer_recourse and solution.values is not None and not cvar_weight:  # it may have taken long
            operation = Operation.as_solved(problem, list(posed.table.index), solution)
        return Result(*posed.fields(solution.result, solution.plan[problem.first], operation))

    def vss_and_evpi(self, scenarios: Any, probabilities: ArrayLike | None = None) -> pd.Series:
        """Return the value of the stochastic solution and the expected value of perfect information, with their parts.

        Both are gains, so 0 or more. `vss` is infinite if the plan for the mean scenario fails in some scenario.
        """
        posed = self._posed(scenarios, probabilities)
        problem, options = posed.problem, self._options
        with self._showing("vss_and_evpi", posed), solver.recording_solves() as solves:
            stochastic = algorithm_named("auto")(problem, options).upper_bound
            with naming("in the mean scenario"):
                mean = solve_extensive(problem.with_scenarios([problem.mean]), options)
            mean_plan = float(problem.probabilities @ posed.operation(mean.plan).costs())
            foresight = wait_and_see(problem, options)
        if any(each.status == solver.Status.FEASIBLE for each in solves):
            warnings.warn("a solve stopped before it reached the gap, so these values are not exact", stacklevel=2)
        gains = {"vss": mean_plan - stochastic, "evpi": stochastic - foresight}
        parts = {"stochastic": stochastic, "mean_scenario": mean.upper_bound, "mean_plan": mean_plan}
        values = {name: abs(posed.unit) * max(gain, 0.0) for name, gain in gains.items()}
        values |= {name: posed.unit * part for name, part in (parts | {"wait_and_see": foresight}).items()}
        return pd.Series(values, name="value")

    def saa(
        self,
        sample: Callable[[np.random.Generator, int], Any],
        size: int = 100,
        *,
        replications: int = 10,
        evaluation_size: int = 2000,
        confidence: float = 0.95,
        seed: int = 0,
        algorithm: str = "auto",
    ) -> SaaResult:
        """Run sample average approximation. `sample(rng, n)` returns n independent scenarios.

        Each of the `replications` solves a sample of `size` scenarios. They give candidate plans and the bound. One
        further sample of `evaluation_size` scenarios picks a plan, and another estimates its objective.
        """
        solve = algorithm_named(algorithm)
        check_numbers(confidence=confidence)
        check_counts(
            size=(size, 1), replications=(replications, 2), evaluation_size=(evaluation_size, 2), seed=(seed, 0)
        )
        if not 0.5 <= confidence < 1:
            raise InputError(f"confidence = {confidence}: should be 0.5 or more, and less than 1")
        if not callable(sample):
            raise InputError("sample should be a function of a numpy Generator and a count, which returns scenarios")

        @cache
        def draw(count: int, label: str) -> Vector:
            table = self._quantities.table(sample(np.random.default_rng([seed, *label.encode()]), count), "the sample")
            if len(table) != count:
                raise InputError(f"sample was asked for {count} scenarios, and returned {len(table)}")
            return np.asarray(table.to_numpy())

        def replicate(problem: TwoStage) -> Solution:
            try:
                return solve(problem, self._options)
            except InfeasibleError as error:
                raise NoPlanError(str(error), problem) from None

        posed = self._posed(draw(evaluation_size, "evaluation"))
        with self._showing("saa", posed):
            found = saa.approximate(
                posed.problem,
                lambda count, label: draw(count, label) / posed.data_units,
                replicate,
                size,
                replications,
                evaluation_size,
                self._options,
            )
        bound, mean = found.lower.mean - found.lower.margin(confidence), found.upper.mean
        if found.served == 1:
            result = solver.Result(solver.Status.FEASIBLE, bound, solver.relative_gap(mean, min(bound, mean)), mean)
        else:
            result = solver.Result(solver.Status.INFEASIBLE, bound, None, mean)
        limit = posed.unit * (mean + found.upper.margin(confidence))
        return SaaResult(*posed.fields(result, found.plan), limit, found.served)

    def chance(
        self,
        scenarios: Any,
        constraints: Any,
        risk: float,
        probabilities: ArrayLike | None = None,
        *,
        joint: bool = True,
    ) -> Result:
        """Optimise the expected objective, while `constraints` may fail in scenarios of a total probability of `risk`.

        If `joint`, a scenario fails when any of the constraints does. If not, `risk` applies to each one separately.
        """
        check_numbers(risk=risk)
        posed, template = self._posed(scenarios, probabilities), self._problem.template
        named = components.constraints(template.model, constraints)
        group_of = {id(each): 0 if joint else place for place, each in enumerate(named)}
        groups = np.array([group_of.get(id(each), -1) for each in template.constraints], dtype=np.intp)
        if not (groups >= 0).any():
            raise InputError(f"{named[0].name} was not an active constraint of the model when the Problem was made")
        chance = ChanceProblem.of_rows(posed.problem, groups)
        with self._showing("chance", replace(posed, problem=chance.problem)):
            solution = solve_binary(chance, risk, self._options)
        operation = Operation.as_solved(posed.problem, list(posed.table.index), solution)
        return Result(*posed.fields(solution.result, solution.plan, operation))

    def robust(self, deviations: Any, budget: float) -> Result:
        """Optimise the worst objective around the model's own values, with a recourse that adapts.

        Each entry may move up or down by at most its deviation, in its own unit. A pair (down, up) gives an
        entry unequal ones. The moves, as shares of the deviations, add up to at most `budget`.
        """
        check_numbers(budget=budget)
        zeros = np.zeros(len(self._nominal))
        sizes = np.array([self._quantities.vector(deviations, "deviations", zeros, side) for side in (0, 1)])
        if (negative := (sizes < 0).any(axis=0)).any():
            raise InputError(f"the deviation of {self._quantities.names[negative.argmax()]} is negative")
        posed = self._around_nominal("robust", *sizes)
        with self._showing("robust", posed):
            found = solve_robust(posed.problem, sizes / posed.data_units, budget, self._options)
        return Result(*posed.at(found.worst, WORST).fields(found.solution.result, found.solution.plan))

    def kl(self, scenarios: Any, distance: float, probabilities: ArrayLike | None = None) -> KlResult:
        """Optimise the worst expectation over all probabilities q of `scenarios` with KL(q || p) <= `distance`."""
        check_numbers(distance=distance)
        posed = self._posed(scenarios, probabilities)
        with self._showing("kl", posed):
            solution = solve_kl(posed.problem, distance, self._options)
            operation = posed.operation(solution.plan)
            worst = worst_probabilities(operation.costs(), posed.problem.probabilities, distance)
        fields = posed.fields(solution.result, solution.plan, operation)
        return KlResult(*fields, pd.Series(worst, posed.table.index, name="probability"))

    def igdt(self, beta: float, direction: Any) -> IgdtResult:
        """Find the largest relative deviation of all entries that worsens the optimum by at most a share `beta`.

        `direction` is +1 if a rise does harm and -1 if a fall does, for all entries or for each. 0 fixes an entry.
        """
        check_numbers(beta=beta)
        harm, posed = self._quantities.vector(direction, "direction"), self._around_nominal("igdt")
        if not (np.isin(harm, (-1, 0, 1)).all() and harm.any()):
            raise InputError(
                "direction should be +1 where a rise does harm and -1 where a fall does, or 0 for some entries"
            )
        envelope = Envelope(posed.problem.template, posed.problem.uncertain, posed.problem.scenarios[0], harm)
        with self._showing("igdt", posed), solver.recording_solves() as solves:
            base = solve_extensive(posed.problem, self._options).upper_bound
            (radius,) = envelope.robustness(base, [beta], self._options)
            corner = posed.at(envelope.corner(radius), WORST)
            solution = solve_extensive(corner.problem, self._options)
        target, result = critical_value(base, beta, maximise=False), solution.result
        if any(each.status in (solver.Status.FEASIBLE, solver.Status.NO_SOLUTION) for each in solves):
            result = replace(result, status=solver.Status.FEASIBLE)
        warn_if_not_worst(corner, envelope.forecast, self._quantities, solution.plan, target)
        return IgdtResult(*corner.fields(result, solution.plan), radius, float(posed.unit * target))

    def interval(self, lower: Any, upper: Any, algorithm: str = "extremes") -> IntervalResult:
        """Return the interval of the objective when each entry lies between `lower` and `upper`.

        The algorithm extremes solves the best and the worst case, so the optimum for any such data lies in the
        interval. The algorithm two_step is the two-step method of Huang and co-authors.
        """
        if algorithm not in ("extremes", "two_step"):
            raise InputError(f"there is no algorithm {algorithm}; {suggest(algorithm, ['extremes', 'two_step'])}")
        low, high = (self._quantities.vector(*end, self._nominal) for end in [(lower, "lower"), (upper, "upper")])
        if (crossed := low > high).any():
            raise InputError(f"the lower end of {self._quantities.names[crossed.argmax()]} lies above its upper end")
        posed = self._posed(pd.DataFrame([low, high], ["lower", "upper"], self._quantities.names))
        problem = posed.problem
        with showing_progress("interval", posed.unit, wanted=self._progress):
            ends = getattr(interval_program(problem, *problem.scenarios), algorithm)(self._options)
        costs, count = np.array([end.objective for end in ends]), len(problem.first)
        columns = [np.insert(end.values, count, np.full(len(low), np.nan)) for end in ends]
        best, worst = (end.values[:count] * posed.plan_units for end in ends)
        plans = pd.DataFrame({"best": best, WORST: worst}, self._decisions.names)
        operation = Operation(problem, list(plans), columns.__getitem__, lambda: costs)
        result = ends[1].result
        if ends[0].result.status != solver.Status.OPTIMAL:
            result = replace(result, status=solver.Status.FEASIBLE)
        fields = posed.fields(result, ends[1].values[:count], operation)
        minimum, maximum = sorted((posed.unit * costs + 0.0).tolist())
        return IntervalResult(*fields, (minimum, maximum), plans)

    def evaluate(self, plan: Any, scenarios: Any, probabilities: ArrayLike | None = None) -> Result:
        """Return the expected objective of a plan, or of a result's plan, with the best recourse in each scenario."""
        posed = self._posed(scenarios, probabilities)
        problem = posed.problem
        values = self._decisions.vector(plan.plan if isinstance(plan, Result) else plan, "plan")
        scaled, template = values / posed.plan_units, problem.template
        in_both_units = zip(problem.broken_by(scaled), self._problem.broken_by(values), strict=True)
        columns, rows = (np.intersect1d(*broken) for broken in in_both_units)
        if len(columns):
            name, value = template.variables[columns[0]].name, values[columns[0]]
            raise InfeasibleError(f"the plan's {name} = {value:g} is outside its domain or bounds")
        if len(rows):
            raise InfeasibleError(f"the plan violates {template.constraints[rows[0]].name}")
        values = problem.snapped(scaled)
        operation = posed.operation(values)
        with showing_progress("evaluate", posed.unit, wanted=self._progress):
            costs = operation.costs()
        if np.isneginf(costs).any():
            raise UnboundedError(f"the objective is unbounded in the scenario {posed.table.index[costs.argmin()]}")
        result = solver.Result(solver.Status.INFEASIBLE, math.inf, None, math.inf)
        if np.isfinite(costs).all():
            bounds = costs if operation.bounds is None else operation.bounds()
            mean, bound = float(problem.probabilities @ costs), float(problem.probabilities @ bounds)
            result = solver.Result.of_solution(mean, bound, self._options.gap)
        return Result(*posed.fields(result, values, operation))

    def _posed(self, scenarios: Any, probabilities: ArrayLike | None = None) -> Posed:
        table = self._quantities.table(scenarios, "scenarios")
        shares = by_scenario(probabilities, scenarios)
        if shares is not None and shares.shape == (len(table),) and shares.any():
            table, shares = table[shares != 0], shares[shares != 0]
        seconds = (self._options.time_limit or math.inf) / 10
        problem, scales = well_scaled(self._problem.with_scenarios(table.to_numpy(), shares), seconds)
        scales = replace(scales, objective=self._sign * scales.objective)
        return Posed(problem, table, scales, self._decisions.names, self._options)

    def _around_nominal(self, method: str, down: Vector | float = 0, up: Vector | float = 0) -> Posed:
        """Return the problem at the model's own values, scaled for all values so far below and above them."""
        if not (finite := np.isfinite(self._nominal)).all():
            name = self._quantities.names[finite.argmin()]
            raise InputError(f"{method} works around the model's own values, and {name} has none")
        posed = self._posed([self._nominal - down, self._nominal + up])
        return posed.at(self._nominal / posed.data_units, "nominal")

    @contextmanager
    def _showing(self, method: str, posed: Posed) -> Iterator[None]:
        """Show the progress of a solve and, if it is infeasible, add the conflict to its message."""
        try:
            with showing_progress(method, posed.unit, wanted=self._progress):
                yield
        except InfeasibleError as error:
            problem = getattr(error, "problem", None) or posed.problem

            def label(index: int) -> str:
                if problem is posed.problem:
                    return str(posed.table.index[index])
                values = problem.scenarios[index] * posed.data_units
                shown = np.argsort(values == self._nominal, kind="stable")
                pairs = [f"{self._quantities.names[entry]} = {values[entry]:g}" for entry in shown[:3]]
                return f"({', '.join(pairs + ['...'] * (len(shown) > 3))})"

            found = conflict(problem, label, min(self._options.time_limit or math.inf, EXPLANATION_SECONDS))
            raise InfeasibleError(f"{error}: {found}" if found else str(error)) from None
