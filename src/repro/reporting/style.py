"""The one plot style: Okabe and Ito's colour-blind-safe palette, with a fixed colour for each device."""

import io
import textwrap
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imread, imsave
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

Arguments = ParamSpec("Arguments")

BLACK, GREY = "#222222", "#6e6e6e"
ORANGE, SKY, GREEN, YELLOW = "#e69f00", "#56b4e9", "#009e73", "#f0e442"
BLUE, VERMILION, PURPLE = "#0072b2", "#d55e00", "#cc79a7"
OLIVE, INDIGO = "#999933", "#332288"  # from Paul Tol's muted scheme; indigo is for results that are no device
WINE, SLATE, CYAN, SAND = "#882255", "#4d5566", "#88ccee", "#b8a05a"

DEVICE_COLOURS = {
    "chp": VERMILION,
    "boiler": ORANGE,
    "grid": BLUE,
    "battery": GREEN,
    "heat_store": PURPLE,
    "heat_pump": SKY,
    "chiller": OLIVE,
    "renewable": YELLOW,
    "second_chp": WINE,
    "generator": SAND,
    "fuel_cell": SLATE,
    "wind": CYAN,
}
CARRIER_COLOURS = {"electricity": BLUE, "heat": VERMILION, "cooling": SKY}
PAPER: dict[str, Any] = {
    "color": BLACK,
    "marker": "D",
    "markerfacecolor": "white",
    "markersize": 5.5,
    "linestyle": "none",
}
"""How a paper's own number is marked, wherever one is drawn beside ours."""
FITTED: dict[str, Any] = PAPER | {"marker": "X", "markersize": 9, "label": "Paper (our inputs were fitted to this)"}
"""The same, where agreement is no evidence."""

TITLE_CHARACTERS, NOTE_CHARACTERS = 80, 125
WIDTH_INCHES = 9.0
DOTS_PER_INCH = 130
_STYLE: Any = {
    # The sizes and greys are those of seaborn's whitegrid style for a paper. Importing seaborn would slow every start.
    **dict.fromkeys(["font.size", "axes.labelsize", "axes.titlesize", "legend.title_fontsize"], 10.56),
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "legend.fontsize"], 9.68),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], ".15"),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 1.0),
    **dict.fromkeys(["grid.linewidth", "patch.linewidth", "xtick.minor.width", "ytick.minor.width"], 0.8),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 4.8),
    **dict.fromkeys(["xtick.minor.size", "ytick.minor.size"], 3.2),
    **dict.fromkeys(["axes.grid", "axes.axisbelow", "patch.force_edgecolor"], True),
    **dict.fromkeys(["xtick.bottom", "ytick.left"], False),
    "axes.edgecolor": ".8",
    "patch.edgecolor": "w",
    "lines.solid_capstyle": "round",
    "font.family": "DejaVu Sans",  # ships with matplotlib, so figures look the same everywhere
    "axes.prop_cycle": cycler(color=[BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.1,
    "grid.color": "#ebebeb",
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4.5,
    "text.parse_math": False,  # a dollar sign is money
}


class _ShownFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return to_png(self)


def _style_context() -> Any:
    defaults: Any = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return mpl.rc_context(defaults | _STYLE)


def styled(draw: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Make a figure function draw in the project's style, whatever the user's matplotlib settings."""

    @wraps(draw)
    def draw_in_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Figure:
        with _style_context():
            return _laid_out(draw(*args, **kwargs))

    return draw_in_style


def _laid_out(figure: Figure) -> Figure:
    """Ticks take the style when they are made. Without a layout engine, saving draws a figure only once."""
    if figure.get_layout_engine():
        figure.draw_without_rendering()
        figure.set_layout_engine(None)
    else:
        for axes in figure.axes:
            axes.get_xticklabels(), axes.get_yticklabels()
    return figure


def panels(
    title: str, rows: int = 1, columns: int = 1, height: float = 3.8, *, note: str = "", **options: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure of the standard width and its axes, row by row. `height` is in inches.

    The title states the message. The note below it says what that rests on, such as stand-ins, a fit or a warm start.
    """
    figure = _ShownFigure(figsize=(WIDTH_INCHES, height), dpi=DOTS_PER_INCH, layout="constrained")
    FigureCanvasAgg(figure)
    figure.suptitle("", x=0.01, ha="left", fontweight="bold", in_layout=False)
    figure.text(0.01, 1, "\n".join(textwrap.wrap(note, NOTE_CHARACTERS)), color=GREY, fontsize=9, va="top")
    _set_title(figure, title, BLACK)
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def fix_margins(figure: Figure, legend_rows: int = 0, *, titled: bool = False) -> None:
    """Give a figure of `panels` fixed margins, in place of a layout that takes longer than drawing it."""
    grid: Any = figure.axes[0].get_gridspec()
    engine: Any = figure.get_layout_engine()
    (width, height), between = figure.get_size_inches(), 0.65 + 0.25 * titled
    top, bottom = engine.get()["rect"][3] * height - 0.1 - 0.25 * titled, 0.7 + 0.22 * legend_rows
    panel = (top - bottom - between * (grid.nrows - 1)) / grid.nrows
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.95 / width, bottom / height, 0.97, top / height, wspace=0.28, hspace=between / panel)


@styled
def retitled(figure: Figure, title: str, colour: str = BLACK) -> Figure:
    """Give a figure of `panels` another title, of any length."""
    _set_title(figure, title, colour)
    return figure


def _set_title(figure: Figure, title: str, colour: str) -> None:
    """Wrap the title, and let the figure grow by the lines that this adds. All lengths are in inches."""
    heading, note = figure.texts[:2]
    lines = [line for part in title.split("\n") for line in textwrap.wrap(part, TITLE_CHARACTERS)]
    for_note = 0.16 * len(note.get_text().splitlines())
    added = 0.21 * (len(lines) - heading.get_text().count("\n") - 1) + (0 if heading.get_text() else for_note)
    figure.set_figheight(height := figure.get_figheight() + added)
    heading.set(text="\n".join(lines), color=colour, y=1 - 0.08 / height)
    note.set_y(1 - (depth := 0.11 + 0.21 * len(lines)) / height)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - (depth + for_note) / height))


