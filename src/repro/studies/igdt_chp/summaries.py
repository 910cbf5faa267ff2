"""What the README and the docs say of this study, from its published tables."""

import pandas as pd

from repro.reporting.claims import Tables
from repro.reporting.summaries import on_sets, provided, span


def headline(tables: Tables) -> str:
    """Return what IGDT gains over the deterministic plan, and whether it keeps its target."""
    controls = tables("promise_controls")
    on_grid = controls.query("tie == 'unlimited' and commitment == 'igdt'").set_index("hour_correlation")["reached"]
    return (
        f"**IGDT**, on fitted stand-ins. {gains(tables('gain_search'), controls)} The paper's profit target holds on "
        f"{on_sets(tables('findings'), 'promise_is_kept')} plausible sets of inputs with independent hours, but is "
        f"missed on {1 - on_grid[1]:.1%} of the days if the hours are fully correlated."
    )


def gains(search: pd.DataFrame, controls: pd.DataFrame) -> str:
    """Return where IGDT gains and at what cost, from the tables `gain_search` and `promise_controls`."""
    same = not controls.loc[controls["tie"] == "unlimited", "unit_hours_changed"].any()
    confirmed = search[search["confirmed"]]
    own, island = (
        confirmed.query(rows) for rows in ("plant == 'as_configured'", "plant == 'no_load_cost' and tie_mw == 0")
    )
    little = len(own) and own["gain"].max() < 0.01 and (own["hour_correlation"] == 1).all()
    never = search.query("plant == 'as_configured' and hour_correlation == 0")["gain"].max() <= 0
    where = provided(len(island), "It does gain in an island whose CHP units save their constant cost when off")
    cut_off = island.iloc[0]
    return (
        f"{provided(little, 'IGDT gains almost nothing over the deterministic plan')} on the paper's plant. With "
        f"unlimited trade {provided(same, 'both commit the same units')}. Behind a weak grid "
        f"{provided(never, 'it gains nothing with independent hours')}. With fully correlated ones, at the best "
        f"settings that we found, it reaches its profit target on {span(100 * own['gain'], '{:.1f}')} more days in "
        f"100, and gives up {span(own['forgone'], '{:.0f}')} USD a day. {where}: at the best setting "
        f"{provided(cut_off['igdt_not_served'] == 0, 'it serves every day')}, and the deterministic commitment "
        f"{1 - cut_off['deterministic_not_served']:.0%} of them, for {cut_off['forgone']:.0f} USD a day."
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
