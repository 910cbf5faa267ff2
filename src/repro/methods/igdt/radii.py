"""Information-gap decision theory: how far may a forecast be off before a target is missed, or a better one reached?

The uncertain quantities may lie anywhere within a share alpha of their forecast: the envelope (5) of the IGDT paper.
Each must worsen the objective in one known direction, as less wind does if wind can be curtailed. The worst case is
then one corner of the envelope. If the quantities are right-hand sides, one solve finds the radius alpha. If they
multiply decision variables, bisection finds it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike
from scipy import sparse

from repro.errors import InfeasibleError, InputError
from repro.solver.compiler import Compilation, compile_model
from repro.solver.instance import Instance
from repro.solver.options import DEFAULT_OPTIONS, SolverOptions
from repro.solver.program import Indices, Program, Rows, Vector
from repro.solver.result import Status, record
from repro.solver.squares import Squares, SquaresSolver

STEPS = 1_000_000
"""A radius is rounded to a millionth on its safe side, so that no rounding error makes a model at it infeasible."""
ROUNDING = 1e-11
"""A target may be missed by this share of the optimum, so that a beta of 0 is not lost to rounding."""
TOLERANCE = 1e-6
"""A target may be missed by this share where even the forecast would otherwise miss it."""


def critical_value(base: float, beta: float, *, maximise: bool) -> float:
    """Return the target: the objective that is worse than `base` by the share `beta` of its size.

    For a positive profit this is (13), base x (1 - beta). For a loss (13) would ask for a better result.
    """
    return base - beta * abs(base) if maximise else base + beta * abs(base)


@dataclass(frozen=True)
class Envelope:
    """A compiled model, and the envelope around the forecast of its uncertain `columns`."""

    compilation: Compilation
    columns: Indices
    forecast: Vector
    harm: Vector
    """-1 where less is worse and +1 where more is. Another magnitude scales that quantity's deviation."""
    sizes: Vector | None = None
    """How far a radius of 1 moves each quantity. The default is the size of its forecast, as in the paper."""

    @classmethod
    def of(cls, model: pyo.Block, uncertain: Sequence[Any], harm: ArrayLike) -> "Envelope":
        """Compile a model whose `uncertain` variables are fixed at their forecast by their bounds."""
        compilation = compile_model(model, uncertain=uncertain)
        columns, program = compilation.columns(uncertain), compilation.program
        for column in columns[program.lower[columns] != program.upper[columns]]:
            name = compilation.variables[column].name
            raise InputError(f"{name} is uncertain, so both of its bounds should be its forecast")
        directions = np.broadcast_to(np.asarray(harm, dtype=float), len(columns))
        return cls(compilation, columns, program.lower[columns], directions)

    def corner(self, alpha: float) -> Vector:
        """Return the quantities at the worst corner for a radius or, for a negative radius, at the best corner."""
        sizes = np.abs(self.forecast) if self.sizes is None else self.sizes
        return np.asarray(self.forecast + alpha * self.harm * sizes)

    def robustness(self, base: float, betas: Sequence[float], options: SolverOptions = DEFAULT_OPTIONS) -> list[float]:
        """Return the risk-averse radius (69) to (73) for each beta: the largest alpha that still meets the target.

        `base` is the optimum at the forecast. A radius is at most 1, and also ends where the model becomes infeasible.
        """
        if len(self.compilation.variation):
            return [self._bisect(target, options) for target in self._targets(base, betas, +1)]
        radii = []
        for beta, alpha in zip(betas, self._radii(base, betas, options, +1), strict=True):
            if alpha is None:  # `base` may beat the true optimum by the solver's tolerance
                leeway = TOLERANCE * max(1, abs(base)) * (-1 if self.compilation.program.maximise else 1)
                (alpha,) = self._radii(base + leeway, [beta], options, +1)
            if alpha is None:
                raise InfeasibleError(
                    f"even the forecast itself misses the target: {base:g} is not the model's optimum"
                )
            radii.append(math.floor(round(alpha * STEPS, 3)) / STEPS)
        return radii

    def opportunity(
        self, base: float, betas: Sequence[float], options: SolverOptions = DEFAULT_OPTIONS
    ) -> list[float | None]:
        """Return the risk-seeking radius for each beta: the smallest alpha that gains that share, or None above 1."""
        if len(self.compilation.variation):
            raise InputError("the risk-seeking radius needs a model in which only right-hand sides are uncertain")
        radii = self._radii(base, betas, options, -1)
        return [None if alpha is None else math.ceil(round(alpha * STEPS, 3)) / STEPS for alpha in radii]

    def _targets(self, base: float, betas: Sequence[float], side: int) -> list[float]:
        """Return the highest cost that each beta allows. `side` is +1 for a loss, and -1 for a gain."""
        for beta in betas:
            if not 0 <= beta < math.inf:
                raise InputError(f"beta = {beta}: should be a share of 0 or more")
        cost = -base if self.compilation.program.maximise else base
        return [critical_value(cost, side * beta + ROUNDING, maximise=False) for beta in betas]

    def _radii(self, base: float, betas: Sequence[float], options: SolverOptions, side: int) -> list[float | None]:
        """Solve for each beta's radius: the largest with `side` +1 (risk-averse), or the smallest with -1."""
        size = max(options.gap_floor, 1.0)
        program = self._radius_program(side, size)
        solver = SquaresSolver(program, Squares(self.compilation), options)
        targets = [[target] for target in self._targets(base, betas, side)]
        return [
            None if result.status == Status.INFEASIBLE else min(max(result.objective / size - 1, 0.0), 1.0)
            for result in solver.solve_each(np.array([program.width - 1]), targets)
        ]

    def _radius_program(self, side: int, size: float) -> Program:
        """Return the model with two more variables: the radius alpha, and the target, which is fixed for each beta."""
        model = self.compilation.program.minimising().with_bounds(self.columns, -np.inf, np.inf)

        # (72), (73): each uncertain quantity = forecast + alpha x deviation
        deviations = self.corner(side) - self.forecast
        quantities = sparse.eye_array(model.width, format="csr")[self.columns]
        alpha_and_target = np.column_stack([-deviations, np.zeros_like(deviations)])
        at_corner = Rows(sparse.hstack([quantities, alpha_and_target], format="csr"), self.forecast, self.forecast)

        # (71): cost <= target
        meets_target = Rows.at_least([np.append(-model.cost, [0, 1])], model.offset)

        # (69): the objective is size x (1 + alpha), so that the relative gap is about the error in alpha
        program = replace(model, cost=np.zeros(model.width), offset=size, maximise=side > 0)
        return program.with_columns([size, 0], [0, -np.inf], [1, np.inf]).with_rows(at_corner, meets_target)

    def _bisect(self, target: float, options: SolverOptions) -> float:
        """Return the largest radius whose worst corner still meets the target, with one solve for each halving."""
        model = self.compilation.minimising()

        def meets(alpha: float) -> bool:
            values = self.corner(alpha)
            try:
                entries = model.variation.values(values[None])[0]
            except InputError:  # as for an efficiency of 0
                return False
            program = model.variation.applied(model.program, entries).with_bounds(self.columns, values, values)
            result = record(Instance(program, options).solve())
            return result.status == Status.UNBOUNDED or (result.solved and result.objective <= target)

        low, high = 0, STEPS + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if meets(middle / STEPS) else (low, middle)
        return low / STEPS
