"""The benchmark's table and what follows from it, for the docs."""

import pandas as pd
from scipy.stats import gmean

from repro.reporting.tables import markdown_table

NAMES = {
    "auto": "`auto`",
    "extensive": "`extensive`",
    "interior_point": "HiGHS's interior point",
    "scip_benders": "SCIP's Benders",
    "mpisppy": "mpi-sppy",
}
LARGE, GAP, NOISE = 1000, 1e-4, 1.1
"""The scenarios of a large problem, the gap of the runs, and the ratio of two times that counts as a tie."""


def summary(table: pd.DataFrame) -> str:
    """Return the speed-up, the times, where another solver wins, how the optima agree, and how time grows."""
    runs, larger = table[~table["is_larger"]], table[table["is_larger"]].set_index("problem")
    ours = runs[runs["solver"] == "auto"].set_index("problem")
    runs = runs.assign(ratio=runs["seconds"] / runs["problem"].map(ours["seconds"]))
    parts = [_speed_up(runs), _times(runs), _winners(runs), _optima(runs, ours), _growth(ours, larger)]
    return "\n\n".join(part.strip() for part in parts)


def _speed_up(runs: pd.DataFrame) -> str:
    large = runs[(runs["scenarios"] >= LARGE) & (runs["finished"] | _timed_out(runs))]
    solved = large[large["problem"].isin(large.loc[(large["solver"] == "auto") & large["finished"], "problem"])]
    whole, others = solved[solved["solver"] == "extensive"], solved[solved["solver"] != "auto"]
    mean, best = gmean(whole["ratio"]), others.groupby("problem")["ratio"].min()
    tuned, held_out = (whole.loc[whole["tuning"] == each, "ratio"] for each in (True, False))
    return (
        f"`auto` solves {len(whole)} of the {large['problem'].nunique()} problems of {LARGE:,} scenarios or more. "
        f"It is **{mean:.0f} times** as fast as the extensive form in the geometric mean, "
        f"and {whole['ratio'].min():.1f} "
        f"times at the least. The mean is {gmean(tuned):.0f} on the {len(tuned)} that it was tuned on, and "
        f"{gmean(held_out):.0f} on the {len(held_out)} that were held out. Against the fastest other solver of each, "
        f"it is {gmean(best):.0f}, and {best.min():.1f} at the least. A time-out counts as the limit, which "
        f"understates the ratio: the extensive form has {_timed_out(whole).sum()}."
    )


def _timed_out(runs: pd.DataFrame) -> pd.Series:
    return runs["peak_mib"].isna() & runs["failure"].isna()


def _times(runs: pd.DataFrame) -> str:
    rows = []
    for tuning, part in runs.groupby("tuning"):
        rows.append(["**Tuned on**" if tuning else "**Held out**", *[""] * (1 + len(NAMES))])
        for problem, each in part.groupby("problem", sort=False):
            cells = {run["solver"]: _cell(run) for _, run in each.assign(is_late=_timed_out).iterrows()}
            rows.append([str(problem), f"{each['scenarios'].max():,}", *(cells.get(name, "") for name in NAMES)])
    return markdown_table(["Problem", "Scenarios", *NAMES.values()], rows)


def _cell(run: pd.Series) -> str:
    if run["finished"]:
        return f"{run['seconds']:.2f} s" if run["seconds"] < 10 else f"{run['seconds']:.0f} s"
    return f"Over {run['seconds']:.0f} s" if run["is_late"] else "Fails"


def _winners(runs: pd.DataFrame) -> str:
    wins = runs[runs["finished"] & (runs["ratio"] * NOISE < 1)].groupby("solver", sort=False)
    said = [
        f"{NAMES[str(solver)]} on " + ", ".join(f"{run['problem']} ({run['ratio']:.0%})" for _, run in won.iterrows())
        for solver, won in wins
    ]
    if not said:
        return f"No solver is over {NOISE - 1:.0%} faster than `auto` on any problem."
    return f"**Others are over {NOISE - 1:.0%} faster**, with their time as a share of ours: {'; '.join(said)}."


def _optima(runs: pd.DataFrame, ours: pd.DataFrame) -> str:
    known = (ours["objective"] / ours["published"] - 1).abs()[ours["published"].notna()]
    apart = runs["objective"] / runs["problem"].map(ours["objective"]) - 1
    said = [
        f"{NAMES[run['solver']]} on {run['problem']} ({apart[label]:+.2%})"
        for label, run in runs[apart.abs() > 2 * GAP].iterrows()
    ]
    return (
        f"`auto` meets {(known <= GAP).sum()} of the {len(known)} published optima to within the gap. The runs that "
        f"finish agree with it to within both gaps{', except ' if said else ''}{'; '.join(said)}."
    )


def _growth(ours: pd.DataFrame, larger: pd.DataFrame) -> str:
    ratios = larger["seconds"] / ours.loc[larger.index, "seconds"]
    each = ", ".join(
        f"{name} {'' if larger.at[name, 'finished'] else 'over '}{ratios[name]:.1f}" for name in larger.index
    )
    return (
        f"Ten times the scenarios take `auto` {gmean(ratios):.1f} times as long in the geometric mean, and "
        f"{ratios.max():.1f} at the most: {each}. "
        f"Its process peaks at {ours['peak_mib'].max():.0f} MiB in the table, and {larger['peak_mib'].max():.0f} MiB "
        "at ten times the size."
    )
