"""The tables of the benchmarks, for the docs."""

import numpy as np
import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.summaries import provided, span
from repro.reporting.tables import markdown_table
from repro.studies.benders_cchp.race_claims import Ratio, long_races

INSTANCE = ["periods", "buildings", "scenarios"]
COMPARED = {"extensive": "`extensive`", "pooled_extensive": "The extensive form with the buildings pooled"}


def median_time(race: pd.DataFrame, method: str) -> float:
    """Return a lower limit of a method's median CPU time in the long races, as a multiple of that of Pareto cuts."""
    return float(Ratio.of(long_races(race), method, "pareto", "cpu_seconds").low.median())


def benchmark(tables: Tables) -> str:
    """Return how the methods fare on the hard set."""
    runs = tables("benchmark")
    wide, rows = runs[runs["wanted_gap"] == runs["wanted_gap"].max()], []
    for method, own in wide.groupby("method", sort=False):
        done, left = own[_solved(own)], own[~_solved(own)]
        parts = [f"In {span(done['seconds'], '{:.1f}')} s"] if len(done) else []
        parts += [f"Gaps of {span(left['gap'], '{:.0%}')} at the time limit"] if len(left) else []
        rows.append([COMPARED.get(str(method), f"`{method}`"), f"{len(done)} of {len(own)}", ". ".join(parts)])
    mean, least = _speed_ups(runs)
    timed_out = not _solved(wide[wide["method"].isin(COMPARED)]).any()
    return (
        f"{markdown_table(['Method', 'Reaches the gap on', ''], rows)}\n"
        f"So `accelerated` is **at least {mean:.0f} times** faster than either in the geometric mean, and at least "
        f"{least:.0f} times on every instance. {provided(timed_out, 'Both ratios rest on time-outs')}."
    )


def narrow_gap(tables: Tables) -> str:
    """Return how far `accelerated` gets towards the narrow gap."""
    runs = tables("benchmark")
    runs = runs[runs["wanted_gap"] == (gap := runs["wanted_gap"].min())]
    done, left = runs[_solved(runs)], runs[~_solved(runs)]
    seasons = " and ".join(runs["season"].unique())
    reached = f"`accelerated` reaches a gap of {gap:.1%} on **{len(done)} of the {len(runs)}** instances of {seasons}"
    times = f", in {span(done['seconds'], '{:.1f}')} s" if len(done) else ""
    if left.empty:
        return f"{reached}{times}."
    return (
        f"{reached}{times}. On the rest, the gap at the limit of "
        f"{left['counted_seconds'].max():.0f} s is {span(left['gap'], '{:.3%}')}."
    )


def contributions(tables: Tables) -> str:
    """Return the time, or else the gap, as the parts of `accelerated` are added."""
    runs = tables("contributions")
    cells = runs.assign(
        cell=runs["seconds"].map("{:.1f} s".format).where(_solved(runs), runs["gap"].map("{:.1%}".format))
    ).pivot(index="method", columns=INSTANCE, values="cell")
    header = ["{} hours, {} buildings, {} scenarios".format(*size) for size in cells.columns]
    names = {name: name.capitalize() if " " in name else f"`{name}`" for name in runs["method"]}
    return markdown_table(["", *header], [[shown, *cells.loc[name]] for name, shown in names.items()])


def scaling(tables: Tables) -> str:
    """Return the time and memory by the number of scenarios."""
    return markdown_table(
        ["Season", "Scenarios", "Threads", "Time", "Peak memory"],
        [
            [
                run.season.capitalize(),
                f"{run.scenarios:,}",
                run.threads,
                f"{run.seconds:.1f} s",
                f"{run.peak_mib:.0f} MiB",
            ]
            for run in tables("scaling").itertuples()
        ],
    )


def peer(tables: Tables) -> str:
    """Return mpi-sppy's gap and time beside ours."""
    runs = tables("peer")
    rows = [
        [
            f"{season.capitalize()}, {hours} hours",
            *(f"{run.gap:.1%} after {run.seconds:.2f} s" for run in pair.itertuples()),
        ]
        for (season, hours), pair in runs.groupby(["season", "periods"])
    ]
    return markdown_table(["Instance", *(f"Gap of `{method}`" for method in runs["method"].unique())], rows)


def _solved(runs: pd.DataFrame) -> pd.Series:
    return runs["status"] == "optimal"


def _speed_ups(runs: pd.DataFrame) -> tuple[float, float]:
    """Return the geometric mean and the minimum of the ratios to the faster extensive form, both rounded down."""
    wide = runs[runs["wanted_gap"] == runs["wanted_gap"].max()]
    seconds = wide.pivot(index=INSTANCE, columns="method", values="counted_seconds")
    ratios = seconds[list(COMPARED)].min(axis=1) / seconds["accelerated"]
    return float(np.floor(np.exp(np.log(ratios).mean()))), float(np.floor(ratios.min()))
