"""Linear programs whose costs, coefficients and right-hand sides are intervals: (2) of Ji et al.

Our copy of that paper ends before its solution method. The two-step method here is that of Huang and co-authors.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from repro.errors import InfeasibleError, InputError, NoSolutionError, UnboundedError
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Indices, Program, Rows, Vector
from repro.solver.result import Result, Status, record

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Optimum:
    """A solved submodel. It minimises, and may have further variables after those of the interval program."""

    program: Program
    values: Vector
    result: Result

    @classmethod
    def of(cls, program: Program, options: SolverOptions, name: str) -> "Optimum":
        """Solve a submodel, or raise `NoSolutionError` with its name."""
        instance = Instance(program, options)
        result = record(instance.solve())
        if not result.solved:
            proved = {Status.INFEASIBLE: InfeasibleError, Status.UNBOUNDED: UnboundedError}
            raise proved.get(result.status, NoSolutionError)(f"{name} ended with the status: {result.status}")
        return cls(program, instance.values, result)

    @property
    def objective(self) -> float:
        """The submodel's optimum."""
        return self.program.objective(self.values)


@dataclass(frozen=True)
class Box:
    """An interval for each decision."""

    lower: Vector
    upper: Vector


Extension = Callable[[Program], Program]
"""Adds variables and constraints to a submodel before it is solved."""


