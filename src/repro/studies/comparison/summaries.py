"""What the README and the docs say of the backtests and the benchmark, from their published tables."""

import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.summaries import markdown_table, provided, span
from repro.site.backtest.verdict import compare, row_of, shown_to_pay
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.site.config.settings import Backtest
from repro.studies.comparison.advice import (
    GRIDS,
    SLOW,
    best_of,
    is_too_weak,
    named,
    of_forecasts,
    of_made_up_errors,
    saved,
    with_and_without_best_week,
)
from repro.studies.comparison.exhibits import forecast_skill, overview
from repro.studies.comparison.scoring import situations

CASES = {
    "hourly": "The example",
    "quarter_hours": "By the quarter hour",
    "long_horizon": "A long horizon",
    "large_plant": "The large plant",
}
TARGET_RATIO = 4


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    found = situations(tables("metered_summary"))
    quick, slow = ([found[name] for name in names] for names in (GRIDS, SLOW))
    best = best_of(quick)
    costs = tables("metered_buildings").set_index(["situation", "method", "building"]).sort_index()["cost"]
    by_building = 100 * (1 - costs[best["situation"], best["method"]] / costs[best["situation"], BASE])
    unproved = [all(shown_to_pay(table).empty for table in each) for each in (quick, slow)]
    in_cash = pd.concat(saved(slow, method, "extra_cash") for method in ("stochastic", "reserve"))
    quick_days, slow_days = (row_of(each[0], BASE)["days"] for each in (quick, slow))
    with_all, without_best = with_and_without_best_week(slow, ("stochastic", "reserve"))
    too_wide = all(map(is_too_weak, slow))
    return (
        "**Which method pays**, in [three metered buildings](docs/backtests.md#what-we-found) with assumed plants, "
        "weighted equally. Where units can start on the day, "
        f"{provided(unproved[0], 'no method is shown to beat the deterministic plan')}, over {quick_days} "
        f"building-days on each of three grids. The best, picked with hindsight, saves {-best['extra_cost']:.1f}% "
        f"({span(by_building, '{:z.1f}')}% in single buildings), and perfect foresight of a whole week "
        f"{span(saved(quick, FORESIGHT), '{:.0f}')}%. Where they cannot, on a weak grid or an island, the stochastic "
        f"plan and a fixed reserve both save {with_all}% over {slow_days} building-days, or {without_best}% without "
        f"their best week. {provided(in_cash.max() < 0, 'All of that is an assumed penalty for lost load')}. "
        f"{provided(unproved[1] and too_wide, 'Those days are too few to show any saving, even that of foresight')}. "
        f"{of_made_up_errors(tables('seeds_summary'))}"
    )


def metered(tables: Tables) -> str:
    """Return a line for each situation of the metered study."""
    lines = overview(tables("metered_summary"))
    return (
        f"{markdown_table(list(lines), lines.to_numpy())}\n"
        "Figures are per cent of the deterministic plan's cost, as the mean over the buildings, whatever their size. "
        "Days count those of all three, and each grid is run on different weeks. "
        "The intervals hold for all methods and situations together. The notebook "
        "splits the savings by building, and says how much hangs on one "
        "[odd reading](../data/README.md#the-cambridge-archive)."
    )


def skill(tables: Tables) -> str:
    """Return how good the forecasts of the metered loads were."""
    lines = forecast_skill(tables("skill"))
    return (
        "These are the loads of the [Cambridge archive](../data/README.md#the-cambridge-archive) in 2019. The models "
        f"were developed on b0, and run once on the others.\n\n{markdown_table(list(lines), lines.to_numpy())}\n"
        f"{of_forecasts(tables('skill'))}"
    )


def real_site(tables: Tables) -> str:
    """Return the backtest of docs/real_site.yaml, with cash apart from penalties."""
    scores, days = _chosen(tables("real_site/summary")), tables("real_site/days")
    rows = [
        [
            f"`{method}`",
            *(f"{row[column]:.2f}" for column in ("cash", "mean_penalty", "mean_cost")),
            "" if method == BASE else "{extra_cost:.1f} ({extra_low:.1f} to {extra_high:.1f})".format(**row),
            f"{row['cvar']:.0f}",
            f"{row['unserved_kwh']:.1f}",
        ]
        for method, row in scores.iterrows()
    ]
    header = ["Method", "Cash", "Penalty", "Both", "Beyond deterministic (95% interval)", "CVaR", "Unserved kWh"]
    penalty = days[days["chosen"]].pivot(index="day", columns="method", values="penalty")
    paying = shown_to_pay(compare(days, Backtest()).query("aim == 'mean'"))["method"]
    avoided = (penalty[BASE] - penalty["stochastic"]).abs() >= 0.005
    return (
        f"{markdown_table(header, rows)}\n"
        f"`stochastic` lowers the sum by {-scores.at['stochastic', 'extra_cost'] / scores.at[BASE, 'mean_cost']:.0%}, "
        f"{provided(_is_penalty(scores), 'all of it through the penalty, since it saves no cash')}. "
        f"Its penalty differs from that of `deterministic` on {avoided.sum()} of the {len(avoided)} days. "
        f"With the joint intervals of the report's verdict, shown to pay: {named(paying)}."
    )


