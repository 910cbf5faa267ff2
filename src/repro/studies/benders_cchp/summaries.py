"""What the README and the docs say of this study, from its published tables."""

import numpy as np
import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.summaries import markdown_table, provided, span
from repro.studies.benders_cchp.config import HOURLY_VARIANTS
from repro.studies.benders_cchp.race_claims import TIME_SAVED, Ratio, false_bounds, long_races

SPEED_UP = "We find the paper's speed-up only with a cut that is not valid."
INSTANCE = ["periods", "buildings", "scenarios"]
COMPARED = {"extensive": "`extensive`", "pooled_extensive": "The extensive form with the buildings pooled"}


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    race, quality, hard = (tables(name) for name in ("race", "quality", "lost_load"))
    verdicts, hourly = tables("findings").set_index("finding")["verdict"], false_bounds(race)
    only_hourly = verdicts["cuts_speed_it_up"] == "differs" and verdicts["hourly_cuts_speed_it_up"] != "differs"
    strict = hard[hard["lost_load_usd_per_kwh"].isna()]
    return (
        f"**Benders**, on fitted stand-ins. {provided(only_hourly, SPEED_UP)} {race_result(race)} The hourly bound "
        f"exceeds the cost of a known plan in {hourly['is_false'].sum()} of {len(hourly)} runs, and on two hours and "
        "one battery it can be checked by hand. Where the grid alone can carry the electric load, the stochastic plan "
        f"saves at most {(quality['vss_high'] / quality['stochastic_cost']).max():.2%}. In a harder winter of our own "
        f"making, the deterministic plans that we found cannot serve "
        f"{span(1 - strict['deterministic_plan_served'], '{:.0%}')} of the scenarios, and the stochastic ones "
        f"{span(1 - strict['saa_served'], '{:.0%}')} of fresh ones. There our accelerated method is at least "
        f"{_speed_ups(tables('benchmark'))[0]:.0f} times faster than solving the model whole, in the geometric mean."
    )


def race_result(race: pd.DataFrame) -> str:
    """Return the median CPU times of the long races, under both readings of (2.176)."""
    long = long_races(race)
    alone, both, hourly, hourly_both = (
        Ratio.of(long, method, "pareto", "cpu_seconds") for method in (*TIME_SAVED, *HOURLY_VARIANTS)
    )
    return (
        f"In the median of {long['instance'].nunique()} races of {span(long['periods'], '{:.0f}')} hours from a cold "
        f"start, a cut for each scenario takes {alone} the CPU time of Pareto cuts, and both together {both}, where "
        f"the paper has {' and '.join(f'{1 - saved:.2f}' for saved in TIME_SAVED.values())}. With a cut for each hour, "
        f"as the right side of (2.176) is printed, they take {hourly} and {hourly_both}. At the paper's own sizes "
        f"{provided('paper' not in set(long['group']), 'our runs are too short to rank them')}."
    )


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
