"""What the README and the docs say of this study, from its published tables."""

import numpy as np
import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.summaries import markdown_table, percentages, provided, span
from repro.studies.benders_cchp.config import PAPER_VARIANTS
from repro.studies.benders_cchp.tables import PAPER_RUNS

INSTANCE = ["periods", "buildings", "scenarios"]
COMPARED = {"extensive": "`extensive`", "pooled_extensive": "The extensive form with the buildings pooled"}


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    runs, stalls, quality, hard = (tables(name) for name in ("variants", "stalls", "quality", "lost_load"))
    excess = 1 - runs.groupby(INSTANCE)["lower_bound"].transform("max") / runs["always_on_cost"]
    runs = runs[runs["method"].isin(PAPER_VARIANTS)]
    cold = stalls[(stalls["case"] == "as configured") & (stalls["starting_plan"] == "none")]
    seasons = provided(quality["season"].nunique() == 2, "in summer and winter")
    strict = hard[hard["lost_load_usd_per_kwh"].isna()]
    saved = percentages(tables("plausible"), "stochastic_much_better")
    return (
        f"**Benders**, on fitted stand-ins. The paper's variants reach their gap on {_solved(runs).sum()} of "
        f"{len(runs)} runs. But we chose three assumptions to that end, and start from a plan that keeps the generator "
        f"on, which is already within {excess.max():.2%} of the optimum. With no starting plan, {_solved(cold).sum()} "
        f"of the {len(cold)} reach it in {cold['iterations'].max()} iterations on the smallest instance, where the "
        f"paper needs {paper_iterations_on_smallest()}. So we cannot rank them. Where "
        f"the grid alone can carry the electric load, the stochastic plan saves at most "
        f"{(quality['vss_high'] / quality['stochastic_cost']).max():.2%} {seasons}, and at most "
        f"{saved.max():.2f}% on other plausible inputs in summer. In a harder winter of our own making, "
        f"with a tight grid and minimum rates for the stores, the deterministic plans that we found cannot serve "
        f"{span(1 - strict['deterministic_plan_served'], '{:.0%}')} of the scenarios. The stochastic ones fail on "
        f"{span(1 - strict['saa_served'], '{:.0%}')} of fresh scenarios. There our accelerated method is at least "
        f"{_speed_ups(tables('benchmark'))[0]:.0f} times faster than solving the model whole, in the geometric mean."
    )


def paper_iterations_on_smallest() -> str:
    """Return the range of iterations that the paper's variants need on its smallest instance."""
    iterations = PAPER_RUNS.set_index(INSTANCE).sort_index()["paper_iterations"]
    return span(iterations.loc[iterations.index[0]], "{:.0f}")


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
        f"{reached}{times}. We aimed at all of them. On the rest, the gap at the limit of "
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


BLOCKS = {write.__name__: write for write in (headline, benchmark, narrow_gap, contributions, scaling, peer)}
