"""Two-stage robust optimisation over a budget set, by the column-and-constraint generation of Zeng and Zhao (2013).

The master problem plans for the worst of a few points of the set, each with a recourse of its own, and so gives a lower
bound. The proved worst case of that plan gives an upper bound, and the next point to add. `shares` are scaled
deviations: each quantity's deviation as a share of its maximum, from -1 to 1.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from repro.errors import InfeasibleError, InputError, NoSolutionError, UnboundedError
from repro.methods.robust.budget import BudgetSet, check_budget
from repro.methods.robust.static_rows import with_static_rows_dualised
from repro.methods.robust.worst_case import Point, WorstCase
from repro.methods.two_stage.extensive import solve_whole, with_scenario_costs
from repro.methods.two_stage.problem import NO_LIMIT, NoPlanError, TwoStage
from repro.methods.two_stage.search import Search, Solution
from repro.solver.compiler import Compilation
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import ZERO, Program, Rows, Vector
from repro.solver.result import Status
from repro.solver.variation import OBJECTIVE

METHOD = "robust optimisation"
NO_PLAN = "no plan can serve every point of the uncertainty set"
NO_PROOF = (
    "no plan was proved to serve every point of the uncertainty set within the time limit. The proof is far quicker "
    "if every deviation has a recourse, such as a shortage at a penalty"
)


@dataclass(frozen=True)
class RobustSolution:
    """A plan, and the uncertain quantities in its worst case."""

    solution: Solution
    worst: Vector


def solve_robust(
    problem: TwoStage, deviations: Vector, budget: float, options: SolverOptions = DEFAULT_OPTIONS
) -> RobustSolution:
    """Minimise the worst-case cost around the problem's first scenario.

    `deviations` are the maximum deviations, or a row for down and one for up.
    The absolute scaled deviations add up to at most the budget.
    """
    check_budget(budget)
    problem.require_continuous_recourse(METHOD)
    deviations = np.broadcast_to(deviations, (2, len(problem.uncertain))) * bool(budget)
    dualised = with_static_rows_dualised(problem.with_scenarios(problem.scenarios[:1]), deviations, budget)
    method = _Method(dualised, deviations, budget, options)
    if not method.only_costs:
        method.refuse_uncertain_recourse()
    try:
        found = method.dualise() if method.only_costs else method.generate()
    except InfeasibleError:
        raise NoPlanError(NO_PLAN, method.at_points()) from None
    return replace(found, solution=replace(found.solution, plan=found.solution.plan[problem.first]))


class _Method:
    def __init__(self, problem: TwoStage, deviations: Vector, budget: float, options: SolverOptions) -> None:
        self._problem, self._deviations, self._budget, self._options = problem, deviations, budget, options
        template, self._sizes = problem.template, deviations.max(axis=0)
        self._moving = np.flatnonzero(self._sizes)
        self._set = BudgetSet(budget, *deviations[:, self._moving] / self._sizes[self._moving])
        scale = sparse.diags_array(self._sizes, format="csc")[:, self._moving]
        self._slopes = sparse.csr_array((0, len(self._moving)))
        """The slope of each uncertain coefficient in the scaled deviation of each quantity that can deviate."""
        if len(template.variation):
            self._slopes = sparse.csr_array(template.variation.slopes(METHOD) @ scale)
        self._in_rows = sparse.csr_array(template.program.rows.matrix[:, problem.uncertain] @ scale)
        self._in_cost = template.program.cost[problem.uncertain] @ scale
        self._moves = abs(self._slopes).sum(axis=1) > 0
        self._nominal = problem.program(0)
        self.points = [np.zeros(len(self._moving))]

    @property
    def only_costs(self) -> bool:
        """Whether only the objective is uncertain, and no constraint."""
        rows = self._problem.template.variation.rows[self._moves]
        return not self._in_rows.count_nonzero() and bool((rows == OBJECTIVE).all())

    def refuse_uncertain_recourse(self) -> None:
        """Where a quantity multiplies the recourse, the worst case need not be a vertex, and we have no proof."""
        template = self._problem.template
        for entry in np.flatnonzero(self._moves & (template.variation.columns >= self._problem.own.start)).tolist():
            steepest = np.abs(self._slopes[[entry]].toarray()).argmax()
            quantity = self._problem.uncertain[self._moving[steepest]]
            name, decision = (template.variables[i].name for i in (quantity, template.variation.columns[entry]))
            raise InputError(
                f"{name} multiplies the recourse variable {decision}. {METHOD.capitalize()} allows that only in the "
                f"objective, and only if no constraint with recourse is uncertain: set {name} to a cautious value and "
                "give it no deviation, or pass scenarios to stochastic with a cvar_weight"
            )

    def dualise(self) -> RobustSolution:
        """With only costs uncertain, min and max commute, and the counterpart of Bertsimas and Sim is exact."""
        problem, count, search = self._problem, len(self._moving), Search(self._options)
        is_cost = np.flatnonzero(self._moves)
        places = problem.template.variation.columns[is_cost], np.arange(len(is_cost))
        column_of_entry = sparse.csr_array((np.ones(len(is_cost)), places), (self._nominal.width, len(is_cost)))
        effects = (column_of_entry @ self._slopes[is_cost]).T
        covers = sparse.hstack([np.ones((count, 1)), sparse.eye_array(count)])
        ends = self._set.up, -self._set.down
        rows = [Rows.at_least(sparse.hstack([effects * -end[:, None], covers]), end * self._in_cost) for end in ends]
        program = self._nominal.with_columns(np.append(self._budget, np.ones(count)), 0, np.inf).with_rows(*rows)
        solution = solve_whole(problem, program, search)
        at_plan = Instance(program.with_bounds(problem.first, solution.plan, solution.plan).relaxed())
        at_plan.solve()
        rising, falling = at_plan.duals[len(self._nominal.rows) :].reshape(2, count)
        return RobustSolution(solution, self._values(rising * ends[0] + falling * ends[1]))

    def generate(self) -> RobustSolution:
        """Add points until the gap or a limit is reached.

        While a plan's integer values may still beat the best plan, they stay fixed. The master problem is then an LP,
        which is quick to solve but gives no lower bound.
        """
        search, gap, worst = Search(self._options), self._options.gap / 2, self.points[0]
        floor, half_time = self._options.gap_floor, (self._options.time_limit or 0) / 2
        integer, fixed = self._problem.first_stage.integer, None
        while not search.over:
            if fixed is None:
                plan, estimate = self._solve_master(search, gap)
            else:
                plan, estimate = self._solve_with_fixed_integers(search, fixed)
            if fixed is not None and (plan is None or estimate >= search.upper - gap * abs(estimate)):
                fixed = None
                continue
            if plan is None:
                break
            case = WorstCase(self._of_plan(plan), self._set, self._options)
            slack = max(gap / 4 * max(abs(estimate), floor), 1e-11 * abs(estimate))
            point = case.explore(self.points)
            cuts_off_plan = point.cost > estimate + 3 * slack and not self._has(point)
            is_late = search.seconds_left < half_time
            if point.cost < search.upper and (is_late or not cuts_off_plan):
                enough = math.inf if is_late else max(estimate, point.cost) + slack
                point, cost = case.prove(point, slack, lambda: search.seconds_left, enough)
                worst = point.shares if cost < search.upper else worst
                search.offer(plan, cost)
            search.end_iteration()
            if not self._has(point):
                self.points.append(point.shares)
                fixed = plan if integer.any() and point.cost > estimate + 3 * slack else None
            elif fixed is not None:
                fixed = None
            elif gap < ZERO / 100:
                break
            else:
                gap /= 10
        if search.plan is None:
            raise NoSolutionError(NO_PROOF)
        return RobustSolution(search.solution(), self._values(worst))

    def _master(self) -> Program:
        whole, count = with_scenario_costs(self.at_points()), len(self.points)
        above_each_cost = sparse.hstack(
            [sparse.csr_array((count, whole.width - count)), -sparse.eye_array(count), np.ones((count, 1))]
        )
        return whole.with_columns([1], -np.inf, np.inf).with_rows(Rows.at_least(above_each_cost, np.zeros(count)))

    def _solve_with_fixed_integers(self, search: Search, plan: Vector) -> tuple[Vector | None, float]:
        columns = np.flatnonzero(self._problem.first_stage.integer)
        master = Instance(self._master().with_bounds(columns, plan[columns], plan[columns]).relaxed(), self._options)
        result = master.solve(seconds=search.seconds_left)
        return (master.values[self._problem.first], result.objective) if result.solved else (None, math.inf)

    def _solve_master(self, search: Search, gap: float) -> tuple[Vector | None, float]:
        for is_retry in (False, True):
            master = Instance(self._master(), self._options)
            result = master.solve(gap=gap, seconds=search.seconds_left)
            if result.status == Status.INFEASIBLE:
                raise InfeasibleError(NO_PLAN)
            if result.status != Status.UNBOUNDED:
                search.prove(result.bound)
                return (master.values[self._problem.first], result.objective) if result.solved else (None, math.inf)
            if not is_retry:
                self._bound_below()
        raise NoSolutionError("the objective could not be bounded: give the variables finite bounds")

    def _bound_below(self) -> None:
        """Add the points that make the master problem bounded, or prove that no points do.

        The search for an unbounded direction is itself a robust problem, over the recession cone.
        """
        problem, options = self._problem, self._options.model_copy(update={"gap": ZERO, "gap_floor": 1.0})
        program, variation = problem.template.program, problem.template.variation
        is_decision = ~np.isin(np.arange(program.width), problem.uncertain)
        directions = replace(program.recession(1.0), cost=program.cost * is_decision)
        directions = replace(
            directions, rows=replace(directions.rows, matrix=sparse.csr_array(program.rows.matrix * is_decision))
        )
        other = self._like(replace(problem.template, program=directions), options)
        if other.generate().solution.upper_bound < -10 * ZERO:
            free = variation.scaled((variation.rows != OBJECTIVE).astype(float))
            self._like(
                replace(problem.template, program=program.without_objective(), variation=free), options
            ).generate()
            raise UnboundedError(NO_LIMIT)
        self.points += other.points[1:]

    def _like(self, template: Compilation, options: SolverOptions) -> "_Method":
        return _Method(replace(self._problem, template=template), self._deviations, self._budget, options)

    def _of_plan(self, plan: Vector) -> Program:
        """Return the LP of a plan's total cost, whose variables are the scaled deviations and the recourse."""
        problem, variation, nominal = self._problem, self._problem.template.variation, self._nominal
        known = np.zeros(nominal.width)
        known[problem.first], known[problem.uncertain] = plan, problem.scenarios[0]
        count = len(nominal.rows)
        places = variation.rows % (count + 1), np.arange(len(variation))  # the objective comes last
        through_plan = sparse.csr_array((known[variation.columns], places), (count + 1, len(variation))) @ self._slopes
        shift, rows = nominal.rows.matrix @ known, np.flatnonzero(problem.is_recourse_row)
        matrix = sparse.hstack([self._in_rows + through_plan[:-1], nominal.rows.matrix[:, problem.own]], format="csr")
        zeros = np.zeros(len(self._moving))
        return Program(
            np.append(self._in_cost + through_plan[[count]].toarray(), nominal.cost[problem.own]),
            np.append(zeros, nominal.lower[problem.own]),
            np.append(zeros, nominal.upper[problem.own]),
            np.zeros(matrix.shape[1], dtype=bool),
            Rows(matrix, nominal.rows.lower - shift, nominal.rows.upper - shift)[rows],
            nominal.objective(known),
        )

    def _has(self, point: Point) -> bool:
        return any(np.array_equal(point.shares, shares) for shares in self.points)

    def at_points(self) -> TwoStage:
        """Return the problem whose scenarios are the points so far."""
        return self._problem.with_scenarios([self._values(shares) for shares in self.points])

    def _values(self, shares: Vector) -> Vector:
        values = self._problem.scenarios[0].copy()
        values[self._moving] += shares * self._sizes[self._moving]
        return np.asarray(values)
