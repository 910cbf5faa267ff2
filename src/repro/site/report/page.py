"""A report, and its rendering as one page."""

import base64
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from repro.reporting.style import to_svg
from repro.site.config.loading import Site

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Section:
    """A heading, with an optional text, table, list and figure."""

    title: str
    text: str = ""
    table: pd.DataFrame | None = None
    lines: Sequence[str] = ()
    figure: str | None = None
    """The name of one of the report's figures."""
    level: int = 2


@dataclass(frozen=True)
class Report:
    """How a result is shown: briefly in a terminal or a notebook, and in full on a page."""

    title: str
    headline: str
    overview: pd.DataFrame
    warnings: Sequence[str]
    figures: Mapping[str, Callable[[], Figure]]
    """The main one first."""
    sections: Callable[[], Iterable[Section]]


def render(site: Site, report: Report, warning_count: int = 0) -> bytes:
    """Return one page that needs no other file."""
    shown = []
    for section in report.sections():
        table, part = section.table, dict(vars(section))
        if table is not None and len(table):
            part |= {"header": list(table), "rows": table.astype(object).map(cell).to_numpy().tolist()}
        if section.figure is not None:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing from")  # the browser draws the text, in its fonts
                figure = report.figures[section.figure]()
                part |= {"caption": figure.get_suptitle(), "svg": base64.b64encode(to_svg(figure)).decode()}
        shown.append(part)
    template = jinja2.Environment(autoescape=True).from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    return template.render(
        title=report.title, sections=shown, warnings=warning_count, understood=site.understood
    ).encode()


def cell(value: Any) -> str:
    """Return a value as a table shows it."""
    if value is None or pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:z,.2f}" if abs(value) >= 0.1 else f"{round(value, 6):z.2g}"
    if isinstance(value, pd.Timestamp):
        repeated = " (second time)" if value.to_pydatetime().fold else ""
        return f"{value:%Y-%m-%d %H:%M}{repeated}"
    return str(value)
