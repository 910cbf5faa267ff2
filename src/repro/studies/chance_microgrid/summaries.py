"""What the README and the docs say of this study, from its published tables."""

from repro.reporting.claims import Tables
from repro.reporting.summaries import provided


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    printed, solved, free = tables("relation"), tables("risk_levels"), tables("free_panels")
    costs, sized = solved["cost"].dropna(), tables("sized_panels")
    is_free = len(costs) == len(solved) and costs.max() - costs.min() < 0.005
    dearest, cheapest = (sized.loc[row] for row in (sized["cost"].idxmax(), sized["cost"].idxmin()))
    binds = dearest["lower_bound"] > cheapest["cost"]
    return (
        f"**Chance constraints.** A stricter constraint cannot save the "
        f"{1 - printed['paper_cost'].min() / printed['paper_cost'].max():.0%} that the paper reports. On our fitted "
        f"stand-ins {provided(is_free, 'it changes no cost')}. If it must buy its solar panels, in our variant, "
        f"{provided(binds, 'it adds')} up to {dearest['cost'] / cheapest['cost'] - 1:.0%}. Leaving those panels unpaid "
        f"gives {free['agrees'].sum()} of the paper's {len(free)} savings, to within a fifth."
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
