"""What a notebook teaches with: a summary at its top, the library's own source, and a slider for its toy."""

import html
import inspect
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from IPython.display import Markdown, display
from matplotlib.figure import Figure

from repro.reporting.style import to_png


class Summary:
    """A place at the top of a notebook, which a later cell fills in once the results are known."""

    def __init__(self) -> None:
        self._handle = display(Markdown("*What held appears here once all the cells have run.*"), display_id=True)

    def fill(self, text: str) -> None:
        """Replace the placeholder with Markdown prose."""
        self._handle.update(Markdown(inspect.cleandoc(text)))


def source_of(definition: Any, first: str | None = None, last: str | None = None) -> str:
    """Return the source of a function or class as Markdown, under the name of its file.

    `first` and `last` select an excerpt: it runs from the one line that contains `first` to the next line that contains
    `last`, or to the end. A marker that no longer matches is an error, so an excerpt cannot silently drift.
    """
    lines = inspect.getsource(definition).splitlines()
    name = definition.__qualname__
    starts = [0] if first is None else [index for index, line in enumerate(lines) if first in line]
    if len(starts) != 1:
        raise ValueError(f"{len(starts)} lines of {name} contain {first!r}, and an excerpt needs exactly one")
    ends = [len(lines) - 1] if last is None else [i for i in range(starts[0], len(lines)) if last in lines[i]]
    if not ends:
        raise ValueError(f"no line of {name} contains {last!r} after the start of the excerpt")
    excerpt = lines[starts[0] : ends[0] + 1]
    code = textwrap.dedent("\n".join(excerpt))
    path = f"src/{definition.__module__.replace('.', '/')}.py"
    subject = f"`{name}`" if excerpt == lines else f"From `{name}`"
    return f"{subject} in `{path}`:\n\n```python\n{code}\n```"


def show_source(definition: Any, first: str | None = None, last: str | None = None) -> None:
    """Show the source of a function or class, or an excerpt of it. See `source_of`."""
    display(Markdown(source_of(definition, first, last)))


class Control:
    """A slider above a picture. Moving it calls `draw` with the new value.

    Where there is no kernel, as in an executed copy, the picture for `start` is shown alone.
    """

    def __init__(self, draw: Callable[[Any], Figure], label: str, values: Sequence[Any], start: Any) -> None:
        self._draw, self.figure = draw, draw(start)
        self.title, self.png = self.figure.get_suptitle(), to_png(self.figure)
        self.slider = ipywidgets.SelectionSlider(
            options=list(values),
            value=start,
            description=label,
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "32em"},
        )
        self.picture = ipywidgets.Image(value=self.png, format="png", layout={"max_width": "100%"})
        self.message = ipywidgets.HTML()
        self.slider.observe(self._redraw, names="value")
        self._box = ipywidgets.VBox([self.slider, self.message, self.picture])

    def _redraw(self, change: Any) -> None:
        try:
            self.figure = self._draw(change["new"])
            self.picture.value = to_png(self.figure)
        except Exception as error:  # Jupyter would hide it in a log, and leave the old picture beside the new value
            self.message.value = html.escape(f"{type(error).__name__}: {error}")
            self.picture.layout.visibility = "hidden"
        else:
            self.message.value, self.picture.layout.visibility = "", "visible"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        forms = {**self._box._repr_mimebundle_(), "image/png": self.png, "text/plain": self.title}
        return forms, {"image/png": {"alt": self.title}}
