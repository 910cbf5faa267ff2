"""Seeded random two-stage models, both as Pyomo models and as dense arrays that share no code with the library.

They have general integers, equalities, ranges, free variables, unequal probabilities, either sense, and uncertainty in
every place. Many are infeasible or unbounded. Two in three are posed in units that range over 12 orders of magnitude.
"""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
from scipy.optimize import Bounds, LinearConstraint, milp

from repro.optimize import Problem

PLACES = ("sides", "first_costs", "first_rows", "recourse_costs", "recourse_rows")


class UndecidedError(Exception):
    """The oracle itself reached a limit."""


def optimum(cost, matrix, floor, ceiling, lower, upper, integer):
    """Return the least cost and its solution by SciPy. The cost is +inf if infeasible, and -inf if unbounded."""

    def run(goal, whole):
        options = {"mip_rel_gap": 1e-9, "time_limit": 5, "presolve": False}
        rows, bounds = LinearConstraint(matrix, floor, ceiling), Bounds(lower, upper)
        return milp(goal, constraints=rows, bounds=bounds, integrality=whole, options=options)

    found = run(cost, integer)
    if found.status == 0:
        return found.fun, found.x
    if (status := run(0 * cost, integer).status) == 2:
        return np.inf, None
    if status == 0 and run(cost, 0 * integer).status in (2, 3, 4):
        return -np.inf, None
    raise UndecidedError


