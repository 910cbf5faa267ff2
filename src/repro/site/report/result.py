"""What a site function returns."""

import html
from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from repro.errors import InputError, suggest
from repro.site.report.page import Report, Tables, cell

MOST_ROWS, MOST_WARNINGS = 20, 10


class SiteResult(dict[str, pd.DataFrame]):
    """A dict of DataFrames, which shows itself as a summary and can draw its report's figures."""

    def __init__(self, tables: Tables, report: Report) -> None:
        super().__init__(tables)
        self.report = report

    def plot(self, name: str | None = None) -> Figure:
        """Return a figure, by default the main one."""
        figures = self.report.figures
        if name is not None and str(name) not in figures:
            raise InputError(f"there is no figure {name}; {suggest(str(name), figures)}")
        return figures[name or next(iter(figures))]()

    def __repr__(self) -> str:
        table = self._shown.to_string(index=False) if len(self._shown) else ""
        return "\n\n".join(filter(None, [self.report.headline, table, "\n".join(self._notes)]))

    def _repr_html_(self) -> str:
        table = self._shown.to_html(index=False, border=0) if len(self._shown) else ""
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self._notes)
        # The classes keep a notebook from reading the text between two dollar signs as a formula.
        headline = f"<p><strong>{html.escape(self.report.headline)}</strong></p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{headline}{table}<ul>{notes}</ul></div>'

    @property
    def _shown(self) -> pd.DataFrame:
        return self.report.overview.head(MOST_ROWS).astype(object).map(cell)

    @property
    def _notes(self) -> Sequence[str]:
        report = self.report
        notes = [f"These are {MOST_ROWS} of {len(report.overview):,} rows."] * (len(report.overview) > MOST_ROWS)
        notes += [f"Warning: {warning}" for warning in report.warnings[:MOST_WARNINGS]]
        notes += [f"There are {len(report.warnings)} warnings in all."] * (len(report.warnings) > MOST_WARNINGS)
        return [*notes, f"Tables: {', '.join(self)}. Figures of plot(): {', '.join(report.figures)}."]