def peers(tables: Tables) -> str:
    """Return each library's time and lines of code on each task, and where ours is not the fastest."""
    runs, rows, behind = tables("peers"), [], []
    libraries = list(runs["library"].unique())
    for (problem, method), task in runs.groupby(["problem", "method"], sort=False):
        cells = {
            run["library"]: ("{seconds:.2f} s" if run["finished"] else "Over {seconds:.0f} s").format(**run)
            + f", {run['lines']} lines"
            for _, run in task.iterrows()
        }
        count = f", {task['scenarios'].max():,.0f} scenarios" if method == "stochastic" else ""
        rows.append(
            [f"{str(problem).capitalize()}{count}", f"`{method}`", *(cells.get(each, "") for each in libraries)]
        )
        seconds = task.set_index("library")["seconds"]
        if (fastest := seconds.idxmin()) != "repro":
            behind.append(
                f"on the {method} {problem}, {fastest} takes {seconds.min() / seconds['repro']:.0%} of our time"
            )
    our_objectives = runs["objective"].where(runs["library"] == "repro")
    ours = our_objectives.groupby([runs["problem"], runs["method"]]).transform("max")
    excess = (runs["objective"] - ours) / ours.abs()
    apart = [
        f"on the {run['method']} {run['problem']}, that of {run['library']} differs by {excess[label]:+.2%}"
        for label, run in runs[excess.abs() > 1e-4].iterrows()
    ]
    versions = runs.drop_duplicates("library").set_index("library")["version"]
    header = [{"repro": "`repro.optimize`", "PyROS": "PyROS of Pyomo {}"}.get(each, each + " {}") for each in libraries]
    verdict = f"**We are not always the fastest:** {'; '.join(behind)}." if behind else "Ours is the fastest on each."
    return (
        f"{markdown_table(['Problem', 'Method', *map(str.format, header, versions)], rows)}\n"
        f"{verdict} The runs that finish agree on the cost to within the gap"
        + (f", except that {'; '.join(apart)}." if apart else ".")
    )


def speed(tables: Tables) -> str:
    """Return the times of `repro schedule`, and whether the target for quarter hours is met."""
    runs = tables("speed")

    def cell(own: pd.DataFrame) -> str:
        seconds, ratios = (
            " to ".join(dict.fromkeys(f"{end:.1f}" for end in own[key].agg(["min", "max"])))
            for key in ("seconds", "ratio")
        )
        stopped = "" if (own["status"] == "optimal").all() else f", stopped at a gap of {own['gap'].max():.1%}"
        return f"{seconds} s, ratio {ratios}{stopped}"

    rows = [
        [
            CASES[str(case)],
            str(own["steps"].max()),
            str(own["day"].nunique()),
            *(cell(each) for _, each in own.groupby("method")),
        ]
        for case, own in runs.groupby("case", sort=False)
    ]
    quarters = runs.query("case == 'quarter_hours' and method == 'stochastic'")
    met = (quarters["status"] == "optimal") & (quarters["ratio"] <= TARGET_RATIO)
    return (
        f"{markdown_table(['Case', 'Steps', 'Days', '`deterministic`', '`stochastic`'], rows)}\n"
        f"The target for `stochastic` by the quarter hour is that gap at a ratio of at most {TARGET_RATIO}. "
        f"It is met on {met.sum()} of {len(met)} days."
    )


def _is_penalty(scores: pd.DataFrame) -> bool:
    """Return whether `stochastic` saves, and nothing of that in cash."""
    less = scores.loc[BASE, ["cash", "mean_cost"]] - scores.loc["stochastic", ["cash", "mean_cost"]]
    return bool(less["cash"] <= 0 < less["mean_cost"])


def _chosen(summary: pd.DataFrame) -> pd.DataFrame:
    rows = summary[summary["chosen"]].set_index("method")
    return rows.assign(cash=rows["mean_cost"] - rows["mean_penalty"])


BLOCKS = {
    "headline": headline,
    "metered": metered,
    "skill": skill,
    "real_site": real_site,
    "peers": peers,
    "speed": speed,
}
