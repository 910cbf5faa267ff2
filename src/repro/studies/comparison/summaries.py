"""What the README and the docs say of the backtests and the benchmark, from their published tables."""

import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.summaries import markdown_table, provided

BASE, FORESIGHT = "deterministic", "perfect_foresight"
CASES = {
    "hourly": "The example",
    "quarter_hours": "By the quarter hour",
    "long_horizon": "A long horizon",
    "large_plant": "The large plant",
}
TARGET_RATIO = 4


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    summary, real = tables("summary"), _chosen(tables("real_site/summary"))
    usual, shifted = (_chosen(summary[summary["errors"] == errors]) for errors in ("normal", "shifted"))
    saved, saved_shifted = (-rows["extra_cost"] / rows.at[BASE, "mean_cost"] for rows in (usual, shifted))
    paying = list(usual.drop(FORESIGHT).query("extra_high < 0").index)
    cash = real["cash"]
    return (
        f"**Which method pays**, on one assumed plant over {usual.at[BASE, 'days']} made-up days. Perfect foresight is "
        f"worth {saved[FORESIGHT]:.0%} of the cost. With errors as assumed, "
        f"{provided(paying == ['stochastic'], 'only the stochastic plan is shown to save anything')}, "
        f"{saved['stochastic']:.1%}. It alone plans with recourse and for the mean cost, which favours it. If every "
        f"day is worse than its history, the best method saves {saved_shifted.drop(FORESIGHT).max():.0%}. On "
        f"{real.at[BASE, 'days']} days of [simulated loads and market prices](docs/site.md#on-public-series), "
        f"{provided(_is_penalty(real), 'nearly all that the stochastic plan saves is an assumed penalty')}"
        f": in cash it pays {cash['stochastic']:.2f} USD a day against {cash[BASE]:.2f}."
    )


def real_site(tables: Tables) -> str:
    """Return the backtest of docs/real_site.yaml, with cash apart from penalties."""
    scores, days = _chosen(tables("real_site/summary")), tables("real_site/days")
    rows = [
        [
            f"`{method}`",
            *(f"{row[column]:.2f}" for column in ("cash", "mean_penalty", "mean_cost")),
            "{extra_cost:.1f} ({extra_low:.1f} to {extra_high:.1f})".format(**row) * (method != BASE),
            f"{row['cvar']:.0f}",
            f"{row['unserved_kwh']:.1f}",
        ]
        for method, row in scores.iterrows()
    ]
    header = ["Method", "Cash", "Penalty", "Both", "Beyond deterministic (95% interval)", "CVaR", "Unserved kWh"]
    penalty = days[days["chosen"]].pivot(index="day", columns="method", values="penalty")
    avoided = (penalty[BASE] - penalty["stochastic"]).abs() >= 0.005
    return (
        f"{markdown_table(header, rows)}\n"
        f"`stochastic` lowers the sum by {-scores.at['stochastic', 'extra_cost'] / scores.at[BASE, 'mean_cost']:.0%}, "
        f"{provided(_is_penalty(scores), 'nearly all of it through the penalty')}, "
        f"which differs from that of `deterministic` on {avoided.sum()} of the {len(avoided)} days."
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
    ours = (
        runs["objective"].where(runs["library"] == "repro").groupby([runs["problem"], runs["method"]]).transform("max")
    )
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
        return f"{seconds} s, ratio {ratios}" + f", stopped at a gap of {own['gap'].max():.1%}" * bool(
            (own["status"] != "optimal").any()
        )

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
    """Return whether `stochastic` saves, and less than a twentieth of that in cash."""
    saved = scores.loc[BASE, ["cash", "mean_cost"]] - scores.loc["stochastic", ["cash", "mean_cost"]]
    return bool(max(saved["cash"], 0) < saved["mean_cost"] / 20)


def _chosen(summary: pd.DataFrame) -> pd.DataFrame:
    rows = summary[summary["chosen"]].set_index("method")
    return rows.assign(cash=rows["mean_cost"] - rows["mean_penalty"])


BLOCKS = {"headline": headline, "real_site": real_site, "peers": peers, "speed": speed}
