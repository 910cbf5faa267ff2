"""Our own figures on the thresholds: against Table 2, for two references, and under the worst distribution."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from repro.reporting.style import (
    BLACK,
    CARRIER_COLOURS,
    DEVICE_COLOURS,
    GREEN,
    GREY,
    INDIGO,
    PAPER,
    hourly_steps,
    legend_below,
    panels,
    styled,
)
from repro.reporting.summaries import span
from repro.studies.kl_chp.config import Config
from repro.studies.kl_chp.threshold_claims import ROUNDING

TITLES = {"electric": "(a) Electricity", "heat": "(b) Heat"}


@styled
def against_table_2(table: pd.DataFrame) -> Figure:
    """Draw our electric thresholds against the printed ones, and the gap between them."""
    hours, ours, paper = table["hour"], table["electric_threshold_mwh"], table["paper_electric_threshold_mwh"]
    apart = (ours - paper).abs()
    title = (
        f"Our electric thresholds differ from the printed ones in {(apart > ROUNDING).sum()} of {apart.count()} hours"
    )
    figure, (levels, gap) = panels(title, 1, 2)
    hourly_steps(
        levels, hours, table["electric_mean_mwh"], color=GREY, linestyle="--", linewidth=1.2, label="Printed mean"
    )
    hourly_steps(levels, hours, ours, color=CARRIER_COLOURS["electricity"], label="Computed threshold")
    levels.plot(hours, paper, label="Printed threshold", **PAPER)
    levels.set(title="(a) Mean and threshold", ylabel="Electricity (MWh)", ylim=(0, None))
    hourly_steps(
        gap,
        hours,
        (ours - paper).fillna(0),
        baseline=0,
        fill=True,
        facecolor=DEVICE_COLOURS["renewable"],
        edgecolor=GREY,
        linewidth=1,
    )
    gap.set(title="(b) Computed minus printed threshold", ylabel="Electricity (MWh)")
    gap.update_datalim([(hours.min(), 0.1 * ours.max())])  # so that the table's rounding never fills the panel
    gap.autoscale(axis="y")
    legend_below(figure, 3)
    return figure


@styled
def references(table: pd.DataFrame, config: Config) -> Figure:
    """Draw each hour's margin above the mean for the two kinds of reference."""
    margins = table[table["demand"] == "electric"].groupby("reference")["margin_deviations"]
    normal, kernel = (span(margins.get_group(kind), "{:.1f}") for kind in ("normal", "kernel_density"))
    title = f"The electric margin is {normal} deviations if normal, and {kernel} by a kernel density"
    note = "On a stand-in history, drawn from the printed normal distributions." * (config.history is None)
    figure, both = panels(title, 1, 2, height=3.5, note=note, sharey=True)
    for axes, (kind, name) in zip(both, TITLES.items(), strict=True):
        margin = table[table["demand"] == kind].pivot(index="hour", columns="reference", values="margin_deviations")
        hourly_steps(axes, margin.index, margin["normal"], color=BLACK, linestyle="--", linewidth=1.2, label="Normal")
        sns.scatterplot(margin["kernel_density"], color=GREEN, s=30, label="Kernel density", legend=False, ax=axes)
        axes.set(title=name, ylabel="")
    both[0].set_ylabel("Threshold above the mean\n(standard deviations)")
    both[0].update_datalim([(table["hour"].min(), 0)])
    both[0].autoscale(axis="y")
    legend_below(figure, 2)
    return figure


@styled
def fault_rates(table: pd.DataFrame) -> Figure:
    """Draw the sampled fault rates beside their limits."""
    rate = table[table["demand"] == "electric"].groupby("rule")["fault_rate"].mean()
    title = (
        f"At worst, robust electric supply fails in {rate['robust']:.1%} of the hours, and plain in {rate['plain']:.1%}"
    )
    note = "Demand follows the worst distribution in the KL ball. Bars are joint 95% intervals."
    figure, both = panels(title, 1, 2, note=note)
    rules = {"plain": ("Plain chance constraint", GREY, "s"), "robust": ("KL-robust threshold", INDIGO, "o")}
    for axes, (kind, name) in zip(both, TITLES.items(), strict=True):
        for rule, (label, colour, marker) in rules.items():
            rows = table[(table["demand"] == kind) & (table["rule"] == rule)]
            spread = [rows["fault_rate"] - rows["fault_rate_low"], rows["fault_rate_high"] - rows["fault_rate"]]
            axes.errorbar(
                rows["hour"],
                rows["fault_rate"],
                spread,
                color=colour,
                marker=marker,
                linestyle="none",
                linewidth=1,
                label=label,
            )
        hourly_steps(axes, rows["hour"], rows["limit"], color=BLACK, linestyle="--", linewidth=1, label="Limit ε")
        axes.set(title=name, ylabel="Draws above the supply (%)", ylim=(0, 1.1 * axes.get_ylim()[1]))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    legend_below(figure, 3)
    return figure
