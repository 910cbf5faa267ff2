"""The tables of the benchmarks and of the real site's backtest, for the docs."""

import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.tables import markdown_table
from repro.site.backtest.verdict import compare, shown_to_pay
from repro.site.config.settings import Backtest

CASES = {
    "hourly": "The example",
    "quarter_hours": "By the quarter hour",
    "long_horizon": "A long horizon",
    "large_plant": "The large plant",
}


def real_site(tables: Tables) -> pd.DataFrame:
    """Return the backtest of docs/real_site.yaml, best first, with cash apart from penalties."""
    rows = tables("real_site/summary").query("chosen").sort_values("extra_cost")
    columns = {
        "Method": rows["method"].map("`{}`".format),
        "Saving": -rows["extra_cost"],
        "At least": -rows["extra_high"],
        "At most": -rows["extra_low"],
        "Cash": rows["mean_cost"] - rows["mean_penalty"],
        "Penalty": rows["mean_penalty"],
        "CVaR": rows["cvar"],
        "Unserved kWh": rows["unserved_kwh"],
    }
    return pd.DataFrame(columns).set_index(rows["method"]).round(1)


def paying_at_real_site(tables: Tables) -> pd.Series:
    """Return the methods that its report shows to pay."""
    return shown_to_pay(compare(tables("real_site/days"), Backtest()).query("aim == 'mean'"))["method"]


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


def year(tables: Tables) -> str:
    """Return the times and costs of a year, each beside those of `repro.simulate`."""
    runs, rows = tables("year"), []
    for plant, own in runs.groupby("plant", sort=False):
        ours = own.iloc[0]
        for _, run in own.iterrows():
            time = f"{run['seconds']:.0f} s, ratio {run['seconds'] / ours['seconds']:.1f}"
            cost = f"{run['cost']:,.0f} ({100 * (run['cost'] / ours['cost'] - 1):+z.2f} %)"
            rows.append([str(plant), run["library"], time, cost, f"{run['peak_mib']:.0f} MiB"])
    return markdown_table(["CHP", "Library", "Time", "Cost", "Peak memory"], rows)


def speed(tables: Tables) -> str:
    """Return the times of `repro schedule`."""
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
    return markdown_table(["Case", "Steps", "Days", "`deterministic`", "`stochastic`"], rows)