def caption(figure: Figure) -> str:
    """Return a figure's title on one line."""
    return " ".join(figure.get_suptitle().split())


def side_by_side(left: Figure, right: Figure) -> bytes:
    """Render two versions of a figure as one PNG, with like panels on one scale."""
    for one, other in zip(left.axes, right.axes, strict=False):
        if one.get_ylabel() == other.get_ylabel() and not one.yaxis_inverted() and not one.images:
            ends = [*one.get_ylim(), *other.get_ylim()]
            one.set_ylim(min(ends), max(ends))
            other.set_ylim(min(ends), max(ends))
    for figure in (left, right):
        retitled(figure, figure.get_suptitle(), str(figure.texts[0].get_color()))
    pictures = [imread(io.BytesIO(to_png(figure))) for figure in (left, right)]
    tallest, buffer = max(map(len, pictures)), io.BytesIO()
    padded = [np.pad(each, [(tallest - len(each), 0), (0, 0), (0, 0)], constant_values=1) for each in pictures]
    imsave(buffer, np.hstack(padded), format="png", metadata={"Software": None})  # type: ignore[dict-item]
    return buffer.getvalue()


def legend_below(figure: Figure, columns: int) -> None:
    """Put one legend for all the panels beneath them, where it can cover no data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(handles=list(entries.values()), loc="outside lower center", ncols=columns)


def hourly_steps(axes: Axes, hours: ArrayLike, values: ArrayLike, **style: Any) -> None:
    """Draw values that hold for a whole hour, each centred on its hour's label."""
    labels = np.asarray(hours, dtype=float)
    style = {"baseline": None, "linewidth": mpl.rcParams["lines.linewidth"], "zorder": 2} | style
    steps = axes.stairs(values, np.append(labels - 0.5, labels[-1] + 0.5), **style)
    steps.sticky_edges.y.clear()
    axes.set(xlabel="Hour", xlim=(labels[0] - 0.5, labels[-1] + 0.5))
    axes.locator_params(axis="x", integer=True, nbins=9, steps=[1, 2, 3, 6, 10], min_n_ticks=1)


def to_svg(figure: Figure) -> bytes:
    """Render a figure with its text as text, so that a browser can show any script."""
    buffer = io.BytesIO()
    with _style_context(), mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "repro"}):
        figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return buffer.getvalue()


def to_png(figure: Figure) -> bytes:
    """Render a figure. The same figure gives the same bytes."""
    buffer = io.BytesIO()
    with _style_context():
        figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()