class RandomModel:
    """Minimise cost(u) @ (v, 1) with floor <= rows(u) @ (v, 1) <= ceiling. The first entries of v are the plan.

    `data[0]` holds the rows and then the cost, and `data[k]` their slopes in the k-th quantity.
    """

    def __init__(self, seed, places=PLACES, *, integer_recourse=False, signed=True, equalities=True, box=np.inf):
        self.rng = rng = np.random.default_rng(seed)
        self.first, second, count, rows = (int(rng.integers(*span)) for span in [(1, 5), (2, 6), (1, 5), (2, 6)])
        width = self.first + second

        def sparse(*shape, share):
            return np.round(rng.normal(0, 3, shape), 2) * (rng.random(shape) < share)

        self.integer = rng.random(width) < rng.choice([0, 0.5, 1])
        self.integer[self.first :] &= integer_recourse and rng.random() < 0.5
        self.lower = rng.choice([0.0, 0, 1, -6] if signed else [0.0, 1], width)
        self.upper = self.lower + rng.integers(1, 16, width)
        point = np.where(self.integer, rng.integers(self.lower, self.upper + 1), rng.uniform(self.lower, self.upper))
        may_open = ~self.integer | (np.arange(width) == 0)
        self.lower[may_open & (rng.random(width) < 0.15 * signed)] = -np.inf
        self.upper[may_open & (rng.random(width) < 0.3)] = np.inf

        data, is_first = np.zeros((count + 1, rows + 2, width + 1)), np.arange(width + 1) < self.first
        data[0] = sparse(rows + 2, width + 1, share=0.7)
        data[0, 0, self.first :], data[0, :-1, 0] = 0, data[0, :-1, 0] + (data[0, :-1, 0] == 0)
        if rng.random() < 0.8:  # costs that pull away from the open ends
            pull = np.isinf(self.upper) * 1 - np.isinf(self.lower)
            is_open = np.isinf(self.upper) | np.isinf(self.lower)
            data[0, -1, :-1] = np.where(is_open, pull * np.abs(data[0, -1, :-1]), data[0, -1, :-1])
        chosen = [place for place in places if rng.random() < 0.4] or places[:1]
        for place in chosen:
            slopes, mask = sparse(count, rows + 2, width + 1, share=0.4), np.zeros(data.shape[1:])
            columns = {"sides": [width], "first": is_first, "recourse": slice(self.first, width)}[place.split("_")[0]]
            mask[slice(-1, None) if "costs" in place else slice(1, None if place == "sides" else -1), columns] = 1
            data[1:] += slopes * mask * (0.4 if place == "sides" else 0.1)
        data[1:, -1, -1] += 0.1
        data[0, -1, -1] = rng.choice([0, 50, -2000])

        self.nominal = np.round(rng.uniform(0.5, 2, count) * rng.choice([1, 1, -1], count), 1)
        level = np.round(np.tensordot([1, *self.nominal], data, 1)[:-1] @ [*point, 1], 2)
        kinds = rng.choice(["==", "<=", ">=", "range"] if equalities else ["<=", ">="], rows + 1)
        room = np.where(kinds == "==", 0, np.round(rng.uniform(0.1, 4, rows + 1), 1))
        self.floor = np.where(kinds == "<=", -np.inf, level - room)
        self.ceiling = np.where(kinds == ">=", np.inf, level + room)
        self.data = data
        if rng.random() < 0.5:
            self._complete_the_recourse()
        self.lower, self.upper = self.lower.clip(min=-box), self.upper.clip(max=box)

        self.scenarios = np.round(self.nominal + rng.normal(0, 1.2, (int(rng.integers(2, 7)), count)), 1)
        shares = (
            rng.dirichlet(np.ones(len(self.scenarios))) + 0.002 if rng.random() < 0.7 else self.scenarios[:, 0] ** 0
        )
        self.probabilities = shares / shares.sum()
        self.sign = int(rng.choice([1, -1]))
        spread, draw = 6 * bool(seed % 3 - 1), np.random.default_rng([seed, 1]).uniform
        self.units = np.where(self.integer, 1, 10 ** draw(-spread, spread, len(self.integer)))
        self.data_units, self.money = 10 ** draw(-spread, spread, count), 10 ** draw(-spread, spread)
        self.row_units = 10 ** draw(-spread * 0.75, spread, rows + 1)
        self.model = self._pyomo(as_parameters=rng.random() < 0.5)

    def problem(self):
        return InPlainUnits(self)

    def at(self, values):
        """Return the rows and the cost, each with its constant last."""
        table = np.tensordot([1, *values], self.data, 1)
        return table[:-1], table[-1]

    def copies(self, scenarios, dropped=(), plan=None, box=np.inf):
        """Return each scenario's cost row and constant, and the other arguments of `optimum`, for one shared plan.

        `dropped` holds pairs of a scenario and a row.
        """
        first, second, count = self.first, len(self.lower) - self.first, len(scenarios)
        blocks, costs, floors, ceilings, constants = [], [], [], [], []
        for index, values in enumerate(scenarios):
            table = np.vstack(self.at(values))
            wide = np.zeros((len(table), first + count * second))
            wide[:, :first] = table[:, :first]
            wide[:, first + index * second :][:, :second] = table[:, first:-1]
            kept = [row for row in range(len(self.floor)) if (index, row) not in dropped]
            blocks.append(wide[kept])
            floors.append((self.floor - table[:-1, -1])[kept])
            ceilings.append((self.ceiling - table[:-1, -1])[kept])
            costs.append(wide[-1])
            constants.append(table[-1, -1])
        lower, upper, integer = (
            np.append(each[:first], np.tile(each[first:], count)) for each in (self.lower, self.upper, self.integer)
        )
        if plan is not None:
            lower[:first] = upper[:first] = plan
        rest = [
            np.vstack(blocks),
            np.concatenate(floors),
            np.concatenate(ceilings),
            lower.clip(-box),
            upper.clip(max=box),
        ]
        return np.array(costs), np.array(constants), [*rest, integer]

    def least(self, scenarios, weights, **settings):
        """Return the least, over all plans, of the highest weighted cost. Each row of `weights` is one weighting."""
        costs, constants, (matrix, floor, ceiling, lower, upper, integer) = self.copies(scenarios, **settings)
        weights = np.atleast_2d(weights)
        value, solution = optimum(
            np.append(np.zeros(len(lower)), 1),
            np.block([[matrix, np.zeros((len(matrix), 1))], [-weights @ costs, np.ones((len(weights), 1))]]),
            np.append(floor, weights @ constants),
            np.append(ceiling, np.full(len(weights), np.inf)),
            np.append(lower, -np.inf),
            np.append(upper, np.inf),
            np.append(integer, False),
        )
        return value, None if solution is None else costs @ solution[:-1] + constants

    def costs_of(self, plan, scenarios):
        """Return what a plan costs in each scenario."""
        return np.array([self.least([values], [1], plan=np.asarray(plan))[0] for values in scenarios])

    def _complete_the_recourse(self):
        """Let each later row give way, either way, at a price."""
        rows = len(self.floor) - 1
        slack = np.zeros((*self.data.shape[:2], 2 * rows))
        slack[0, 1:-1], slack[0, -1] = np.hstack([np.eye(rows), -np.eye(rows)]), 30
        self.data = np.concatenate([self.data[..., :-1], slack, self.data[..., -1:]], axis=2)
        self.lower, self.upper = np.append(self.lower, np.zeros(2 * rows)), np.append(self.upper, [np.inf] * 2 * rows)
        self.integer = np.append(self.integer, np.zeros(2 * rows, dtype=bool))

    def _pyomo(self, *, as_parameters):
        model, nominal = pyo.ConcreteModel(), dict(enumerate((self.nominal * self.data_units).tolist()))
        model.x, model.y = pyo.Var(range(self.first)), pyo.Var(range(len(self.lower) - self.first))
        decisions = [*model.x.values(), *model.y.values()]
        bounds = self.lower * self.units, self.upper * self.units
        for variable, low, high, integer in zip(decisions, *bounds, self.integer, strict=True):
            variable.bounds, variable.domain = (float(low), float(high)), pyo.Integers if integer else pyo.Reals
        if as_parameters:
            model.u = pyo.Param(list(nominal), initialize=nominal, mutable=True)
        else:
            model.u = pyo.Var(list(nominal), initialize=nominal)
            model.u.fix()

        factors = np.append(self.row_units, self.money)
        data = self.data * factors[:, None] / np.append(self.units, 1) / np.append(1, self.data_units)[:, None, None]

        def line(row):
            return sum(
                factor * sum(a * v for a, v in zip(table[row].tolist(), [*decisions, 1], strict=True) if a)
                for factor, table in zip([1, *model.u.values()], data, strict=True)
            )

        limits = self.floor * self.row_units, self.ceiling * self.row_units
        ends = [[None if np.isinf(end) else float(end) for end in each] for each in limits]
        model.rows = pyo.Constraint(range(len(self.floor)), rule=lambda _, i: (ends[0][i], line(i), ends[1][i]))
        model.goal = pyo.Objective(expr=self.sign * line(-1), sense=pyo.minimize if self.sign > 0 else pyo.maximize)
        return model


