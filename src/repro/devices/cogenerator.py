"""A CHP unit that chooses its power and heat freely within an operating region."""

import numpy as np
import pyomo.environ as pyo

from repro.devices.commitment import add_commitment, add_ramps
from repro.devices.plant import PlantModel
from repro.devices.polygon import convex_pieces
from repro.devices.specs import ELECTRICITY, HEAT, Cogenerator
from repro.solver.squares import square_block


def add_cogenerator(model: PlantModel, name: str) -> pyo.Block:
    """Add the rates output[t] and heat[t], in place of (34) to (47) of the IGDT paper, with the cost (28).

    A running unit is in one convex piece of its region, at a weighted mean of that piece's vertices. This is the
    convex hull of the choice, so it needs no big M. The quadratic cost is a sum of two squares.
    """
    block, spec = model.new_device(name, Cogenerator)
    steps, pieces = model.steps, convex_pieces(spec.region)
    add_commitment(model, name, spec)

    corners = {(i, j): vertex for i, piece in enumerate(pieces) for j, vertex in enumerate(piece)}
    block.weight = pyo.Var(list(corners), steps, bounds=(0, 1))
    block.in_piece = pyo.Var(range(len(pieces)), steps, domain=pyo.Binary)
    block.one_piece = pyo.Constraint(steps, rule=lambda b, t: sum(b.in_piece[:, t]) == b.on[t])
    block.within_piece = pyo.Constraint(
        range(len(pieces)),
        steps,
        rule=lambda b, i, t: sum(b.weight[i, j, t] for j in range(len(pieces[i]))) == b.in_piece[i, t],
    )
    for axis, (quantity, carrier, cost) in enumerate(
        [("output", ELECTRICITY, spec.power_cost), ("heat", HEAT, spec.heat_cost)]
    ):
        rates = {t: sum(vertex[axis] * block.weight[i, j, t] for (i, j), vertex in corners.items()) for t in steps}
        block.add_component(quantity, flow := pyo.Expression(steps, initialize=rates))
        model.add_flow(name, quantity, flow, carrier, +1)
        model.add_cost(cost, flow)

    add_ramps(block, model.plant, spec, spec.units_on_at_start)
    if spec.available != 1:
        most = (spec.output_range[1] * model.plant.per_step(spec.available)).tolist()
        block.at_most = pyo.Constraint(steps, rule=lambda b, t: b.output[t] <= most[t] * b.on[t])
    _add_squares(model, block, spec)
    return block


def _add_squares(model: PlantModel, block: pyo.Block, spec: Cogenerator) -> None:
    """Add a square along each principal axis of the cost. A cost that varies has both, whatever its values."""
    curve = (spec.power_squared_cost, spec.heat_squared_cost, spec.cross_cost)
    power, heat, cross = map(model.plant.per_step, curve)
    curvatures, axes = np.linalg.eigh(np.array([[power, cross / 2], [cross / 2, heat]]).T)
    varies = any(isinstance(part, tuple) for part in curve)
    for k in np.flatnonzero(varies | (curvatures[0] > 1e-12 * curvatures.max())):
        along = np.sqrt(curvatures[:, [k]].clip(min=0)) * axes[:, :, k]
        reach = np.array([(0, 0), *spec.region]) @ along.T
        arguments = [a * block.output[t] + b * block.heat[t] for t, (a, b) in enumerate(along.tolist())]
        block.add_component(f"square_{k}", square := square_block(arguments, reach.min(), reach.max()))
        model.add_cost(1.0, square.value)
