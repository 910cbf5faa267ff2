"""What a notebook teaches with: the answer at its top, and a slider for its toy."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from IPython.display import DisplayHandle, Image, Markdown, display
from matplotlib.figure import Figure

from repro.reporting.style import caption, to_png


class Summary:
    """A place at the top of a notebook, which a later cell fills in once the results are known."""

    def __init__(self) -> None:
        self._handle = display(Markdown("*The answer appears here once the cells have run.*"), display_id=True)

    def fill(self, text: str) -> None:
        """Replace the placeholder with Markdown prose."""
        self._handle.update(Markdown(inspect.cleandoc(text)))


class Control:
    """A slider above a picture. Moving it calls `draw` with the new value.

    The picture is an ordinary output, so it is still there when a saved notebook is opened without its kernel.
    """

    def __init__(self, draw: Callable[[Any], Figure], label: str, values: Sequence[Any], start: Any) -> None:
        self._draw, self.figure = draw, draw(start)
        self.png = to_png(self.figure)
        self.slider = ipywidgets.SelectionSlider(
            options=list(values),
            value=start,
            description=label,
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "32em"},
        )
        self.slider.observe(self._redraw, names="value")
        self.shown: Image | Markdown = Image(self.png, alt=caption(self.figure))
        self._handle = DisplayHandle()
        display(self.slider)
        self._handle.display(self.shown)

    def _redraw(self, change: Any) -> None:
        try:
            self.figure = self._draw(change["new"])
            self.shown = Image(to_png(self.figure), alt=caption(self.figure))
        except Exception as error:  # Jupyter would hide it in a log, and leave the old picture beside the new value
            self.shown = Markdown(f"```text\n{type(error).__name__}: {error}\n```")
        self._handle.update(self.shown)
