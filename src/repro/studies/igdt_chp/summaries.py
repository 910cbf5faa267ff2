"""What the README and the docs say of this study, from its published tables."""

from repro.reporting.claims import Tables
from repro.reporting.summaries import on_sets, percentages, provided


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope and their control."""
    controls, findings = tables("promise_controls"), tables("findings")
    reached = controls.pivot(index=["tie", "hour_correlation"], columns="commitment", values="reached")
    on_grid, islanded = reached.loc["unlimited", "igdt"], controls[controls["tie"] == "islanded"]
    as_often = (reached["deterministic"] >= reached["igdt"]).all()
    same = not controls.loc[controls["tie"] == "unlimited", "unit_hours_changed"].any()
    on_others = percentages(tables("plausible"), "schedule_is_robust")
    return (
        f"**IGDT**, on fitted stand-ins. On the grid the promised profit is reached on {on_grid[0]:.1%} of "
        f"{controls['trials'].max():,} sampled days with independent hours (at least "
        f"{on_others.min():.1f}% on other plausible inputs), and on {on_grid[1]:.1%} if the hours move "
        f"together. But {provided(same, 'there the commitment is the deterministic one')}, and on a weak grid "
        f"{provided(as_often, 'that one keeps the promise as often')}, so these runs show no gain from IGDT. "
        f"{provided(not islanded['can_fail'].any(), 'Islanded, the promise cannot fail')}, which tests "
        f"nothing. The island's cost has the paper's size on {on_sets(findings, 'island_cost')} plausible sets of "
        f"inputs, its split of the electricity on {on_sets(findings, 'island_chp')}, "
        f"and the purchases on {on_sets(findings, 'purchases')}."
    )


def benchmark(tables: Tables) -> str:
    """Return what compiling the model once saves."""
    plain, ours = tables("benchmark").itertuples()
    return (
        f"`igdt_chp/benchmark.csv`: {ours.trials} trials take {plain.seconds:.0f} s if the model is rebuilt for each, "
        f"and {ours.seconds:.1f} s if it is compiled once and solved warm. That is {ours.speed_up:.0f} times faster, "
        f"{provided(ours.largest_difference < 0.005, 'with the same profits to a cent')}."
    )


BLOCKS = {"headline": headline, "benchmark": benchmark}
