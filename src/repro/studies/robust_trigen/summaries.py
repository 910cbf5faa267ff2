"""What the README says of this study, from its published tables."""

from repro.reporting.claims import Tables
from repro.reporting.summaries import provided

RISK = 0.01


def headline(tables: Tables) -> str:
    """Return the main findings, with their scope."""
    cost = tables("cases").set_index("case")["cost"]
    box = tables("box_feasibility").set_index("operation").loc["redispatched"]
    budgets = tables("price_of_robustness")
    premium = budgets.loc[budgets["bound"] <= RISK, "premium"].min()
    holds = tables("readings_statements").pivot(index="id", columns="reading", values="holds")
    return (
        f"**Tri-generation**, on the paper's one printed day. Of its {len(holds)} statements on the schedules, "
        f"{holds['as configured'].sum()} hold, and {holds.all(axis=1).sum()} of those on all {holds.shape[1]} readings "
        f"(interpretations) of what it leaves out. "
        f"{provided(box['served'] == box['tested'], 'The plant can serve every demand in the box')}, once its devices "
        f"follow that demand, and the worst day costs {cost['all'] / cost['nominal'] - 1:.0%} more than the nominal "
        f"one. Our extension has one budget over all hours. With a worst-case cost {premium:.0%} above the "
        f"nominal one, a day exceeds that cost with a probability of at most {RISK:.0%}, if the forecast errors are "
        "independent, symmetric and within the box."
    )


BLOCKS = {"headline": headline}
