"""Marginal prices: what one more kWh of a carrier would cost in a step, with the commitment fixed."""

import numpy as np
from scipy import sparse

from repro.devices.specs import Connection
from repro.site.forecasting.timeline import Floats
from repro.site.model.day import Day
from repro.site.model.directions import FLOW_TOLERANCE
from repro.solver.instance import Instance
from repro.solver.options import SolverOptions
from repro.solver.program import Program, Vector
from repro.solver.squares import Squares, SquaresSolver

MORE = 1e-4
"""Each demand is raised by so many kW in turn. At the demand itself, a dual may be the price of one kWh less."""
NO_SOURCE = 100.0
"""This multiple of the highest cost prices a kWh that nothing could supply."""


def marginal_prices(day: Day, operation: Vector) -> dict[str, Floats]:
    """Return each carrier's price in each step, for the integers of an operation. Orders and flows may change.

    A price is at most the value of lost load. It is NaN where a carrier without a demand can get no more.
    """
    program, hours = _with_integers_fixed(day, operation), day.plant.step_hours
    rows, highest = day.problem.template.rows(day.model.block.balance.values()), NO_SOURCE * np.abs(program.cost).max()
    from_outside = sparse.eye_array(len(program.rows), format="csc")[:, rows]
    instance = Instance(program.with_columns(np.full(len(rows), 2 * highest + 1), 0, np.inf, from_outside))
    duals = np.full(len(rows), np.nan)
    for place, (row, side) in enumerate(zip(rows.tolist(), program.rows.lower[rows], strict=True)):
        instance.set_row_bounds([row], side + MORE, side + MORE)
        if instance.solve().solved:
            duals[place] = instance.duals[row]
        instance.set_row_bounds([row], side, side)
    prices = {}
    for (name, carrier), each in zip(day.plant.carriers.items(), duals.reshape(-1, len(day.values)), strict=True):
        lost = day.plant.per_step(carrier.lost_load_cost) if name in day.settings.demands else np.nan
        prices[name] = np.fmin(np.where(each > highest, np.nan, each / hours), lost) + 0.0
    return prices


def _with_integers_fixed(day: Day, operation: Vector) -> Program:
    """Return a linear program. A meter or a store that is idle in the operation is ready to supply."""
    program, template, values = day.problem.program(0), day.problem.template, operation.copy()
    values[day.directions.filling] = values[day.directions.charge] > FLOW_TOLERANCE
    for (carrier, t), draws in getattr(day.model.block, "draws", {}).items():
        grids = [name for name, spec in day.of_kind(Connection).items() if spec.carrier == carrier]
        if draws.is_binary():
            fed, _ = template.linear(sum(day.model.block.device[name].fed[t] for name in grids))
            values[template.columns([draws])] = fed @ operation <= FLOW_TOLERANCE
    while True:
        solver = SquaresSolver(program.held_at(values), Squares(template), SolverOptions())
        solver.solve_exactly()
        if solver.values is None or (stricter := day.directions.enforced(program, solver.values)) is None:
            return solver.program
        program = stricter
