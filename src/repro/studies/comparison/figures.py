"""The figures of the trial, of the screening and of the made-up series."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro.reporting.style import BLACK, BLUE, VERMILION, legend_below, panels, retitled, styled
from repro.reporting.summaries import moves, span
from repro.site.backtest.verdict import row_of
from repro.site.config.loading import read_settings
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.site.report import figures as site_figures
from repro.site.report.backtest_figures import daily_savings, frontiers, savings
from repro.site.scheduling import plan_day
from repro.studies.comparison.answers import Answer
from repro.studies.comparison.config import ERRORS, LOOK_AHEAD, Config
from repro.studies.comparison.contrasts import RESERVE
from repro.studies.comparison.experiments import reference_site
from repro.studies.comparison.scoring import DAY_BY_DAY, GRIDS, cheapest, chosen_days, situations, title_of

VARIED = ("low_imbalance", "high_imbalance", "low_lost_load", "high_lost_load")
PAPERS = {
    "stochastic": "Stochastic (Benders paper)",
    "chance": "Chance-constrained",
    "robust": "Box-robust",
    "kl": "KL-robust",
    "igdt": "IGDT",
    "interval": "Interval",
}
SAMPLES = {
    "development": (-0.15, BLUE, "Three metered buildings in 2019"),
    "confirmation": (0.15, VERMILION, "Three others in 2022, held out"),
}
METERED = "A screening on some weeks of three metered buildings."
INTERVALS = f"{METERED} Thin: joint 95% interval. Thick: for one comparison. Scales differ."


@styled
def headline(contrasts: pd.DataFrame) -> Figure:
    """Draw what each method saves in each of the trial's situations, in both samples."""
    names = {RESERVE: "A fixed reserve", **PAPERS, LOOK_AHEAD: "Planning 48 hours", FORESIGHT: "Perfect foresight"}
    tables = contrasts[contrasts["baseline"] == BASE].groupby("situation", sort=False)
    saved = Answer(contrasts, DAY_BY_DAY, RESERVE).span(decimals=0)
    title = f"Islanded without quick starts, a reserve saves {saved}%, much like the methods"
    note = (
        f"Against a plan that trusts the forecast, on {contrasts['days'].max():,} building-days in each sample. "
        "The plants are assumed, as is 5 GBP for a lost kWh. The 95% intervals of the six papers' methods hold "
        "together. A quick start lets a generator be started on the day. Scales differ."
    )
    figure, all_axes = panels(title, columns=len(tables), height=4.2, note=note, sharey=True)
    for axes, (situation, table) in zip(all_axes, tables, strict=True):
        for sample, (shift, colour, label) in SAMPLES.items():
            rows = table[table["sample"] == sample].set_index("method").reindex(names).filter(like="saving") * 100
            places = np.arange(len(names)) + shift
            axes.hlines(places, rows["saving_low"], rows["saving_high"], color=colour, linewidth=1.2)
            axes.plot(rows["saving"], places, "o", color=colour, markersize=4.5, label=label)
        axes.axvline(0, color=BLACK, linewidth=0.8)
        axes.axhspan(0.5, len(PAPERS) + 0.5, color=BLACK, alpha=0.05, linewidth=0)
        axes.set(title=title_of(str(situation)).replace(", ", ",\n"), xlabel="Realised saving (%)")
        axes.grid(axis="y", visible=False)
    all_axes[0].set_yticks(range(len(names)), names.values())
    all_axes[0].set_ylim(len(names) - 0.5, -0.5)
    legend_below(figure, 2)
    return figure


def metered(summary: pd.DataFrame) -> Figure:
    """Draw the savings of all methods on each grid, where units can start on the day."""
    tables = _titled(summary, GRIDS)
    best = max(-cheapest(table)["extra_cost"] for table in tables.values())
    return savings(
        tables, "%", f"If generators can start at short notice, no method saved over {best:z.1f}%", INTERVALS
    )


