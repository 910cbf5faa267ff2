"""The figure of the notebook's toy: a budget set inside its box, and what the budget costs."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from repro.reporting.style import BLACK, BLUE, GREY, INDIGO, SKY, VERMILION, legend_below, panels, styled

PROJECTION = np.array([[-0.6, -0.4], [1.0, -0.2], [0.0, 1.0]])
"""Where each of the three unit vectors lies on the page."""
CORNERS = np.array(list(itertools.product([0.0, 1.0], repeat=3)))
EDGES = [(start, end) for start, end in itertools.combinations(CORNERS, 2) if np.abs(end - start).sum() == 1]


@styled
def budget_set(budget: float, worst: Sequence[float], cost: float, costs: Mapping[float, float]) -> Figure:
    """Draw the set of one `budget` with the adversary's `worst` point, and its `cost` among the `costs` by budget."""
    title = f"A budget of Γ = {budget:g} adds {cost - costs[min(costs)]:z,.0f} won to the toy's cost"
    figure, (cube, price) = panels(title, 1, 2, height=4.4)
    _draw_box(cube)
    _draw_set(cube, budget)
    coordinates = ", ".join(f"{share:z.2g}" for share in worst)
    x, y = np.array(worst) @ PROJECTION
    cube.plot(x, y, "o", color=VERMILION, markersize=9, label=f"Worst point, η = ({coordinates})")
    cube.set(title="(a) The adversary's choices", aspect="equal")
    cube.set_axis_off()

    price.plot(list(costs), list(costs.values()), marker="o", color=INDIGO)
    price.plot(budget, cost, "D", color=BLACK, markersize=8, label=f"This budget: {cost:,.0f} won")
    price.set(title="(b) Cost of the robust plan", xlabel="Budget Γ", ylabel="Cost (won)", ylim=(0, None))
    legend_below(figure, 3)
    return figure


def _draw_box(axes: Axes) -> None:
    for edge in EDGES:
        axes.plot(*(np.array(edge) @ PROJECTION).T, color=GREY, linewidth=0.9, linestyle="--", label="Box")
    for corner, text, offset in [
        ((1, 0, 0), "η₁ = 1", (-16, -14)),
        ((0, 1, 0), "η₂ = 1", (26, -3)),
        ((0, 0, 1), "η₃ = 1", (0, 9)),
    ]:
        x, y = np.array(corner) @ PROJECTION
        axes.annotate(text, (x, y), offset, textcoords="offset points", ha="center")
    axes.plot(0, 0, "o", color=BLACK, label="Forecast, η = 0")
    axes.margins(x=0.2, y=0.14)


def _draw_set(axes: Axes, budget: float) -> None:
    """Draw the box cut by the plane on which the shares add up to the budget, face by face."""
    inside = [corner for corner in CORNERS if corner.sum() <= budget]
    cut = [start + (budget - start.sum()) * (end - start) for start, end in EDGES if start.sum() < budget < end.sum()]
    vertices = np.array(inside + cut)
    faces = [vertices[vertices[:, axis] == side] for axis in range(3) for side in (0, 1)]
    for face in faces:
        _fill(axes, face, facecolor=(SKY, 0.18), label="Budget set")
    on_plane = vertices[np.isclose(vertices.sum(axis=1), budget)]
    _fill(axes, on_plane, facecolor=(BLUE, 0.3), label="Whole budget spent")


def _fill(axes: Axes, vertices: NDArray[np.float64], **style: Any) -> None:
    """Draw a convex face, unless it has shrunk to an edge or a point."""
    if len(vertices) >= 3:
        points = vertices @ PROJECTION
        x, y = (points - points.mean(axis=0)).T
        anticlockwise = points[np.argsort(np.arctan2(y, x))]
        axes.fill(*anticlockwise.T, edgecolor=BLUE, linewidth=1.2, **style)