@dataclass(frozen=True)
class IntervalProgram:
    """The program on its most and on its least favourable data. Both minimise, with constraints A x >= b."""

    best: Program
    worst: Program
    names: Sequence[str]

    @classmethod
    def between(cls, one: Program, other: Program, names: Sequence[str], rows: Sequence[str] = ()) -> "IntervalProgram":
        """Return the program in which each number lies between its values in two compilations of one model.

        A model that maximises is negated. For messages, `names` names the variables and `rows` the constraints.
        """
        same = [np.array_equal(getattr(one, part), getattr(other, part)) for part in ("lower", "upper", "integer")]
        if one.rows.matrix.shape != other.rows.matrix.shape or not all(same):
            raise InputError(
                "both ends must have the same constraints, variables and bounds: make an interval bound a constraint"
            )
        varying = sparse.csr_array(one.rows.matrix != other.rows.matrix)
        has_interval = (varying.sum(axis=1) > 0) | (one.rows.lower != other.rows.lower)
        equalities = np.flatnonzero(has_interval & (one.rows.lower == one.rows.upper))
        if equalities.size:
            variables = ", ".join(names[column] for column in one.rows.matrix[equalities[:1]].indices[:3])
            name = rows[equalities[0]] if rows else f"with {variables}"
            raise InputError(f"the equality {name} has an interval, so no decision meets it for all data")
        times_interval = (varying.sum(axis=0) > 0) | (one.cost != other.cost)
        signed = np.flatnonzero(times_interval & (one.lower < 0))
        if signed.size:
            raise InputError(f"{names[signed[0]]} has an interval coefficient, so it must not be negative")
        a, b = _standard(one), _standard(other)
        best = Rows.at_least(a.rows.matrix.maximum(b.rows.matrix), np.minimum(a.rows.lower, b.rows.lower))
        worst = Rows.at_least(a.rows.matrix.minimum(b.rows.matrix), np.maximum(a.rows.lower, b.rows.lower))
        return cls(
            replace(a, cost=np.minimum(a.cost, b.cost), offset=min(a.offset, b.offset), rows=best),
            replace(a, cost=np.maximum(a.cost, b.cost), offset=max(a.offset, b.offset), rows=worst),
            names,
        )

    def extremes(self, options: SolverOptions = DEFAULT_OPTIONS) -> tuple[Optimum, Optimum]:
        """Return the best-case and the worst-case optimum. The optimum for any data lies between them."""
        return Optimum.of(self.best, options, "the best case"), Optimum.of(self.worst, options, "the worst case")

    def two_step(
        self, options: SolverOptions = DEFAULT_OPTIONS, extend: Extension = lambda program: program
    ) -> tuple[Optimum, Optimum]:
        """Solve the optimistic submodel, and then the pessimistic one, bounded by the first solution.

        In the first submodel, a decision with a positive cost takes the coefficients of larger magnitude, and a
        decision with a negative cost those of smaller magnitude. The second submodel takes the other ends. In it, the
        former decisions may only rise and the latter only fall. The method says nothing of decisions without a cost:
        we give them the favourable and then the unfavourable ends, and leave them free.
        """
        self._check_signs()
        costs, earns = self.worst.cost > 0, self.best.cost < 0
        costless = ~(costs | earns)
        high, low = self.best.rows.matrix, self.worst.rows.matrix
        larger, smaller = high.maximum(0) + low.minimum(0), low.maximum(0) + high.minimum(0)  # in magnitude
        first = Rows.at_least(larger * costs + smaller * earns + high * costless, self.best.rows.lower)
        second = Rows.at_least(smaller * costs + larger * earns + low * costless, self.worst.rows.lower)
        optimistic, pessimistic = extend(replace(self.best, rows=first)), extend(replace(self.worst, rows=second))
        return two_steps(optimistic, pessimistic, np.flatnonzero(costs), np.flatnonzero(earns), options)

    def box(self, steps: Sequence[Optimum]) -> Box:
        """Return the box that the solutions of the two steps span."""
        values = np.array([step.values[: self.best.width] for step in steps])
        return Box(values.min(axis=0), values.max(axis=0))

    def violated_constraints(self, box: Box, *, for_all_data: bool = False) -> NDArray[np.bool_]:
        """Return which constraints some corner of the box violates even on the most favourable data.

        With `for_all_data`, a constraint must hold for all data, so a violation on the least favourable data counts.
        """
        rows = (self.worst if for_all_data else self.best).rows
        at_worst_corner = rows.reach(box.lower, box.upper)[0]
        return np.asarray(at_worst_corner < rows.lower - TOLERANCE * np.maximum(1, abs(rows.lower)))

    def contracted(self, box: Box) -> Box:
        """Shrink the box about its centre until it violates no constraint, keeping the largest mean share of widths.

        The centre of a two-step box is always feasible on the most favourable data, since both of its solutions are.
        """
        rows, centre, radius = self.best.rows, (box.lower + box.upper) / 2, (box.upper - box.lower) / 2
        if self.violated_constraints(Box(centre, centre)).any():
            raise InfeasibleError("the centre of the box is infeasible for all data, so no contraction helps")
        within = Rows.at_least(-abs(rows.matrix) * radius, np.minimum(0, rows.lower - rows.matrix @ centre))
        ones = np.ones(len(centre))
        contraction = Program(cost=-ones, lower=0 * ones, upper=ones, integer=np.zeros_like(ones, bool), rows=within)
        kept = Optimum.of(contraction, DEFAULT_OPTIONS, "the contraction").values
        return Box(centre - kept * radius, centre + kept * radius)

    def _check_signs(self) -> None:
        """Raise `InputError` if an interval contains both signs."""
        costs = (self.worst.cost > 0) & (self.best.cost < 0)
        coefficients = ((self.best.rows.matrix > 0) * (self.worst.rows.matrix < 0)).sum(axis=0) > 0
        for kind, straddling in [("cost", costs), ("coefficient", coefficients)]:
            if straddling.any():
                raise InputError(
                    f"a {kind} of {self.names[int(straddling.argmax())]} straddles zero, and the two-step method needs "
                    "its sign; the best and the worst case do not"
                )


def two_steps(
    optimistic: Program, pessimistic: Program, rising: Indices, falling: Indices, options: SolverOptions
) -> tuple[Optimum, Optimum]:
    """Solve two submodels in turn. In the second, `rising` variables may only rise, and `falling` only fall."""
    first = Optimum.of(optimistic, options, "the optimistic submodel")
    found = first.values.clip(pessimistic.lower, pessimistic.upper)
    bounded = pessimistic.with_bounds(rising, found[rising], pessimistic.upper[rising])
    bounded = bounded.with_bounds(falling, pessimistic.lower[falling], found[falling])
    return first, Optimum.of(bounded, options, "the pessimistic submodel, bounded by the optimistic solution,")


def _standard(program: Program) -> Program:
    return replace(program.minimising(), rows=program.rows.one_sided()[0])