def metered_variants(summary: pd.DataFrame) -> Figure:
    """Draw the savings at other prices of imbalance and of lost load."""
    tables = _titled(summary, VARIED)
    saved = span(pd.Series([-row_of(table, "stochastic")["extra_cost"] for table in tables.values()]), "{:z.0f}%")
    return savings(tables, "%", f"With other assumed prices, the stochastic plan saves {saved}", INTERVALS)


def metered_days(days: pd.DataFrame, config: Config) -> Figure:
    """Draw each day's saving in the situation where savings are largest."""
    tail = read_settings(config.metered_site).backtest.tail
    chosen = chosen_days(days[days["situation"] == DAY_BY_DAY], "mean", tail)
    costs = chosen.pivot(index="day", columns="method", values="cost")
    gains = (costs[BASE] - costs["stochastic"]).clip(lower=0)
    share = gains.nlargest(5).sum() / (gains.sum() or 1)
    title = f"Five of {len(gains)} days bring {share:.0%} of what the stochastic plan gains"
    note = f"{title_of(DAY_BY_DAY)}. {METERED} Their days are merged by date."
    return daily_savings(chosen, "% of a mean day", title, note)


def seeds(summary: pd.DataFrame) -> Figure:
    """Draw the savings under each kind of made-up error."""
    return _by_errors(summary, "%", "All seeds, with joint 95% intervals.")


def one_seed(summary: pd.DataFrame, config: Config) -> Figure:
    """Draw the same for the seed that follows the parameters."""
    names = {"extra_low": "extra_cost_low", "extra_high": "extra_cost_high"}
    chosen = summary[summary["chosen"]].rename(columns=names)
    return _by_errors(chosen, f"{read_settings(config.site).currency} a day", "One seed, with single intervals.")


def trade_offs(summary: pd.DataFrame, config: Config) -> Figure:
    """Draw the mean cost against the CVaR, for normal and for shifted errors."""
    traced = {ERRORS[errors]: summary[summary["errors"] == errors] for errors in ("normal", "shifted")}
    normal, shifted = (
        1 - table.loc[table["method"] != FORESIGHT, "cvar"].min() / row_of(table, BASE)["cvar"]
        for table in traced.values()
    )
    title = f"Caution makes bad days up to {normal:z.0%} cheaper, or {shifted:z.0%} if the errors are shifted"
    note = "Made-up series, one seed. Each line follows a method's parameter, and its large mark is the preset value."
    return frontiers(traced, read_settings(config.site).currency, title, note)


def first_day(config: Config, shown: str) -> Figure:
    """Draw the `forecast` of the first made-up day, or the deterministic `plan` for it."""
    site, days = reference_site(config, "normal")
    tables = plan_day(site, BASE, days[0])
    if shown == "forecast":
        title = "Each made-up series is forecast with a band that should hold 90% of its values"
        return retitled(site_figures.forecasts(tables["forecast"], site.settings), title)
    cost = f"{tables['summary'].at[0, 'cash_at_forecast']:z,.0f} {site.settings.currency}"
    title = f"If the forecast comes true, the deterministic plan costs {cost}"
    return retitled(site_figures.dispatch(tables["schedule"], site.settings), title)


def _by_errors(summary: pd.DataFrame, unit: str, scope: str) -> Figure:
    tables = {title: summary[summary["errors"] == errors] for errors, title in ERRORS.items()}
    form = "{:.1f}" + " " * (unit != "%") + unit
    normal, shifted = (
        moves(row_of(tables[ERRORS[name]], "robust")["extra_cost"], form) for name in ("normal", "shifted")
    )
    title = f"With the robust plan the cost {normal}, or {shifted} if errors are shifted"
    return savings(tables, unit, title, f"Made-up series and preset parameters. {scope} Scales differ.")


def _titled(summary: pd.DataFrame, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
    tables = situations(summary)
    return {title_of(name).replace(", ", ",\n"): tables[name] for name in names if name in tables}
