"""A CHP unit that chooses its power and heat freely within a feasible operating region."""

import numpy as np
import pyomo.core as pyo

from repro.devices.commitment import add_commitment, add_ramps
from repro.devices.plant import PlantModel
from repro.devices.polygon import convex_pieces
from repro.devices.specs import ELECTRICITY, HEAT, Cogenerator
from repro.solver.squares import square_block


def add_cogenerator(model: PlantModel, name: str) -> pyo.Block:
    """Add a CHP unit whose power output[t] and heat[t], both in kW, lie in a polygon that need not be convex.

    The polygon is cut into convex pieces. A running unit chooses one piece i with the binary in_piece[i, t], and
    operates at a convex combination of that piece's vertices j, with the weights weight[i, j, t]. This convex-hull
    formulation needs no big M. It replaces (34) to (47) of the IGDT paper, and `one_piece` is (45). The cost is (28).
    """
    block, spec = model.new_device(name, Cogenerator)
    steps = model.steps
    add_commitment(model, name, spec)

    polygons = convex_pieces(spec.region)
    pieces = range(len(polygons))
    vertices = {(i, j): vertex for i in pieces for j, vertex in enumerate(polygons[i])}  # each is (power, heat)

    block.weight = pyo.Var(list(vertices), steps, bounds=(0, 1))
    block.in_piece = pyo.Var(pieces, steps, domain=pyo.Binary)
    block.one_piece = pyo.Constraint(steps, rule=lambda b, t: sum(b.in_piece[i, t] for i in pieces) == b.on[t])
    block.within_piece = pyo.Constraint(
        pieces, steps, rule=lambda b, i, t: sum(b.weight[i, j, t] for j in range(len(polygons[i]))) == b.in_piece[i, t]
    )
    block.output = pyo.Expression(
        steps, rule=lambda b, t: sum(power * b.weight[i, j, t] for (i, j), (power, _) in vertices.items())
    )
    block.heat = pyo.Expression(
        steps, rule=lambda b, t: sum(heat * b.weight[i, j, t] for (i, j), (_, heat) in vertices.items())
    )

    model.add_flow(name, "output", block.output, ELECTRICITY, +1)
    model.add_flow(name, "heat", block.heat, HEAT, +1)
    for price, flow in [(spec.power_cost, block.output), (spec.heat_cost, block.heat)]:  # b P and e H in (28)
        model.add_cost(price, flow)

    add_ramps(block, model.plant, spec, spec.units_on_at_start)
    if spec.available != 1:
        max_power = [spec.output_range[1] * share for share in model.per_step(spec.available)]
        block.at_most = pyo.Constraint(steps, rule=lambda b, t: b.output[t] <= max_power[t] * b.on[t])
    _add_squares(model, block, spec)
    return block


def _add_squares(model: PlantModel, block: pyo.Block, spec: Cogenerator) -> None:
    """Add the quadratic part a P² + d H² + f P H of the cost (28), as a sum of at most two squares.

    Each eigenvector of the quadratic form gives one square of a linear expression in the power P and the heat H. The
    solver interface approximates each square from below by tangents, and adds tangents until the gap is closed.
    """
    coefficients = (spec.power_squared_cost, spec.heat_squared_cost, spec.cross_cost)
    a, d, f = map(model.plant.per_step, coefficients)
    forms = np.array([[a, f / 2], [f / 2, d]]).T  # a 2 x 2 matrix for each step
    eigenvalues, eigenvectors = np.linalg.eigh(forms)

    # A cost that varies in time always gets both squares, so that the model's structure does not depend on its values.
    varies = any(isinstance(coefficient, tuple) for coefficient in coefficients)
    is_curved = eigenvalues[0] > 1e-12 * eigenvalues.max()
    for k in np.flatnonzero(varies | is_curved):
        factors = np.sqrt(eigenvalues[:, [k]].clip(min=0)) * eigenvectors[:, :, k]
        arguments = [p * block.output[t] + h * block.heat[t] for t, (p, h) in enumerate(factors.tolist())]
        at_vertices = np.array([(0, 0), *spec.region]) @ factors.T  # the argument's extremes are among these
        square = square_block(arguments, at_vertices.min(), at_vertices.max())
        block.add_component(f"square_{k}", square)
        model.add_cost(1.0, square.value)
