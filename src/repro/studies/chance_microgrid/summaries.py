"""What the README and the docs say of this study, from its published tables."""

from repro.reporting.claims import Tables
from repro.reporting.summaries import provided


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    printed, solved = tables("relation"), tables("risk_levels")
    costs = solved["cost"].dropna()
    free = len(costs) == len(solved) and costs.max() - costs.min() < 0.005
    return (
        f"**Chance constraints.** The paper's printed cost falls by up to "
        f"{1 - printed['paper_cost'].min() / printed['paper_cost'].max():.0%} as its constraint tightens, which no "
        f"minimum can do. Those costs follow its printed utilizations to within {printed['error'].abs().max():.1%}, as "
        f"if the constraint supplied free solar power; that cause is our guess. On our fitted stand-ins "
        f"{provided(free, 'the constraint changes no cost')}, under any of the {solved['policy'].nunique()} policies."
    )


def benchmark(tables: Tables) -> str:
    """Return the time that the pooled model saves."""
    plain, ours = tables("benchmark").itertuples()
    return (
        f"`chance_microgrid/benchmark.csv`: {ours.scenarios} scenarios take {plain.seconds:.0f} s as printed, and "
        f"{ours.seconds:.1f} s in our pooled form. That is {ours.speed_up:.0f} times faster, with costs that are "
        f"{abs(ours.upper_bound / plain.upper_bound - 1):.2%} apart."
    )


BLOCKS = {"headline": headline, "benchmark": benchmark}
