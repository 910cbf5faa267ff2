"""Boxes, buses and arrows, from which each study draws its plant."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from repro.reporting.style import BLACK, CARRIER_COLOURS, DEVICE_COLOURS, GREY

Point = tuple[float, float]


class Schematic:
    """A drawing surface of `width` x `height` units, on which all boxes have one size."""

    def __init__(self, axes: Axes, width: float, height: float, box: Point = (1.5, 0.7)) -> None:
        self._axes = axes
        self._box = box
        self._buses: dict[str, float] = {}
        axes.set(xlim=(0, width), ylim=(0, height))
        axes.set_axis_off()

    def box(self, centre: Point, text: str, device: str | None = None) -> None:
        """Draw a labelled box, in the colour of `device` if it is one."""
        (x, y), (width, height) = centre, self._box
        colour = DEVICE_COLOURS[device] if device else GREY
        outline = FancyBboxPatch(
            (x - width / 2, y - height / 2),
            width,
            height,
            boxstyle="round,pad=0,rounding_size=0.08",
            facecolor=to_rgba(colour, 0.2 if device else 0.08),
            edgecolor=colour,
            linewidth=1.5,
        )
        self._axes.add_patch(outline)
        self._axes.text(x, y, text, ha="center", va="center", color=BLACK, fontsize=8.5)

    def bus(self, carrier: str, y: float, left: float, right: float, end: str = "") -> None:
        """Draw a carrier's horizontal bus, with a box at the right end: its demand, unless `end` names another."""
        self._buses[carrier] = y
        self.arrow((left, y), (right - self._box[0] / 2, y), CARRIER_COLOURS[carrier], linewidth=3)
        self.box((right, y), end or f"{carrier.capitalize()}\ndemand")

    def device(self, centre: Point, text: str, device: str, **flows: str) -> None:
        """Draw a device and join it to buses: `heat="out"`, `electricity="in"`, or `"both"`."""
        self.box(centre, text, device)
        x, y = centre
        for carrier, direction in flows.items():
            bus = self._buses[carrier]
            edge = y + self._box[1] / 2 if bus > y else y - self._box[1] / 2
            heads = {"out": "-|>", "in": "<|-", "both": "<|-|>"}[direction]
            self.arrow((x, edge), (x, bus), CARRIER_COLOURS[carrier], arrowstyle=heads)

    def arrow(self, start: Point, end: Point, colour: str = GREY, label: str = "", **style: Any) -> None:
        """Draw an arrow, with `label` above its middle."""
        middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2 + 0.06)
        self._axes.text(*middle, label, ha="center", va="bottom", color=BLACK, fontsize=8)
        look: dict[str, Any] = {"arrowstyle": "-|>", "linewidth": 1.4, "shrinkA": 0, "shrinkB": 1, **style}
        self._axes.add_patch(FancyArrowPatch(start, end, color=colour, mutation_scale=11, **look))
