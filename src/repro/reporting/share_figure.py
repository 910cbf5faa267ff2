"""A study's findings on each of its plausible sets of inputs."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro.reporting.claims import Verdict
from repro.reporting.shares import CONSISTENT_FROM, DIFFERS_UP_TO
from repro.reporting.style import BLACK, BLUE, VERMILION, legend_below, panels, styled

STATEMENT_WIDTH = 52
"""The characters in a line of a finding's label."""
OUTCOMES = {"Holds": BLUE, "The test cannot tell": "#bbbbbb", "Fails": VERMILION}


@styled
def holds_shares(findings: pd.DataFrame) -> Figure:
    """Draw a mark for each finding and set, and name what decides the undecided findings."""
    tried = findings[findings["sets"] > 0].sort_values(["holds_share", "open_share"], kind="stable")
    sets, held = findings["sets"].max(), (tried["verdict"] == Verdict.CONSISTENT).sum()
    title = (
        f"Findings that hold on {CONSISTENT_FROM:.0%} or more of {sets} other plausible sets: {held} of {len(tried)}"
    )
    figure, (axes,) = panels(title, height=1.7 + 0.42 * len(tried))
    for place, row in enumerate(tried.itertuples()):
        ends = np.round(row.sets * np.cumsum([0, row.holds_share, row.open_share])).astype(int)
        for (label, colour), marks in zip(OUTCOMES.items(), np.split(np.arange(row.sets) + 0.5, ends[1:]), strict=True):
            style = {"markersize": 14, "markeredgewidth": min(5, 170 / sets), "color": colour, "label": label}
            axes.plot(marks, np.full(len(marks), place), "|", **style)
        reason = row.decided_by.partition(":")[0].replace("`", "") if isinstance(row.decided_by, str) else ""
        axes.text(1.015 * sets, place, f"{row.verdict}:\n{reason}".removesuffix(":\n"), va="center", fontsize="small")
    for limit in (DIFFERS_UP_TO, CONSISTENT_FROM):
        axes.axvline(limit * sets, color=BLACK, linewidth=0.8, linestyle="--", label="Limits of the verdicts")
    statements = [textwrap.fill(statement, STATEMENT_WIDTH) for statement in tried["statement"]]
    axes.set_yticks(range(len(tried)), statements, fontsize="small", parse_math=False)
    axes.set(xlim=(0, sets), ylim=(-0.6, len(tried) - 0.4), xlabel="Sets of inputs (count)")
    axes.grid(visible=False)
    legend_below(figure, 4)
    return figure
