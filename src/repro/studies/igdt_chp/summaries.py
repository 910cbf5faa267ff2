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
    cannot_fail = not islanded["can_fail"].any()
    on_others = percentages(tables("plausible"), "schedule_is_robust")
    return (
        f"**IGDT**, on fitted stand-ins. On the grid the profit target is reached on {on_grid[0]:.1%} of "
        f"{controls['trials'].max():,} sampled days with independent hours (at least "
        f"{on_others.min():.1f}% on other plausible inputs), and on {on_grid[1]:.1%} if the hours are fully "
        f"correlated. But {provided(same, 'on the grid IGDT commits the same units as the deterministic plan')}, and "
        f"on a weak grid {provided(as_often, 'the deterministic plan reaches the target as often')}, so these runs "
        f"show no gain from IGDT. {provided(cannot_fail, 'In island mode the target cannot be missed')}, so that case "
        f"tests nothing. The island's cost is close to the paper's on {on_sets(findings, 'island_cost')} plausible "
        f"sets of inputs, its electricity mix on {on_sets(findings, 'island_chp')}, "
        f"and the purchases from the grid on {on_sets(findings, 'purchases')}."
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