class InPlainUnits:
    """The `Problem` of a random model, which takes and returns numbers in the units of the arrays."""

    def __init__(self, case):
        self._problem = Problem(case.model, [case.model.x], [case.model.u], progress=False, time_limit=20)
        self._plan, self._data, self._money = case.units[: case.first], case.data_units, case.money

    def __getattr__(self, method):
        """The methods that take scenarios first."""
        return lambda scenarios, *rest, **keys: self._call(method, scenarios * self._data, *rest, **keys)

    def evaluate(self, plan, scenarios, *rest):
        return self._call("evaluate", getattr(plan, "plan", plan) * self._plan, scenarios * self._data, *rest)

    def saa(self, sample, *rest, **keys):
        return self._call("saa", lambda *drawn: sample(*drawn) * self._data, *rest, **keys)

    def robust(self, pairs, budget):
        return self._call("robust", pairs * self._data[:, None], budget)

    def igdt(self, *arguments):
        return self._call("igdt", *arguments)

    def interval(self, lower, upper):
        return self._call("interval", lower * self._data, upper * self._data)

    def _call(self, method, *arguments, **keys):
        result = getattr(self._problem, method)(*arguments, **keys)
        sums = vars(result).keys() & {"objective", "bound", "target", "objective_limit", "interval"}
        return replace(
            result,
            **{name: np.divide(getattr(result, name), self._money) for name in sums},
            plan=result.plan / self._plan,
            scenarios=result.scenarios / self._data,
            _scales=replace(result._scales, objective=result._scales.objective / self._money),
        )
