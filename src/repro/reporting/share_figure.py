"""A study's findings by the share of plausible inputs on which they hold."""

import textwrap

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from repro.reporting.shares import CONSISTENT_FROM, DIFFERS_UP_TO
from repro.reporting.style import BLACK, BLUE, VERMILION, legend_below, panels, styled

STATEMENT_WIDTH = 52
"""The characters in a line of a finding's label."""


@styled
def holds_shares(findings: pd.DataFrame) -> Figure:
    """Draw a bar for each finding that was tried, and name what decides the undecided ones."""
    tried = findings[findings["sets"] > 0].sort_values(["holds_share", "open_share"], kind="stable")
    title = f"Does each finding hold on {findings['sets'].max()} other plausible sets of inputs?"
    figure, (axes,) = panels(title, height=2.1 + 0.42 * max(len(tried), 2))
    places, holds, undecided = range(len(tried)), tried["holds_share"], tried["open_share"]
    axes.barh(places, holds, color=BLUE, label="Holds")
    axes.barh(places, undecided, left=holds, color="#cccccc", label="The test cannot tell")
    axes.barh(places, 1 - holds - undecided, left=holds + undecided, color=VERMILION, label="Fails")
    for limit in (DIFFERS_UP_TO, CONSISTENT_FROM):
        axes.axvline(limit, color=BLACK, linewidth=1, linestyle="--", label="Limits of the verdicts")
    statements = [textwrap.fill(statement, STATEMENT_WIDTH) for statement in tried["statement"]]
    axes.set_yticks(places, statements, fontsize="small", parse_math=False)
    axes.set(xlim=(0, 1), ylim=(-0.6, len(tried) - 0.4), xlabel="Share of the sets", ylabel="Finding (statement)")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(visible=False)
    for place, row in zip(places, tried.itertuples(), strict=True):
        reason = row.decided_by.partition(":")[0].replace("`", "") if isinstance(row.decided_by, str) else ""
        axes.text(1.015, place, f"{row.verdict}:\n{reason}".removesuffix(":\n"), va="center", fontsize="small")
    legend_below(figure, 4)
    return figure
